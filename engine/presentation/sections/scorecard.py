"""The scorecard: a row for each group, which is the answer's table and its chart at once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.presentation.differences import (
    by_means,
    compared_title,
    contrast,
    kind_of,
    standardised,
    transform_remark,
    verdict_of,
)
from engine.presentation.document import sentences
from engine.presentation.naming import (
    cell_noun,
    control_place,
    group_labels,
    has_chances,
    has_score,
    kept,
    leading,
    leading_remark,
    level_text,
    little_tested,
    on_scale,
    requirement_texts,
)
from engine.presentation.rich_table import Axis, Column, Number, RichTable, Spans
from engine.presentation.sections.columns import characters, response_column, response_columns, verdict_column
from engine.presentation.sections.no_worse import (
    asks_no_worse,
    chosen,
    groups_judged,
    weakest_first,
    with_margins,
)
from engine.presentation.tables import CHANCE, COUNT, NUMBER, ORDINAL, TEXT, Cell, number_format
from engine.result import Means, Ranking, ResponseEstimates, Result
from engine.study import parse_requirement

_IN_SIGHT = 6  # rows that were ruled out, and may stand above those to keep


class Room(NamedTuple):
    """How much a scorecard may show."""

    characters: float  # across, for all that follows the chance
    groups: int | None = None
    opened: frozenset[str] = frozenset()  # domains whose responses are shown


SCREEN, PAGE, WHOLE = Room(98), Room(62, 30), Room(np.inf)


def scorecard(result: Result, ranking: Ranking, room: Room = SCREEN) -> RichTable:
    is_no_worse, rows = asks_no_worse(result, ranking), _rows(result, ranking, room.groups)
    is_by_rank = rows == sorted(rows, key={at: order for order, at in enumerate(ranking.by_rank)}.__getitem__)
    names = name_columns(result, ranking, has_rank=shows_ranks(result, ranking))
    first = _no_worse_columns(ranking) if is_no_worse else _best_columns(ranking)
    verdicts = _verdict_columns(ranking, has_no_worse=not is_no_worse)
    long_names = max(0, min(max(map(len, ranking.order)), 30) - 16)
    space = room.characters - characters([*first[2:], *verdicts]) - long_names
    responses, shown = response_columns(result, ranking, space, room.opened)
    if first and first[0].link[1]:
        responses = [each for each in responses if each.header != first[0].header]
    if ranking.sets.any():
        first, responses = ([replace(each, best=frozenset()) for each in part] for part in (first, responses))
    if is_no_worse and not shown:
        rows = rows[:-1]  # the control's would be empty
    count = len(ranking.estimates.responses)
    table = RichTable(
        "scorecard",
        "Scorecard",
        [*names, *first, *verdicts, *responses],
        rows,
        names=len(names),
        footers=() if is_no_worse or ranking.sets.any() or len(ranking.order) < 5 else ("Trial mean",),
        strong=frozenset(chosen(result, ranking)),
        dimmed=frozenset(np.flatnonzero(ranking.estimates.fails).tolist()),
        pinned=control_place(ranking),
    )
    caption = sentences(
        _about_marks(ranking, is_no_worse),
        _about_curve(ranking),
        "Figures of different sets cannot be compared." if ranking.sets.any() else "",
        transform_remark(list(ranking.estimates.responses.values())),
        "" if is_by_rank or is_no_worse else _about_order(result, ranking),
        f"{shown:,} of {count:,} responses are shown." if 0 < shown < count else "",
        leading_remark(ranking, min(room.groups or len(ranking.order), len(ranking.order))),
        "" if table.strong <= set(rows) or is_no_worse else "The table of means has all those to keep.",
    )
    return replace(table, key=_key(ranking, table, is_no_worse), caption=caption)


def shows_ranks(result: Result, ranking: Ranking) -> bool:
    """The classic procedure's ranks are its result. Others are shown where the rows follow them."""
    if asks_no_worse(result, ranking):
        return False
    if not result.is_joint or ranking.sets.any():
        return True
    return bool((np.diff(ranking.rank[_rows(result, ranking, None)]) >= 0).all())


def _about_order(result: Result, ranking: Ranking) -> str:
    lowest_kept = ranking.score[kept(ranking)].min(initial=np.inf)
    if not result.is_joint:
        reason = ", which rests on the score, not the ranks"
    elif (ranking.score[ranking.beats.any(axis=0)] > lowest_kept).any():
        reason = ". A group that another beats has none, whatever its score"
    else:
        reason = ", which also counts how sure a score is"
    return f"The first rows go by their chance of being the best{reason}."


