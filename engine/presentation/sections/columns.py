"""The scorecard's columns of means and verdicts, and which of them are shown when there are many."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.common.messages import counted
from engine.presentation.differences import (
    by_means,
    control_marks,
    kind_of,
    other_summaries,
    standardised,
    trial_mean,
    verdict_of,
)
from engine.presentation.naming import (
    control_place,
    direction_hint,
    few_of,
    leader_of,
    mean_title,
    shades_of,
)
from engine.presentation.rich_table import FAIL, PASS, UNSURE, Column
from engine.presentation.sections.no_worse import asks_no_worse, groups_judged
from engine.presentation.tables import TEXT
from engine.result import Means, Ranking, ResponseEstimates, Result

_VERDICTS = {"yes": (f"{PASS} pass", 0.45), "no": (f"{FAIL} fail", -0.9), "unsure": (f"{UNSURE} unsure", 0.0)}


def verdict_column(header: str, verdicts: Sequence[str]) -> Column:
    texts, shades = zip(*(_VERDICTS.get(each, ("", 0.0)) for each in verdicts), strict=True)
    return Column(header, TEXT, texts, shades=shades)


def response_column(response: ResponseEstimates, has_margins: bool) -> Column:
    """Its means, shaded by how good they are and marked against the control."""
    means, measure = response.shown, response.measure
    known = np.isfinite(means.mean)
    is_ranked = not (measure.is_shown_only or measure.is_spread_only) and known.any()
    return Column(
        mean_title(measure),
        kind_of(means),
        means.mean,
        direction_hint(measure)
        if measure.spec.weight == 1
        else f"{direction_hint(measure)}, weight {measure.spec.weight:g}",
        marks=[] if measure.is_spread_only else control_marks(response, has_margins),
        shades=shades_of(np.where(known, response.effect, np.nan)) if is_ranked else (),
        best=_best(means.compared) if is_ranked else frozenset(),
        interval=(means.low, means.high),
        foot=[trial_mean(means)],
        link=("response", measure.name),
    )


def _best(means: Means) -> frozenset[int]:
    """Those that tie for the best mean, unless all do."""
    behind = np.fmax.reduce(means.sign * means.transformed) - means.sign * means.transformed
    return frozenset(np.flatnonzero(behind < 1e-9 * np.fmax.reduce(behind)).tolist())


def _with_summaries(response: ResponseEstimates, has_margins: bool) -> list[Column]:
    columns = [response_column(response, has_margins)]
    for title, values, kind, sign in other_summaries(response):
        spread = float(np.nanstd(values)) if np.isfinite(values).any() else 0.0
        shades = shades_of(sign * (values - np.nanmean(values)) / spread, 2.0) if spread else ()
        hint = {1: "higher is better", 0: "", -1: "lower is better"}[sign]
        columns.append(Column(title, kind, values, hint, shades=shades, link=columns[0].link))
    return columns


def characters(columns: Sequence[Column]) -> float:
    """Roughly how wide they are, if their headers wrap."""
    return sum(_width(each.header) for each in columns)


def _width(header: str) -> float:
    return min(22, max(9, len(header) / 3, *(len(word) + 1 for word in header.split())))


def by_importance(result: Result, ranking: Ranking) -> list[ResponseEstimates]:
    """The weightiest first. Among equals: the leader's losses to the control, then the most telling."""
    watched = groups_judged(ranking, "no") if asks_no_worse(result, ranking) else [leader_of(ranking)]

    def key(response: ResponseEstimates) -> tuple[float, bool, float]:
        found = response.shown.compared.control
        loses = found is not None and bool((found.sign[watched] < 0).any())
        return -round(response.share, 9), not loses, -float(np.ptp(np.nan_to_num(response.effect)))

    return sorted(ranking.estimates.responses.values(), key=key)


def response_columns(
    result: Result, ranking: Ranking, space: float, opened: frozenset[str]
) -> tuple[list[Column], int]:
    """All responses, or else the domains, or else the weightiest that fit; and how many responses that is."""
    every, has_margins = list(ranking.estimates.responses.values()), asks_no_worse(result, ranking)
    if len(every) <= 2 or sum(_width(mean_title(each.measure)) for each in every) <= space:
        return [column for each in every for column in _with_summaries(each, has_margins)], len(every)
    ordered, losses = by_importance(result, ranking), _losses_column(ranking)
    space, chosen = space - 2 * characters(losses), set[str]()
    domains = _domain_columns(result, ranking, opened)
    has_domains = 1 < len(domains) <= max(4, space / 9)
    if has_domains:
        chosen = {each.measure.name for each in every if each.measure.spec.domain in opened}
        if _weighs_most(ordered):
            chosen.add(ordered[0].measure.name)
    else:
        domains = {}
        for each in ordered:
            space -= _width(mean_title(each.measure))
            if space < 0 and chosen:
                break
            chosen.add(each.measure.name)
    columns = []
    for each in sorted(
        every, key=lambda each: [*domains, each.measure.spec.domain].index(each.measure.spec.domain)
    ):
        if (domain := domains.get(each.measure.spec.domain)) and domain not in columns:
            columns.append(domain)
        if each.measure.name in chosen:
            columns += _with_summaries(each, has_margins)
    return [*columns, *losses], len(chosen)


def _weighs_most(ordered: list[ResponseEstimates]) -> bool:
    """Whether the first has a larger share than any other, or belongs to no domain."""
    return ordered[0].share > 1.001 * ordered[1].share or not ordered[0].measure.spec.domain


def _domain_columns(result: Result, ranking: Ranking, opened: frozenset[str]) -> dict[str, Column]:
    """Each domain's score; or, under the goal `no-worse`, its verdict."""
    columns = {}
    for name, part in result.domains.items() if ranking is result.overall else ():
        place = {group: at for at, group in enumerate(part.order)}
        places = [place.get(group) for group in ranking.order]
        if asks_no_worse(result, part) and (verdicts := part.estimates.no_worse):
            control = control_place(part)
            column = verdict_column(
                name, ["" if at in (None, control) else verdicts[at or 0] for at in places]
            )
        else:
            scores, found = (
                np.array([np.nan if at is None else part.score[at] for at in places]),
                part.estimates.score.control,
            )
            marks = (
                ["" if at is None else verdict_of(None, found.sign[at])[0] for at in places] if found else []
            )
            column = Column(name, "+.2f", scores, marks=marks, shades=shades_of(scores))
        hint = f"{'▾' if name in opened else '▸'} {counted(len(part.estimates.scored), 'response')}"
        columns[name] = replace(column, hint=hint, link=("domain", name))
    return columns


def _losses_column(ranking: Ranking) -> list[Column]:
    """Where responses are left out, no loss to the control goes with them."""
    losses: list[list[tuple[float, str]]] = [[] for _ in ranking.order]
    for each in by_means(ranking):
        if found := each.shown.compared.control:
            behind = standardised(each, ranking.order.index(ranking.estimates.control), found.difference)
            for at in np.flatnonzero(found.sign < 0).tolist():
                losses[at].append((behind[at], each.measure.name))
    texts = [few_of([name for _, name in sorted(each)]) if each else "" for each in losses]
    return (
        [Column("Worse than control on", TEXT, texts, shades=[-0.5 if text else 0.0 for text in texts])]
        if any(texts)
        else []
    )
