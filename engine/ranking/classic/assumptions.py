"""The notes on the data and on the method's assumptions, which hold for the whole study."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, listing, named
from engine.planning.plan import Plan
from engine.ranking.classic.pairwise import PairwiseResults
from engine.ranking.unequal_spread import unequal_spread

_ROUNDING = 1e-12  # of a value
_RESOLUTION = 1e-10  # of a range


def study_notes(plan: Plan, overall: PairwiseResults) -> Iterator[Note]:
    names = np.array([measure.name for measure in plan.units.measures], object)
    lacking = overall.lacking_values.any(axis=(1, 2))
    unvarying = ~overall.varies.any(axis=(1, 2))
    has_p = ~np.isnan(overall.response_p[0])
    if (constant := unvarying & has_p.any(axis=(1, 2))).any():
        it = "it was" if constant.sum() == 1 else "they were"
        yield Note(
            "constant",
            f"Nothing varies between the groups in {named(names[constant])}, so {it} left out of the "
            "combination (p = 1).",
        )
    if (partly := ~unvarying & (has_p & ~overall.varies).any(axis=(1, 2))).any():
        yield Note(
            "constant",
            f"Within some pairs nothing varies in {named(names[partly])}, which those pairs leave out "
            "(p = 1).",
        )
    if lacking.any():
        cases = listing((_lacking_case(plan, response) for response in np.flatnonzero(lacking).tolist()), 4)
        yield Note("no-values", f"Too few values to compare, so left out of the pairs concerned: {cases}.")


def assumption_notes(plan: Plan) -> Iterator[Note]:
    """Those that need no permutation."""
    if swamped := _swamped(plan):
        yield Note(
            "extreme-values",
            f"Some values of {named(swamped)} are so far from the rest that differences among the rest are "
            "lost in rounding. If they are codes for a gap, clear them; otherwise take logarithms.",
        )
    yield from unequal_spread(plan)
    if plan.settings.strategy == "residual":
        yield Note(
            "approximate",
            "Permuting residuals gives approximate p-values, and assumes that all groups have a similar "
            "spread.",
        )


def _swamped(plan: Plan) -> list[str]:
    """Responses in which a quarter of the steps between distinct values are too small beside the range."""
    numeric = [measure for measure in plan.units.measures if not measure.levels]
    tests = [test for measure in numeric for test in measure.tests]
    rising = np.sort(plan.units.values[tests], axis=1)
    steps, extent = np.diff(rising, axis=1), np.fmax.reduce(rising, axis=1) - rising[:, 0]
    distinct = steps > _ROUNDING * np.abs(rising[:, 1:])
    lost = distinct & (steps < _RESOLUTION * extent[:, None])
    swamped = set(np.compress(4 * lost.sum(axis=1) > distinct.sum(axis=1), tests).tolist())
    return [measure.name for measure in numeric if swamped.intersection(measure.tests)]


def _lacking_case(plan: Plan, response: int) -> str:
    measure, group = plan.units.measures[response], plan.units.group
    present = ~np.isnan(plan.units.values[measure.tests])
    counts = np.array([np.bincount(group.codes, at_time) for at_time in present])
    empty = [label for label, none in zip(group.labels, (counts == 0).any(axis=0), strict=True) if none]
    when = " at some times" if measure.times else ""
    return f"“{measure.name}”{when}" + (f" (none for {named(empty, 3)})" if empty else "")
