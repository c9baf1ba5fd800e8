"""Steps 2 to 5 of `joint`, by `lstsq` on a dense matrix with a column for every level."""

import itertools
from dataclasses import dataclass

import numpy as np

from tests.naive.joint_columns import weights
from tests.naive.statistics import HUGE, dummies

RCOND = 1e-10


def rank(matrix):
    return np.linalg.matrix_rank(matrix, 1e-8)


def crossed(blocks):
    return np.unique(np.array(blocks, str).T, axis=0, return_inverse=True)[1].ravel()


def block_terms(sheet):
    if len(sheet.blocks) < 2:
        return sheet.blocks
    cell, groups = crossed(sheet.blocks), dummies(sheet.group)
    shares = [len(set(sheet.group[cell == each])) > 1 for each in cell]
    estimable = rank(np.hstack([groups, dummies(cell)])) - rank(dummies(cell)) == groups.shape[1] - 1
    return [cell] if np.mean(shares) >= 0.5 and estimable else sheet.blocks


def ratio(above, below):
    """Within rounding, 0/0 is 0 and x/0 is huge."""
    return np.where(
        below > 1e-9, above / np.maximum(below, 1e-9), np.sign(above) * HUGE * (abs(above) > 1e-9)
    )


class Fit:
    """Groups + blocks + covariates, on the rows where one column has a value."""

    def __init__(self, sheet, y):
        self.has = has = ~np.isnan(y)
        names = np.unique(sheet.group)
        groups = (sheet.group[has, None] == names).astype(float)
        levels = [dummies(each[has]) for each in block_terms(sheet)]
        covariates = [each[has, None] - each[has].mean() for each in sheet.covariates]
        others = np.hstack([np.ones((has.sum(), 1)), *levels, *covariates])
        self.x = np.hstack([groups, others])
        self.seen = groups.any(axis=0)
        self.freedom = has.sum() - rank(self.x)
        inverse = np.linalg.pinv(self.x, RCOND)
        self.leverage = np.full(len(y), np.nan)
        self.leverage[has] = np.einsum("ij,ji->i", self.x, inverse)
        rows = inverse[: len(names)]
        self.c = np.linalg.norm(rows[:, None] - rows, axis=2)
        centred = np.where(self.seen[:, None], rows - rows[self.seen].mean(axis=0), 0)
        self.c_effect = np.linalg.norm(centred, axis=1)

        left = y[has] - others @ np.linalg.lstsq(others, y[has], RCOND)[0]
        self.sd = np.std(y[has], ddof=1)
        self.scale = np.sqrt(left @ left / max(has.sum() - rank(others), 1))
        self.effect, self.residual = (each[0] for each in self.refit(y[None]))
        self.sigma = np.sqrt(self.residual @ self.residual / max(self.freedom, 1))

        at_means = np.zeros(len(covariates))
        average = np.concatenate([[1], *(np.full(e.shape[1], 1 / e.shape[1]) for e in levels), at_means])
        of_means = np.hstack([np.eye(len(names)), np.tile(average, (len(names), 1))]) @ inverse
        self.mean = np.where(self.seen, of_means @ y[has], np.nan)
        self.mean_se = np.where(self.seen, self.sigma * np.linalg.norm(of_means, axis=1), np.nan)

    def refit(self, tables):
        """For each row of `tables`: the centred effects, and the residuals with 0 at a gap."""
        y = tables[:, self.has].T
        solution = np.linalg.lstsq(self.x, y, RCOND)[0]
        effects = solution[: len(self.seen)].T
        residuals = np.zeros(tables.shape)
        residuals[:, self.has] = (y - self.x @ solution).T
        return (effects - effects[:, self.seen].mean(axis=1, keepdims=True)) * self.seen, residuals

    def t(self, effects, residuals):
        sigma = np.sqrt((residuals**2).sum(axis=1) / max(self.freedom, 1))
        t = ratio(effects[:, :, None] - effects[:, None], sigma[:, None, None] * self.c)
        return t * np.outer(self.seen, self.seen)


@dataclass
class Statistics:
    """The first axis runs over tables."""

    column_t: np.ndarray  # tables × columns × groups × groups
    score_t: np.ndarray
    score: np.ndarray
    score_sigma: np.ndarray
    residuals: np.ndarray  # tables × rows × columns


