"""The verdict on two groups and one response. Every sentence, table and chart reads it here.

A pair with the control has the control's verdict, and any other that of the letters.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.common.messages import listing
from engine.methods.statistics import parse_statistic
from engine.presentation.naming import control_place, mean_title, on_scale
from engine.presentation.rich_table import BETTER, FAIL, PASS, UNSURE, WORSE
from engine.presentation.tables import ROUGH, cell_text, number_format, number_text
from engine.responses.measure import Measure
from engine.result import Means, Ranking, ResponseEstimates

# By the sign of the difference, and by the verdict on the margin: a mark, and the words for it.
_PLAIN = {1: (BETTER, "Better"), 0: ("", "Not significant"), -1: (WORSE, "Worse")}
_SHOWN_ONLY = {1: ("↑", "Higher"), 0: ("", "Not significant"), -1: ("↓", "Lower")}
_ON_MARGIN = {
    ("no-worse", 0): (PASS, "No worse"),
    ("no-worse", -1): (WORSE + PASS, "Worse, but within the margin"),
    ("unsure", 0): (UNSURE, "Unsure"),
    ("unsure", -1): (WORSE + UNSURE, "Worse, perhaps beyond the margin"),
    ("worse", -1): (WORSE + FAIL, "Worse, beyond the margin"),
}


class Contrast(NamedTuple):
    """One group minus another. With a target, in the distance from it."""

    difference: float
    low: float
    high: float
    p: float
    sign: int  # 1 significantly better, -1 significantly worse
    share: float  # of the other's mean; NaN where that has no meaning
    margin_verdict: str  # only against the control, and with a difference that matters


def contrast(ranking: Ranking, response: ResponseEstimates, one: int, other: int) -> Contrast:
    means, control = response.shown.compared, control_place(ranking)
    if means.control and other == control:
        found = means.control
        figures = (float(each[one]) for each in (found.difference, found.low, found.high, found.p))
        verdict = found.verdicts[one] if response.measure.margin else ""
        difference, low, high, p = figures
        return Contrast(difference, low, high, p, int(found.sign[one]), float(found.share[one]), verdict)
    if means.control and one == control:
        back = contrast(ranking, response, other, one)
        difference, low, high, p, sign = -back.difference, -back.high, -back.low, back.p, -back.sign
    else:
        difference, low, high, p, sign = means.between(one, other)
    base = float(means.mean[other])
    has_share = (
        response.has_true_zero and not response.shown.distance and base > 2 * np.nan_to_num(means.se[other])
    )
    return Contrast(difference, low, high, p, sign, difference / base if has_share else np.nan, "")


def wins_on(ranking: Ranking, response: ResponseEstimates) -> np.ndarray:
    """[j, h]: whether j is significantly better than h."""
    found, control = response.shown.compared.control, control_place(ranking)
    if found is None or control is None:
        return response.beats
    wins = response.beats.copy()
    wins[:, control], wins[control] = found.sign > 0, found.sign < 0
    return wins


def beaten_by(ranking: Ranking, response: ResponseEstimates, group: int) -> np.ndarray:
    """One column of `wins_on`, without the cost of the rest."""
    found, control = response.shown.compared.control, control_place(ranking)
    winners = response.beats[:, group].copy()
    if found and group == control:
        return found.sign > 0
    if found and control is not None:
        winners[control] = found.sign[group] < 0
    return winners


def control_remark(ranking: Ranking, responses: Sequence[ResponseEstimates] = ()) -> str:
    """Says why the control's marks outnumber the letters' verdicts on those responses, or else the wins."""
    found, control = ranking.estimates.score.control, control_place(ranking)
    if found is None or control is None:
        return ""
    if responses:
        finds_more = any((wins_on(ranking, each) != each.beats).any() for each in responses)
    else:
        finds_more = bool((found.sign != 0)[~(ranking.beats[control] | ranking.beats[:, control])].any())
    return (
        "Against the control there are fewer comparisons to allow for, so that test finds more."
        if finds_more
        else ""
    )


def verdict_of(response: ResponseEstimates | None, sign: int, margin_verdict: str = "") -> tuple[str, str]:
    """A mark and its words."""
    if response and response.measure.is_shown_only:
        return _SHOWN_ONLY[sign]
    return _ON_MARGIN.get((margin_verdict, sign), _PLAIN[sign])


def control_marks(response: ResponseEstimates, has_margins: bool) -> list[str]:
    if (found := response.shown.compared.control) is None:
        return []
    if not (has_margins and response.measure.margin):
        return [verdict_of(response, sign)[0] for sign in found.sign.tolist()]
    return [verdict_of(response, *each)[0] for each in zip(found.sign.tolist(), found.verdicts, strict=True)]


def by_means(ranking: Ranking) -> list[ResponseEstimates]:
    """The scored responses whose means have a bearing on the ranks."""
    return [each for each in ranking.estimates.scored.values() if not each.measure.is_spread_only]


def kind_of(means: Means) -> str:
    """Means that span orders of magnitude each keep three digits."""
    known = means.mean[means.mean > 0]
    if means.transform.name == "log" and len(known) and known.max() > 30 * known.min():
        return ROUGH
    return number_format(means.mean, means.se)


def transform_remark(responses: Sequence[ResponseEstimates]) -> str:
    """Such means are not those that a calculator gives."""
    transforms = {
        each.measure.name: each.measure.transform.name for each in responses if each.measure.transform.name
    }
    if not transforms:
        return ""
    kind = "geometric, from logarithms" if set(transforms.values()) == {"log"} else "transformed back"
    return f"The means of {listing(transforms, 3)} are {kind}."


def trial_mean(means: Means) -> float:
    known = means.transformed[np.isfinite(means.mean)]
    return float(means.transform.back(known.mean())) if len(known) else np.nan


def compared_title(response: ResponseEstimates, time: str = "") -> str:
    measure, title = response.measure, mean_title(response.measure, time)
    if response.shown.distance:
        return on_scale(f"{title}, distance from {measure.target_value:.15g}", measure)
    return title


def interval_text(means: Means, found: Contrast, other: int) -> str:
    """Empty where it would mislead.

    Under a transform, the ends take the other's mean as exact, and so hold only as ratios to it.
    """
    if 0 in (found.low, found.high):  # moved there to agree with the verdict
        return ""
    if not means.transform.name:
        return " to ".join(cell_text(each, f"+{kind_of(means)}") for each in (found.low, found.high))
    if not means.transform.gives_ratios:
        return ""
    low, high = 1 + np.array([found.low, found.high]) / means.mean[other]
    return f"Ratio {number_text(low, 2)} to {number_text(high, 2)}" if low > 1e-12 else ""


def amount_text(response: ResponseEstimates, found: Contrast) -> str:
    """As the margin is given; or else as a percentage, if that has meaning and cannot be taken for points."""
    measure = response.measure
    has_units = not measure.spec.scale_is_percent if measure.margin else "%" in measure.name
    if not has_units and 0.005 <= abs(found.share) < 10 and found.share > -0.995:
        return cell_text(found.share, "+.0%")
    return cell_text(found.difference, f"+{kind_of(response.shown.compared)}")


def margin_text(measure: Measure) -> str:
    """As it was typed; empty if there is none."""
    spec = measure.spec
    if not spec.scale:
        return ""
    return f"{spec.scale:g}%" if spec.scale_is_percent else f"{spec.scale:g}"


def standardised(response: ResponseEstimates, base: int, differences: np.ndarray) -> np.ndarray:
    """Differences from that group on the score's scale, where more is better and a margin is 1."""
    means = response.shown.compared
    unit = response.measure.step or response.scale
    if not unit > 0:
        unit = float(np.ptp(np.nan_to_num(means.transformed, nan=means.transformed[base])) / 2) or 1.0
    reached = np.maximum(means.transform.forward(means.mean[base] + differences), -1e300)
    return means.sign * (reached - means.transformed[base]) / unit


