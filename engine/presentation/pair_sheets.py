"""The workbook's long tables, with a row for each pair of groups."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from engine.common.limits import MAX_CLASSIC_GROUPS
from engine.common.messages import listing
from engine.methods.adjustments import pairs_of
from engine.presentation.differences import compared_title, contrast, verdict_of, wins_on
from engine.presentation.naming import control_place, group_labels, has_score, leading
from engine.presentation.sections.compare import comparable
from engine.presentation.tables import NUMBER, TEXT, Cell, P, ResultTable
from engine.result import BASES, Marginal, Ranking, Result

_BASES = {"": "", "score": "The score", "responses": "Some responses", "implied": "Other wins"}
_RAW = [("Raw p: first better", P), ("Raw p: second better", P)]
_ADJUSTED = [("Adjusted p: first better", P), ("Adjusted p: second better", P)]
_MOST_NAMED = 6
_MOST_STRATUM_ROWS, _FEWEST_GROUPS = 50_000, 10


def _texts(*headers: str) -> list[tuple[str, str]]:
    return [(header, TEXT) for header in headers]


def about_pairs(result: Result) -> str:
    text = (
        "A pair’s adjusted p allows for the number of pairs. The sheets named “p-values” hold the one-sided "
        "tests that were combined, adjusted for the number of responses. They are no verdicts: “Pairs by "
        "response” has those. A group’s score p is one-sided, and asks whether it is better than the others."
    )
    if result.study.all_pairs:
        return text
    if len(result.overall.order) > MAX_CLASSIC_GROUPS:
        text += f" Pairs are listed for the leading {MAX_CLASSIC_GROUPS} groups, and not for each response."
    most = most_in_stratum(result)
    if any(len(each.order) > most for each in result.strata.values()):
        text += (
            f" In each stratum, pairs are listed for its leading {most} groups, unless you ask for all pairs."
        )
    return text


def most_in_stratum(result: Result) -> int:
    """How many groups of each stratum have their pairs listed, so that many strata still save quickly."""
    tables = max(1, len(result.strata)) * (1 + len(result.overall.responses))
    return min(max(math.isqrt(2 * _MOST_STRATUM_ROWS // tables), _FEWEST_GROUPS), MAX_CLASSIC_GROUPS)


def control_table(result: Result, ranking: Ranking) -> ResultTable:
    control, rows = ranking.order.index(ranking.estimates.control), list[Sequence[Cell]]()
    others = [at for at in ranking.by_rank if at != control and ranking.sets[at] == ranking.sets[control]]
    if (score := ranking.estimates.score.control) and has_score(ranking):
        for at in others:
            figures = [float(each[at]) for each in (score.difference, score.low, score.high)]
            verdict = verdict_of(None, int(score.sign[at]))[1]
            rows.append(["Overall score", ranking.order[at], *figures, "", float(score.p[at]), verdict])
    for each in comparable(ranking):
        for at in others:
            found = contrast(ranking, each, at, control)
            figures = [found.difference, found.low, found.high, found.share, found.p]
            verdict = (
                "Not tested" if np.isnan(found.low) else verdict_of(each, found.sign, found.margin_verdict)[1]
            )
            rows.append([compared_title(each), ranking.order[at], *figures, verdict])
    columns = _texts("Response", result.study.group_name)
    columns += [(header, NUMBER) for header in ("Difference", "From", "To")]
    return ResultTable([*columns, ("Difference in %", "+.1%"), ("Adjusted p", P), ("Verdict", TEXT)], rows)


def _listed(result: Result, ranking: Ranking) -> list[int]:
    """The groups whose pairs are listed: the leading ones of a large study, unless all are wanted."""
    is_stratum = any(ranking is each for each in result.strata.values())
    most = most_in_stratum(result) if is_stratum else MAX_CLASSIC_GROUPS
    return sorted(leading(ranking, None if result.study.all_pairs else most))


def _pairs(result: Result, ranking: Ranking) -> tuple[np.ndarray, np.ndarray]:
    """Their firsts and their seconds."""
    places = np.array(_listed(result, ranking))
    first, second = pairs_of(len(places))
    return places[first], places[second]


def _labels(ranking: Ranking, places: np.ndarray) -> np.ndarray:
    return np.array(group_labels(ranking), object)[places]


def _verdicts(
    ranking: Ranking, wins: np.ndarray, first: np.ndarray, second: np.ndarray, way: str = "better"
) -> np.ndarray:
    verdicts = np.full(len(first), "Not significant", object)
    verdicts[wins[first, second]] = f"First is {way}"
    verdicts[wins[second, first]] = f"Second is {way}"
    verdicts[ranking.sets[first] != ranking.sets[second]] = "Cannot be compared"
    return verdicts


def _rows(*columns: np.ndarray) -> list[Sequence[Cell]]:
    return list(zip(*(each.tolist() for each in columns), strict=True))


def _better_on(ranking: Ranking, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The responses on which the first is significantly better, where the pair is a win or a trade-off."""
    is_parted = (ranking.beats | ranking.beats.T | ranking.trade_offs)[first, second]
    names: list[list[str]] = [[] for _ in first]
    for each in comparable(ranking):
        if not each.measure.is_shown_only:
            for at in np.flatnonzero(is_parted & wins_on(ranking, each)[first, second]).tolist():
                names[at].append(each.measure.name)
    listed = functools.cache(lambda some: listing(some, _MOST_NAMED))
    return np.array([listed(tuple(each)) for each in names], object)


