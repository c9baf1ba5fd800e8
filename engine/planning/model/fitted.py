"""Several columns fitted to one design, each on the rows where it has a value."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.methods.adjustments import pairs_of
from engine.planning.model.least_squares import Design, Fit


class Errors(NamedTuple):
    """Standard errors."""

    means: np.ndarray  # of each adjusted mean
    effects: np.ndarray  # of the same, less the mean of all
    pairs: np.ndarray  # of each difference, in the order of `pairs_of`


def errors_from(covariance: np.ndarray) -> Errors:
    """Of the adjusted means, with NaN for a group without values."""
    own, (first, second) = covariance.diagonal(), pairs_of(len(covariance))
    groups = max(1, np.count_nonzero(~np.isnan(own)))
    with_mean = np.nansum(covariance, axis=1) / groups
    effects = own - 2 * with_mean + with_mean.sum() / groups
    pairs = own[first] + own[second] - 2 * covariance[first, second]
    return Errors(*(np.sqrt(np.maximum(each, 0.0)) for each in (own, effects, pairs)))


class WithoutGroups(NamedTuple):
    """For each column, under the model of blocks and covariates alone."""

    sd: np.ndarray
    df_resid: np.ndarray


class FittedColumns:
    """Arrays have a row for each column. Effects, residuals and SDs are in units of the column's own SD."""

    def __init__(self, design: Design, values: np.ndarray, rounding: np.ndarray) -> None:
        """`values`, of shape (columns, rows), follow the design's order."""
        self.design, self.fits = design, list[Fit]()
        self.present = ~np.isnan(values)
        self.pattern = self._share_fits()
        # Subtracting one of the values is exact, so a large offset costs no digits.
        origin = np.nan_to_num(np.fmin.reduce(np.where(self.present, values, np.nan), axis=1))
        shifted = np.where(self.present, values - origin[:, None], 0.0)
        extent = shifted.max(axis=1)
        self.is_constant = extent <= rounding
        shifted /= np.where(self.is_constant, np.inf, extent)[:, None]
        counts = np.maximum(self.present.sum(axis=1), 1)
        centred = (shifted - (shifted.sum(axis=1) / counts)[:, None]) * self.present
        spread = np.where(self.is_constant, 1.0, np.sqrt((centred**2).sum(axis=1) / counts))
        self.values = shifted / spread[:, None]
        self.unit = np.where(self.is_constant, 1.0, extent * spread)  # the SD, in the column's own numbers
        self.tie = 1e-9 + rounding / self.unit * ~self.is_constant  # smaller numbers are rounding
        self.residuals, means = np.empty(values.shape), np.empty((len(values), design.groups))
        for at, fit in enumerate(self.fits):
            own = self.pattern == at
            self.residuals[own], *solved = fit.solve(self.values[own])
            means[own] = fit.adjusted_means(*solved)
        self.df_resid = np.array([fit.df_resid for fit in self.fits])[self.pattern]
        self.residual_sd = np.sqrt((self.residuals**2).sum(axis=1) / np.maximum(self.df_resid, 1))
        self.residual_sd[self.residual_sd <= self.tie] = 0.0
        self.residuals[self.residual_sd == 0] = 0.0
        self.means = origin[:, None] + means * self.unit[:, None]  # adjusted; NaN without values
        known = ~np.isnan(means)
        centre = np.sum(means, axis=1, where=known) / np.maximum(known.sum(axis=1), 1)
        self.effects = np.where(known, means - centre[:, None], 0.0)

    def _share_fits(self) -> np.ndarray:
        """Each column's place in `fits`. Groups that its gaps cut off from the rest lose the column."""
        places: dict[bytes, int] = {}
        pattern = np.empty(len(self.present), np.intp)
        for column, present in enumerate(self.present):
            if (key := present.tobytes()) not in places:
                places[key], fit = len(self.fits), Fit(self.design, present.copy())
                if (sets := fit.comparable_sets).max() > 0:
                    largest = np.bincount(sets[sets >= 0]).argmax()
                    fit = Fit(self.design, present & (sets[self.design.group] == largest))
                self.fits.append(fit)
            pattern[column] = places[key]
            present[:] = self.fits[places[key]].present
        return pattern

    @cached_property
    def unit_errors(self) -> Errors:
        """If the residual SD were 1, with a row for each pattern of gaps."""
        found = [errors_from(fit.covariance()) for fit in self.fits]
        return Errors(*(np.array(each) for each in zip(*found, strict=True)))

    @property
    def pair_errors(self) -> np.ndarray:
        """c, as [pattern, pair]."""
        return self.unit_errors.pairs

    def covariates_part(self) -> np.ndarray:
        """[column, row]: what the covariates add, in the column's own numbers. It is 0 at their means."""
        part, entries = np.zeros(self.values.shape), self.design.entries[: self.design.covariates]
        for at, fit in enumerate(self.fits):
            own = self.pattern == at
            means = entries @ fit.present / max(1, fit.present.sum())
            slopes = fit.solve(self.values[own])[2][:, : len(entries)]
            part[own] = slopes @ (entries - means[:, None])
        return part * self.unit[:, None]

    def without_groups(self, design: Design) -> WithoutGroups:
        """`design` has the same rows, and no groups."""
        sd, df_resid = np.empty((2, len(self.values)))
        for at, fit in enumerate(self.fits):
            own, reduced = self.pattern == at, Fit(design, fit.present[design.order])
            residuals = reduced.solve(self.values[own][:, design.order])[0]
            sd[own] = np.sqrt((residuals**2).sum(axis=1) / max(1, reduced.df_resid))
            df_resid[own] = reduced.df_resid
        return WithoutGroups(sd, df_resid)
