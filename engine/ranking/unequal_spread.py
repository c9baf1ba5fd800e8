"""Notes on groups that scatter more than the rest: a warning where a ranking cannot allow for that.

`joint` gives such a group its own variance, which works unless the group has too few values to show it. The
classic procedure does not allow for it at all. Every test here is adjusted for the groups and the columns.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.common.messages import Note, named
from engine.permute.joint.spread import judge_spread
from engine.permute.joint.variances import Scatter, Variances, model_scatter
from engine.planning.model.least_squares import Fit
from engine.planning.model.score_model import SCORE, ScoreModel

_LEVEL = 0.015  # of each test for a weak case
_STRICT_LEVEL = 0.002  # where any group may be the one: long tails then raise more false alarms
LEAST_RATIO = 1.5  # of two SDs, or two sizes, that is worth a word
_CLEAR_RATIO = 2.0  # of a scattered group's SD to the others'
_WORTH_A_TEST = 1.5  # a group's variance over the pooled one
_FEW_OTHERS = 10.0  # degrees of freedom; set on simulated studies with heavy tails
_TWO_ROWS, _THREE_ROWS = 1.5, 2.5  # the most degrees of freedom that such a group has


class Finding(NamedTuple):
    response: str
    groups: list[str]
    ratio: float | None  # of their SD to the others'; None where the fault is skewness


def joint_spread_notes(measured: Sequence[tuple[ScoreModel, Variances]]) -> Iterator[Note]:
    too_small, skewed, allowed_for = [], [], []
    for model, variances in measured:
        scatter = variances.scatter
        can_fail = ((scatter.df < _THREE_ROWS) & (scatter.sizes > 0)).any(axis=1)
        stands_out = variances.is_uneven & (scatter.ratios.max(axis=1) >= _WORTH_A_TEST)
        for column in np.flatnonzero(model.is_tested & (can_fail | stands_out)[:SCORE]).tolist():
            if found := _small_groups(model, scatter, column) or _widest(model, scatter, column, _TWO_ROWS):
                too_small.append(found)
            elif found := _skewed(model, scatter, column):
                skewed.append(found)
            elif variances.is_uneven[column] and (found := _widest(model, scatter, column)):
                allowed_for.append(found)
    if too_small:
        consequence = (
            "There are too few replicates to allow for that, so chance alone can put such a group ahead or "
            "behind. More replicates would settle it."
        )
        yield _scatter_note("unequal-spread", too_small, consequence)
    elif skewed:
        brief = f"Values of {named(_responses(skewed), 3)} are skewed, and most groups have only one."
        text = (
            f"{brief} An extreme group, such as {named(skewed[0].groups)}, can then stand out by chance "
            "alone. It helps to replicate it, or to transform the response."
        )
        yield Note("unequal-spread", text, _facts(skewed), brief=brief)
    if allowed_for:
        consequence = "Each group is therefore judged there by its own scatter."
        yield _scatter_note("own-variance", allowed_for, consequence)


def unequal_spread(models: Sequence[ScoreModel]) -> Iterator[Note]:
    """For the classic procedure."""
    findings = []
    for model in models:
        scatter, columns = model_scatter(model), np.flatnonzero(model.is_tested).tolist()
        own = [found for at in columns if (found := _widest(model, scatter, at))]
        findings += own or _over_all_responses(model, scatter)
    if findings:
        consequence = (
            "The classic procedure can then split equal groups more often than α says. The joint strategy "
            "allows for unequal spread."
        )
        yield _scatter_note("unequal-spread", findings, consequence)


def _scatter_note(code: str, findings: list[Finding], consequence: str) -> Note:
    findings = sorted(findings, key=lambda each: -(each.ratio or 0))
    worst, others = findings[0], _responses(findings)[1:]
    verb = "scatters" if len(worst.groups) == 1 else "scatter"
    brief = f"On “{worst.response}”, {named(worst.groups, 3)} {verb} much more than the other groups."
    if others:
        consequence = f"The spread of {named(others, 3)} is unequal too. {consequence}"
    return Note(code, f"{brief} {consequence}", _facts(findings), brief=brief)


def _responses(findings: list[Finding]) -> list[str]:
    return list(dict.fromkeys(each.response for each in findings))


def _facts(findings: list[Finding]) -> dict[str, object]:
    groups = dict.fromkeys(group for each in findings for group in each.groups)
    return {"responses": _responses(findings), "groups": list(groups), "sd_ratio": findings[0].ratio}


def _finding(model: ScoreModel, column: int, groups: np.ndarray, ratio: float | None) -> Finding:
    response = model.units.measures[model.columns[column].response].name
    return Finding(response, [model.labels[at] for at in groups.tolist()], ratio)


def _widest(model: ScoreModel, scatter: Scatter, column: int, most_df: float = np.inf) -> Finding | None:
    """The most scattered group with fewer degrees of freedom than that, if it clearly is so."""
    df = scatter.df[column]
    candidates = (df > 0) & (df < most_df)
    ratios = np.where(candidates, scatter.ratios[column], 0.0)
    widest = np.argmax(df * (ratios - 1) * candidates, keepdims=True)
    if ratios[widest] < _WORTH_A_TEST:
        return None
    level = _STRICT_LEVEL if most_df == np.inf else _LEVEL
    return _if_scattered(model, column, widest, level / np.count_nonzero(candidates))


def _small_groups(model: ScoreModel, scatter: Scatter, column: int) -> Finding | None:
    """Groups of two or three together, beside larger ones."""
    ratios, df = scatter.ratios[column], scatter.df[column]
    small = np.flatnonzero((df > 0) & (df < _THREE_ROWS))
    if not (df >= _THREE_ROWS).any() or ratios[small] @ df[small] <= df[small].sum():
        return None
    return _if_scattered(model, column, small[np.argsort(-ratios[small], kind="stable")], _LEVEL)


def _if_scattered(model: ScoreModel, column: int, groups: np.ndarray, level: float) -> Finding | None:
    """The F test of what these groups' rows add to the residual sum of squares."""
    from scipy.special import fdtrc, stdtrit

    fitted, level = model.fitted, level / int(model.is_tested.sum())
    present, values = fitted.present[column], fitted.values[column]
    rest = Fit(model.design, present & ~np.isin(model.design.group, groups))
    df = fitted.df_resid[column] - rest.df_resid
    if not rest.df_resid or not df:
        return None
    squares = (rest.solve(values[None])[0] ** 2).sum()
    added = (fitted.residuals[column] ** 2).sum() - squares
    # Coarse values often tie, which is no sign that they scatter less than half a step.
    step = np.diff(np.unique(values[present])).min()
    ratio = added / df / max(squares / rest.df_resid, step**2 / 4, 1e-12)
    # Among many groups, skewed values make some look scattered: ask that exponential tails cannot either.
    # One difference of two values must also pass those of Student's t with 3 degrees of freedom, and by
    # more where the others are few, since under such tails they mostly show too small a variance.
    least = stdtrit(3, level) ** 2 / 3 * (1 + _FEW_OTHERS / rest.df_resid) if df == 1 else 0.0
    is_beyond_tails = ratio * df > np.log(level) ** 2 / 2 and ratio > least
    if ratio >= _CLEAR_RATIO**2 and is_beyond_tails and fdtrc(df, rest.df_resid, ratio) < level:
        return _finding(model, column, groups, float(np.sqrt(ratio)))
    return None


