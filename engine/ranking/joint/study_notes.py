"""The notes of `joint` on the whole study: which columns do not count, and what the draws assume."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, listing, named
from engine.planning.model.columns import Role
from engine.planning.model.score_model import LEAST_DF, ScoreModel
from engine.ranking.estimates import Measured
from engine.ranking.unequal_spread import joint_spread_notes


def study_notes(measured: Measured) -> Iterator[Note]:
    models = [model for model, _ in measured if len(model.labels) > 1]
    flat = _names(models, [model.is_flat & (model.fitted.df_resid > 0) for model in models])
    if flat:
        text = f"Nothing varies between the groups in {listing(flat)}, so the score leaves that out"
        yield Note("constant", f"{text} and shares its weight among the rest.")
    sparse = [~model.is_scored & ~(model.is_flat & (model.fitted.df_resid > 0)) for model in models]
    if names := _names(models, sparse):
        brief = f"The score leaves out {listing(names, 3)}, for too few replicates."
        text = (
            f"{brief} With fewer than {LEAST_DF} degrees of freedom, chance cannot be judged. The "
            "means are still shown."
        )
        yield Note("no-values", text, brief=brief)
    for model in models:
        yield from _counted_as_average(model)
    yield from joint_spread_notes([(model, maxima.variances) for model, maxima in measured])


def _names(models: list[ScoreModel], marked: list[np.ndarray]) -> list[str]:
    """'“Yield”', or '“Height” at 0 and 7' where only some times of a curve are marked."""
    names = []
    for model, flags in zip(models, marked, strict=True):
        for response, own in model.response_columns.items():
            measure = model.units.measures[response]
            times = [
                model.columns[at].time
                for at in own
                if flags[at] and model.columns[at].role is not Role.PRESENCE
            ]
            if times:
                when = (
                    f" at {listing((measure.times[at] for at in times), 3)}"
                    if len(times) < len(measure.value_rows)
                    else ""
                )
                names.append(f"“{measure.name}”{when}")
    return list(dict.fromkeys(names))


def _counted_as_average(model: ScoreModel) -> Iterator[Note]:
    cases, is_lacking = [], np.isnan(model.fitted.means)
    for response, own in model.counted_columns.items() if is_lacking.any() else ():
        if (lacks := is_lacking[own]).any():
            groups = named((model.labels[at] for at in np.flatnonzero(lacks.any(axis=0))), 3)
            when = " at some times" if (lacks.any(axis=0) & ~lacks.all(axis=0)).any() else ""
            cases.append(f"{groups} on “{model.units.measures[response].name}”{when}")
    if cases:
        brief = f"Counted as average, for lack of comparable values: {listing(cases, 2)}."
        yield Note(
            "no-values",
            f"Counted as average, for lack of comparable values: {listing(cases, 6)}. If they died or "
            "dropped out, say that a gap is bad news (--missing-is-worse).",
            brief=brief,
        )