def name_columns(result: Result, ranking: Ranking, has_rank: bool = False) -> list[Column]:
    columns = [Column("Set", COUNT, ranking.sets + 1)] if ranking.sets.any() else []
    if has_rank:
        # Beside names that are numbers, a bare rank would be taken for one.
        kind = ORDINAL if any(name[:1].isdigit() for name in ranking.order) else COUNT
        columns.append(Column("Rank", kind, ranking.rank))
    return [*columns, Column(result.study.group_name, TEXT, group_labels(ranking))]


def score_format(ranking: Ranking) -> str:
    """Two decimals, unless the scores are unusually precise."""
    errors = ranking.estimates.score.se
    is_usual = not (errors > 0).any() or np.median(errors[errors > 0]) >= 0.005
    return "+.2f" if is_usual else f"+{number_format(ranking.score, 10 * errors)}"


def _rows(result: Result, ranking: Ranking, most: int | None) -> list[int]:
    """In order of rank; but those to keep come first, by chance, unless they lead that order anyway."""
    if asks_no_worse(result, ranking):
        judged = [at for verdict in ("yes", "unsure", "no") for at in groups_judged(ranking, verdict)]
        return [*judged[: most and most - 1], ranking.order.index(ranking.estimates.control)]
    rows, keep, fails = leading(ranking, most), kept(ranking), ranking.estimates.fails
    top = [at for at in ranking.by_rank[: len(keep) + _IN_SIGHT] if not fails[at]][: len(keep)]
    if ranking.sets.any() or (top[:1] == keep[:1] and set(top) == set(keep)):
        return rows
    place = {at: order for order, at in enumerate(keep)}
    return sorted(rows, key=lambda at: place.get(at, len(keep)))


def mean_spans(
    ranking: Ranking, means: Means, tone: np.ndarray, centre: float, floor: float = -np.inf
) -> Spans:
    """The dashed line is at the control, or else at `centre`. No interval is drawn below `floor`."""
    control = control_place(ranking)
    reference = centre if control is None else float(means.mean[control])
    return Spans(
        means.mean,
        np.maximum(means.low, np.minimum(floor, means.mean)),
        means.high,
        tone,
        Axis(is_log=means.transform.gives_ratios, reference=reference),
    )


def response_spans(ranking: Ranking, response: ResponseEstimates, tone: np.ndarray) -> Spans:
    """Without a control, the dashed line is at the response's target, or at a limit that it must meet."""
    limits = (
        parse_requirement(text) for text, each in ranking.estimates.requirements.items() if not each.time
    )
    target = next(
        (each.limit for each in limits if each.column == response.measure.name), response.measure.target_value
    )
    floor = 0.0 if response.has_true_zero else -np.inf
    return mean_spans(ranking, response.shown, tone, np.nan if target is None else target, floor)


def _best_columns(ranking: Ranking) -> list[Column]:
    """The score, or the one response in its own units; the chance; and how far each group was tested."""
    size, scored, columns = len(ranking.order), list(ranking.estimates.scored.values()), []
    tone = np.isin(np.arange(size), kept(ranking)).astype(int)
    if len(scored) == 1 and has_score(ranking):
        column = response_column(scored[0], has_margins=False)
        spans = response_spans(ranking, scored[0], tone)
        columns.append(replace(column, spans=spans, shades=()))
    elif has_score(ranking):
        score = ranking.estimates.score
        spans, interval = mean_spans(ranking, score, tone, 0.0), (score.low, score.high)
        columns.append(
            Column("Overall score", score_format(ranking), score.mean, spans=spans, interval=interval)
        )
    if has_chances(ranking):
        columns.append(chance_column(ranking))
    elif len(ranking.shortlist) > 1:
        columns.append(Column("Keep", TEXT, ["keep" if each else "" for each in tone]))
    if little_tested(ranking)[ranking.shortlist].any():
        if across := ranking.estimates.across:
            columns.append(Column(f"{cell_noun(across).capitalize()}s", COUNT, across.counts))
        else:
            columns.append(Column("Results", COUNT, ranking.n))
    return columns


