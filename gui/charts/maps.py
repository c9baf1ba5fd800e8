"""The pairwise matrix, the heat map of responses, and the ranks across domains or strata."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor

from engine.common.messages import p_text
from engine.presentation.sentences import pair_sentence
from engine.presentation.tables import range_text
from engine.result import Ranking
from gui.charts.cells import Cell, CellDrawing
from gui.charts.chart import Chart, Style
from gui.widgets.theme import blend

MATRIX_CAPTION = (
    "Read along a row: ▲ that group is significantly better than the column’s, ▼ significantly worse. "
    "Any numbers are adjusted p-values."
)
HEAT_CAPTION = (
    "How much better (+) or worse (−) than average each mean is, in standard deviations; not a test."
)
RANKS_CAPTION = (
    "Each row is a ranking of its own. Groups that share a letter in a row do not differ significantly there."
)
_FULL_COLOUR_AT = 1.5  # standard deviations


def pair_matrix(ranking: Ranking, sides: int, style: Style) -> Chart:
    colours, groups = style.colours, ranking.by_rank

    def cell(row: int, column: int) -> Cell:
        first, second = groups[row], groups[column]
        if first == second:
            return Cell(QColor(colours.surface), ())
        p = p_text(ranking.win_p[first, second]).replace(" ", "")
        short = p.replace("0.", ".", 1)
        for wins, mark, fill in (
            (ranking.beats[first, second], "▲", colours.accent),
            (ranking.beats[second, first], "▼", colours.worse),
        ):
            if wins:
                return Cell(QColor(fill), (f"{mark} {p}", f"{mark}{short}", mark))
        return Cell(blend(colours.stripe, colours.border, 0.2), (p, short))

    def tip(row: int, column: int) -> str:
        return "" if row == column else pair_sentence(ranking, groups[row], groups[column], sides)

    return Chart(
        CellDrawing(ranking.ranked_names, ranking.ranked_names, cell, tip, style), style, "Pairwise matrix"
    )


def heat_map(responses: Sequence[str], groups: Sequence[str], leads: np.ndarray, style: Style) -> Chart:
    colours = style.colours

    def signed(lead: float, digits: int) -> str:
        return f"{lead:+.{digits}f}".replace("-", "−") if round(lead, digits) else "0"

    def cell(row: int, column: int) -> Cell:
        lead = float(leads[row, column])
        if lead != lead:
            return Cell(QColor(colours.surface), ("no data", "?"))
        fill = blend(
            colours.stripe,
            colours.accent if lead > 0 else colours.worse,
            min(1.0, abs(lead) / _FULL_COLOUR_AT),
        )
        return Cell(fill, (signed(lead, 1), signed(lead, 1)[0]))

    def tip(row: int, column: int) -> str:
        lead = leads[row, column]
        standing = (
            "no values"
            if lead != lead
            else f"{abs(lead):.2f} SD {'better' if lead > 0 else 'worse'} than average"
        )
        return f"{groups[column]}\n{responses[row]}: {standing}"

    return Chart(CellDrawing(responses, groups, cell, tip, style), style, "Heat map of groups by responses")


def ranks_across(overall: Ranking, parts: dict[str, Ranking], style: Style) -> Chart:
    colours, groups = style.colours, overall.ranked_names
    names, rankings = ["Overall", *parts], [overall, *parts.values()]

    def cell(row: int, column: int) -> Cell:
        ranking = rankings[row]
        if groups[column] not in ranking.order:
            return Cell(QColor(colours.surface), ("absent", "–"))
        at = ranking.order.index(groups[column])
        strength = (
            (1 - (ranking.rank[at] - 1) / (len(ranking.order) - 1)) ** 2 if ranking.beats.any() else 0.0
        )
        fill = blend(colours.stripe, colours.accent, 0.05 + 0.95 * strength)
        return Cell(fill, (f"{ranking.rank[at]}  {ranking.letters[at]}", str(ranking.rank[at])))

    def tip(row: int, column: int) -> str:
        ranking = rankings[row]
        if groups[column] not in ranking.order:
            return f"{groups[column]} is absent from {names[row]}"
        at = ranking.order.index(groups[column])
        return (
            f"{groups[column]}\n{names[row]}: rank {ranking.rank[at]}, range "
            f"{range_text(*ranking.rank_range[at])}, letters {ranking.letters[at]}"
        )

    return Chart(CellDrawing(names, groups, cell, tip, style), style, "Ranks side by side")
