"""The warnings for pairs that the design, or the number of permutations, keeps from being separated."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.common.messages import Note, Remedy, counted, listing
from engine.methods.adjustments import significant
from engine.planning.classic.attainable_p import Reach, permutations_for
from engine.planning.plan import more_permutations
from engine.study import Settings


@dataclass(frozen=True, eq=False)
class Limits:
    """Of one ranking. Matrices follow the coverage's groups."""

    reach: Reach
    usual: Reach  # what Tippett's function reaches when its tests are unrelated; otherwise `reach`
    tests: int
    labels: tuple[str, ...]  # of all the study's groups
    settings: Settings
    other_strategy: Remedy | None

    def beyond(self, reach: Reach) -> np.ndarray:
        return ~significant(reach.adjusted, self.settings.alpha) & reach.coverage.same_set

    def notes(self, separated: np.ndarray | bool = False) -> Iterator[Note]:
        """After the run, `separated` marks the pairs that need no warning."""
        blocked, capped = (self.beyond(each) & ~np.asarray(separated) for each in (self.reach, self.usual))
        if blocked.any():
            yield self._unreachable(blocked)
        if (capped & ~blocked).any():
            yield self._capped_by_tippett(capped & ~blocked)

    def _unreachable(self, blocked: np.ndarray) -> Note:
        pairs, settings = self._pairs(blocked), self.settings
        if (blocked == self.reach.coverage.same_set).all():
            brief = "No groups can be separated"
        else:
            brief = f"{counted(len(pairs), 'pair')} cannot be separated ({_pair_list(pairs)})"
        remedy = self._more_permutations(self.reach, blocked)
        if remedy:
            advice = "Use more permutations."
        elif settings.strategy != "residual":
            advice = "Add replicates, or choose the strategy “residual” with means or ranks."
        else:
            advice = "Add replicates."
        lacking = "permutations" if remedy else "replicates"
        smallest = float(self.reach.adjusted[blocked].min())
        return Note(
            "unreachable",
            f"{brief}, however clear the data: the smallest adjusted p within reach is {smallest:.2g}, above "
            f"α = {settings.alpha:g}. Equal ranks therefore do not mean that groups are alike. {advice}",
            {"pairs": pairs, "smallest_p": smallest},
            remedy or self.other_strategy,
            f"{brief}, however clear the data: there are too few {lacking}.",
        )

    def _capped_by_tippett(self, capped: np.ndarray) -> Note:
        pairs, remedy = self._pairs(capped), self._more_permutations(self.usual, capped)
        usual = float(self.usual.adjusted[capped].min())
        brief = (
            f"{counted(len(pairs), 'pair')} may stay unseparated even with clear data ({_pair_list(pairs)})."
        )
        advice = "Choose Fisher’s combining function instead of Tippett’s, or add replicates."
        return Note(
            "floor",
            f"{brief} Tippett’s function picks the best of {self.tests:,} tests, so unless they move "
            f"together the adjusted p stays near {usual:.2g}, above α = {self.settings.alpha:g}. "
            + ("Use more permutations." if remedy else advice),
            {"pairs": pairs, "tests": self.tests, "usual_p": usual},
            remedy or Remedy("combine", "fisher"),
            brief,
        )

    def _pairs(self, marked: np.ndarray) -> list[list[str]]:
        groups = self.reach.coverage.groups
        return [[self.labels[groups[at]] for at in pair] for pair in np.argwhere(np.triu(marked, 1)).tolist()]

    def _more_permutations(self, reach: Reach, marked: np.ndarray) -> Remedy | None:
        """If they would help."""
        if not significant(reach.unlimited[marked], self.settings.alpha).any():
            return None
        enough = permutations_for(reach.coverage.largest_set, self.settings, self.tests)
        if enough > (self.settings.permutations or 0):
            return Remedy("permutations", str(enough))
        return more_permutations(self.settings)


def _pair_list(pairs: list[list[str]]) -> str:
    return listing((f"“{first}” and “{second}”" for first, second in pairs), 3)
