"""Steps 1 to 4 of `joint`, for one set of comparable groups: the fit, the score and the t values."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from engine.common.messages import InputError
from engine.methods.adjustments import pairs_of
from engine.planning.model.cells import Cells
from engine.planning.model.columns import OVER_TIME, Role, model_columns, over_time_columns
from engine.planning.model.facts import is_copied_down
from engine.planning.model.fitted import Errors, FittedColumns
from engine.planning.model.interactions import Inflation, inflations, matching_t
from engine.planning.model.least_squares import Design, Fit
from engine.planning.model.terms import block_columns, block_terms
from engine.planning.units import Units
from engine.responses.weights import response_shares

LEAST_DF = 4  # with less, counting a column gave 28% false wins in simulated trials
SCORE = -1  # its place among the columns
MANY_ROWS = 8  # in the smallest group, or blocks: enough for random signs alone
PERFECT_FIT = 1e6  # the t of x/0
_SMALLEST_SCALE = 1e-9  # in SDs


class ScoreModel:
    """A group's score is Σ w · effect / scale over the columns that count.

    Arrays over columns follow `columns`, and those over rows follow `rows`, which index `units`. Across
    sites, those units are the cells' means, and `plots` is the model of the original rows.
    """

    def __init__(
        self, units: Units, domain: str, domain_weights: Mapping[str, float], cells: Cells | None = None
    ) -> None:
        self.labels, self.source, self.cells = units.group.labels, units, cells
        self.responses = [at for at, each in enumerate(units.measures) if domain in ("", each.spec.domain)]
        self._plots = cells and ScoreModel(cells.rows, domain, domain_weights)
        self._fit()
        self._weigh(domain_weights)

    def _fit(self) -> None:
        self.columns, values = model_columns(self.source, self.responses)
        table = self.source
        if self.cells:
            table, values = self.cells.table, self.cells.means(values)
        # Rows without a value on any of these responses are left out, unless that is all of them.
        has_values = ~np.isnan(values[[each.share > 0 for each in self.columns]]).all(axis=0)
        kept = np.flatnonzero(has_values) if has_values.any() else np.arange(len(table))
        self.units, group = table if len(kept) == len(table) else table.taking(kept), table.group.codes[kept]
        self.terms = block_terms(self.units)
        self.design = Design(group, len(self.labels), self.terms, self.units.covariates)
        self.rows, self.sizes = self.design.order, np.bincount(group, minlength=len(self.labels))
        self.entries = kept[self.rows]  # each row's place in the table before any was left out
        self.values = values[:, self.entries]
        if means := list(over_time_columns(self.columns, self.values, self.units, self.design)):
            self.columns += [column for column, _ in means]
            self.values = np.vstack([self.values, *(each for _, each in means)])
        self.index = {(each.response, each.time, each.role): at for at, each in enumerate(self.columns)}
        rounding = np.array([column.rounding for column in self.columns])
        self.fitted = FittedColumns(self.design, self.values, rounding)
        self.without_groups = self.fitted.without_groups(self.design_without_groups())

    def _weigh(self, domain_weights: Mapping[str, float]) -> None:
        fitted, plots, measures = self.fitted, self.plots, self.units.measures
        given = np.array([self._given_scale(at) for at in range(len(self.columns))]) / fitted.unit
        if (is_absurd := (given < _SMALLEST_SCALE) & ~fitted.is_constant).any():
            measure = measures[self.columns[int(is_absurd.argmax())].response]
            raise InputError(
                f'The difference that matters for "{measure.name}" (--scale), {measure.margin:g}, is '
                "less than a billionth of the spread of its values. Give it in the response's own units."
            )
        spread = plots.without_groups.sd * (plots.fitted.unit / fitted.unit)
        self.scales = np.where(np.isnan(given), spread, given)  # in units of each column's SD
        least = np.minimum(spread, self.without_groups.sd)
        self.is_flat = fitted.is_constant | (least < np.maximum(1e-8, fitted.tie))
        self.shares = np.array([column.share for column in self.columns])  # within each response
        usable = (self.shares > 0) & ~self.is_flat
        replicated = usable & (fitted.df_resid >= LEAST_DF)
        # Without replication there is still an order to show, though nothing to test.
        self.can_test = bool(replicated.any()) and len(self.labels) > 1
        self.is_scored = replicated if self.can_test else usable
        # A fact about the group has an endless t. Once it is given a scale, it counts in the score alone.
        self.is_tested = self.is_scored & self.can_test
        facts = [at for at in np.flatnonzero(self.is_tested & ~np.isnan(given)).tolist() if self.is_fact(at)]
        if len(facts) < self.is_tested.sum():  # or else they are all that there is to test
            self.is_tested[facts] = False

        shares, scored = np.zeros(len(measures)), list(self.response_columns)
        shares[scored] = response_shares([measures[at] for at in scored], domain_weights)
        weights = self.is_scored * self.shares * shares[[column.response for column in self.columns]]
        self.weights = weights / (weights.sum() or 1.0)
        self.score_weights = self.weights / np.where(self.is_scored, self.scales, 1.0)
        self.scores = self.score_weights @ fitted.effects
        self.score_residuals = self.score_weights @ fitted.residuals
        self.score_df = float(self.weights @ fitted.df_resid)
        self.score_tie = float(self.score_weights @ fitted.tie)
        score_sd = float(np.sqrt((self.score_residuals**2).sum() / (self.score_df or np.inf)))
        self.score_sd = score_sd if score_sd > self.score_tie else 0.0

    @cached_property
    def _inflations(self) -> list[Inflation]:
        """Across two columns: for each column, and then the score."""
        if not self.cells or len(self.source.across) < 2:
            return []
        fitted, first_rows = self.fitted, self.cells.first_rows[self.entries]
        factors = [each.codes[first_rows] for each in self.source.across_columns]
        cell, found = self.units.blocks[0].codes[self.rows], dict[int, Inflation]()
        for at, fit in enumerate(fitted.fits):
            own = np.flatnonzero(fitted.pattern == at).tolist()
            found.update(zip(own, inflations(fit, fitted.residuals[own], cell, factors), strict=True))
        whole = Fit(self.design, np.ones(len(cell), bool))
        return [
            *map(found.__getitem__, sorted(found)),
            *inflations(whole, self.score_residuals[None], cell, factors),
        ]

    @property
    def plots(self) -> "ScoreModel":
        return self._plots or self

    @property
    def unestimated(self) -> list[str]:
        """The `across` columns whose interaction with the groups had too few degrees of freedom."""
        if not self._inflations:
            return []
        counted = [*np.flatnonzero(self.is_scored).tolist(), SCORE]
        terms = {term for at in counted for term in self._inflations[at].left_out}
        return [self.source.across[term] for term in sorted(terms)]

    def shown_column(self, response: int, role: Role) -> int:
        """The one that stands for the response: of a curve, its mean over the times."""
        return self.index[response, OVER_TIME if self.units.measures[response].times else 0, role]

    def _given_scale(self, at: int) -> float:
        column = self.columns[at]
        scale = self.units.measures[column.response].step
        return np.nan if scale is None or column.role is Role.PRESENCE else scale

    def is_fact(self, at: int) -> bool:
        """Whether that column describes the groups, and does not measure their units."""
        column, units = self.columns[at], self.plots.units
        if not self.fitted.residual_sd[at]:
            return True
        values = units.numbers[units.measures[column.response].value_rows[column.time]]
        blocks = [each.codes for each in block_columns(units)]
        return column.role is not Role.PRESENCE and is_copied_down(values, units.group.codes, blocks)

    def design_without_groups(self) -> Design:
        terms = [codes[self.rows] for codes in self.terms]
        return Design(np.zeros(len(self.rows), np.intp), 1, terms, self.units.covariates[:, self.rows])

    @property
    def fewest(self) -> int:
        """The rows of the smallest group."""
        return int(self.sizes[self.sizes > 0].min())

    @property
    def is_small_paired(self) -> bool:
        """Two groups in few blocks. Their residuals are mirror images, too few to shuffle."""
        return len(self.labels) == 2 and bool(self.terms) and self.fewest < MANY_ROWS

    @cached_property
    def response_columns(self) -> dict[int, list[int]]:
        """Each response's columns that have a share of its weight, whether they count or not."""
        columns: dict[int, list[int]] = {}
        for at in np.flatnonzero(self.shares).tolist():
            columns.setdefault(self.columns[at].response, []).append(at)
        return columns

    @cached_property
    def counted_columns(self) -> dict[int, list[int]]:
        return {
            response: [at for at in own if self.is_scored[at]]
            for response, own in self.response_columns.items()
        }

    @cached_property
    def pairs(self) -> tuple[np.ndarray, np.ndarray]:
        return pairs_of(len(self.labels))

    def _mean_over_columns(self, by_pattern: np.ndarray) -> np.ndarray:
        """Weighted by w, over the columns where the groups concerned have values."""
        weights = np.bincount(self.fitted.pattern, self.weights, len(by_pattern))
        total = weights @ ~np.isnan(by_pattern)
        return weights @ np.nan_to_num(by_pattern) / np.where(total > 0, total, np.nan)

    @cached_property
    def score_pair_errors(self) -> np.ndarray:
        """The score's c for each pair."""
        return self._mean_over_columns(self.fitted.pair_errors)

    @cached_property
    def drawn_df(self) -> np.ndarray:
        """The residuals' degrees of freedom: of each column, and last of the score."""
        return np.append(self.fitted.df_resid, self.score_df)

    @cached_property
    def df(self) -> np.ndarray:
        """The same of the standard errors."""
        return np.array([each.df for each in self._inflations], float) if self._inflations else self.drawn_df

    def errors(self, columns: np.ndarray | list[int]) -> Errors:
        """A row for each of some columns, or for the SCORE alone, in its own numbers. NaN without df.

        They rest on the pooled variance.
        """
        fitted = self.fitted
        if columns[0] == SCORE:
            sd = self.score_sd
            plain = [*map(self._mean_over_columns, fitted.unit_errors[:2]), self.score_pair_errors]
        else:
            sd = fitted.residual_sd[columns] * fitted.unit[columns]
            plain = [each[fitted.pattern[columns]] for each in fitted.unit_errors]
        sds = np.where(self.df[columns], sd, np.nan)[:, None]
        errors = [sds * each for each in plain]
        if self._inflations:
            factors = zip(*(self._inflations[at].errors for at in columns), strict=True)
            errors = [each * np.array(own) for each, own in zip(errors, factors, strict=True)]
        return Errors(*errors)

    def t_values(self, columns: np.ndarray, factors: np.ndarray | float = 1.0) -> np.ndarray:
        """[column, pair]: (effect j − effect h) / (residual SD · c · factor). 0 where one has no value."""
        fitted, (first, second) = self.fitted, self.pairs
        effects, errors = fitted.effects[columns], fitted.pair_errors[fitted.pattern[columns]]
        errors *= fitted.residual_sd[columns, None] * factors
        t = ratio(effects[:, first] - effects[:, second], errors, fitted.tie[columns, None])
        if self._inflations:
            for at, column in enumerate(columns.tolist()):
                t[at] = self._as_drawn(t[at], column, self._inflations[column].errors.pairs)
        return t

    def score_t(self, factors: np.ndarray | float = 1.0) -> np.ndarray:
        first, second = self.pairs
        differences = self.scores[first] - self.scores[second]
        t = ratio(differences, self.score_sd * self.score_pair_errors * factors, self.score_tie)
        return self._as_drawn(t, SCORE, self._inflations[SCORE].errors.pairs) if self._inflations else t

    def standardised_scores(self) -> np.ndarray:
        """Each group's score over the score's residual SD, to be set against the same of the draws."""
        plain = self.scores / (self.score_sd or 1e-9)
        if not self._inflations:
            return plain
        c = self._mean_over_columns(self.fitted.unit_errors.effects)
        return np.nan_to_num(
            c * self._as_drawn(ratio(plain, c, 0.0), SCORE, self._inflations[SCORE].errors.effects)
        )

    def _matching(self, column: int) -> tuple[np.ndarray, np.ndarray]:
        return matching_t(max(1.0, self.df[column]), max(1.0, self.drawn_df[column]))

    def _as_drawn(self, plain_t: np.ndarray, column: int, inflation: np.ndarray) -> np.ndarray:
        """Across two columns: against both interactions, with the tail that it has at the draws' df."""
        t = plain_t / np.maximum(inflation, 1 / PERFECT_FIT)
        return np.sign(t) * np.interp(np.abs(t), *self._matching(column))

    def from_drawn(self, critical: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """How many of `errors` a difference must be for its t to reach a value. Both are [column, ...]."""
        if not self._inflations:
            return critical
        rows = zip(critical, columns.tolist(), strict=True)
        return np.array([np.interp(own, *self._matching(at)[::-1], right=np.inf) for own, at in rows])


def ratio(differences: np.ndarray, errors: np.ndarray | float, tie: np.ndarray | float) -> np.ndarray:
    """Within rounding, 0/0 is 0 and x/0 a large finite value with its sign. An unknown error gives 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.clip(differences / errors, -PERFECT_FIT, PERFECT_FIT)
    return np.where((np.abs(differences) > tie) & ~np.isnan(t), t, 0.0)


Scope = tuple[ScoreModel, ...]  # what one ranking rests on: a model for each set of comparable groups
