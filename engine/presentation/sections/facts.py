"""The few facts about the leader that stand beside the headline, the weightiest first."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import counted
from engine.presentation.differences import (
    Contrast,
    amount_text,
    beaten_by,
    by_means,
    compared_title,
    contrast,
    interval_text,
    kind_of,
    other_summaries,
    trial_mean,
)
from engine.presentation.document import Fact
from engine.presentation.naming import (
    cell_noun,
    control_place,
    few_of,
    has_score,
    kept,
    little_tested,
    name_of,
    names_of,
    requirement_texts,
    runner_up,
)
from engine.presentation.sections.across import cell_name, places_of
from engine.presentation.sections.ruled_out import ruled_out
from engine.presentation.tables import beside_limit, cell_text, ordinal
from engine.presentation.what_if import factor_text, has_what_if, sensitivity_of
from engine.result import Means, Ranking, ResponseEstimates, Result
from engine.study import parse_requirement

_LONGEST_NAME = 16  # in a label


def leader_facts(result: Result, ranking: Ranking) -> Iterator[Fact]:
    """Each is worked out only when it is asked for."""
    if ranking.sets.any() or not (keep := kept(ranking)):
        return
    makers = [_ranked_first, _few_results, _requirements, _well_tested, _against]
    if ranking.beats.any() or ranking.trade_offs.any():
        makers += [_weak_spot, _at_worst, _other_weights]
    elif ranking.is_unreachable:
        makers = [_requirements] if len(keep) == 1 else []
    for make in makers:
        if fact := make(result, ranking, keep[0]):
            yield fact


def _subject(result: Result, ranking: Ranking, leader: int) -> str:
    name = name_of(result, ranking, leader)
    return name if len(name) <= _LONGEST_NAME else "Leader"


def _ranked_first(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    """The classic tests reward a group's strong points and overlook its weak ones, which the score counts."""
    firsts = [at for at in ranking.shortlist if ranking.rank[at] == 1]  # a beaten one is a conflict instead
    if result.is_joint or not firsts or leader in firsts:
        return None
    whom = names_of(result, ranking, firsts) or counted(len(firsts), "other group")
    return Fact("ranked-first", "First by the classic ranks", whom, "The headline goes by the score", -1)


