"""Notes on a response's scale: where a transform would even its spread, and where a mean is impossible."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from engine.common.messages import Note, Remedy, named
from engine.methods.transforms import TRANSFORMS, Transform
from engine.permute.joint.spread import judge_spread
from engine.permute.joint.variances import Variances, column_scatter
from engine.planning.model.columns import Role
from engine.planning.model.models import side_model
from engine.planning.model.score_model import ScoreModel
from engine.ranking.trial_figures import has_true_zero
from engine.responses.measure import Measure
from engine.result import Ranking

_LEAST_CORRELATION = 0.5  # of the groups' SDs with their means
_LEAST_RATIO = 2.0  # of the largest mean to the smallest; below it, no transform changes much
_MOST_NOTES = 3


def needs_transform(model: ScoreModel, variances: Variances) -> Iterator[Note]:
    rising = [at for at in model.response_columns if _spread_rises(model, variances, at)]
    rising = sorted(rising, key=lambda at: -model.weights[model.response_columns[at]].sum())[:_MOST_NOTES]
    evened: dict[int, list[tuple[float, str]]] = {at: [] for at in rising}
    for name in TRANSFORMS:
        if suited := [at for at in rising if name != "angle" or _is_share(*_measured(model, at))]:
            for response, unevenness in _evened_by(name, model, suited).items():
                evened[response].append((unevenness, name))
    for response, found in evened.items():
        if found:
            name, transform = model.units.measures[response].name, min(found)[1]
            brief = f"“{name}” scatters more where it is larger, which can hide differences."
            text = f"{brief} The transform {transform} makes its spread even; means stay in your units."
            facts = {"response": name, "transform": transform}
            yield Note("needs-transform", text, facts, Remedy("transform", f"{name}={transform}"), brief)


def _measured(model: ScoreModel, response: int) -> tuple[Measure, np.ndarray]:
    measure = model.source.measures[response]
    return measure, model.source.numbers[measure.value_rows]


def _is_share(measure: Measure, values: np.ndarray) -> bool:
    is_percentage = any(word in measure.name.casefold() for word in ("%", "percent", "pct"))
    return bool(np.fmax.reduce(values, axis=None).round(9) <= (100 if is_percentage else 1))


def _spread_rises(model: ScoreModel, variances: Variances, response: int) -> bool:
    column = model.shown_column(response, Role.VALUE)
    if not variances.is_uneven[column]:
        return False
    measure, values = _measured(model, response)
    if measure.transform.name or not has_true_zero(measure, values):
        return False
    known = variances.scatter.df[column] > 0
    means, sds = (
        measure.sign * model.fitted.means[column, known],
        np.sqrt(variances.scatter.ratios[column, known]),
    )
    if not known.any() or means.max() <= _LEAST_RATIO * means.min():
        return False
    return bool(np.ptp(sds) and np.ptp(means) and np.corrcoef(means, sds)[0, 1] > _LEAST_CORRELATION)


def _evened_by(name: str, model: ScoreModel, responses: list[int]) -> dict[int, float]:
    """Those that the transform makes even, with how uneven they then still are."""
    numbers = model.source.numbers.copy()
    for measure, values in (_measured(model, at) for at in responses):
        numbers[measure.value_rows] = Transform.suiting(name, values).forward(values)
    measures = tuple(replace(each, step=None) for each in model.source.measures)
    trial = side_model(replace(model.source, measures=measures, numbers=numbers, values=numbers))
    is_uneven, scatter = judge_spread(trial).is_uneven, column_scatter(trial.fitted)
    columns = {at: trial.shown_column(at, Role.VALUE) for at in responses}
    return {
        response: float(scatter.df[at] @ (scatter.ratios[at] - 1) ** 2)
        for response, at in columns.items()
        if not is_uneven[at]
    }


def outside_range(overall: Ranking, strata: Iterable[Ranking]) -> Iterator[Note]:
    """Allowing for blocks or covariates can carry a mean past what any value could be."""
    names, where = list(_outside_range(overall, with_cells=False)), ""
    if not names:
        found = (name for each in (overall, *strata) for name in _outside_range(each, with_cells=True))
        names, where = list(dict.fromkeys(found)), " in parts of the study"
    if names:
        brief = f"Some adjusted means of {named(names, 3)}{where} lie outside the possible range."
        text = (
            f"{brief} Blocks and covariates are taken to add the same amount to every group, which fails "
            "near a limit. Read such a mean as being at the limit. Any transform keeps means from 0 up, and "
            "the angle also keeps percentages within 100."
        )
        facts: dict[str, object] = {"responses": names}
        yield Note("outside-range", text, facts | {"is_expected": True} if where else facts, brief=brief)


def _outside_range(ranking: Ranking, with_cells: bool) -> Iterator[str]:
    across = ranking.estimates.across
    for name, each in ranking.estimates.responses.items():
        measure, values = each.measure, each.observed.values
        means = np.array([at_time.mean for at_time in (each.shown, *each.times.values())])
        if with_cells and across and name in across.means:
            means = np.append(means, across.means[name])
        low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
        if measure.start or not ((means < low) | (means > high)).any():
            continue
        tie = 1e-12 * max(abs(low), abs(high))
        if measure.levels:
            low, high = measure.level_values.min(), measure.level_values.max()
        elif low >= 0:
            low, high = 0.0, (100.0 if high > 1 + tie else 1.0) if _is_share(measure, values) else np.inf
        else:
            continue
        if ((means < low - tie) | (means > high + tie)).any():
            yield name
