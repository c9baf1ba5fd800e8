"""The notes on the data and the design, which hold under every strategy."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, counted, listing, named
from engine.planning.plan import Plan
from engine.result import Ranking
from engine.study import parse_requirement
from engine.table.cells.text import folded

_ROUNDING = 1e-12  # of a value
_RESOLUTION = 1e-10  # of a range
_WIDE = 100  # times the smallest mean
_ERRORS = 3.0  # standard errors, for a clear change


def data_notes(plan: Plan, overall: Ranking, strata: dict[str, Ranking]) -> Iterator[Note]:
    yield from _reversals(plan, overall, strata)
    yield from _unreachable_strata(overall, strata)
    yield from _partly_measured(overall)
    yield from _roughly_limited(plan, overall)
    if swamped := _swamped(plan):
        yield Note(
            "extreme-values",
            f"Some values of {named(swamped)} are so far from the rest that differences among the rest are "
            "lost in rounding. If they are codes for a gap, clear them; otherwise take logarithms.",
        )


def _partly_measured(overall: Ranking) -> Iterator[Note]:
    if not (across := overall.estimates.across):
        return
    counts = {name: int(np.isfinite(means).any(axis=0).sum()) for name, means in across.means.items()}
    if partial := [f"“{name}” {count:,}" for name, count in counts.items() if count < len(across.cells)]:
        where = f"the {len(across.cells):,} levels of {' × '.join(across.columns)}"
        yield Note("partly-measured", f"Some responses cover only part of {where}: {listing(partial)}.")


def _roughly_limited(plan: Plan, overall: Ranking) -> Iterator[Note]:
    """A column that is no response has no transform, and its largest groups blur the others' intervals."""
    responses = {folded(name) for each in plan.units.measures for name in each.columns}
    for text, each in overall.estimates.requirements.items():
        name, means = parse_requirement(text).column, each.mean[each.mean > 0]
        is_wide = means.max(initial=0.0) > _WIDE * means.min(initial=np.inf)
        if is_wide and "unsure" in each.verdicts and folded(name) not in responses:
            brief = f"“{name}” spans orders of magnitude, so its limit is judged only roughly."
            advice = "Add it as a response that is only shown (--show), with logarithms (--transform)."
            yield Note("needs-transform", f"{brief} {advice}", brief=brief)


def _reversals(plan: Plan, overall: Ranking, strata: dict[str, Ranking]) -> Iterator[Note]:
    """Pairs of which each wins in some stratum. The one nearest the top is spelled out."""
    places = {name: at for at, name in enumerate(overall.ranked_names)}
    among = {name: np.array([places[group] for group in each.order]) for name, each in strata.items()}
    wins = np.zeros((len(places),) * 2, bool)
    for name, ranking in strata.items():
        wins[np.ix_(among[name], among[name])] |= ranking.beats
    names = overall.ranked_names
    pairs = [(names[j], names[h]) for j, h in np.argwhere(np.triu(wins & wins.T)).tolist()]
    if plan.settings.strategy != "joint":
        pairs = [pair for pair in pairs if _changes_with_stratum(strata, *pair)]
    if not pairs:
        return
    one, other = pairs[0]
    first, second = list(_wins(strata, one, other)), list(_wins(strata, other, one))
    here, there = listing(first, 3), listing(second, 3)
    change = f"“{one}” wins in {here} and “{other}” in {there}"
    if len(names) > 2:
        change = f"“{one}” beats “{other}” in {here}, but loses to it in {there}"
    brief = f"{change}: it depends on “{plan.study.stratum}”."
    more = f" The winner also changes for {counted(len(pairs) - 1, 'more pair')}." if len(pairs) > 1 else ""
    text = (
        f"{brief}{more} The overall ranking is a compromise, so look at each “{plan.study.stratum}” before "
        "you choose."
    )
    yield Note("reversal", text, {"wins_in": {one: first, other: second}}, brief=brief)


def _wins(strata: dict[str, Ranking], winner: str, loser: str) -> dict[str, tuple[int, int]]:
    """The strata in which one group beats the other, with their places there."""
    met = {
        name: (each.order.index(winner), each.order.index(loser))
        for name, each in strata.items()
        if {winner, loser} <= set(each.order)
    }
    return {name: places for name, places in met.items() if strata[name].beats[places]}


def _changes_with_stratum(strata: dict[str, Ranking], one: str, other: str) -> bool:
    """Between groups with different strengths, chance can give `classic` a winner in each stratum.

    So some response must favour each in turn, or their difference in score must clearly change.
    """
    favouring, leads = [], []
    for pair in ((one, other), (other, one)):
        won = [(strata[name], places) for name, places in _wins(strata, *pair).items()]
        favouring.append(
            {name for each, at in won for name, test in each.responses.items() if test.p[at] <= each.alpha}
        )
        leads.append(
            max(
                (each.score[j] - each.score[h], np.hypot(*each.estimates.score.se[[j, h]]))
                for each, (j, h) in won
            )
        )
    (first, first_error), (second, second_error) = leads
    return bool(favouring[0] & favouring[1]) or first + second > _ERRORS * np.hypot(first_error, second_error)


def _swamped(plan: Plan) -> list[str]:
    """Responses in which a quarter of the steps between distinct values are too small beside the range."""
    numeric = [measure for measure in plan.units.measures if not measure.levels]
    tests = [test for measure in numeric for test in measure.value_rows]
    rising = np.sort(plan.units.values[tests], axis=1)
    steps, extent = np.diff(rising, axis=1), np.fmax.reduce(rising, axis=1) - rising[:, 0]
    distinct = steps > _ROUNDING * np.abs(rising[:, 1:])
    lost = distinct & (steps < _RESOLUTION * extent[:, None])
    swamped = set(np.compress(4 * lost.sum(axis=1) > distinct.sum(axis=1), tests).tolist())
    return [measure.name for measure in numeric if swamped.intersection(measure.value_rows)]


def _unreachable_strata(overall: Ranking, strata: dict[str, Ranking]) -> list[Note]:
    limited = [name for name, ranking in strata.items() if ranking.is_unreachable]
    if not limited or overall.is_unreachable:
        return []
    text = f"Taken alone, {named(limited)} cannot separate some groups, however clear the data."
    return [Note("stratum-unreachable", text)]
