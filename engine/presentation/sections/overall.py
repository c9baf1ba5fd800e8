"""The ranking's verdict on a pair: in a sentence, and for all pairs in a matrix."""

import numpy as np

from engine.common.messages import p_text
from engine.presentation.differences import by_means, contrast, control_remark
from engine.presentation.document import sentences
from engine.presentation.naming import (
    control_place,
    group_labels,
    has_score,
    leading,
    leading_remark,
    name_of,
)
from engine.presentation.rich_table import BETTER, WORSE, Column, RichTable
from engine.presentation.tables import COUNT, TEXT, Cell, P
from engine.result import BASES, Ranking, Result

_MOST_IN_MATRIX, _FEW_IN_MATRIX = 40, 8


def overall_sentence(result: Result, ranking: Ranking, first: int, second: int) -> str:
    """The ranking's verdict on a pair, with the p that tests it."""
    if ranking.beats[second, first] or (not ranking.beats[first, second] and first == control_place(ranking)):
        first, second = second, first
    one, other = name_of(result, ranking, first), name_of(result, ranking, second)
    p, basis = p_text(ranking.win_p[first, second], "p"), BASES[ranking.basis[first, second]]
    overall = " overall" if len(ranking.estimates.scored) > 1 else ""
    if ranking.sets[first] != ranking.sets[second]:
        return f"{one} and {other} cannot be compared: no chain of shared blocks or strata links them."
    if ranking.trade_offs[first, second]:
        return f"{one} and {other} differ ({p}), but neither is better overall."
    if basis == "implied":
        between = name_of(result, ranking, int(np.argmax(ranking.beats[first] & ranking.beats[:, second])))
        return f"{one} is better than {other}{overall}, because it beats {between}, which beats {other}."
    against = (
        ranking.estimates.score.control if second == control_place(ranking) and has_score(ranking) else None
    )
    if against and against.sign[first] and not (basis and overall):
        way, own_p = "better" if against.sign[first] > 0 else "worse", p_text(against.p[first], "p")
        ending = "." if basis else ". The ranks allow for all pairs, and so do not count this as a win."
        verb = "scores" if overall else "is"
        return f"{one} {verb} significantly {way} than the control, {other} ({own_p}){ending}"
    if not basis:
        return f"{one} and {other} do not differ significantly{overall} ({p})."
    if basis == "responses" and result.is_joint and overall:
        is_clear = any(contrast(ranking, each, first, second).sign > 0 for each in by_means(ranking))
        leads = "on some responses" if is_clear else "that are significant only together,"
        return (
            f"{one} is significantly better than {other} overall ({p}), by leads {leads} with no sign of the "
            "reverse."
        )
    return f"{one} is significantly better than {other}{overall} ({p})."


def matrix(result: Result, ranking: Ranking, most: int = _MOST_IN_MATRIX) -> RichTable:
    """The ranking's verdict on every pair of the leading groups."""
    places, size = leading(ranking, most), len(ranking.order)
    is_few, numbers = len(places) <= _FEW_IN_MATRIX, {at: number for number, at in enumerate(places, 1)}
    names = [Column(result.study.group_name, TEXT, group_labels(ranking))]
    if not is_few:
        names.insert(0, Column("", COUNT, [numbers.get(at, "") for at in range(size)]))
    columns = []
    for other in places:
        signs = ranking.beats[:, other].astype(int) - ranking.beats[other]
        marks = np.select(
            [signs > 0, signs < 0, ranking.trade_offs[other]], [BETTER, WORSE, "◆"], ""
        ).tolist()
        has_p = (ranking.sets == ranking.sets[other]) & (
            np.maximum(ranking.basis[other], ranking.basis[:, other]) != BASES.index("implied")
        )
        p: list[Cell] = [
            float(ranking.win_p[at, other]) if has_p[at] and at != other else "" for at in places if is_few
        ]
        link = ("group", ranking.order[other])
        if is_few:
            cells = [p[places.index(at)] for at in range(size)]
            columns.append(Column(ranking.order[other], P, cells, marks=marks, shades=0.7 * signs, link=link))
        else:
            columns.append(Column(str(numbers[other]), TEXT, marks, shades=0.7 * signs, link=link))

    def tip(row: int, column: int) -> str:
        other = places[column - len(names)] if column >= len(names) else row
        return "" if other == row else overall_sentence(result, ranking, row, other)

    caption = sentences(
        "Read along a row: ▲ significantly better than the column’s group, ▼ significantly worse.",
        "◆ different, but neither is better." if ranking.trade_offs.any() else "",
        "The p-values allow for all pairs." if is_few else "",
        control_remark(ranking),
        leading_remark(ranking, len(places)),
    )
    return RichTable("pairs", "All pairs", [*names, *columns], places, caption, names=len(names), tip=tip)
