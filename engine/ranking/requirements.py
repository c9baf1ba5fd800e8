"""Whether each group's adjusted mean meets the user's limits. They change the shortlist, never the ranks."""

from collections.abc import Sequence

import numpy as np

from engine.planning.model.fitted import FittedColumns
from engine.planning.model.least_squares import Design
from engine.planning.model.score_model import ScoreModel
from engine.result import Requirement
from engine.study import Study, parse_requirement
from engine.table.cells.text import folded


def shown_time(means: np.ndarray) -> int:
    """From [time, group]: the last time at which as many groups have a mean as ever do."""
    known = (~np.isnan(means)).sum(axis=1)
    return int(np.flatnonzero(known == known.max())[-1])


def judge_requirements(sets: Sequence[tuple[ScoreModel, np.ndarray]], study: Study) -> dict[str, Requirement]:
    """`sets` holds each model with its groups' places. "unsure" where the 1 − α interval holds the limit."""
    judged = {}
    for text in study.requirements:
        name, is_minimum, limit = parse_requirement(text)
        means, margins, rounding = np.full((3, sum(len(places) for _, places in sets)), np.nan)
        for model, places in sets:
            means[places], margins[places], rounding[places] = _mean_and_margin(model, name, study)
        lead = (means - limit) * (1 if is_minimum else -1) + rounding + 1e-15 * abs(limit)
        verdicts = np.select([lead >= margins, lead < -margins], ["yes", "no"], "unsure")
        judged[text] = Requirement(means, tuple(verdicts.tolist()))
    return judged


def _mean_and_margin(model: ScoreModel, name: str, study: Study) -> tuple[np.ndarray, np.ndarray, float]:
    """Also how far rounding may have moved a mean."""
    from scipy.special import stdtrit

    # A column cannot be adjusted for itself.
    others = [folded(each) != folded(name) for each in sorted(study.covariates)]
    group = np.empty_like(model.design.group)
    group[model.rows] = model.design.group
    design = Design(group, len(model.labels), model.terms, model.units.covariates[others])
    values = model.units.limited[name][:, design.order]
    fitted = FittedColumns(design, values, 1e-15 * np.abs(np.nan_to_num(values)).max(axis=1))
    time = shown_time(fitted.means)
    quantile = stdtrit(max(1, fitted.freedom[time]), 1 - study.settings.alpha / 2)
    rounding = fitted.tie[time] * fitted.unit[time] * ~fitted.is_constant[time]
    return fitted.means[time], quantile * fitted.standard_errors[time], float(rounding)
