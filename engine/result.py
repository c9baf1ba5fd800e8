"""What every view and export reads."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.common.about import VERSION
from engine.common.messages import Note
from engine.methods.adjustments import significant
from engine.methods.rules import underline
from engine.planning.units import Units
from engine.study import Settings, Study


@dataclass(frozen=True, eq=False)
class Marginal:
    """One response, or one of its times. NaN where a group has no values."""

    p: np.ndarray  # [j, h]: that j is better than h
    adjusted: np.ndarray  # across the responses, or across the responses and times
    global_p: float
    global_adjusted: float


@dataclass(frozen=True, eq=False)
class Ranking:
    """Arrays follow `order`, the groups' order by score. Matrices have NaN on the diagonal."""

    order: tuple[str, ...]
    n: np.ndarray
    rank: np.ndarray
    letters: tuple[str, ...]
    score_p: np.ndarray
    global_p: float
    pairwise_p: np.ndarray  # [j, h]: that j is better than h; one-sided and unadjusted
    adjusted_p: np.ndarray  # symmetric: that the earlier of the two is better
    win_p: np.ndarray  # symmetric: adjusted, for the direction with the smaller p
    beats: np.ndarray
    alpha: float
    responses: dict[str, Marginal]
    times: dict[str, dict[str, Marginal]]
    traces: dict[tuple[str, str], list[list[float]]]  # of the iterated combination, for j better than h
    notes: tuple[Note, ...] = ()

    @property
    def wins(self) -> np.ndarray:
        return self.beats.sum(axis=1)

    @property
    def losses(self) -> np.ndarray:
        return self.beats.sum(axis=0)

    @property
    def rank_range(self) -> np.ndarray:
        return np.column_stack([1 + self.losses, len(self.order) - self.wins])

    @property
    def is_unreachable(self) -> bool:
        """Whether the design could not have separated some groups, however clear the data."""
        return any(note.code == "unreachable" for note in self.notes)

    @property
    def toss_ups(self) -> np.ndarray:
        """Wins whose reverse is nearly as clear, because each group is better on different responses."""
        reverse = self.pairwise_p.T
        return self.beats & (reverse <= 10 * self.pairwise_p) & significant(2 * reverse, self.alpha)

    @cached_property
    def by_rank(self) -> list[int]:
        return np.argsort(self.rank, kind="stable").tolist()

    @property
    def ranked_names(self) -> list[str]:
        return [self.order[at] for at in self.by_rank]

    @cached_property
    def lines(self) -> list[list[int]]:
        """The groups that each of Tukey's lines holds."""
        lines = underline(significant(self.adjusted_p, self.alpha))
        return [np.flatnonzero(line).tolist() for line in lines if line.any()]

    def causes(self, better: int, worse: int, sides: int) -> list[str]:
        """The responses on which one group is better after adjustment, clearest first.

        Across strata, times or aspects a response can favour both groups. It counts for the clearer side.
        """
        found = [
            (marginal.adjusted[better, worse], marginal.p[better, worse], name)
            for name, marginal in self.responses.items()
            if marginal.p[better, worse] <= marginal.p[worse, better]
        ]
        found = [each for each in found if significant(sides * each[0], self.alpha)]
        return [name for *_, name in sorted(found, key=lambda each: each[:2])]


@dataclass(frozen=True, eq=False)
class Result:
    study: Study  # as asked
    settings: Settings  # as run
    reason: str  # for the strategy
    is_exact: bool  # every pair's p counts all its distinct permutations
    smallest_adjusted_p: float  # that the design could reach
    units: Units
    overall: Ranking
    strata: dict[str, Ranking] = field(default_factory=dict)
    domains: dict[str, Ranking] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()  # the overall ranking's first
    seconds: float = 0.0
    version: str = VERSION
