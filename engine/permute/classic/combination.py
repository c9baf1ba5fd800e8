"""Nonparametric combination: several distributions become one, row by row."""

import functools
import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from engine.methods.combiners import COMBINERS
from engine.permute.classic.distributions import Distributions, p_values
from engine.permute.kernels.counting import combine_levels
from engine.planning.classic.tree import Tier

MOST_ROUNDS = 20
_TIE = 1e-11


@functools.lru_cache(maxsize=32)
def _terms(name: str, size: int, weight: float) -> np.ndarray:
    """The function's term for each count, so that no logarithm is taken twice."""
    term = COMBINERS[name].term
    assert term is not None
    return np.append(0.0, term((np.arange(1, size + 1) - 0.5) / size, weight))


class Combination:
    """Step 4: T″(b) = Σ term(λ(b), w) over the columns, or the largest term (Corain and Salmaso, §1.6).

    It takes counts[column, direction, row] one batch at a time, and keeps only T″. `finish` turns that into
    levels of its own.
    """

    def __init__(self, name: str, permutations: int) -> None:
        self._combiner = COMBINERS[name]
        self._functions = self._combiner.iterates or (name,)
        self._permutations = permutations
        self._values = np.empty((0, 0, 0))  # by function, direction and row
        self.parts = 0
        self.traces: list[list[list[float]]] = []  # of an iteration: p by direction, round and function

    @property
    def observed(self) -> float:
        return float(self._values[0, 0, 0])

    def add(self, columns: Distributions, weights: np.ndarray | None = None) -> None:
        listed = [1.0] * len(columns) if weights is None else weights.tolist()
        if not self.parts:
            self._values = self._start(columns.counts.shape[1:])
        self.parts += len(columns)
        if columns.standard is not None:
            for weight, standard in zip(listed, columns.standard, strict=True):
                self._values[0] += standard if weight == 1 else weight * standard
            return
        counts = np.ascontiguousarray(columns.counts)
        for weight, run in _runs(listed):
            self._fold(counts[run], columns.size, weight, self._values)

    def finish(self, node: int = 0, is_exact: bool = False) -> Distributions:
        columns = Distributions.counted(np.array([node]), self._values, _TIE, self._combiner.is_direct)
        if not self._combiner.iterates:
            return columns
        counts = [self._iterated(columns.counts[:, [way]], is_exact) for way in range(self._values.shape[1])]
        return Distributions(columns.nodes, np.concatenate(counts, axis=1), columns.size, None)

    def _start(self, shape: tuple[int, ...]) -> np.ndarray:
        values = np.zeros((len(self._functions), *shape))
        for name, each in zip(self._functions, values, strict=True):
            if COMBINERS[name].largest:
                each.fill(-np.inf)
        return values

    def _fold(self, counts: np.ndarray, size: int, weight: float, values: np.ndarray) -> None:
        for name, combined in zip(self._functions, values, strict=True):
            combine_levels(counts, _terms(name, size, weight), COMBINERS[name].largest, combined)

    def _iterated(self, counts: np.ndarray, is_exact: bool) -> np.ndarray:
        """The iterated combination (§1.10.6), from counts[function, 1, row] to Fisher's [1, 1, row].

        Each function is applied to all three columns again, until their observed p lie within 2 √(p(1 −
        p)/B).
        """
        size, trace = counts.shape[2], []
        while True:
            p = p_values(counts[:, 0, 0], size, is_exact)
            trace.append(p.tolist())
            error = np.sqrt(p.mean() * (1 - p.mean()) / self._permutations)
            if p.max() - p.min() <= 2 * error or len(trace) == MOST_ROUNDS:
                self.traces.append(trace)
                return counts[:1]
            values = self._start(counts.shape[1:])
            self._fold(np.ascontiguousarray(counts), size, 1.0, values)
            counts = Distributions.counted(np.arange(len(values)), values, _TIE, False).counts


def _runs(keys: Iterable[float]) -> Iterator[tuple[float, slice]]:
    start = 0
    for key, alike in itertools.groupby(keys):
        stop = start + len(list(alike))
        yield key, slice(start, stop)
        start = stop


class TreeCombination:
    """Combines a stream of columns into their parents', holding one unfinished parent at a time."""

    def __init__(self, name: str, permutations: int, is_exact: bool) -> None:
        self._new = functools.partial(Combination, name, permutations)
        self._is_exact = is_exact
        self.traces: list[list[list[float]]] = []  # of the last, and so the highest, combination

    def combine_tier(self, stream: Iterable[Distributions], tier: Tier) -> Iterator[Distributions]:
        if tier.is_straight:  # each node is its own parent's only child, under the same number
            yield from stream
            return
        combination, parent = self._new(), -1
        for columns in stream:
            parents, alone = tier.parents[columns.nodes], tier.is_only_child[columns.nodes]
            for _, run in _runs(np.where(alone, -1, parents).tolist()):
                if combination.parts and parents[run.start] != parent:
                    yield self._finished(combination, parent)
                    combination = self._new()
                if alone[run.start]:
                    yield columns[run].as_nodes(parents[run])
                else:
                    parent = int(parents[run.start])
                    combination.add(columns[run], tier.weights[columns.nodes[run]])
        if combination.parts:
            yield self._finished(combination, parent)

    def _finished(self, combination: Combination, parent: int) -> Distributions:
        columns = combination.finish(parent, self._is_exact)
        self.traces = combination.traces
        return columns