def pairs_table(result: Result, ranking: Ranking) -> ResultTable:
    """The ranking's verdicts. A win that follows from others has no p of its own."""
    first, second = _pairs(result, ranking)
    verdicts = _verdicts(ranking, ranking.beats, first, second)
    verdicts[ranking.trade_offs[first, second]] = "Trade-off"
    basis = np.maximum(ranking.basis[first, second], ranking.basis[second, first])
    columns = {
        ("First", TEXT): _labels(ranking, first),
        ("Second", TEXT): _labels(ranking, second),
        ("Verdict", TEXT): verdicts,
    }
    if result.is_joint:  # under the classic procedure every win rests on the responses
        columns["Rests on", TEXT] = np.array([_BASES[each] for each in BASES], object)[basis]
    own_p = ranking.win_p[first, second].astype(object)
    own_p[basis == BASES.index("implied")] = ""
    columns["Adjusted p", P] = own_p
    columns |= {_RAW[0]: ranking.pairwise_p[first, second], _RAW[1]: ranking.pairwise_p[second, first]}
    if not result.is_joint:
        columns[_ADJUSTED[0]] = ranking.adjusted_p[first, second]
    columns["First better on", TEXT] = _better_on(ranking, first, second)
    columns["Second better on", TEXT] = _better_on(ranking, second, first)
    return ResultTable(list(columns), _rows(*columns.values()))


def response_pairs_table(result: Result, ranking: Ranking) -> ResultTable:
    (first, second), control, rows = _pairs(result, ranking), control_place(ranking), list[Sequence[Cell]]()
    for each in comparable(ranking):
        means = each.shown.compared
        if not means.p.size:
            continue
        p = means.p.copy()
        if means.control and control is not None:
            p[control], p[:, control] = means.control.p, means.control.p
        way = "higher" if each.measure.is_shown_only else "better"
        rows += _rows(
            np.full(len(first), compared_title(each), object),
            _labels(ranking, first),
            _labels(ranking, second),
            means.mean[first] - means.mean[second],
            _verdicts(ranking, wins_on(ranking, each), first, second, way),
            p[first, second],
        )
    columns = [*_texts("Response", "First", "Second"), ("Difference", NUMBER), ("Verdict", TEXT), ("p", P)]
    return ResultTable(columns, rows)


def _test_rows(
    result: Result, ranking: Ranking, names: list[str], test: Marginal
) -> Iterator[Sequence[Cell]]:
    p, adjusted, labels = test.p.tolist(), test.adjusted.tolist(), group_labels(ranking)
    for j, h in itertools.combinations(_listed(result, ranking) if p else [], 2):
        yield [*names, labels[j], labels[h], p[j][h], p[h][j], adjusted[j][h], adjusted[h][j]]


def response_tests_table(result: Result, ranking: Ranking) -> ResultTable:
    """The one-sided tests that were combined. They are no verdicts."""
    rows = [
        row for name, test in ranking.responses.items() for row in _test_rows(result, ranking, [name], test)
    ]
    return ResultTable([*_texts("Response", "First", "Second"), *_RAW, *_ADJUSTED], rows)


def time_tests_table(result: Result, ranking: Ranking) -> ResultTable:
    rows = [
        row
        for name, times in ranking.times.items()
        for time, test in times.items()
        for row in _test_rows(result, ranking, [name, time], test)
    ]
    return ResultTable([*_texts("Response", "Time", "First", "Second"), *_RAW, *_ADJUSTED], rows)
