"""Warns of responses whose differences are not what they seem."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, Remedy
from engine.planning.classic.auto_strategy import other_statistics
from engine.planning.model.columns import Role, mean_of_known
from engine.planning.model.fitted import FittedColumns
from engine.planning.model.score_model import ScoreModel, ratio
from engine.planning.plan import Plan

_LEVEL = 0.01
_MOST_NOTES = 3


def no_variation(plan: Plan) -> Iterator[Note]:
    """A list price or the like, copied to every row of its group, makes any difference look certain."""
    is_joint, found = plan.settings.strategy == "joint", {}
    for model in plan.models.overall:
        for response, own in model.counted_columns.items():
            measure = plan.units.measures[response]
            is_settled = is_joint and measure.spec.scale is not None
            if own and not is_settled and model.fitted.df_resid[own].all() and all(map(model.is_fact, own)):
                how = "hardly" if model.fitted.residual_sd[own].any() else "never"
                found[measure.name] = float(model.weights[own].sum()), how
    for name, (weight, how) in sorted(found.items(), key=lambda each: -each[1][0])[:_MOST_NOTES]:
        brief = f"“{name}” {how} varies within a group, so even a tiny difference in it counts as certain."
        advice, remedy = "Give the difference that matters", Remedy("scale", name)
        if not is_joint:
            advice, remedy = (
                "Rank by one score, with the difference that matters",
                Remedy("joint-scale", name),
            )
        text = (
            f"{brief} It is a fact about the group, not a measurement, and it weighs {weight:.0%} of the "
            f"score, however little the groups differ in it. {advice}, or make it a requirement instead of a "
            "response."
        )
        facts = {"response": name, "weight": weight}
        yield Note("no-variation", text, facts, remedy if is_joint or _could_be_joint(plan) else None, brief)


def _could_be_joint(plan: Plan) -> bool:
    varies = any(each.fitted.residual_sd[each.is_tested].any() for each in plan.models.overall)
    return varies and plan.study.settings.strategy != "auto" and not other_statistics(plan.units)


def head_start(plan: Plan) -> Iterator[Note]:
    """Groups that differ at a curve's first time, unless the one ahead then also clearly gains most."""
    measures = plan.units.measures
    curves = [
        at
        for at, each in enumerate(measures)
        if len(each.times) > 1 and each.target_value is None and not each.start
    ]
    for model in (each for each in plan.models.overall if len(each.labels) > 1):
        for response in curves:
            own = [model.index[response, time, Role.VALUE] for time in range(len(measures[response].times))]
            if _smallest_p(model, model.fitted, own[0]) * len(curves) < _LEVEL and not _also_gains_most(
                model, own
            ):
                measure, start = measures[response], model.fitted.means[own[0]]
                ahead, behind = (model.labels[at] for at in (np.nanargmax(start), np.nanargmin(start)))
                gap = np.ptp(measure.transform.back(measure.sign * start[~np.isnan(start)]))
                brief = (
                    f"“{ahead}” began ahead on “{measure.name}”, and that head start counts in the ranking."
                )
                text = (
                    f"{brief} At {measure.times[0]}, the first time, it already differs from “{behind}” by "
                    f"{gap:.3g}. If the groups did not cause that, rank the "
                    "change from the start."
                )
                yield Note(
                    "head-start",
                    text,
                    {"response": measure.name, "group": ahead},
                    None if measure.transform.name else Remedy("from-start"),
                    brief,
                )
                return


def _smallest_p(model: ScoreModel, fitted: FittedColumns, column: int) -> float:
    """Of the pairs' t tests on one column, adjusted by Bonferroni's method."""
    from scipy.special import stdtr

    if not fitted.df_resid[column]:
        return 1.0
    (first, second), effects = model.pairs, fitted.effects[column]
    errors = fitted.residual_sd[column] * fitted.pair_errors[fitted.pattern[column]]
    t = ratio(effects[first] - effects[second], errors, fitted.tie[column])
    return float(2 * len(t) * stdtr(fitted.df_resid[column], -np.abs(t).max()))


def _also_gains_most(model: ScoreModel, columns: list[int]) -> bool:
    fitted = model.fitted
    first = columns[0]
    values = np.where(fitted.present[columns], fitted.residuals[columns] * fitted.unit[columns, None], np.nan)
    values += fitted.means[columns][:, model.design.group]
    gain = mean_of_known(values[1:], 0) - values[0]
    gains = FittedColumns(model.design, gain[None], fitted.tie[[first]] * fitted.unit[first])
    is_same = gains.effects[0].argmax() == fitted.effects[first].argmax()
    return bool(is_same and _smallest_p(model, gains, 0) < 5 * _LEVEL)
