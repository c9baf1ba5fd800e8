"""One response by itself: its means among its data, its curves, and its residuals."""

from dataclasses import replace

import numpy as np

from engine.presentation.differences import kind_of, transform_remark, wins_on
from engine.presentation.document import Figure, Plot, Section, Series, sentences
from engine.presentation.naming import control_place, leading, leading_remark, level_text, name_of, on_scale
from engine.presentation.rich_table import Axis, Column, RichTable
from engine.presentation.sections.columns import response_column
from engine.presentation.sections.means import about_marks, has_letters, significance_marks
from engine.presentation.sections.scorecard import name_columns, response_spans
from engine.presentation.tables import COUNT, cell_text
from engine.result import Ranking, ResponseEstimates, Result

_MOST_CURVES, _MOST_POINTS = 8, 1500


def response_section(result: Result, ranking: Ranking, response: ResponseEstimates) -> Section:
    figures: list[Figure] = [_means_among_data(result, ranking, response)]
    if response.times:
        figures = [curves(result, ranking, response), *figures, _at_each_time(result, ranking, response)]
    if np.isfinite(response.observed.residuals).any():
        figures.append(residuals(ranking, response))
    return Section("response", response.measure.name, figures)


def _means_among_data(result: Result, ranking: Ranking, response: ResponseEstimates) -> RichTable:
    means, measure, is_lettered = response.shown, response.measure, has_letters(ranking, [response])
    is_unbeaten = means.compared.is_tested & ~wins_on(ranking, response).any(axis=0)
    tone = (is_unbeaten & (not measure.is_shown_only)).astype(int)
    spans = response_spans(ranking, response, tone)
    figures = []
    if not measure.times:
        described, kind = response.observed.described(), kind_of(means)
        spans = replace(spans, dots=response.observed.by_group())
        figures = [
            Column("Values", COUNT, described.n),
            Column("SD", kind, described.sd),
            Column("Median", kind, described.median),
        ]
    if measure.levels and len(measure.levels) <= 9:
        ticks = list(zip(measure.level_values.tolist(), measure.levels, strict=True))
        spans = replace(spans, axis=spans.axis._replace(ticks=ticks, includes=measure.level_values.tolist()))
    marks = significance_marks(ranking, response, is_lettered)
    column = replace(response_column(response, has_margins=False), marks=marks, shades=(), spans=spans)
    names, goodness = (
        name_columns(result, ranking),
        np.nan_to_num(means.compared.sign * means.compared.mean, nan=-np.inf),
    )
    key = sentences(
        f"Large dots are adjusted means, with {level_text(ranking)} intervals.",
        "Small dots are the values as measured." if spans.dots else "",
    )
    return RichTable(
        "data",
        "Means",
        [*names, column, *figures],
        np.lexsort([-goodness, ranking.sets]).tolist(),
        sentences(about_marks(ranking, [response], is_lettered), transform_remark([response])),
        key,
        len(names),
        pinned=control_place(ranking),
    )


def curves(result: Result, ranking: Ranking, response: ResponseEstimates) -> Plot:
    measure, at_times = response.measure, response.times.values()
    places, series = leading(ranking, _MOST_CURVES), []
    for at in places:
        name = name_of(result, ranking, at).strip("“”")
        mean, low, high = np.array([(each.mean[at], each.low[at], each.high[at]) for each in at_times]).T
        tips = [
            f"{name} at {time}: {cell_text(float(each.mean[at]), kind_of(each))}"
            for time, each in response.times.items()
        ]
        series.append(Series(np.array(measure.time_axis), mean, name, (low, high), tips))
    title = f"{measure.name}, change from {measure.start}" if measure.start else measure.name
    caption = f"Adjusted means with {level_text(ranking)} intervals."
    return Plot(
        "curves",
        f"Curves of {measure.name}",
        Axis(result.study.time or "Time", ticks=list(zip(measure.time_axis, measure.times, strict=True))),
        Axis(title, measure.transform.gives_ratios),
        series,
        sentences(caption, leading_remark(ranking, len(places))),
    )


def _at_each_time(result: Result, ranking: Ranking, response: ResponseEstimates) -> RichTable:
    names = name_columns(result, ranking)
    columns = [
        Column(time, kind_of(means), means.mean, interval=(means.low, means.high))
        for time, means in response.times.items()
    ]
    return RichTable(
        "times",
        "At each time",
        [*names, *columns],
        ranking.by_rank,
        names=len(names),
        pinned=control_place(ranking),
    )


def residuals(ranking: Ranking, response: ResponseEstimates) -> Plot:
    observed, transform = response.observed, response.measure.transform
    expected = transform.back(observed.fitted) if transform.gives_ratios else observed.fitted
    fitted, left = expected.ravel(), observed.residuals.ravel()
    known = np.flatnonzero(np.isfinite(fitted + left))
    shown = known
    if len(known) > _MOST_POINTS:
        by_size = known[np.argsort(-np.abs(left[known]), kind="stable")]
        shown = np.concatenate([by_size[:100], by_size[100 :: len(known) // _MOST_POINTS + 1]])
    groups, values = (
        observed.group[shown % len(observed.group)].tolist(),
        observed.values.ravel()[shown].tolist(),
    )
    tips = [f"{ranking.order[group]}: {value:.6g}" for group, value in zip(groups, values, strict=True)]
    series = [Series(fitted[shown], left[shown], tips=tips)]
    if doubtful := observed.doubtful:
        where = [each.time for each in doubtful], [each.unit for each in doubtful]
        labels = [f"{ranking.order[observed.group[each.unit]]}: {each.label}" for each in doubtful]
        series.append(Series(expected[where], observed.residuals[where], tips=labels, labels=labels, tone=-1))
    caption = sentences(
        "Sound data form an even band around 0. A widening band calls for a transform.",
        "The labelled values are doubtful." if doubtful else "",
        f"{len(shown):,} of {len(known):,} values are drawn, the most extreme among them."
        if len(shown) < len(known)
        else "",
    )
    title = f"Fitted {response.measure.name}"
    x = Axis(title, is_log=True) if transform.gives_ratios else Axis(on_scale(title, response.measure))
    y = Axis(on_scale("Residual", response.measure), reference=0.0)
    return Plot("residuals", "Residuals", x, y, series, caption)
