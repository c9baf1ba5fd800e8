"""The figures that trial reports print under a table of means, by ordinary least squares."""

from collections.abc import Sequence

import numpy as np

from engine.planning.model.columns import Role, mean_of_known
from engine.ranking.comparisons import MeasuredSet, in_batches
from engine.responses.measure import Measure
from engine.result import TrialFigures
from engine.table.column_names import name_words, vocabulary

# Scales without a true zero, on which a percentage means nothing.
_ARBITRARY_ZERO = vocabulary(
    "ph temperature temp celsius fahrenheit score rating liking grade index date year db log"
)
_HIGHEST_RATING = 10


def has_true_zero(measure: Measure, values: np.ndarray) -> bool:
    """Whether a percentage of it has meaning: not for ratings, changes, targets or values below 0."""
    if measure.levels or measure.start or measure.target is not None or "°" in measure.name:
        return False
    if _ARBITRARY_ZERO.intersection(name_words(measure.name.replace("pH", "Ph").replace("dB", "Db"))):
        return False
    if measure.transform.name:
        return True
    low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    return not (low < 0 or (high <= _HIGHEST_RATING and not (values > np.floor(values)).any()))


def trial_figures(
    sets: Sequence[MeasuredSet], responses: list[int], means: np.ndarray, true_zero: list[bool]
) -> list[TrialFigures]:
    """`means` is [response, group]. Disconnected sets are no one trial, and get only their mean."""
    from scipy.special import fdtrc, stdtrit

    model, fitted, groups = sets[0].model, sets[0].model.fitted, (~np.isnan(means)).sum(axis=1)
    columns = [model.shown_column(at, Role.VALUE) for at in responses]
    sd, df_resid, unit, df, reduced_sd, reduced_df = (
        each[columns]
        for each in (fitted.residual_sd, fitted.df_resid, fitted.unit, model.df, *model.without_groups)
    )
    is_log = np.array([model.units.measures[at].transform.name == "log" for at in responses])
    batches = in_batches(columns, len(model.labels))
    sed = np.sqrt(np.concatenate([mean_of_known(model.errors(each).pairs ** 2, 1) for each in batches]))
    explained = np.maximum(0.0, reduced_sd**2 * reduced_df - sd**2 * df_resid)
    explained /= np.maximum(1, reduced_df - df_resid)
    # Across two columns, the error term is larger than the residual variance as the SED is.
    plain = np.array([mean_of_known(each**2, 0) for each in fitted.pair_errors])[fitted.pattern[columns]]
    mean = mean_of_known(means, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = np.nansum((means - mean[:, None]) ** 2, axis=1) / (groups - 1)
        cv = np.where((mean > 0) & true_zero & ~is_log, 100 * sd * unit / mean, np.nan)
        f_p = np.where(
            sed, fdtrc(groups - 1, df, explained * (plain * unit**2) / sed**2), model.is_flat[columns]
        )
        reliability = np.where(variance, np.fmax(0.0, 1 - sed**2 / (2 * variance)), 0.0)
    figures = np.array([mean, cv, sed, sed * stdtrit(df, 1 - sets[0].alpha / 2), f_p, reliability])
    figures[1:, (len(sets) > 1) | (groups < 2) | (df == 0)] = np.nan
    return [TrialFigures(*each) for each in figures.T.tolist()]
