"""How each group did at each site, in each year or for each panelist."""

from typing import NamedTuple

import numpy as np

from engine.presentation.differences import kind_of
from engine.presentation.document import Block, Paragraph, Plot, Section, Series, sentences
from engine.presentation.naming import (
    across_title,
    cell_noun,
    control_place,
    group_labels,
    leader_of,
    leading,
    leading_remark,
    mean_title,
    name_of,
    shades_of,
)
from engine.presentation.rich_table import Axis, Column, RichTable
from engine.presentation.sections.no_worse import asks_no_worse, chosen
from engine.presentation.sections.scorecard import name_columns, score_format
from engine.presentation.tables import COUNT, ordinal
from engine.result import Across, Ranking, Result

_MOST_LABELS, _MOST_IN_PRINT = 14, 16


class Place(NamedTuple):
    """A group's place among those that were in one cell."""

    cell: int
    place: int
    among: int


def places_of(scores: np.ndarray, group: int) -> list[Place]:
    """From its best cell to its worst, by the share of the others that did better there."""
    ahead, among = (scores > scores[group] + 1e-9).sum(axis=0), np.isfinite(scores).sum(axis=0)
    cells = np.flatnonzero(np.isfinite(scores[group]) & (among > 1))
    cells = cells[np.lexsort([-scores[group, cells], ahead[cells] / (among[cells] - 1)])]
    return [Place(at, int(ahead[at]) + 1, int(among[at])) for at in cells.tolist()]


def cell_name(across: Across, cell: int) -> str:
    """As in a sentence, where a bare number would say nothing."""
    name = across.cells[cell]
    return f"{across.columns[0]} {name}" if name.isdigit() else name


def across_section(result: Result, ranking: Ranking, response: str = "", most: int | None = None) -> Section:
    """Of the score or of one response. With `most` groups, as in print, the cells are limited too."""
    across, scored = ranking.estimates.across, list(ranking.estimates.scored)
    assert across is not None
    response = response or (scored[0] if len(scored) == 1 else "")
    blocks: list[Block] = [_table(result, ranking, across, response, most)]
    if sentence := _worst_sentence(result, ranking, across):
        blocks.insert(0, Paragraph(sentence))
    if np.isfinite(across.stability).any():
        blocks.append(_stability(result, ranking, across))
    return Section("across", across_title(across), blocks)


def _worst_sentence(result: Result, ranking: Ranking, across: Across) -> str:
    leader = leader_of(ranking)
    if not (places := places_of(across.scores, leader)):
        return ""
    name, worst = name_of(result, ranking, leader), places[-1]
    if len(places) == 1:
        place = f"{ordinal(worst.place)} of {worst.among:,}"
        return f"{name} was only at {cell_name(across, worst.cell)}, where it came {place}."
    if worst.place == 1:
        return f"{name} came first in every {cell_noun(across)} that it was in."
    where = cell_name(across, worst.cell)
    return f"{name} did worst at {where}, where it came {ordinal(worst.place)} of {worst.among:,}."


def _table(result: Result, ranking: Ranking, across: Across, name: str, most: int | None) -> RichTable:
    rows, noun = leading(ranking, most), cell_noun(across)
    if name:
        response = ranking.estimates.responses[name]
        values, overall, kind = across.means[name], response.shown.mean, kind_of(response.shown)
        title, goodness = mean_title(response.measure), response.measure.transform.forward(values)
        if (target := response.measure.target_value) is not None:
            goodness = -np.abs(values - target)
        goodness = response.measure.sign * _centred(goodness)
        shades = shades_of(goodness, 1e-12) if not response.measure.is_shown_only else 0 * goodness
    else:
        values, overall, kind = across.scores, ranking.score, score_format(ranking)
        title, shades = "Score", shades_of(across.scores)
    cells = np.arange(len(across.cells))
    if not np.isfinite(values[leader_of(ranking)]).all():
        # The cells that hold the first groups come first.
        cells = np.argsort(
            -(
                0.5 ** np.arange(len(rows[:30]))
                @ np.isfinite(values[[leader_of(ranking), *rows][: len(rows[:30])]])
            ),
            kind="stable",
        )
    shown = cells[: most and _MOST_IN_PRINT].tolist()
    names = name_columns(result, ranking)
    columns = [
        *names,
        Column("Overall", kind, overall),
        Column(f"{noun.capitalize()}s", COUNT, across.counts),
        *(Column(across.cells[at], kind, values[:, at], shades=shades[:, at]) for at in shown),
    ]
    caption = sentences(
        leading_remark(ranking, len(rows)),
        f"{len(shown):,} of {len(cells):,} {noun}s are shown." if len(shown) < len(cells) else "",
    )
    key = f"Blue is better than that {noun}’s average, orange worse."
    return RichTable(
        "across",
        f"{title} by {noun}",
        columns,
        rows,
        caption,
        key,
        len(names),
        strong=frozenset(chosen(result, ranking)),
        pinned=control_place(ranking),
    )


def _centred(values: np.ndarray) -> np.ndarray:
    known = np.isfinite(values)
    return values - np.where(known, values, 0.0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)


def _stability(result: Result, ranking: Ranking, across: Across) -> Plot:
    labels, keep, size = group_labels(ranking), chosen(result, ranking), len(ranking.order)
    which = "that pass" if asks_no_worse(result, ranking) else "to keep"
    named = set(keep[:_MOST_LABELS]) | set(leading(ranking, _MOST_LABELS if size <= 30 else 1))
    series = []
    for places, tone in ((sorted(set(range(size)) - set(keep)), 0), (keep, 1)):
        tips = [
            f"{labels[at]}: score {ranking.score[at]:+.2f}, SD {across.stability[at]:.2f}" for at in places
        ]
        written = [labels[at] if at in named else "" for at in places]
        series.append(
            Series(across.stability[places], ranking.score[places], tips=tips, labels=written, tone=tone)
        )
    return Plot(
        "stability",
        "Average against stability",
        Axis(f"SD of the score over the {cell_noun(across)}s (left is steadier)", includes=(0.0,)),
        Axis("Average score", reference=0.0),
        series,
        f"The top left is best. Filled dots are the groups {which}.",
    )
