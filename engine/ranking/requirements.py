"""Whether each group's adjusted mean meets the user's limits. They change the shortlist, never the ranks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.methods.transforms import Transform
from engine.permute.joint.spread import judge_spread
from engine.permute.joint.variances import relative_variances
from engine.planning.model.models import side_model
from engine.planning.model.score_model import ScoreModel
from engine.planning.units import Units
from engine.ranking.comparisons import MeasuredSet, without_dust
from engine.responses.measure import Measure, transform_of
from engine.result import Requirement, ResponseEstimates
from engine.study import Response, Study, parse_requirement
from engine.table.cells.text import folded


def shown_time(means: np.ndarray) -> int:
    """From [time, group]: the last time at which most groups still have a mean."""
    known = (~np.isnan(means)).sum(axis=1)
    return int(np.flatnonzero(2 * known > known.max())[-1]) if known.any() else 0


def judge_requirements(
    sets: Sequence[MeasuredSet], responses: dict[str, ResponseEstimates], study: Study
) -> dict[str, Requirement]:
    """A verdict is "unsure" where the mean's 1 − α interval holds the limit."""
    judged = {}
    for text in study.requirements:
        name, is_minimum, limit = parse_requirement(text)
        if found := _as_response(name, sets[0].model.source, responses):
            (mean, low, high), time = found
        else:
            (mean, low, high), time = _fitted_alone(name, sets, study)
        slack = _rounding_error(mean, limit, transform_of(name, sets[0].model.source.measures))
        worst, best = (low - limit, high - limit) if is_minimum else (limit - high, limit - low)
        verdicts = np.select([worst >= -slack, best < -slack], ["yes", "no"], "unsure")
        judged[text] = Requirement(mean, tuple(verdicts.tolist()), time)
    return judged


def _rounding_error(mean: np.ndarray, limit: float, transform: Transform) -> float:
    """Of a mean at the limit. It arises on the scale that was fitted."""
    fitted = transform.forward(mean)
    errors = np.array([-1e-12, 1e-12]) * (np.fmax.reduce(fitted) - np.fmin.reduce(fitted))
    return 1e-14 * abs(limit) + float(np.ptp(transform.back(transform.forward(limit) + errors)))


def _as_response(
    name: str, units: Units, responses: dict[str, ResponseEstimates]
) -> tuple[np.ndarray, str] | None:
    """The means and their intervals, and their time, if the column is among the responses as it stands."""
    for each in responses.values():
        columns = list(map(folded, each.measure.columns))
        if folded(name) in columns and not each.measure.start:
            is_wide = bool(each.measure.spec.curve)
            means = each.times[each.measure.times[columns.index(folded(name))]] if is_wide else each.means
            # Values that were typed once for each group have no interval here, and are judged as they stand.
            if not np.isnan(means.low).all():
                return np.array([means.mean, means.low, means.high]), "" if is_wide else each.time
    return None


def _fitted_alone(name: str, sets: Sequence[MeasuredSet], study: Study) -> tuple[np.ndarray, str]:
    from scipy.special import stdtrit

    models = [_model_of(name, each.model.source, study) for each in sets]
    measure = models[0].units.measures[0]
    time = shown_time(np.hstack([model.fitted.means[: len(measure.value_rows)] for model in models]))
    found = np.full((3, sum(len(each.places) for each in sets)), np.nan)
    for each, model in zip(sets, models, strict=True):
        reach = stdtrit(max(1.0, model.df[time]), 1 - each.alpha / 2) * model.errors([time]).means[0]
        if judge_spread(model).is_uneven[time]:
            reach *= np.sqrt(relative_variances(model.fitted, time))
        means = without_dust(model.fitted.means[time])
        found[:, each.places] = means, means - reach, means + reach
    return measure.transform.back(found), measure.times[time] if measure.times else ""


def _model_of(name: str, units: Units, study: Study) -> ScoreModel:
    """With that column as the only response, on the scale that it has as a response."""
    values = units.limited[name]
    measure = Measure(name, Response(name), (), None, (name,), units.times, value_rows=range(len(values)))
    measure = replace(measure, transform=transform_of(name, units.measures))
    values = measure.transform.forward(values)
    # A column cannot be adjusted for itself.
    others = [folded(each) != folded(name) for each in sorted(study.covariates)]
    units = replace(
        units, measures=(measure,), values=values, numbers=values, covariates=units.covariates[others]
    )
    return side_model(units)
