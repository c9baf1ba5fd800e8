"""A ranking's estimates, from the model behind the score, so that what is shown is what was compared."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.permute.joint.maxima import Maxima
from engine.planning.model.columns import OVER_TIME, Role
from engine.planning.model.least_squares import totals_by
from engine.planning.model.score_model import ScoreModel
from engine.planning.plan import Plan
from engine.ranking.across import across_cells
from engine.ranking.chances import chances
from engine.ranking.comparisons import Comparisons, Key, MeasuredSet, Reading, Wins
from engine.ranking.requirements import judge_requirements, shown_time
from engine.ranking.trial_figures import has_true_zero, trial_figures
from engine.responses.measure import Measure
from engine.result import Chances, Estimates, Means, Observed, Requirement, ResponseEstimates
from engine.result.ranking import could_be_best

Measured = Sequence[tuple[ScoreModel, Maxima]]  # for each set of comparable groups


class Estimated(NamedTuple):
    n: np.ndarray
    estimates: Estimates
    chances: Chances


class _Parts(NamedTuple):
    """Each response's part of the score, as in `ResponseEstimates`. Its share is that in the largest set."""

    effects: np.ndarray
    counted: np.ndarray
    shares: np.ndarray


def estimate(
    plan: Plan,
    order: Sequence[str],
    wins: Wins,
    measured: Measured,
    whole: Measured | None = None,
    requirements: dict[str, Requirement] | None = None,
) -> Estimated:
    """A domain takes its responses' verdicts from the `whole` study, so that each is made only once.

    `requirements` are given if they were judged before, as in an earlier project file.
    """
    places = {label: at for at, label in enumerate(order)}

    def comparisons(of: Measured) -> Comparisons:
        sets = [MeasuredSet(model, maxima, places, plan.settings.alpha) for model, maxima in of]
        return Comparisons(sets, places.get(plan.control), plan.has_marginals)

    own = comparisons(measured)
    source = comparisons(whole) if whole else own
    first = own.sets[0].model
    # The plan has settled the statistics of those that count.
    settled = (*plan.units.measures, *first.units.measures[len(plan.units.measures) :])
    measures = {at: settled[at] for at in first.responses}
    counted = {at for each in own.sets for at, columns in each.model.counted_columns.items() if columns}
    # Where a single response counts, the ranking's own test is its verdict.
    alone = next(iter(counted)) if len(counted) == 1 else None
    alone = None if alone is None or measures[alone].is_spread_only else alone
    responses = _responses(own, source, measures, {} if alone is None else {alone: wins})
    margin = float(all(each.margin for each in measures.values() if not each.is_shown_only))
    score = own.of_score(Reading(margin=margin, wins=None if alone is None else wins))
    estimates = Estimates(
        score=score,
        score_margin=margin,
        responses=responses,
        control=plan.control if plan.control in places else "",
        no_worse=no_worse(responses),
        requirements=requirements or judge_requirements(source.sets, responses, plan.study),
        across=across_cells(own.sets),
    )
    n = own.gathered([each.model.plots.sizes for each in own.sets])
    shortlists = np.where(could_be_best(wins.beats, estimates), wins.sets, -1)
    return Estimated(n, estimates, chances(own, n, shortlists, plan.settings))


def _responses(
    own: Comparisons, source: Comparisons, measures: dict[int, Measure], wins: dict[int, Wins]
) -> dict[str, ResponseEstimates]:
    observed = _observed(source, list(measures))
    true_zero = {at: has_true_zero(each, observed[at].values) for at, each in measures.items()}
    found = source.of_columns(
        {
            key: reading
            for at, each in measures.items()
            for key, reading in _readings(at, each, true_zero[at], wins.get(at))
        }
    )

    def means_at(response: int, time: int) -> Means:
        means, distance = found[response, time, Role.VALUE], found.get((response, time, Role.DISTANCE))
        return replace(means, rank_range=distance.rank_range, distance=distance) if distance else means

    shown = {at: means_at(at, OVER_TIME if each.times else 0) for at, each in measures.items()}
    transformed = np.array([each.transformed for each in shown.values()])
    trials = trial_figures(source.sets, list(measures), transformed, list(true_zero.values()))
    responses, parts = {}, _parts_of_score(own)
    for (at, measure), trial in zip(measures.items(), trials, strict=True):
        times = {name: means_at(at, time) for time, name in enumerate(measure.times)}
        time = measure.times[shown_time(np.array([each.mean for each in times.values()]))] if times else ""
        role = Role.VALUE if measure.target_value is None else Role.DISTANCE
        responses[measure.name] = ResponseEstimates(
            measure=measure,
            means=times[time] if times else shown[at],
            time=time,
            times=times,
            over_time=shown[at] if times else None,
            effect=parts.effects[at],
            counted=parts.counted[at],
            share=float(parts.shares[at]),
            scale=_scale(own.sets[0].model, at) if len(source.sets) == 1 and not times else np.nan,
            has_true_zero=true_zero[at],
            is_uneven=any(
                each.variances.is_uneven[each.model.shown_column(at, role)] for each in source.sets
            ),
            trial=trial,
            observed=observed[at],
        )
    return responses


