"""Finds slips of the pen: values that are wrong for their group and block, by studentised residuals."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.common.messages import Note, Remedy, listing
from engine.permute.joint.spread import judge_spread
from engine.permute.joint.variances import PRIOR_DF, column_scatter
from engine.planning.model.columns import OVER_TIME, Role
from engine.planning.model.models import side_model
from engine.planning.model.score_model import ScoreModel
from engine.planning.plan import Plan
from engine.ranking.estimates import Measured
from engine.result import Doubtful, Ranking

_LEVEL = 0.01
_MOST_IN_A_COLUMN, _MOST_VALUES, _MOST_REFITS, _MOST_WARNINGS = 10, 60, 12, 3
_GROSS, _MOST_GROSS = 5.0, 3  # how many ranges away a gross slip lies, and how many one side can hold
_NOISY = 4.0  # times the typical variance


class _Outlier(NamedTuple):
    model: ScoreModel
    column: int
    row: int  # among the rows of the model's plots
    unit: int  # among those of all sets
    t: float
    nth: int  # to be found in its column


class _Own(NamedTuple):
    """Of an uneven column."""

    df: np.ndarray  # of each group
    typical: float  # variance


def with_outliers(plan: Plan, ranking: Ranking, measured: Measured) -> tuple[Ranking, list[Note]]:
    """The ranking with its doubtful values marked. One is a warning if the answer depends on it."""
    found, start = list[_Outlier](), 0
    for model, maxima in measured:
        found += _outliers(model, maxima.variances.is_uneven, start)
        start += len(model.plots.rows)
    responses, warnings, others = (
        dict(ranking.estimates.responses),
        list[Note](),
        list[tuple[Doubtful, str]](),
    )
    for at, outlier in enumerate(sorted(found, key=lambda each: (each.nth, -each.t))[:_MOST_VALUES]):
        model, value = outlier.model, _located(plan, outlier)
        name = model.units.measures[model.columns[outlier.column].response].name
        observed = responses[name].observed
        observed = replace(observed, doubtful=(*observed.doubtful, value))
        responses[name] = replace(responses[name], observed=observed)
        may_warn = at < _MOST_REFITS and len(warnings) < _MOST_WARNINGS and responses[name].share > 0
        if may_warn and (change := _change_of_first(plan, outlier)):
            warnings.append(_warning(value, outlier, f"without it, {change}", changes_first=True))
        elif may_warn and _doubles_sd(outlier) and _lacks_sole_winner(ranking, model):
            harm = "it makes most of the scatter, which can hide a winner"
            warnings.append(_warning(value, outlier, harm, changes_first=False, makes_scatter=True))
        else:
            others.append((value, _group_of(outlier)))
    ranking = replace(ranking, estimates=replace(ranking.estimates, responses=responses))
    return ranking, [*warnings, _note(others)] if others else warnings


def pilot_outliers(plan: Plan, response: int) -> list[Note]:
    """Without a ranking. Any slip in that response matters to a plan, since it inflates the spread."""
    found = [
        each
        for model in plan.models.overall
        for each in _outliers(model, judge_spread(model).is_uneven, 0)
        if model.columns[each.column].response == response
    ]
    values = [
        (_located(plan, each), _group_of(each))
        for each in sorted(found, key=lambda each: -each.t)[:_MOST_VALUES]
    ]
    return [replace(_note(values), facts={}, remedy=None)] if values else []


def _group_of(outlier: _Outlier) -> str:
    return outlier.model.labels[outlier.model.plots.design.group[outlier.row]]


def _warning(value: Doubtful, outlier: _Outlier, harm: str, **kinds: bool) -> Note:
    brief, group = f"Check {value.label} of “{value.column}”: {harm}.", _group_of(outlier)
    text = f"{brief} It is far from what one expects of “{group}” there. If it is a slip, correct it."
    facts = {"row": value.row, "column": value.column, **kinds}
    return Note("outlier", text, facts, Remedy("cell"), brief)


def _note(values: list[tuple[Doubtful, str]]) -> Note:
    """Each value comes with its group."""
    places = listing((f"{each.label} of “{each.column}” ({group})" for each, group in values), 4)
    text = f"Far from what its group and block lead one to expect: {places}. Check for a slip."
    facts = {"row": values[0][0].row, "column": values[0][0].column, "changes_first": False}
    return Note("outlier", text, facts, Remedy("cell"))


def _outliers(model: ScoreModel, is_uneven: np.ndarray, start: int) -> Iterator[_Outlier]:
    from scipy.special import stdtrit

    plots, fitted = model.plots, model.plots.fitted
    one_minus_leverage = 1 - np.array([fit.leverage for fit in fitted.fits])
    one_minus_leverage[one_minus_leverage == 0] = np.inf  # such a value cannot be judged
    tails = _LEVEL / 2 / np.maximum(fitted.present.sum(axis=1), 1)
    is_far_out = _far_out(plots.values, plots.design.group)
    # Most columns are cleared here, all at once.
    dfs, squares = np.maximum(fitted.df_resid - 1, 1), fitted.residual_sd**2 * fitted.df_resid
    largest = (fitted.residuals**2 / one_minus_leverage[fitted.pattern]).max(axis=1)
    is_suspect = largest * dfs > stdtrit(dfs, tails) ** 2 * (squares - largest)
    is_suspect |= is_far_out.any(axis=1) | is_uneven[:-1]
    scatter = column_scatter(fitted) if is_uneven[:-1].any() else None
    for at in np.flatnonzero(is_suspect & (fitted.df_resid >= 2) & (fitted.residual_sd > 0)).tolist():
        if model.columns[at].role is not Role.VALUE or model.columns[at].time == OVER_TIME:
            continue
        values, residuals, fit = plots.values[at], fitted.residuals[at], fitted.fits[fitted.pattern[at]]
        weights = 1 / one_minus_leverage[fitted.pattern[at]]
        # Where most values lie at one end, as lodging does at 0, any other is far from its fit.
        at_end = max((values == end).sum() for end in (np.nanmin(values), np.nanmax(values)))
        is_sparse, own = 2 * at_end > fit.present.sum(), None
        if scatter and is_uneven[at]:
            own = _Own(scatter.df[at], scatter.typical(at) * fitted.residual_sd[at] ** 2)
        # A slip pulls on its group and block, so each is set aside before the next is sought.
        for found in range(min(_MOST_IN_A_COLUMN, fitted.df_resid[at] // 2)):
            t, df = _studentised(residuals, weights, fitted.df_resid[at] - 1 - found, plots.design.group, own)
            rows = np.flatnonzero((t > -stdtrit(dfs[at], tails[at])) & (not is_sparse))
            rows = np.union1d(
                rows[t[rows] > -stdtrit(df[rows], tails[at])], np.flatnonzero(is_far_out[at] & (t > 0))
            )
            if not len(rows) or len(np.unique(values[fit.present])) <= 2:
                break
            # Of two values that mirror each other, the one further from the middle is the likelier slip.
            drops = (residuals[rows] ** 2 * weights[rows]).round(9)
            row = int(rows[np.lexsort([np.abs(values[rows] - np.nanmedian(values)), drops])[-1]])
            yield _Outlier(model, at, row, start + row, float(t[row]), found)
            corrected = residuals.copy()
            corrected[row] -= residuals[row] * weights[row]
            residuals, weights[row] = fit.solve(corrected[None])[0][0], 0.0


def _studentised(
    residuals: np.ndarray, weights: np.ndarray, df: int, group: np.ndarray, own: _Own | None
) -> tuple[np.ndarray, np.ndarray]:
    """Each |t| against the variance without that value, and its df. `weights` are 1 / (1 − leverage)."""
    drops, dfs = residuals**2 * weights, np.full(len(group), float(df))
    variances = np.maximum((residuals**2).sum() - drops, 1e-18) / df
    if own:
        typical, own_df = np.minimum(own.typical, variances), np.maximum(own.df[group] - 1, 0.0)
        squares = np.maximum(np.bincount(group, residuals**2)[group] - drops, 0.0)
        variances = (squares + PRIOR_DF * typical) / (own_df + PRIOR_DF)
        # A noisy group's variance rests on its own few values.
        dfs = np.where(squares > _NOISY * typical * own_df, np.clip(own_df, 2.0, max(2.0, df)), dfs)
    return np.sqrt(drops / variances), dfs


def _far_out(values: np.ndarray, group: np.ndarray) -> np.ndarray:
    """[column, row]: the few values that lie far outside the range of all others, unlike their group's.

    Two gross slips hide each other from the studentised residuals.
    """
    rising, counts = np.sort(values, axis=1), (~np.isnan(values)).sum(axis=1)
    most, columns = np.minimum(_MOST_GROSS, counts // 8), np.arange(len(values))
    low, high = rising[columns, most, None], rising[columns, counts - most - 1, None]
    reach = np.where(high > low, _GROSS * (high - low), np.inf)
    is_far = (values < low - reach) | (values > high + reach)
    for flags in (is_far[at] for at in np.flatnonzero(is_far.any(axis=1))):
        flags &= (2 * np.bincount(group, flags) <= np.bincount(group))[group]
    return is_far


def _located(plan: Plan, outlier: _Outlier) -> Doubtful:
    """Where a subject's rows were averaged, it is the one that lies furthest that way."""
    plots, table, study = outlier.model.plots, plan.table, plan.study
    response, time = plots.columns[outlier.column][:2]
    measure, row = plots.units.measures[response], int(plots.units.rows[plots.rows[outlier.row]])
    column = table.column(measure.columns[time - len(measure.times) if measure.spec.curve else 0])
    if study.subject:
        is_own = ~table.excluded & ~column.gaps()
        kept = {study.group, *study.cross, study.subject, study.stratum, *plan.data.blocks} - {""}
        for codes in (table.column(name).labels()[0] for name in kept):
            is_own &= codes == codes[row]
        if study.time:
            codes, labels, _ = table.column(study.time).times()
            is_own &= codes == labels.index(measure.times[time])
        side = measure.sign * plots.fitted.residuals[outlier.column, outlier.row]
        row = int(np.where(is_own, side * np.nan_to_num(column.numbers()), -np.inf).argmax())
    return Doubtful(
        time, outlier.unit, row, column.name, f"{column.text(row)} in {table.row_name(row, column)}"
    )


