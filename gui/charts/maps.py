"""The pairwise matrix, the heat map of responses, and the ranks across domains or strata."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QColor

from engine.common.messages import p_text
from engine.presentation.groups import group_labels, has_letters
from engine.presentation.pairs import pair_sentence
from engine.presentation.tables import range_text
from engine.result import Ranking, Result
from gui.charts.cells import Cell, CellDrawing
from gui.charts.chart import Chart, Style
from gui.widgets.theme import blend

MATRIX_CAPTION = (
    "Read along a row: ▲ that group is significantly better than the column’s, ▼ significantly worse, "
    "◆ different but neither better. Any numbers are adjusted p-values."
)
HEAT_CAPTION = (
    "How much better (+) or worse (−) than average each adjusted mean is, on the score’s scale; not a test."
)
RANKS_CAPTION = (
    "Each row is a ranking of its own. Groups that share a letter in a row do not differ significantly there."
)
_FULL_COLOUR_AT = 1.5  # standard deviations


def pair_matrix(result: Result, ranking: Ranking, groups: Sequence[int], style: Style) -> Chart:
    colours, labels = style.colours, group_labels(ranking)

    def cell(row: int, column: int) -> Cell:
        first, second = groups[row], groups[column]
        if first == second or ranking.sets[first] != ranking.sets[second]:
            return Cell(QColor(colours.surface), ())
        p = p_text(ranking.win_p[first, second]).replace(" ", "")
        short = p.replace("0.", ".", 1)
        for wins, mark, fill in (
            (ranking.beats[first, second], "▲", colours.accent),
            (ranking.beats[second, first], "▼", colours.worse),
            (ranking.trade_offs[first, second], "◆", colours.border),
        ):
            if wins:
                return Cell(QColor(fill), (f"{mark} {p}", f"{mark}{short}", mark))
        return Cell(blend(colours.stripe, colours.border, 0.2), (p, short))

    def tip(row: int, column: int) -> str:
        return "" if row == column else pair_sentence(result, ranking, groups[row], groups[column])

    names = [labels[at] for at in groups]
    return Chart(CellDrawing(names, names, cell, tip, style), style, "Pairwise matrix")


def heat_map(responses: Sequence[str], groups: Sequence[str], leads: np.ndarray, style: Style) -> Chart:
    colours = style.colours

    def signed(lead: float, digits: int) -> str:
        return f"{lead:+.{digits}f}".replace("-", "−") if round(lead, digits) else "0"

    def cell(row: int, column: int) -> Cell:
        lead = float(leads[row, column])
        if lead != lead:
            return Cell(QColor(colours.surface), ("not counted", "–"))
        fill = blend(
            colours.stripe,
            colours.accent if lead > 0 else colours.worse,
            min(1.0, abs(lead) / _FULL_COLOUR_AT),
        )
        return Cell(fill, (signed(lead, 1), signed(lead, 1)[0]))

    def tip(row: int, column: int) -> str:
        lead = leads[row, column]
        standing = (
            "not counted"
            if lead != lead
            else f"{abs(lead):.2f} {'better' if lead > 0 else 'worse'} than average"
        )
        return f"{groups[column]}\n{responses[row]}: {standing}"

    return Chart(CellDrawing(responses, groups, cell, tip, style), style, "Heat map of groups by responses")


def ranks_across(overall: Ranking, parts: dict[str, Ranking], places: Sequence[int], style: Style) -> Chart:
    colours, groups, labels = style.colours, [overall.order[at] for at in places], group_labels(overall)
    names, rankings = ["Overall", *parts], [overall, *parts.values()]
    lettered = [has_letters(each) and not each.sets.any() for each in rankings]

    def cell(row: int, column: int) -> Cell:
        ranking = rankings[row]
        if groups[column] not in ranking.order:
            return Cell(QColor(colours.surface), ("absent", "–"))
        at = ranking.order.index(groups[column])
        strength = (
            (1 - (ranking.rank[at] - 1) / (len(ranking.order) - 1)) ** 2 if ranking.beats.any() else 0.0
        )
        fill = blend(colours.stripe, colours.accent, 0.05 + 0.95 * strength)
        return Cell(
            fill,
            (f"{ranking.rank[at]}  {ranking.letters[at] * lettered[row]}".strip(), str(ranking.rank[at])),
        )

    def tip(row: int, column: int) -> str:
        ranking = rankings[row]
        if groups[column] not in ranking.order:
            return f"{groups[column]} is absent from {names[row]}"
        at = ranking.order.index(groups[column])
        return (
            f"{groups[column]}\n{names[row]}: rank {ranking.rank[at]}, range "
            f"{range_text(*ranking.rank_range[at])}"
        )

    return Chart(
        CellDrawing(names, [labels[at] for at in places], cell, tip, style), style, "Ranks side by side"
    )
