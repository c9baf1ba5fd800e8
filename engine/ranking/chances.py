"""The chance of being the best: the scores as normal about true scores, which are normal themselves.

The true scores' variance τ² is unknown, so the typical shrinkage gets a uniform prior on a grid. A group that
was barely tested is pulled further towards the average, which allows for its luck.
"""

import numpy as np

from engine.planning.model.score_model import SCORE
from engine.ranking.comparisons import Comparisons
from engine.result import Chances
from engine.study import Settings

_GRID, _DRAWS = 200, 10_000
_STREAM = 13
_FEW = 2.0  # times the median variance, from which a score rests on few results


def chances(found: Comparisons, n: np.ndarray, shortlists: np.ndarray, settings: Settings) -> Chances:
    """`shortlists` holds each group's set, or -1 if it cannot be the best."""
    expected, best = np.zeros((2, found.size))
    rests_on_few, keep = np.zeros(found.size, bool), list[int]()
    for each in sorted(found.sets, key=lambda each: each.places.min()):
        model, places, posterior = each.model, each.places, None
        errors = model.errors([SCORE]).means[0]
        variances = np.nan_to_num(errors**2) * each.variances.relative[SCORE]
        if variances.any():
            typical = np.median(variances[variances > 0])
            rests_on_few[places] = (variances >= _FEW * typical) & (n[places] < np.median(n[places]))
            # A group without any value tells nothing, which is not the same as telling it exactly.
            variances[np.isnan(errors)] = 1e6 * typical
            posterior = _Posterior(model.scores, variances, model.df[SCORE], float(typical))
        expected[places] = posterior.expected if posterior else model.scores
        # Under the classic procedure, gaps can cut the groups of one model into several sets.
        for number in sorted(set(shortlists[places].tolist()) - {-1}):
            shortlist = np.flatnonzero(shortlists[places] == number)
            if posterior:
                shares = posterior.first_shares(shortlist, settings.seed)
            else:
                is_first = model.scores[shortlist] >= model.scores[shortlist].max() - model.score_tie
                shares = is_first / is_first.sum()
            best[places[shortlist]] = shares
            likeliest = np.lexsort([places[shortlist], -shares])
            enough = np.searchsorted(np.cumsum(shares[likeliest]), 1 - settings.alpha - 1e-9) + 1
            keep += places[shortlist[likeliest[:enough]]].tolist()
    return Chances(expected, best, tuple(keep), rests_on_few)


class _Posterior:
    """Arrays are [grid point, group]."""

    def __init__(self, scores: np.ndarray, variances: np.ndarray, df: float, typical: float) -> None:
        shrinkage = (np.arange(_GRID)[:, None] + 0.5) / _GRID
        tau2 = typical * (1 - shrinkage) / shrinkage
        precision = 1 / (variances + tau2)
        total = precision.sum(axis=1)
        centre = (precision @ scores / total)[:, None]
        misfit = df + (precision * (scores - centre) ** 2).sum(axis=1)
        self._df = df + len(scores) - 1
        log_weights = (np.log(precision).sum(axis=1) - np.log(total) - self._df * np.log(misfit)) / 2
        weights = np.exp(log_weights - log_weights.max())
        self._weights = weights / weights.sum()
        self._means = centre + tau2 * precision * (scores - centre)
        self._spreads = np.sqrt(tau2 * precision * variances * misfit[:, None])
        self.expected = self._weights @ self._means

    def first_shares(self, among: np.ndarray, seed: int) -> np.ndarray:
        if len(among) < 2:
            return np.ones(len(among))
        random = np.random.Generator(np.random.PCG64([seed, _STREAM]))
        counts = random.multinomial(_DRAWS, self._weights)  # of the draws at each grid point
        values = random.standard_normal((_DRAWS, len(among)))
        values *= self._spreads[:, among].repeat(counts, axis=0)
        values /= np.sqrt(random.chisquare(self._df, (_DRAWS, 1)))
        values += self._means[:, among].repeat(counts, axis=0)
        return np.bincount(values.argmax(axis=1), minlength=len(among)) / _DRAWS