def _lacks_sole_winner(ranking: Ranking, model: ScoreModel) -> bool:
    return len({ranking.order[at] for at in ranking.shortlist}.intersection(model.labels)) > 1


def _doubles_sd(outlier: _Outlier) -> bool:
    """Whether the value makes three quarters of its column's sum of squared residuals."""
    fitted, row = outlier.model.plots.fitted, outlier.row
    squares, fit = fitted.residuals[outlier.column] ** 2, fitted.fits[fitted.pattern[outlier.column]]
    return bool(squares[row] >= 0.75 * (1 - fit.leverage[row]) * squares.sum())


def _change_of_first(plan: Plan, outlier: _Outlier) -> str:
    """Who would be first without the value, overall or else on its response; empty if that stays."""
    model, units = outlier.model, outlier.model.source
    response, time = model.columns[outlier.column][:2]
    measure, values, numbers = units.measures[response], units.values.copy(), units.numbers.copy()
    cell = measure.value_rows[time], model.plots.entries[outlier.row]
    values[cell] = numbers[cell] = np.nan
    without = side_model(replace(units, values=values, numbers=numbers).scored(), plan.study.domain_weights)
    if (first := _new_first(model.scores, without.scores)) is not None:
        return f"“{model.labels[first]}” comes first"
    role = Role.VALUE if measure.target_value is None else Role.DISTANCE
    means = (each.fitted.means[each.shown_column(response, role)] for each in (model, without))
    if (first := _new_first(*means)) is not None:
        return f"“{model.labels[first]}” is the best on it"
    return ""


def _new_first(before: np.ndarray, after: np.ndarray) -> int | None:
    tie = 1e-9 * np.nanstd(before)
    was_first = before >= np.nanmax(before) - tie
    return int(np.nanargmax(after)) if np.nanmax(after) > np.nanmax(after[was_first]) + tie else None