def _skewed(model: ScoreModel, scatter: Scatter, column: int) -> Finding | None:
    """Where most groups have a single value, the draws are sums, which lose a long tail."""
    fitted, is_single = model.fitted, scatter.sizes[column] == 1
    if is_single.mean() <= 0.5 or not fitted.residual_sd[column]:
        return None
    from scipy.special import ndtri

    room = 1 - fitted.fits[fitted.pattern[column]].leverage
    residuals = fitted.residuals[column, room > 0] / np.sqrt(room[room > 0])
    size, skewness = len(residuals), (residuals**3).mean() / (residuals**2).mean() ** 1.5
    error = np.sqrt(6 * (size - 2) / ((size + 1) * (size + 3)))
    if abs(skewness) < -ndtri(_LEVEL / model.is_tested.sum()) * error:
        return None
    extreme = np.argmax(np.where(is_single, skewness * fitted.effects[column], -np.inf), keepdims=True)
    return _finding(model, column, extreme, None)


def _over_all_responses(model: ScoreModel, scatter: Scatter) -> list[Finding]:
    """Unevenness that no single response shows clearly."""
    columns = np.flatnonzero(model.is_tested & scatter.ratios[:SCORE].any(axis=1))
    counts = (scatter.df[columns] > 0).sum(axis=0)
    if not counts.any():
        return []
    ratios = scatter.ratios[columns].sum(axis=0) / np.where(counts, counts, np.nan)
    if (
        np.nanmax(ratios) < LEAST_RATIO**2 * np.nanmin(ratios)
        or judge_spread(model).together >= _STRICT_LEVEL
    ):
        return []
    widest = np.nanargmax(ratios, keepdims=True)
    column = int(columns[scatter.ratios[columns, widest].argmax()])
    others = np.delete(scatter.ratios[column] * scatter.df[column], widest).sum()
    rest = others / np.delete(scatter.df[column], widest).sum()
    ratio = float(np.sqrt(scatter.ratios[column, widest[0]] / max(rest, 1e-12)))
    return [_finding(model, column, widest, ratio)]
