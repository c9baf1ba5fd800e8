"""The notes on the data and the design, which hold under every strategy."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, named
from engine.planning.plan import Plan
from engine.result import Ranking

_ROUNDING = 1e-12  # of a value
_RESOLUTION = 1e-10  # of a range


def data_notes(plan: Plan, overall: Ranking, strata: dict[str, Ranking]) -> Iterator[Note]:
    yield from _unreachable_strata(overall, strata)
    if swamped := _swamped(plan):
        yield Note(
            "extreme-values",
            f"Some values of {named(swamped)} are so far from the rest that differences among the rest are "
            "lost in rounding. If they are codes for a gap, clear them; otherwise take logarithms.",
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


def _unreachable_strata(overall: Ranking, strata: dict[str, Ranking]) -> list[Note]:
    limited = [name for name, ranking in strata.items() if ranking.is_unreachable]
    if not limited or overall.is_unreachable:
        return []
    text = f"Taken alone, {named(limited)} cannot separate some groups, however clear the data."
    return [Note("stratum-unreachable", text)]