def _readings(
    response: int, measure: Measure, true_zero: bool, wins: Wins | None
) -> Iterator[tuple[Key, Reading]]:
    """With a target, the verdicts are those of the distance from it."""
    has_target = measure.target_value is not None
    has_verdicts = not (has_target or measure.is_shown_only)
    values = Reading(measure.sign, measure.transform, measure.margin or 0.0, has_verdicts, true_zero)
    verdicts: dict[int, Wins | None] = dict.fromkeys(range(len(measure.times)))
    verdicts[OVER_TIME if measure.times else 0] = wins
    for time, own in verdicts.items():
        if has_target:
            yield (response, time, Role.DISTANCE), Reading(-1, margin=measure.step or 0.0, wins=own)
        yield (response, time, Role.VALUE), values._replace(wins=own) if own and not has_target else values


def _parts_of_score(found: Comparisons) -> _Parts:
    size = len(found.sets[0].model.units.measures)
    parts = _Parts(np.zeros((size, found.size)), np.zeros((size, found.size)), np.zeros(size))
    for each in sorted(found.sets, key=lambda each: len(each.places)):
        model, columns = each.model, np.flatnonzero(each.model.is_scored)
        response = np.array([model.columns[at].response for at in columns.tolist()], int)
        counts = np.bincount(response, minlength=size)
        totals = totals_by(response, model.fitted.effects[columns].T / model.scales[columns], size)
        parts.effects[:, each.places] = (totals / np.maximum(counts, 1)).T
        parts.counted[:, each.places] = np.bincount(response, model.shares[columns], size)[:, None]
        np.copyto(parts.shares, np.bincount(response, model.weights[columns], size), where=counts > 0)
    return parts


def _scale(model: ScoreModel, response: int) -> float:
    columns = model.counted_columns.get(response)
    if not columns or model.columns[columns[0]].role not in (Role.VALUE, Role.DISTANCE):
        return np.nan
    return float(model.scales[columns[0]] * model.fitted.unit[columns[0]])


def _observed(source: Comparisons, responses: list[int]) -> dict[int, Observed]:
    """The original rows, set by set, each in the order of its model."""
    measures, parts = source.sets[0].model.units.measures, []
    keys = [(at, time, Role.VALUE) for at in responses for time in range(len(measures[at].value_rows))]
    for each in source.sets:
        model = each.model.plots
        columns, fitted = np.array([model.index[key] for key in keys]), model.fitted
        residuals = np.where(fitted.present, fitted.residuals * fitted.unit[:, None], np.nan)
        parts.append((each.places[model.design.group], model.values[columns], residuals[columns]))
    group, values, residuals = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    signs = np.array([measures[at].sign for at, *_ in keys])[:, None]
    values, residuals = signs * values + 0.0, signs * residuals
    predicted, observed, start = values - residuals, {}, 0
    for at in responses:
        own, back = slice(start, start + len(measures[at].value_rows)), measures[at].transform.back
        observed[at], start = Observed(group, back(values[own]), predicted[own], residuals[own]), own.stop
    return observed


def no_worse(responses: dict[str, ResponseEstimates]) -> tuple[str, ...] | None:
    judged = [each.shown.compared.control for each in responses.values() if each.measure.margin]
    verdicts = np.array([each.verdicts for each in judged if each])
    if not verdicts.size:
        return None
    passes = np.isin(verdicts, ["better", "no-worse"]).all(axis=0)
    cases = [verdicts[0] == "", (verdicts == "worse").any(axis=0), passes]
    return tuple(np.select(cases, ["", "no", "yes"], "unsure").tolist())
