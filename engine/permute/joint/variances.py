"""Step 4 of `joint`: in a column whose spread is uneven, each group has its own variance.

Arrays have a row for each of the model's columns, and a last one for the score.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.planning.model.fitted import FittedColumns
from engine.planning.model.least_squares import totals_by
from engine.planning.model.score_model import SCORE, ScoreModel

PRIOR_DF = 4.0  # how much the typical variance weighs in each group's own
_CAP = 4.0  # in medians: the most that one group adds to the typical variance
_VALUES_AT_ONCE = 2_000_000  # so many t values are worked out together, and kept if that is all of them
_ZERO_RATIO, _ZERO_DF = 1e-12, 1e-7


class Scatter(NamedTuple):
    """How much each group's residuals scatter. Arrays are [column, group]."""

    ratios: np.ndarray  # r: the group's residual variance over the pooled one; 0 if it is unknown
    df: np.ndarray  # f: its sum of 1 − leverage
    sizes: np.ndarray  # n: its values
    kappa: np.ndarray  # for each column, the typical r

    def typical(self, column: int) -> float:
        return float(self.kappa[column])

    def relative(self) -> np.ndarray:
        """v: each group's r, drawn towards the typical one."""
        return (self.df * self.ratios + PRIOR_DF * self.kappa[:, None]) / (self.df + PRIOR_DF)


def column_scatter(fitted: FittedColumns) -> Scatter:
    design = fitted.design
    room = 1 - np.array([fit.leverage for fit in fitted.fits])
    df = totals_by(design.group, room, design.groups)[fitted.pattern]
    sizes = np.array([fit.group_sizes for fit in fitted.fits])[fitted.pattern]
    squares = totals_by(design.group, fitted.residuals**2, design.groups)
    return _scatter(squares, fitted.residual_sd, df, sizes)


def model_scatter(model: ScoreModel) -> Scatter:
    """With the score as one more column, whose f and n are the weighted means of the others'."""
    columns, design = column_scatter(model.fitted), model.design
    score = _scatter(
        totals_by(design.group, model.score_residuals[None] ** 2, design.groups),
        np.array([model.score_sd]),
        model.weights[None] @ columns.df,
        model.weights[None] @ columns.sizes,
    )
    return Scatter(*(np.concatenate(parts) for parts in zip(columns, score, strict=True)))


def _scatter(squares: np.ndarray, sd: np.ndarray, df: np.ndarray, sizes: np.ndarray) -> Scatter:
    df = np.where(df > _ZERO_DF, df, 0.0)
    expected = df * sd[:, None] ** 2
    ratios = squares / np.where(expected > 0, expected, np.inf)
    ratios[ratios < _ZERO_RATIO] = 0.0
    # κ is the mean of r, once each is capped at some medians of those above 0.
    last = ratios.shape[1] - 1
    middle = np.minimum((ratios == 0).sum(axis=1, keepdims=True), last) + last + [0, 1]
    median = np.take_along_axis(np.sort(ratios, axis=1), middle // 2, axis=1).mean(axis=1, keepdims=True)
    total = (np.minimum(ratios, _CAP * median) * df).sum(axis=1)
    return Scatter(ratios, df, sizes, np.divide(total, df.sum(axis=1), out=np.ones(len(df)), where=total > 0))


def relative_variances(fitted: FittedColumns, column: int) -> np.ndarray:
    """Each group's v in that column, whether or not its spread is uneven."""
    return column_scatter(fitted).relative()[column]


class Variances:
    """Each group's variance relative to the pooled one, and the observed t values that follow from it."""

    def __init__(
        self, model: ScoreModel, scatter: Scatter, is_uneven: np.ndarray, in_place: bool, alpha: float
    ) -> None:
        self.scatter, self.is_uneven = scatter, is_uneven
        self._model, self._alpha = model, alpha
        self.relative = np.where(is_uneven[:, None], scatter.relative(), 1.0)
        # A group whose residuals are all 0 adds no noise to draws in place.
        is_silent = (scatter.ratios == 0) & (scatter.df > 0) & scatter.ratios.any(axis=1, keepdims=True)
        self._is_silent = is_silent & (is_uneven | in_place)[:, None]
        # Two values in a group leave residuals that are mirror images. In place, they often fit a draw so
        # nearly that its largest t is no yardstick.
        groups, pairs_at_most = (scatter.sizes > 0).sum(axis=1), np.isin(scatter.sizes, (1, 2)).sum(axis=1)
        self.is_mirrored = in_place & (2 * pairs_at_most > groups)

    def pair_factors(self, columns: np.ndarray) -> np.ndarray:
        """[column, pair]: what c is multiplied by."""
        first, second = self._model.pairs
        factors, is_uneven = np.ones((len(columns), len(first))), self.is_uneven[columns]
        if is_uneven.any():
            sizes = self.scatter.sizes[columns[is_uneven]]
            pooled = 1 / np.where(sizes > 0, sizes, 1.0)
            own = pooled * self.relative[columns[is_uneven]]
            factors[is_uneven] = np.sqrt(
                (own[:, first] + own[:, second]) / (pooled[:, first] + pooled[:, second])
            )
        return factors

    def least_pooled_t(self, columns: np.ndarray) -> np.ndarray:
        """[column, pair]: what its t with the pooled variance must pass, or its t counts as 0.

        That is Student's t with Bonferroni's allowance where a group's residuals are all 0, and else 0.
        """
        (first, second), is_silent = self._model.pairs, self._is_silent[columns]
        if not is_silent.any():
            return np.zeros((len(columns), len(first)))
        from scipy.special import stdtrit

        groups = np.maximum(np.count_nonzero(self.scatter.sizes[columns], axis=1), 2)
        critical = stdtrit(self._model.drawn_df[columns], 1 - self._alpha / (groups * (groups - 1)))
        return np.where(is_silent[:, first] | is_silent[:, second], critical[:, None], 0.0)

    def t_values(self, columns: np.ndarray) -> np.ndarray:
        """[column, pair], for columns of the model."""
        if len(self._model.columns) * len(self._model.pairs[0]) <= _VALUES_AT_ONCE:
            return self._all_t_values[columns]
        return self._t_values(columns)

    def t_in_parts(self, columns: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """A few of those columns at a time, with their t values."""
        step = max(1, _VALUES_AT_ONCE // len(self._model.pairs[0]))
        for start in range(0, len(columns), step):
            yield columns[start : start + step], self.t_values(columns[start : start + step])

    @cached_property
    def _all_t_values(self) -> np.ndarray:
        return self._t_values(np.arange(len(self._model.columns)))

    def _t_values(self, columns: np.ndarray) -> np.ndarray:
        t = self._model.t_values(columns, self.pair_factors(columns))
        if (has_silent := self._is_silent[columns].any(axis=1)).any():
            own = columns[has_silent]
            falls_short = np.abs(self._model.t_values(own)) < self.least_pooled_t(own)
            t[has_silent] = np.where(falls_short, 0.0, t[has_silent])
        return t

    def score_t(self) -> np.ndarray:
        score = np.array([SCORE])
        t = self._model.score_t(self.pair_factors(score)[0])
        if self._is_silent[SCORE].any():
            t[np.abs(self._model.score_t()) < self.least_pooled_t(score)[0]] = 0.0
        return t