class Model:
    def __init__(self, sheet, domain_weights):
        self.sheet, self.names = sheet, np.unique(sheet.group).tolist()
        fits = [Fit(sheet, each.oriented) for each in sheet.variables]
        counts = [fit.sd > 0 and fit.scale >= 1e-8 * fit.sd and fit.freedom >= 4 for fit in fits]
        self.variables = [each for each, kept in zip(sheet.variables, counts, strict=True) if kept]
        self.fits = [fit for fit, kept in zip(fits, counts, strict=True) if kept]
        self.w = weights(sheet.variables, domain_weights)[counts]
        self.w /= self.w.sum()
        self.scales = np.array(
            [v.scale or fit.scale for v, fit in zip(self.variables, self.fits, strict=True)]
        )
        self.freedom = self.w @ [fit.freedom for fit in self.fits]
        self.c = self._mean([fit.c for fit in self.fits], [np.outer(fit.seen, fit.seen) for fit in self.fits])
        self.c_effect = self._mean([fit.c_effect for fit in self.fits], [fit.seen for fit in self.fits])
        # A fact about the group that has been given a scale counts in the score alone.
        self.is_evidence = np.array(
            [fit.sigma > 1e-9 or not v.scale for v, fit in zip(self.variables, self.fits, strict=True)]
        )
        self.leverage = np.transpose([fit.leverage for fit in self.fits])
        self.observed = self.statistics(np.transpose([each.oriented for each in self.variables])[None])

    def _mean(self, by_column, has_values):
        return np.tensordot(self.w, np.multiply(by_column, has_values), 1) / np.tensordot(
            self.w, has_values, 1
        )

    def statistics(self, tables):
        """Steps 3 and 4, for tables × rows × columns."""
        refits = [fit.refit(tables[:, :, at]) for at, fit in enumerate(self.fits)]
        column_t = np.stack([fit.t(*each) for fit, each in zip(self.fits, refits, strict=True)], axis=1)
        effects, residuals = (np.stack(parts, axis=-1) for parts in zip(*refits, strict=True))
        score = effects @ (self.w / self.scales)
        sigma = np.sqrt(((residuals @ (self.w / self.scales)) ** 2).sum(axis=1) / self.freedom)
        score_t = ratio(score[:, :, None] - score[:, None], sigma[:, None, None] * self.c)
        return Statistics(column_t, score_t, score, sigma, residuals)

    def own_residuals(self):
        """Over √(1 − leverage), and NaN where there is none."""
        free = np.where(self.leverage < 1 - 1e-8, 1 - self.leverage, np.nan)
        return self.observed.residuals[0] / np.sqrt(free)

    def unevenness(self, residuals):
        """Σ f (r − 1)² for each table."""
        member, free = dummies(self.sheet.group), np.nan_to_num(1 - self.leverage)
        f, squares = member.T @ free, np.einsum("ij,bik->bjk", member, residuals**2)
        pooled = squares.sum(axis=1, keepdims=True) / f.sum(axis=0)
        r = np.where(f > 1e-8, squares / np.maximum(f, 1e-8) / np.maximum(pooled, 1e-300), 1).mean(axis=2)
        return (r - 1) ** 2 @ f.mean(axis=1)

    def sign_sharers(self):
        """A label for each row: rows with the same label share a sign."""
        blocks, group = self.sheet.blocks, self.sheet.group
        for labels in (max(blocks, key=lambda each: len(set(each))), crossed(blocks)) if blocks else ():
            if len(set(labels)) >= 8:
                freed = []
                for variable, name in itertools.product(self.sheet.variables, self.names):
                    own = labels[(group == name) & ~np.isnan(variable.oriented)].tolist()
                    freed += own * (len(set(own)) < min(8, len(own)))
                return np.where(np.isin(labels, freed), -1 - np.arange(len(group)), labels)
        return np.arange(len(group))

    def draw(self, chance):
        """Step 5: the kind of draw, and the statistics of every draw. `chance` gives the random choices."""
        own, rows = self.own_residuals(), len(self.sheet.group)
        pool = chance.completed(own)
        fewest = np.unique(self.sheet.group, return_counts=True)[1].min()

        def made(sources, signs):
            """Each is draws × rows × terms of a sum."""
            return self.statistics(np.einsum("bit,bitk->bik", signs, pool[sources]) / np.sqrt(signs.shape[2]))

        def is_uneven():
            drawn = self.unevenness(made(*chance.for_spread()).residuals)
            return np.mean(drawn >= self.unevenness(self.observed.residuals)) < 0.2

        if fewest >= 8:
            return "in place", made(*chance.in_place(self.sign_sharers()))
        if len(self.names) == 2 and self.sheet.blocks:
            return "summed", made(*chance.summed())
        if fewest >= 3 and is_uneven():
            return "in place", made(*chance.in_place(np.arange(rows)))
        if fewest < 3 and np.isnan(own).all(axis=1).mean() > 0.25:
            return "summed", made(*chance.summed())
        return "shuffled", made(*chance.shuffled())
