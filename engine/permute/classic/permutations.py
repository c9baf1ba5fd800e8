"""The permutations of one comparison: all the distinct ones if they are few, and otherwise random ones."""

import itertools
import math
import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.methods.strategies import STRATEGIES
from engine.permute.kernels import shuffling
from engine.permute.kernels.random_streams import stream_key
from engine.planning.classic.cost import KEPT_ENTRIES
from engine.planning.classic.strata import Stratum

_SHUFFLES, _DRAWS, _SWAP_COUNTS, _UNIT_ORDER = range(4)


@dataclass(frozen=True, eq=False)
class Layout:
    """Positions, group by group. Those of a block are slots[edges[k]:edges[k + 1]]."""

    members: np.ndarray  # the stratum's unit at each position
    spans: dict[int, tuple[int, int]]
    slots: np.ndarray
    edges: np.ndarray
    cells: np.ndarray  # for each slot, where its run of alike slots ends
    last_group: int  # the largest: it takes what the others leave

    @classmethod
    def of(cls, stratum: Stratum, groups: list[int], alike: bool, unit_order: np.ndarray | None) -> "Layout":
        parts = sorted(((group, stratum.units_of[group]) for group in groups), key=lambda part: len(part[1]))
        members, sizes = np.concatenate([part for _, part in parts]), [len(part) for _, part in parts]
        if unit_order is not None:
            members = unit_order[members]
        ends = itertools.accumulate(sizes)
        spans = {group: (end - len(part), end) for (group, part), end in zip(parts, ends, strict=True)}
        slots = stratum.block[members].argsort(kind="stable")
        block = stratum.block[members[slots]]
        edges = np.concatenate([[0], (block[1:] != block[:-1]).nonzero()[0] + 1, [len(block)]])
        cell = block * len(parts) + np.arange(len(parts)).repeat(sizes)[slots]
        cells = cell.searchsorted(cell, "right") if alike else np.arange(1, len(cell) + 1)
        return cls(members, spans, slots.astype(np.uint32), edges, cells, parts[-1][0])

    def block_splits(self, most: int) -> list[int] | None:
        """Each block's number of distinct permutations, or None if their product is above `most`."""
        splits, total = [], 1
        for start, stop in zip(self.edges[:-1].tolist(), self.edges[1:].tolist(), strict=True):
            ways = 1
            while start < stop:
                size = int(self.cells[start]) - start
                if min(size, stop - start - size) > most.bit_length():
                    return None
                ways *= math.comb(stop - start, size)
                if total * ways > most:
                    return None
                start += size
            splits.append(ways)
            total *= ways
        return splits


class Permutations:
    """Step 2: a table of [row, position], by one of the strategies of Corain and Salmaso, §1.10.5.

    Row 0 is the observed data. `groups` are those whose units move.
    """

    def __init__(self, stratum: Stratum, groups: list[int], strategy: str, wanted: int, seed: int) -> None:
        self._seed, self._wanted, self._stratum = seed, wanted, stratum.index
        self._in_step = strategy == "pusp"
        self._identity = (stratum.index, *(() if STRATEGIES[strategy].shared else groups))
        unit_order = _random_unit_order(stratum, seed) if strategy == "pcsp" else None
        self.layout = Layout.of(stratum, groups, stratum.has_alike_units, unit_order)
        self._splits = self.layout.block_splits(wanted)
        self.is_exact = self._splits is not None
        self.size = wanted + 1 if self._splits is None else math.prod(self._splits)
        self.entries = self.size * len(self.layout.members)
        self._key = stream_key(seed, _SHUFFLES, *self._identity)
        self._table: np.ndarray | None = None

    def keep(self) -> None:
        """Holds the whole table, so that it is made only once."""
        if self._table is None:
            self._table = self.rows(0, self.size)

    def rows(self, start: int, stop: int) -> np.ndarray:
        if self._table is not None:
            return self._table[start:stop]
        layout = self.layout
        order = np.empty((stop - start, len(layout.members)), np.uint32)
        if self._splits is not None:
            splits = np.array(self._splits, np.int64)
            shuffling.enumerate_splits(order, start, layout.slots, layout.edges, layout.cells, splits)
        elif self._in_step:
            self._swap_in_step(order, start)
        else:
            last_cells = layout.cells.searchsorted(layout.edges[1:])
            shuffling.shuffle(order, start, self._key, layout.slots, layout.edges, last_cells)
        return order

    @cached_property
    def draws(self) -> np.ndarray | None:
        """The rows of an exact table that stand for the observed data and B random permutations."""
        if not self.is_exact:
            return None
        if not self._in_step:
            bits = np.random.PCG64(int(stream_key(self._seed, _DRAWS, *self._identity)))
            return np.append(0, (bits.random_raw(self._wanted) % np.uint64(self.size)).astype(np.intp))
        swapped = np.empty((self._wanted + 1, len(self.layout.members)), np.uint32)
        self._swap_in_step(swapped, 0)
        known, drawn = (_first_half_as_bits(order) for order in (self.rows(0, self.size), swapped))
        rising = np.argsort(known)
        return rising[np.searchsorted(known, drawn, sorter=rising)]

    def _swap_in_step(self, order: np.ndarray, start: int) -> None:
        shared = stream_key(self._seed, _SWAP_COUNTS, self._stratum)
        shuffling.swap_in_step(order, start, self._key, shared, self.layout.slots, self.layout.edges)


def _first_half_as_bits(order: np.ndarray) -> np.ndarray:
    return (np.uint64(1) << order[:, : order.shape[1] // 2].astype(np.uint64)).sum(axis=1)


def _random_unit_order(stratum: Stratum, seed: int) -> np.ndarray:
    bits = np.random.PCG64(int(stream_key(seed, _UNIT_ORDER, stratum.index)))
    return np.lexsort([bits.random_raw(len(stratum.group)), stratum.block, stratum.group])


class PermutationStore:
    """Hands out permutations, and keeps those that all pairs share while there is room."""

    def __init__(self, strategy: str, wanted: int, seed: int) -> None:
        self._strategy, self._wanted, self._seed = strategy, wanted, seed
        self._shared: dict[int, Permutations] = {}
        self._room = KEPT_ENTRIES
        self._lock = threading.Lock()

    def of(self, stratum: Stratum, pair: tuple[int, int] | None) -> Permutations:
        """For a pair, or for the global test."""
        if not STRATEGIES[self._strategy].all_groups:
            groups, strategy = (list(pair), self._strategy) if pair else (stratum.groups, "npip")
            return Permutations(stratum, groups, strategy, self._wanted, self._seed)
        with self._lock:
            if stratum.index not in self._shared:
                shared = Permutations(stratum, stratum.groups, self._strategy, self._wanted, self._seed)
                if shared.entries <= self._room:
                    self._room -= shared.entries
                    shared.keep()
                self._shared[stratum.index] = shared
            return self._shared[stratum.index]