def _few_results(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    """Of the leader, or else of the group with the highest score."""
    top = max(ranking.shortlist, key=lambda at: ranking.score[at])
    place = next((at for at in (leader, top) if little_tested(ranking)[at]), None)
    if place is None:
        return None
    name, results = name_of(result, ranking, place), counted(int(ranking.n[place]), "result")
    label = f"{name} is little tested" if place == leader else f"{name} scores highest, but"
    if across := ranking.estimates.across:
        detail = f"In {across.counts[place]:,} of {counted(len(across.cells), cell_noun(across))}"
    else:
        detail = f"Most groups have {np.median(ranking.n):,.0f} or more"
    return Fact("few-results", label, f"Only {results}", detail, -1)


def _well_tested(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    """A safer choice than a leader that was little tested."""
    is_little = little_tested(ranking)
    if not is_little[leader] or not (others := [at for at in ranking.shortlist if not is_little[at]]):
        return None
    best, across = max(others, key=lambda at: ranking.chances.expected_score[at]), ranking.estimates.across
    detail = counted(across.counts[best], cell_noun(across)) if across else counted(ranking.n[best], "result")
    only, *rest = ranking.estimates.scored.values()
    if not rest:
        detail = f"{cell_text(float(only.shown.mean[best]), kind_of(only.shown))}, from {detail}"
    return Fact("well-tested", "Best well-tested group", name_of(result, ranking, best), detail)


def _requirements(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    written = requirement_texts(ranking)
    for text, each in ranking.estimates.requirements.items():
        if each.verdicts[leader] == "unsure":
            mean, limit = float(each.mean[leader]), parse_requirement(text).limit
            detail = "It has no value" if np.isnan(mean) else f"Its mean is {beside_limit(mean, limit, 3)}"
            return Fact(
                "requirement", written[text], f"Unsure for {name_of(result, ranking, leader)}", detail, -1
            )
    ahead = ranking.by_rank[: ranking.by_rank.index(leader)]
    return ruled_out(result, ranking, ahead, "Ranked higher, but ruled out")


def _against(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    """The control, or else the runner-up."""
    control = control_place(ranking)
    other = runner_up(ranking, leader) if control in (None, leader) else control
    if other is None:
        return None
    if len(rival := name_of(result, ranking, other)) > 2 * _LONGEST_NAME:
        rival = "the control" if other == control else "the runner-up"
    label = f"{_subject(result, ranking, leader)} against {rival}"
    responses = sorted(ranking.estimates.scored.values(), key=lambda each: -round(each.share, 9))
    if not all(each.measure.is_by_means for each in responses):
        return _in_summaries(label, responses, leader, other)
    found = {each: contrast(ranking, each, leader, other) for each in responses}
    if not (found := {each: its for each, its in found.items() if not np.isnan(its.low)}):
        return None
    if len(responses) == 1:
        return _on_one(label, responses[0], found[responses[0]], leader, other)
    better, worse = ([each for each in found if found[each].sign == way] for way in (1, -1))
    worse.sort(key=lambda each: each.effect[leader] - each.effect[other])
    count = f"Clearly better on {len(better):,} of {len(found):,}"
    if worse and other == control:
        return Fact(
            "against",
            label,
            f"Clearly worse on {few_of([each.measure.name for each in worse])}",
            count if better else "",
            -1,
        )
    if worse and better:
        return Fact("against", label, count, f"Clearly worse on {len(worse):,}")
    if worse:
        return Fact("against", label, f"Clearly worse on {len(worse):,} of {len(found):,}")
    if not better:
        return (
            Fact("against", label, "No clear difference", "On any single response")
            if other == control
            else None
        )
    detail = f"{better[0].measure.name} {amount_text(better[0], found[better[0]])}"
    return Fact(
        "against",
        label,
        count,
        f"Such as {better[0].measure.name}" if better[0].shown.distance else detail,
        1,
    )


def _on_one(label: str, response: ResponseEstimates, found: Contrast, one: int, other: int) -> Fact:
    means, verdict = response.shown.compared, "significant" if found.sign else "not significant"
    if response.times and means.sign * found.difference < 0:
        at_times = [each.compared for each in response.times.values()]
        ahead = sum(each.sign * (each.mean[one] - each.mean[other]) > 0 for each in at_times)
        value = f"Ahead at {ahead} of {len(at_times)} times"
        return Fact("against", label, value, f"But behind on average: {verdict}")
    difference = cell_text(found.difference, f"+{kind_of(means)}")
    amount, what = (
        amount_text(response, found),
        "distance" if response.shown.distance else response.measure.name,
    )
    value = f"{difference} in {what}" if amount == difference else f"{difference} in {what} ({amount})"
    interval = interval_text(means, found, other)
    detail = f"{interval}: {verdict}" if interval else verdict.capitalize()
    return Fact("against", label, value, detail, found.sign)


def _in_summaries(label: str, responses: list[ResponseEstimates], one: int, other: int) -> Fact | None:
    """Medians and spreads have no test of their own, so they are only stated."""
    for summary in (summary for each in responses for summary in other_summaries(each)):
        first, second = (cell_text(float(summary.values[at]), summary.kind) for at in (one, other))
        return Fact("against", label, f"{first} against {second}", summary.title)
    return None


def _weak_spot(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    """Where another group beats the leader by most; or else where it is furthest below the average."""
    responses = [each for each in by_means(ranking) if each.counted[leader] and each.measure.is_by_means]
    label = f"{_subject(result, ranking, leader)}’s weak spot"

    def behind(title: str, means: Means, winners: np.ndarray) -> Fact:
        if (allowed := winners & ~ranking.estimates.fails).any():
            winners = allowed
        best = int(np.where(winners, means.sign * means.mean, -np.inf).argmax())
        own, others = (cell_text(float(means.mean[at]), kind_of(means)) for at in (leader, best))
        return Fact(
            "weak-spot",
            label,
            title,
            f"{own}, clearly behind {name_of(result, ranking, best)} at {others}",
            -1,
        )

    responses.sort(key=lambda each: each.effect[leader] - np.nanmax(each.effect))
    for each in responses if len(responses) > 1 else ():
        if (winners := beaten_by(ranking, each, leader)).any():
            return behind(compared_title(each), each.shown.compared, winners)
    # A curve is judged by its mean over the times, which can hide that the leader is overtaken.
    for each in responses:
        if each.times and (winners := each.means.compared.beats[:, leader]).any():
            return behind(compared_title(each, each.time), each.means.compared, winners)
    if len(responses) < max(2, len(ranking.estimates.scored)):
        return None
    weakest = min(responses, key=lambda each: each.effect[leader])
    means = weakest.shown.compared
    own, average = (
        cell_text(float(each), kind_of(means)) for each in (means.mean[leader], trial_mean(means))
    )
    if weakest.effect[leader] >= 0 or own == average:
        return Fact("weak-spot", label, "None", "No response below average", 1)
    return Fact(
        "weak-spot", label, compared_title(weakest), f"{own}; the average is {average}. Not significant"
    )


def _at_worst(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    across = ranking.estimates.across
    if across is None or not has_score(ranking) or len(places := places_of(across.scores, leader)) < 2:
        return None
    firsts, worst = sum(each.place == 1 for each in places), places[-1]
    label = f"{_subject(result, ranking, leader)} over {counted(len(places), cell_noun(across))}"
    if worst.place == 1:
        return Fact("across", label, "First in every one", "", 1)
    detail = f"That was {cell_name(across, worst.cell)}. It won {firsts or 'none'} of the {len(places):,}"
    return Fact("across", label, f"At worst {ordinal(worst.place)} of {worst.among:,}", detail)


def _other_weights(result: Result, ranking: Ranking, leader: int) -> Fact | None:
    if ranking is not result.overall or not has_what_if(ranking):
        return None
    found = sensitivity_of(result, ranking)
    if found.leader != ranking.order[leader]:
        return None
    if found.first_share[found.leader] >= 0.95:
        return Fact("weights", "With other weights", "Stays first", "Even if halved or doubled", 1)
    points = {name: each for name, each in found.tipping.items() if each}
    if not points:
        return None
    name = min(points, key=lambda name: abs(np.log(points[name].factor)))
    rival, factor = ranking.order.index(points[name].group), factor_text(points[name].factor)
    return Fact(
        "weights",
        "With other weights",
        f"{name_of(result, ranking, rival)} can lead",
        f"With {factor} times the weight on {name}",
    )
