"""What the present trial tells about the scatter of one response, for planning the next."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.common.messages import InputError, quoted
from engine.planning.model.columns import Role, mean_of_known
from engine.planning.plan import Plan
from engine.planning.planner import make_plan
from engine.planning.units import Units
from engine.responses.measure import Measure
from engine.table.cells.text import folded


class Pilot(NamedTuple):
    name: str
    residuals: np.ndarray  # with mean 0 and SD 1
    sd: float
    df_resid: int
    has_blocks: bool
    replicates: int
    measure: Measure
    mean: float  # as transformed: the target, or else the control's mean, or else that of all groups
    response: int
    mean_variance: float  # of the difference of two groups' means, over all pairs
    mean_df: float
    # Across sites and years: the part of that which comes from the years, and which more sites do not lessen.
    lasting: float = 0.0
    lasting_df: float = 1.0

    @property
    def own_mean(self) -> float:
        """In the response's own units."""
        return float(self.measure.transform.back(self.mean))


def pilot_of(plan: Plan, name: str) -> Pilot:
    """Across two columns it is the first that is replicated, and the second keeps its levels."""
    whole, study, across = _pilot(plan, name), plan.study, plan.models.overall[0].source.across
    if len(across) < 2:
        return whole
    blocks = study.blocks if across[1] in (*study.blocks, study.stratum) else (*study.blocks, across[1])
    pilot = _pilot(make_plan(plan.table, replace(study, across=across[:1], blocks=blocks)), name)
    lasting = max(0.0, whole.mean_variance - pilot.mean_variance)
    return pilot._replace(lasting=lasting, lasting_df=max(1.0, whole.mean_df))


def _find(units: Units, name: str) -> tuple[int, int | None]:
    """The response, and its time if the name is that of one column of a curve."""
    for spelled in (str, folded):
        for at, measure in enumerate(units.measures):
            if spelled(measure.name) == spelled(name):
                return at, None
            if measure.spec.curve and spelled(name) in (times := [spelled(each) for each in measure.times]):
                return at, times.index(spelled(name))
    responses = quoted((each.name for each in units.measures), 12)
    raise InputError(f'"{name}" is not one of the responses, which are {responses}.')


def _pilot(plan: Plan, name: str) -> Pilot:
    """A curve is planned for as it is tested, by its mean over the times, unless one time is named."""
    models = plan.models.overall
    units = models[0].units
    response, time = _find(units, name)
    measure = units.measures[response]
    role = Role.VALUE if measure.target_value is None else Role.DISTANCE
    column = models[0].shown_column(response, role) if time is None else models[0].index[response, time, role]
    name = measure.name if time is None else f"{measure.name} at {measure.times[time]}"
    name = f"{name}, averaged over its times" if measure.times and time is None else name
    name = name if role is Role.VALUE else f"the distance of {name} from {measure.target_value:.15g}"
    pool, squares, df_resid = [], 0.0, 0
    for fitted in (each.fitted for each in models):
        one_minus_leverage = 1 - fitted.fits[fitted.pattern[column]].leverage
        residuals = fitted.residuals[column] * fitted.unit[column]
        pool.append(residuals[one_minus_leverage > 0] / np.sqrt(one_minus_leverage[one_minus_leverage > 0]))
        squares, df_resid = squares + (residuals**2).sum(), df_resid + int(fitted.df_resid[column])
    if not df_resid or not squares:
        cause = "never varies within a group" if df_resid else "has no replicates"
        raise InputError(
            f'"{name}" {cause} in these data, so they cannot tell how much it will scatter next time.'
        )
    centred = np.concatenate(pool) - np.concatenate(pool).mean()
    sd, has_blocks = math.sqrt(squares / df_resid), bool(models[0].terms)
    replicates = int(np.median(np.concatenate([each.sizes for each in models])))
    means = np.concatenate([each.fitted.means[column] for each in models])
    labels = np.concatenate([each.labels for each in models])
    is_control = (labels == plan.control) & ~np.isnan(means)
    mean = measure.sign * np.nanmean(means[is_control] if is_control.any() else means)
    mean = mean if measure.target_value is None else measure.transform.forward(measure.target_value)
    variance = mean_of_known(np.concatenate([each.errors([column]).pairs[0] for each in models]) ** 2, 0)
    figures = float(mean), response, float(variance), float(models[0].df[column])
    return Pilot(name, centred / centred.std(), sd, df_resid, has_blocks, replicates, measure, *figures)
