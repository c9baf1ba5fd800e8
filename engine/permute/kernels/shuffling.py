"""Kernels that produce permutations.

A permutation is a row of `order`: position p receives unit order[p], and row 0 is the observed data.
`slots` lists the positions block by block, and block k is slots[edges[k]:edges[k + 1]]. Every row has its
own random stream, so it is the same however the rows are cut into tasks.
"""

import numpy as np

from engine.permute.compiler import inner, kernel
from engine.permute.kernels.random_streams import STEP, below, row_stream

_SIDE_BY_SIDE = 32  # rows whose random numbers are made at once
_SHORT_ROW = 500  # positions; so many longer rows crowd each other out of the processor's cache


@inner
def _shuffle_start(
    row: np.ndarray, slots: np.ndarray, start: int, settled: int, stop: int, state: np.uint64
) -> np.uint64:
    """Fill slots[start:settled] with a random draw from slots[start:stop]."""
    for slot in range(start, settled):
        state += STEP
        here, there = slots[np.uint64(slot)], slots[np.uint64(slot) + below(state, stop - slot)]
        row[here], row[there] = row[there], row[here]
    return state


@inner
def _shuffle_starts(
    rows: np.ndarray,
    slots: np.ndarray,
    start: int,
    settled: int,
    stop: int,
    states: np.ndarray,
    picks: np.ndarray,
) -> None:
    """The same for several rows, each with its own state."""
    for slot in range(np.uint64(start), np.uint64(settled)):
        for at in range(_SIDE_BY_SIDE):
            states[at] += STEP
            picks[at] = slot + below(states[at], np.uint64(stop) - slot)
        here = slots[slot]
        for at in range(len(rows)):
            there = slots[picks[at]]
            rows[at, here], rows[at, there] = rows[at, there], rows[at, here]


@inner
def _reset(row: np.ndarray) -> None:
    for position in range(len(row)):
        row[position] = position


@kernel
def shuffle(
    order: np.ndarray, first: int, key: np.uint64, slots: np.ndarray, edges: np.ndarray, settled: np.ndarray
) -> None:
    """Classic step 2 for PIP, NPIP, PCSP and residuals: a Fisher–Yates shuffle within each block.

    Fills order[b, position] with permutations first, first + 1... Slots from settled[k] on are alike, and
    take what is left (Corain and Salmaso, §1.10.5).
    """
    streams, picks = np.empty(_SIDE_BY_SIDE, np.uint64), np.empty(_SIDE_BY_SIDE, np.uint32)
    together = _SIDE_BY_SIDE if len(slots) <= _SHORT_ROW else 1
    for start in range(0, len(order), together):
        rows = order[start : start + together]
        for at in range(len(rows)):
            _reset(rows[at])
            streams[at] = row_stream(key, first + start + at)
        for block in range(len(settled)):
            span = edges[block], settled[block], edges[block + 1]
            if together == 1:
                streams[0] = _shuffle_start(rows[0], slots, *span, streams[0])
            else:
                _shuffle_starts(rows, slots, *span, streams, picks)
    if first == 0:
        _reset(order[0])


@kernel
def swap_in_step(
    order: np.ndarray, first: int, key: np.uint64, shared: np.uint64, slots: np.ndarray, edges: np.ndarray
) -> None:
    """Classic step 2 for PUSP: unconstrained synchronised permutations (Corain and Salmaso, §1.10.5).

    Fills order[b, position]. The halves of each block, of n units each, swap k units with probability C(n,
    k)² / C(2n, n). k comes from `shared`, and which units from `key`.
    """
    for index in range(len(order)):
        row = order[index]
        _reset(row)
        if first + index == 0:
            continue
        state, common = row_stream(key, first + index), row_stream(shared, first + index)
        for block in range(len(edges) - 1):
            start, stop = edges[block], edges[block + 1]
            half = (stop - start) // 2
            # A hypergeometric count makes every split equally likely.
            swaps = 0
            for drawn in range(half):
                common += STEP
                swaps += int(below(common, 2 * half - drawn) < np.uint64(half - swaps))
            state = _shuffle_start(row, slots, start, start + swaps, start + half, state)
            state = _shuffle_start(row, slots, start + half, start + half + swaps, stop, state)
            for slot in range(start, start + swaps):
                here, there = slots[slot], slots[slot + half]
                row[here], row[there] = row[there], row[here]


@kernel
def enumerate_splits(
    order: np.ndarray, first: int, slots: np.ndarray, edges: np.ndarray, cells: np.ndarray, splits: np.ndarray
) -> None:
    """Classic step 2 for an exact test: order[b, position] is the distinct permutation number first + b.

    Block k has splits[k] = N! / Π n! of them, over its cells' sizes n. A cell is a run of slots that are
    alike; cells[slot] is where that slot's cell ends.
    """
    free = np.empty(len(slots), np.int64)
    for index in range(len(order)):
        rest = first + index
        for block in range(len(splits)):
            start, stop = edges[block], edges[block + 1]
            ways, number = splits[block], rest % splits[block]
            rest //= ways
            for slot in range(start, stop):
                free[slot] = cells[slot] - slot
            for slot in range(start, stop):
                cell = start
                while number >= ways * free[cell] // (stop - slot):
                    number -= ways * free[cell] // (stop - slot)
                    cell = cells[cell]
                ways = ways * free[cell] // (stop - slot)
                order[index, slots[cells[cell] - free[cell]]] = slots[slot]
                free[cell] -= 1
