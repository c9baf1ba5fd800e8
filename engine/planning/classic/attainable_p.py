"""The smallest adjusted p-values that a design could give, however clear its data."""

from dataclasses import dataclass

import numpy as np

from engine.common.messages import Note, Remedy, counted, listing
from engine.methods.adjustments import adjust_pairs, pair_count, significant
from engine.methods.strategies import STRATEGIES
from engine.planning.classic.strata import Stratum
from engine.planning.plan import more_permutations
from engine.study import MAX_PERMUTATIONS, Settings


@dataclass(frozen=True, eq=False)
class Reach:
    groups: list[int]
    adjusted: np.ndarray  # for each pair of those groups
    by_design: np.ndarray  # the same with any number of permutations

    @property
    def smallest(self) -> float:
        return float(np.nanmin(self.adjusted))


def log_splits(stratum: Stratum, strategy: str) -> np.ndarray:
    """For each pair, the logarithm of one over its smallest possible p."""
    # In a balanced model, moving only the other groups' residuals never lowers a pair's t.
    is_balanced = stratum.has_alike_units and (stratum.sizes == stratum.sizes[0]).all()
    if strategy == "residual" and not is_balanced:
        return np.full((len(stratum.groups),) * 2, stratum.log_splits)
    return stratum.log_pair_splits(STRATEGIES[strategy].all_groups)


def reach_of(strata: list[Stratum], settings: Settings, permutations: int, columns: int) -> Reach:
    """`columns` is how many tests Tippett's function picks from; 1 for the other functions."""
    groups = sorted({group for stratum in strata for group in stratum.groups})
    logs = np.zeros((len(groups), len(groups)))
    for stratum in strata:
        among = np.ix_(*[np.searchsorted(groups, stratum.groups)] * 2)
        own = log_splits(stratum, settings.strategy)
        logs[among] = np.maximum(logs[among], own) if settings.combine == "tippett" else logs[among] + own
    by_design = np.exp(-logs)
    floor = np.maximum(by_design, (0.5 if columns == 1 else 1) / (permutations + 1))
    adjusted, unlimited = (
        adjust_pairs(columns * p, settings.adjust, settings.sides) for p in (floor, by_design)
    )
    return Reach(groups, adjusted, unlimited)


def permutations_for(groups: int, settings: Settings, columns: int) -> int:
    """Enough for the smallest adjusted p to be a tenth of α."""
    return int(
        min(
            np.ceil(10 * settings.sides * pair_count(groups) * columns / settings.alpha - 1e-6),
            MAX_PERMUTATIONS,
        )
    )


def unreachable_note(
    reach: Reach, labels: tuple[str, ...], settings: Settings, blocked: np.ndarray, remedy: Remedy | None
) -> Note:
    """`blocked` marks the pairs that cannot be separated; `remedy` serves unless permutations would."""
    pairs = np.argwhere(np.triu(blocked, 1)).tolist()
    if len(pairs) == pair_count(len(reach.groups)):
        subject = "No groups can be separated"
    else:
        names = [" and ".join(f"“{labels[reach.groups[at]]}”" for at in pair) for pair in pairs]
        subject = f"{counted(len(pairs), 'pair')} cannot be separated ({listing(names, 3)})"
    if significant(reach.by_design[blocked], settings.alpha).any():
        advice, remedy = "Use more permutations.", more_permutations(settings) or remedy
    elif settings.combine == "tippett":
        advice = "Choose Fisher’s combining function instead of Tippett’s, or add replicates."
    elif settings.strategy != "residual":
        advice = "Add replicates, or choose the strategy “residual” with means or ranks."
    else:
        advice = "Add replicates."
    return Note(
        "unreachable",
        f"{subject}, however clear the data: the smallest adjusted p within reach is "
        f"{np.nanmin(reach.adjusted[blocked]):.2g}, above α = {settings.alpha:g}. Equal ranks therefore do "
        f"not mean that groups are alike. {advice}",
        {"pairs": [[labels[reach.groups[at]] for at in pair] for pair in pairs]},
        remedy,
    )


def blocked_pairs(reach: Reach, alpha: float) -> np.ndarray:
    return ~significant(reach.adjusted, alpha) & ~np.eye(len(reach.groups), dtype=bool)
