"""Every response's adjusted means with their letters, and a trial's usual figures under them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.common.messages import listing
from engine.presentation.differences import (
    control_remark,
    kind_of,
    other_summaries,
    transform_remark,
    wins_on,
)
from engine.presentation.document import sentences
from engine.presentation.naming import cell_noun, control_place, kept, leading, leading_remark, on_scale
from engine.presentation.rich_table import Column, Number, RichTable
from engine.presentation.sections.columns import response_column
from engine.presentation.sections.scorecard import name_columns
from engine.presentation.tables import ROUGH, Cell, P, cell_text
from engine.result import Means, Ranking, ResponseEstimates, Result

LEAST_DIFFERENCE = "Least difference, all pairs at once"
_FOOTERS = ("Trial mean", LEAST_DIFFERENCE, "LSD, one pair", "SED", "CV %", "F test, p", "Reliability")
MOST_LETTERED, _SHORT_LETTERS = 20, 3  # groups; letters of one group
_UNBEATEN = "a"


def has_letters(ranking: Ranking, responses: Sequence[ResponseEstimates]) -> bool:
    """Past about 20 groups, only if they stay short."""
    if ranking.sets.any() or len(ranking.order) > 3 * MOST_LETTERED:
        return False
    longest = MOST_LETTERED if len(ranking.order) <= MOST_LETTERED else _SHORT_LETTERS
    tested = (each.shown.letters for each in responses if each.shown.compared.is_tested.any())
    return all(0 < max(map(len, letters)) <= longest for letters in tested)


def significance_marks(ranking: Ranking, response: ResponseEstimates, is_lettered: bool) -> Sequence[str]:
    if is_lettered:
        return response.shown.letters
    if response.measure.is_shown_only:
        return ()
    is_unbeaten = response.shown.compared.is_tested & ~wins_on(ranking, response).any(axis=0)
    return [_UNBEATEN if each else "" for each in is_unbeaten.tolist()]


def about_marks(ranking: Ranking, responses: Sequence[ResponseEstimates], is_lettered: bool) -> str:
    return sentences(
        "Means that share a letter do not differ significantly, allowing for all pairs."
        if is_lettered
        else f"“{_UNBEATEN}” marks the means that no other beats significantly.",
        control_remark(ranking, responses),
        "With a target, letters go by the mean distance from it."
        if any(each.shown.distance for each in responses)
        else "",
    )


def _ratio_text(*logarithms: float) -> str:
    return f"× {'–'.join(dict.fromkeys(f'{np.exp(min(each, 700)):.3g}' for each in logarithms))}"


def least_difference(means: Means, kind: str) -> Cell | Number:
    """A range if it varies by pair. After a logarithm it is a ratio."""
    low, high = means.least_difference
    if means.transform.gives_ratios and high == high:
        return _ratio_text(low, high)
    texts = dict.fromkeys(cell_text(each, kind) for each in (low, high))
    return Number(high, kind) if len(texts) == 1 else "–".join(texts)


def _figures(response: ResponseEstimates, column: Column) -> list[Cell | Number]:
    means, trial = response.shown.compared, response.trial
    kind = ROUGH if response.measure.transform.name else kind_of(means)
    return [
        column.foot[0],
        least_difference(means, kind),
        *(
            _ratio_text(each) if means.transform.gives_ratios and each == each else Number(each, kind)
            for each in (trial.lsd, trial.sed)
        ),
        Number(trial.cv, ".1f"),
        Number(trial.f_p, P),
        Number(trial.reliability, ".2f"),
    ]


def can_be_percent(ranking: Ranking, response: ResponseEstimates) -> bool:
    found = response.shown.control
    return found is not None and not response.shown.distance and bool(np.isfinite(found.share).any())


def _as_percent(ranking: Ranking, response: ResponseEstimates, column: Column) -> Column:
    control = ranking.order.index(ranking.estimates.control)
    factor, foot = 100 / response.shown.mean[control], list(column.foot)
    in_units = 1 if response.measure.transform.name else 4  # of the footers
    for at, cell in enumerate(foot[:in_units]):
        if isinstance(cell, str):
            foot[at] = "–".join(f"{factor * each:.0f}" for each in response.shown.least_difference)
        else:
            foot[at] = Number(factor * (cell.value if isinstance(cell, Number) else cell), ".1f")
    header = f"{column.header}, % of control"
    return replace(
        column, header=header, kind=".0f", cells=factor * response.shown.mean, interval=None, foot=foot
    )


def means_table(
    result: Result,
    ranking: Ranking,
    responses: Sequence[ResponseEstimates] = (),
    most: int | None = None,
    as_percent: bool = False,
    has_rank: bool = False,
) -> RichTable:
    """`most` groups, but always all those to keep."""
    responses = responses or list(ranking.estimates.responses.values())
    is_lettered, names = has_letters(ranking, responses), name_columns(result, ranking, has_rank)
    columns = []
    for each in responses:
        column = response_column(each, has_margins=False)
        column = replace(
            column, marks=significance_marks(ranking, each, is_lettered), foot=_figures(each, column)
        )
        if as_percent and can_be_percent(ranking, each):
            column = _as_percent(ranking, each, column)
        if distance := each.shown.distance:
            header = on_scale(f"Distance from {each.measure.target_value:.15g}", each.measure)
            columns.append(replace(column, marks=(), foot=[column.foot[0], *[""] * (len(_FOOTERS) - 1)]))
            column = replace(
                column, header=header, hint="lower is better", cells=distance.mean, kind=kind_of(distance)
            )
            column = replace(column, interval=None, foot=["", *column.foot[1:]])
        columns.append(column)
        columns += [
            Column(title, kind, values, link=column.link) for title, values, kind, _ in other_summaries(each)
        ]
    rows = leading(ranking, most and max(most, len(kept(ranking)) + 1))
    transformed = [
        each.measure.name
        for each in responses
        if each.measure.transform.name and not each.shown.compared.transform.gives_ratios
    ]
    across = ranking.estimates.across
    uneven = [each.measure.name for each in responses if each.is_uneven]
    caption = sentences(
        about_marks(ranking, responses, is_lettered),
        f"The groups scatter unequally on {listing(uneven, 4)}, so no one LSD or SED fits every pair there."
        if uneven
        else "",
        transform_remark(responses),
        f"CV % is that of the means for each {cell_noun(across)}, not of single results." if across else "",
        f"The least difference, LSD and SED of {listing(transformed, 4)} are on the transformed scale."
        if transformed
        else "",
        "Names in bold are those to keep." if result.study.goal == "best" and len(kept(ranking)) > 1 else "",
        leading_remark(ranking, len(rows)),
    )
    return RichTable(
        "means",
        "Adjusted means",
        [*names, *columns],
        rows,
        caption,
        names=len(names),
        strong=frozenset(kept(ranking) if result.study.goal == "best" else ()),
        footers=_FOOTERS,
        pinned=control_place(ranking),
    )
