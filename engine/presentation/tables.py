"""The result's tables, written once for the window, the report, the workbook and the terminal."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.common.messages import listing, p_text
from engine.methods.adjustments import significant
from engine.ranking.causes import leads
from engine.result import Marginal, Ranking, Result

Cell = str | int | float
TEXT, COUNT, P, NUMBER = "text", "count", "p", "number"


@dataclass(frozen=True)
class ResultTable:
    columns: Sequence[tuple[str, str]]  # each header, and the kind of its cells
    rows: Sequence[Sequence[Cell]]

    @property
    def headers(self) -> list[str]:
        return [header for header, _ in self.columns]

    def text(self, row: int, column: int) -> str:
        cell = self.rows[row][column]
        if isinstance(cell, str):
            return cell
        kind = self.columns[column][1]
        return p_text(cell) if kind == P else f"{cell:.15g}" if kind == TEXT else number_text(cell)

    def texts(self) -> list[list[str]]:
        return [
            [self.text(row, column) for column in range(len(self.columns))] for row in range(len(self.rows))
        ]


def number_text(value: float, digits: int = 4) -> str:
    """So many significant digits, without an exponent where that is practical."""
    if isinstance(value, int) or value == 0:
        return f"{value:.0f}"
    if value != value:
        return "–"
    size = math.floor(math.log10(abs(value)))
    return f"{value:.{max(0, digits - 1 - size)}f}" if -5 < size < 12 else f"{value:.{digits}g}"


def range_text(best: int, worst: int) -> str:
    return str(best) if best == worst else f"{best}–{worst}"


def ranked_table(ranking: Ranking, group: str = "Group", split_range: bool = False) -> ResultTable:
    """`split_range` gives the rank range as two numbers, which a spreadsheet cannot take for a date."""
    spans = [("Best rank", COUNT), ("Worst rank", COUNT)] if split_range else [("Rank range", TEXT)]
    columns = [("Rank", COUNT), (group, TEXT), ("Letters", TEXT), *spans]
    counts = np.column_stack([ranking.wins, ranking.losses, ranking.n]).tolist()
    ranges = [span if split_range else [range_text(*span)] for span in ranking.rank_range.tolist()]
    rows: list[Sequence[Cell]] = [
        [
            int(ranking.rank[at]),
            ranking.order[at],
            ranking.letters[at],
            *ranges[at],
            *counts[at],
            float(ranking.score_p[at]),
        ]
        for at in ranking.by_rank
    ]
    return ResultTable([*columns, ("Wins", COUNT), ("Losses", COUNT), ("Units", COUNT), ("Score p", P)], rows)


def _pairs(ranking: Ranking) -> Iterator[tuple[int, int]]:
    return itertools.combinations(range(len(ranking.order)), 2)


def pairs_table(ranking: Ranking, sides: int) -> ResultTable:
    rows: list[Sequence[Cell]] = []
    for j, h in _pairs(ranking):
        verdict = (
            "First is better"
            if ranking.beats[j, h]
            else "Second is better"
            if ranking.beats[h, j]
            else "No significant difference"
        )
        p = [
            ranking.win_p[j, h],
            ranking.pairwise_p[j, h],
            ranking.pairwise_p[h, j],
            ranking.adjusted_p[j, h],
        ]
        differ = ranking.beats[j, h] or ranking.beats[h, j]
        causes = [listing(leads(ranking, *pair, sides)) if differ else "" for pair in ((j, h), (h, j))]
        rows.append([ranking.order[j], ranking.order[h], verdict, *map(float, p), *causes])
    columns = [
        ("First", TEXT),
        ("Second", TEXT),
        ("Verdict", TEXT),
        ("Adjusted p", P),
        ("Raw p: first better", P),
    ]
    more = [
        ("Raw p: second better", P),
        ("Adjusted p: first better", P),
        ("First better on", TEXT),
        ("Second better on", TEXT),
    ]
    return ResultTable([*columns, *more], rows)


def causes_table(ranking: Ranking, sides: int, most: int) -> ResultTable:
    """The first pairs that differ, with the responses behind each."""
    wins = ((j, h) for j, h in itertools.product(ranking.by_rank, repeat=2) if ranking.beats[j, h])
    rows: list[Sequence[Cell]] = [
        [
            ranking.order[j],
            ranking.order[h],
            listing(leads(ranking, j, h, sides), 4) or "no single response",
            listing(leads(ranking, h, j, sides), 4) or "–",
        ]
        for j, h in itertools.islice(wins, most)
    ]
    return ResultTable([(header, TEXT) for header in ("Better", "Than", "Better on", "But worse on")], rows)


_BOTH_WAYS = [
    ("Raw p: first better", P),
    ("Raw p: second better", P),
    ("Adjusted p: first better", P),
    ("Adjusted p: second better", P),
]


def _pair_rows(ranking: Ranking, labels: list[str], marginal: Marginal) -> Iterator[Sequence[Cell]]:
    p, adjusted = marginal.p.tolist(), marginal.adjusted.tolist()
    for j, h in _pairs(ranking):
        yield [*labels, ranking.order[j], ranking.order[h], p[j][h], p[h][j], adjusted[j][h], adjusted[h][j]]


def response_pairs_table(ranking: Ranking) -> ResultTable:
    rows = [row for name, each in ranking.responses.items() for row in _pair_rows(ranking, [name], each)]
    return ResultTable([("Response", TEXT), ("First", TEXT), ("Second", TEXT), *_BOTH_WAYS], rows)


def time_pairs_table(ranking: Ranking) -> ResultTable:
    rows = [
        row
        for name, times in ranking.times.items()
        for time, each in times.items()
        for row in _pair_rows(ranking, [name, time], each)
    ]
    return ResultTable(
        [("Response", TEXT), ("Time", TEXT), ("First", TEXT), ("Second", TEXT), *_BOTH_WAYS], rows
    )


def pairs_separated(ranking: Ranking, marginal: Marginal, sides: int) -> int:
    """Among the pairs that differ."""
    clear = significant(sides * marginal.adjusted, ranking.alpha)
    return int((ranking.beats & (clear | clear.T)).sum())


def times_table(ranking: Ranking, sides: int, responses: Sequence[str] = ()) -> ResultTable:
    rows: list[Sequence[Cell]] = [
        [name, time, each.global_p, each.global_adjusted, pairs_separated(ranking, each, sides)]
        for name in responses or ranking.times
        for time, each in ranking.times[name].items()
    ]
    columns = [("Response", TEXT), ("Time", TEXT), ("Global p", P), ("Adjusted global p", P)]
    return ResultTable([*columns, ("Pairs explained", COUNT)], rows)


def clearest_first(ranking: Ranking, sides: int) -> list[str]:
    def key(name: str) -> tuple[float, ...]:
        each = ranking.responses[name]
        return -pairs_separated(ranking, each, sides), *np.nan_to_num(
            [each.global_adjusted, each.global_p], nan=2
        )

    return sorted(ranking.responses, key=key)


def drivers_table(result: Result, ranking: Ranking) -> ResultTable:
    measures, sides = {each.name: each for each in result.units.measures}, result.settings.sides
    rows: list[Sequence[Cell]] = []
    for name in clearest_first(ranking, sides):
        each = ranking.responses[name]
        rows.append(
            [
                name,
                measures[name].wish,
                pairs_separated(ranking, each, sides),
                each.global_p,
                each.global_adjusted,
            ]
        )
    columns = [("Response", TEXT), ("Direction", TEXT), ("Pairs explained", COUNT)]
    return ResultTable([*columns, ("Global p", P), ("Adjusted global p", P)], rows)


def pair_detail_table(result: Result, ranking: Ranking, first: int, second: int) -> ResultTable:
    """Each response's part in one pair, clearest first. Adjusted p-values are doubled for two sides."""
    names, sides = [ranking.order[first], ranking.order[second]], result.settings.sides
    rows: list[tuple[list[float], list[Cell]]] = []
    for name, each in ranking.responses.items():
        way = (first, second) if each.p[first, second] <= each.p[second, first] else (second, first)
        p = float(np.minimum(sides * each.adjusted[way], 1.0))
        favours = names[way[0] != first] if significant(p, ranking.alpha) else "–"
        rows.append((np.nan_to_num([p, each.p[way]], nan=2).tolist(), [name, favours, p]))
    ordered: list[Sequence[Cell]] = [row for _, row in sorted(rows, key=lambda each: each[0])]
    return ResultTable([("Response", TEXT), ("Clearly better", TEXT), ("Adjusted p", P)], ordered)


def stacked(label: str, tables: dict[str, ResultTable]) -> ResultTable:
    """The same table for several domains or strata, one under the other."""
    columns = next(iter(tables.values())).columns
    return ResultTable(
        [(label, TEXT), *columns], [[name, *row] for name, table in tables.items() for row in table.rows]
    )
