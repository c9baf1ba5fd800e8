"""Settles each response's difference that matters: in its own units, and on the scale that is analysed."""

from dataclasses import replace

import numpy as np

from engine.common.messages import InputError
from engine.planning.model.columns import Role
from engine.planning.model.models import disconnected_sets, scope_of
from engine.planning.model.score_model import Scope
from engine.planning.units import Units
from engine.responses.measure import Measure

_NEAR_ZERO = 1e-12  # in SDs


def with_margins(units: Units, control: str) -> Units:
    """A percentage, and any step under a transform, starts from the control's mean or the overall one."""
    measures, models = list(units.measures), Scope()
    for at, measure in enumerate(units.measures):
        scale = measure.spec.scale
        if scale is None or measure.is_shown_only:
            continue
        if not (measure.spec.scale_is_percent or measure.transform.name):
            measures[at] = replace(measure, margin=scale, step=scale)
            continue
        models = models or scope_of(disconnected_sets(units), "", {})
        start, doubt = _reference(models, at, control)
        if measure.spec.scale_is_percent:
            if not abs(start) > doubt:
                what = f"the mean of the control “{control}”" if control else "its mean"
                what = what if measure.target_value is None else "its target"
                state = "unknown" if np.isnan(start) else "0, or too near 0"
                raise InputError(
                    f'The difference that matters for "{measure.name}" (--scale) is {scale:g}% of {what}, '
                    f"which is {state}. Give it in the response's own units."
                )
            scale *= abs(start) / 100
        measures[at] = replace(measure, margin=scale, step=transformed_step(measure, start, scale))
    return replace(units, measures=tuple(measures))


def _reference(models: Scope, response: int, control: str) -> tuple[float, float]:
    """The mean in the response's own units, and how near 0 it may not be."""
    measure = models[0].units.measures[response]
    if measure.target_value is not None:
        return measure.target_value, 0.0
    means, errors, values = [], [], []
    for model in models:
        column = model.shown_column(response, Role.VALUE)
        chosen = [at for at, label in enumerate(model.labels) if control in ("", label)]
        means += model.fitted.means[column, chosen].tolist()
        errors += model.errors([column]).means[0, chosen].tolist()
        values += measure.transform.back(measure.sign * model.values[column]).tolist()
    known = ~np.isnan(means)
    if not known.any():
        return np.nan, 0.0
    mean = float(measure.transform.back(measure.sign * np.mean(means, where=known)))
    if measure.transform.name:
        return mean, 0.0 if measure.transform.name == "log" else _NEAR_ZERO**2 * float(np.nanmax(values))
    # Only a mean of values on both sides of 0 can be 0 for all one knows.
    error = np.sqrt(np.nansum(np.square(errors))) / known.sum() if np.nanmin(values) < 0 else 0.0
    return mean, max(2 * float(error), _NEAR_ZERO * float(np.nanstd(values)))


def transformed_step(measure: Measure, start: float, margin: float) -> float:
    transform = measure.transform
    if not transform.name:
        return margin
    ends = [end for end in start + margin * np.array([-measure.sign, measure.sign]) if transform.takes(end)]
    if not ends:
        raise InputError(
            f'A difference of {margin:g} in "{measure.name}" leads from {start:.4g} '
            f"to values that the transform {transform.name} cannot take. Give a smaller one."
        )
    ends = ends[:1] if measure.target_value is None else ends
    return float(np.abs(transform.forward(np.array(ends)) - transform.forward(start)).mean())
