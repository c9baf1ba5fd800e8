"""The p-values of each response and each time, by themselves and adjusted across the responses.

The adjustment compares columns by their own p-values (min-p, Westfall and Young, 1993), since one column's t
may have far longer tails than another's. So it multiplies a p by at most the number of tests. For a pair, how
often the smallest p is so small is read from the draws of all pairs in turn: it rests on how the columns go
together, which the pairs share.
"""

from typing import NamedTuple

import numpy as np

from engine.permute.joint.draws import Draws
from engine.permute.joint.maxima import reachable, share_reaching, signed_squares
from engine.permute.kernels.lanes import DRAWS, aligned_lanes
from engine.permute.kernels.pair_evidence import Marginals, Pairs, sample_pairs
from engine.permute.kernels.smallest_p import lower_standings

Test = tuple[int, int | None]  # a response, and one of its times or None for all its columns
Span = tuple[int, int]  # its start and stop among the columns that are tested
_TESTS_AT_ONCE = 8


class MarginalP(NamedTuple):
    """One response, or one of its times."""

    p: np.ndarray  # [direction, pair]; empty unless all pairs were asked for
    adjusted: np.ndarray
    global_p: float
    global_adjusted: float


class MarginalTests:
    """What the second pass counts for them. `order` is that of the pairs in this pass."""

    def __init__(self, draws: Draws, order: np.ndarray, has_pairs: bool) -> None:
        self._draws, self._order, self._has_pairs = draws, order, has_pairs
        self._spans = _spans(draws)
        spans = list(self._spans.values())
        self._runs = [(start, stop) for start, stop in spans if stop - start > 1]
        rows = {span: at for at, span in enumerate([*_single_columns(draws), *self._runs])}
        self._rows = np.array([rows[span] for span in spans])  # each test's, in what the kernel counts
        largest = np.concatenate([np.abs(t).max(axis=1) for _, t in draws.variances.t_in_parts(draws.tested)])
        self._largest = self._by_row(largest)[self._rows]
        self._observed = np.empty((len(spans), 2, 0))
        self._thresholds = np.empty((len(order), 0, 2), np.float32)
        self._sampled = aligned_lanes(len(draws.tested) if has_pairs else 0, -(-draws.count // DRAWS))
        self._pairs: Pairs | None = None
        if has_pairs:
            t = draws.variances.t_values(draws.tested)
            observed = self._by_row(np.stack([t, -t], axis=1))
            self._observed = observed[self._rows]
            self._thresholds = signed_squares(reachable(observed)).transpose(2, 0, 1)[order].copy()
            self._pairs = draws.kernel_pairs()

    def _by_row(self, by_column: np.ndarray) -> np.ndarray:
        """Adds the largest value of each run of columns."""
        runs = [by_column[slice(*run)].max(axis=0, keepdims=True) for run in self._runs]
        return np.concatenate([by_column, *runs]) if runs else by_column

    def counters(self) -> Marginals:
        """For one thread."""
        spans = np.array(self._runs if self._has_pairs else [], np.int64).reshape(-1, 2)
        counts = np.zeros(self._thresholds.shape, np.int32)
        return Marginals(spans, self._thresholds, counts, aligned_lanes(1, len(self._draws.tested))[0])

    def sample(self, first: int, effects: np.ndarray) -> None:
        if self._pairs:
            sample_pairs(effects, first // DRAWS, self._pairs, self._draws.kernel_columns, self._sampled)

    def p_values(self, counts: np.ndarray, maxima: np.ndarray) -> dict[Test, MarginalP]:
        """`maxima` is [tested column, draw], over the pairs."""
        draws, tests = self._draws, list(self._spans)
        over_pairs, by_row = np.ascontiguousarray(maxima), self._by_row(maxima)
        least = zip(self._rows.tolist(), reachable(self._largest), strict=True)
        reaching = np.array([np.count_nonzero(by_row[row] >= each) for row, each in least])
        global_p = share_reaching(reaching, draws.count)
        p = np.empty(self._observed.shape)
        if self._has_pairs:
            p[:, :, self._order] = share_reaching(counts[:, self._rows], draws.count).transpose(1, 2, 0)
            sampled = self._sampled.reshape(len(draws.tested), -1)
        global_adjusted, adjusted = global_p.copy(), p.copy()
        # A response is one of the responses, and a time one of all the columns.
        is_time = np.array([time is not None for _, time in tests])
        responses = [span for (_, time), span in self._spans.items() if time is None]
        for own, family in ((~is_time, responses), (is_time, _single_columns(draws))):
            if own.any() and len(family) > 1:
                global_adjusted[own] = self._adjusted(global_p[own], self._largest[own], over_pairs, family)
                if self._has_pairs:
                    adjusted[own] = self._adjusted(p[own], self._observed[own], sampled, family)
        found = zip(p, adjusted, global_p.tolist(), global_adjusted.tolist(), strict=True)
        return {test: MarginalP(*each) for test, each in zip(tests, found, strict=True)}

    def _adjusted(self, p: np.ndarray, t: np.ndarray, drawn: np.ndarray, family: list[Span]) -> np.ndarray:
        """The share of draws with as small a p in some test of the family. `drawn` is [column, draw]."""
        count, spans = self._draws.count, np.array(family)
        standings = np.full((-(-len(spans) // _TESTS_AT_ONCE), count), np.inf)

        def task(index: int) -> None:
            lower_standings(drawn, spans[index * _TESTS_AT_ONCE :][:_TESTS_AT_ONCE], standings[index])

        self._draws.scheduler.share(len(standings), task)
        # Of equal p the larger t leads, or no p could fall below K / B.
        least = reachable(t).astype(float)
        observed = np.rint(p * (count + 1)) - least / (2 + 2 * np.abs(least))
        reaching = np.searchsorted(np.sort(standings.min(axis=0)), observed, side="right")
        return np.clip(share_reaching(reaching, count), p, len(family) * p)


def _single_columns(draws: Draws) -> list[Span]:
    return [(at, at + 1) for at in range(len(draws.tested))]


def _spans(draws: Draws) -> dict[Test, Span]:
    spans: dict[Test, Span] = {}
    for at, index in enumerate(draws.tested.tolist()):
        column = draws.model.columns[index]
        spans[column.response, None] = spans.get((column.response, None), (at, at))[0], at + 1
        if draws.model.units.measures[column.response].times:
            spans.setdefault((column.response, column.time), (at, at + 1))
    return spans