def chance_column(ranking: Ranking) -> Column:
    shortlist, keep, places = set(ranking.shortlist), set(kept(ranking)), range(len(ranking.order))
    alone = np.bincount(ranking.sets[ranking.shortlist], minlength=ranking.sets.max() + 1)[ranking.sets] == 1
    cells: list[Cell] = [
        float(ranking.chances.best[at]) if at in shortlist and not alone[at] else "" for at in places
    ]
    marks = ["keep" if at in keep else "" for at in places] if len(keep) > 1 else []
    return Column("Chance of being the best", CHANCE, cells, marks=marks, has_bars=True)


def _no_worse_column(ranking: Ranking, header: str) -> Column:
    control = control_place(ranking)
    return verdict_column(
        header, ["" if at == control else each for at, each in enumerate(ranking.estimates.no_worse or ())]
    )


def _verdict_columns(ranking: Ranking, has_no_worse: bool) -> list[Column]:
    written = requirement_texts(ranking)
    columns = [
        verdict_column(written[text], each.verdicts) for text, each in ranking.estimates.requirements.items()
    ]
    if has_no_worse and ranking.estimates.no_worse:
        columns.append(_no_worse_column(ranking, "No worse than control"))
    return columns


def _no_worse_columns(ranking: Ranking) -> list[Column]:
    """The verdict, and the difference from the control on the response that decides it."""
    control, size = ranking.order.index(ranking.estimates.control), len(ranking.order)
    names, marks, cells = [""] * size, [""] * size, list[Cell | Number]([""] * size)
    figures, drawn, tone = np.full((3, size), np.nan), np.full((3, size), np.nan), np.zeros(size, int)
    for at, (weakest, *_) in enumerate(weakest_first(ranking)):
        if at != control:
            found = contrast(ranking, weakest, at, control)
            names[at] = compared_title(weakest) if weakest.shown.distance else weakest.measure.name
            marks[at] = verdict_of(weakest, found.sign, found.margin_verdict)[0]
            cells[at], tone[at] = Number(found.difference, f"+{kind_of(weakest.shown.compared)}"), found.sign
            figures[:, at] = found.difference, found.low, found.high
            drawn[:, at] = standardised(weakest, control, figures[:, at])
    spans = Spans(
        drawn[0], drawn[1], drawn[2], tone, Axis(reference=0.0), is_difference=True, margin=np.ones(size)
    )
    columns = [_no_worse_column(ranking, "No worse?")]
    header = f"Difference from {ranking.estimates.control}"
    if len(with_margins(ranking)) > 1:
        columns.append(Column("Weakest on", TEXT, names))
        header = f"{header} there"
    elif (only := with_margins(ranking)[0]).shown.distance:
        header = on_scale(f"{header} in distance", only.measure)
    return [
        *columns,
        Column(header, NUMBER, cells, marks=marks, spans=spans, interval=(figures[1], figures[2])),
    ]


def _about_marks(ranking: Ranking, is_no_worse: bool) -> str:
    if not (control := ranking.estimates.control) or not by_means(ranking):
        return ""
    marks = (
        "▲▼ significantly better or worse than "
        f"{control if control[0].isalpha() and len(control) <= 24 else 'the control'}."
    )
    shown = (each.shown for each in ranking.estimates.responses.values() if each.measure.is_shown_only)
    if any(means.control and means.control.sign.any() for means in shown):
        marks = f"{marks[:-1]}; ↑↓ higher or lower."
    return f"{marks} ✓ within the margin, ✗ beyond it, ? unsure." if is_no_worse else marks


def _about_curve(ranking: Ranking) -> str:
    """One curve stands in for the score, but its means can be in another order."""
    only, *others = ranking.estimates.scored.values()
    goodness = (only.shown.compared.sign * only.shown.compared.mean)[np.argsort(-ranking.score)]
    if others or not only.times or not (np.diff(goodness) > 0).any():
        return ""
    return "In the ranking, an early lead counts as much as a late one."


def _key(ranking: Ranking, table: RichTable, is_no_worse: bool) -> str:
    lines = f"Lines: {level_text(ranking)} intervals"
    if is_no_worse:
        return f"{lines}; grey band: the margin."
    chart = next((each for each in table.columns if each.spans), None)
    if ranking.estimates.control:
        lines += "; dashed: the control"
    elif chart and chart.link[0] and chart.spans and np.isfinite(chart.spans.axis.reference):
        lines += "; dashed: the limit or target"
    is_shaded = any(len(column.shades) and column.link[0] for column in table.columns)
    return sentences(
        f"{lines}." if chart else "",
        "Blue is better than average, orange worse, bold best." if is_shaded else "",
    )