class Summary(NamedTuple):
    """Something other than the mean that a response was ranked by, for each group."""

    title: str
    values: np.ndarray
    kind: str
    sign: int  # -1 if less is better; 0 with a target


def other_summaries(response: ResponseEstimates) -> list[Summary]:
    """Medians, quartiles, spreads, and the share present where gaps are bad news."""
    measure, found = response.measure, []
    for text in measure.spec.statistics:
        if (name := text.partition(":")[0]) not in ("median", "q1", "q3", "sd", "iqr"):
            continue
        statistic, way = parse_statistic(text)
        title = f"{mean_title(measure, response.time)}, {statistic.label.partition(' (')[0].lower()}"
        observed, kind = response.observed, kind_of(response.means)
        if statistic.is_spread and measure.transform.name:
            observed = replace(observed, values=measure.transform.forward(observed.values))
            title, kind = on_scale(title, measure), ROUGH
        described = observed.described(measure.times.index(response.time) if measure.times else 0)
        worse, better = (described.q1, described.q3) if measure.sign > 0 else (described.q3, described.q1)
        values = {"median": described.median, "q1": worse, "q3": better, "sd": described.sd}.get(
            name, described.q3 - described.q1
        )
        if not statistic.is_spread:
            way = measure.sign if measure.target_value is None else 0
        found.append(Summary(title, values, kind, way))
    if measure.spec.missing_is_worse and (shares := response.observed.share_present).min() < 1:
        found.append(Summary(f"{measure.name} present", shares, ".0%", 1))
    return found
