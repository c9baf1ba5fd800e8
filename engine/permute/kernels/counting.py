"""Kernels that turn statistics into counts of rows at least as large, and counts into combined statistics.

A column is sorted on a coarse integer key in two counting passes, which serves both directions. Only rows
whose keys touch are then compared by value, so neither ties nor outliers make the work quadratic.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.permute.compiler import inner, kernel
from engine.permute.kernels.lanes import WIDTH, filled, lane_of, larger, load, smaller

_ROW_BITS = np.uint64(32)
_ROW_MASK = np.uint64(0xFFFFFFFF)


class _Scratch(NamedTuple):
    keyed: np.ndarray  # key in the upper half, row in the lower
    partly_sorted: np.ndarray
    tallies: np.ndarray  # for the key's lower and upper digit
    run_values: np.ndarray
    run_rows: np.ndarray
    digit_bits: np.uint64


@inner
def _range_without_gaps(values: np.ndarray) -> tuple[float, float]:
    """The smallest and largest value, once each undefined one has become "no difference"."""
    low = high = values[0]
    lows, highs, totals, bundles = filled(low), filled(high), filled(0.0), len(values) // WIDTH
    for bundle in range(bundles):
        some = load(values, bundle)
        lows, highs, totals = smaller(some, lows), larger(some, highs), totals + some
    has_gaps = False
    for lane in range(WIDTH):
        low, high = min(low, lane_of(lows, lane)), max(high, lane_of(highs, lane))
        has_gaps |= np.isnan(lane_of(totals, lane))
    for row in range(0 if has_gaps else bundles * WIDTH, len(values)):
        value = values[row]
        if not low <= value <= high:
            if np.isnan(value):
                value = values[row] = 0.0
            low, high = min(low, value), max(high, value)
    return low, high


@inner
def _sort_by_key(values: np.ndarray, low: float, scale: float, scratch: _Scratch) -> None:
    keyed, partly, bits = scratch.keyed, scratch.partly_sorted, scratch.digit_bits
    lower, upper = scratch.tallies[0], scratch.tallies[1]
    mask = np.uint64(len(lower) - 1)
    for digit in range(len(lower)):
        lower[digit] = upper[digit] = 0
    for row in range(len(values)):
        keyed[row] = np.uint64(np.uint32(np.int32((values[row] - low) * scale))) << _ROW_BITS | np.uint64(row)
    for row in range(len(values)):
        key = keyed[row] >> _ROW_BITS
        lower[key & mask] += 1
        upper[key >> bits] += 1
    lower_start = upper_start = 0
    for digit in range(len(lower)):
        lower[digit], lower_start = lower_start, lower_start + lower[digit]
        upper[digit], upper_start = upper_start, upper_start + upper[digit]
    for index in range(len(values)):
        item = keyed[index]
        bucket = (item >> _ROW_BITS) & mask
        place = lower[bucket]
        lower[bucket], partly[place] = place + 1, item
    for index in range(len(values)):
        item = partly[index]
        bucket = item >> (_ROW_BITS + bits)
        place = upper[bucket]
        upper[bucket], keyed[place] = place + 1, item


@inner
def _shell_sort(values: np.ndarray, rows: np.ndarray, size: int) -> None:
    gap = 1
    while gap < size // 9:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, size):
            value, row, place = values[index], rows[index], index
            while place >= gap and values[place - gap] > value:
                values[place], rows[place] = values[place - gap], rows[place - gap]
                place -= gap
            values[place], rows[place] = value, row
        gap //= 3


@inner
def _count_run(
    values: np.ndarray, start: int, stop: int, tolerance: float, scratch: _Scratch, counts: np.ndarray
) -> None:
    """Settle the sorted places start..stop, whose keys are too close to tell apart."""
    run, rows, size = scratch.run_values, scratch.run_rows, stop - start
    low, high = np.inf, -np.inf
    for index in range(size):
        rows[index] = scratch.keyed[np.uint64(start + index)] & _ROW_MASK
        run[index] = value = values[rows[index]]
        low, high = min(low, value), max(high, value)
    if high - low <= tolerance * max(1.0, abs(high)):
        for index in range(size):
            row = rows[np.uint64(index)]
            counts[0, row], counts[1, row] = len(values) - start, stop
        return
    _shell_sort(run, rows, size)
    # Each value ties with those near itself. A chain of near neighbours could swallow a dense column.
    first = last = 0
    for index in range(size):
        value, row = run[index], rows[np.uint64(index)]
        margin = tolerance * max(1.0, abs(value))
        while run[first] < value - margin:
            first += 1
        while last < size and run[last] <= value + margin:
            last += 1
        counts[0, row], counts[1, row] = len(values) - start - first, start + last


@inner
def _count_column(values: np.ndarray, tolerance: float, scratch: _Scratch, counts: np.ndarray) -> None:
    """counts[0] gets the number of rows at least as large as each, and counts[1] those at most as large."""
    size, keyed = len(values), scratch.keyed
    low, high = (0.0, 0.0) if np.isnan(values[0]) else _range_without_gaps(values)
    if high - low <= tolerance:
        for row in range(size):
            counts[0, row] = counts[1, row] = size
        return
    scale = (scratch.tallies.shape[1] ** 2 - 1) / (high - low)
    touching = np.uint64(1 + min(scale * tolerance * max(1.0, -low, high), 2.0**32))
    _sort_by_key(values, low, scale, scratch)
    # Most keys touch no other. These two loops have no branch, which would be guessed wrong for the rest.
    at_least, at_most = counts[0], counts[1]
    near, found = scratch.partly_sorted, np.uint64(0)  # the places whose key touches the one before
    at_least[keyed[0] & _ROW_MASK], before = size, keyed[0] >> _ROW_BITS
    for place in range(np.uint64(1), np.uint64(size)):
        item = keyed[place]
        at_least[item & _ROW_MASK], near[found] = np.uint64(size) - place, place
        found += np.uint64((item >> _ROW_BITS) - before <= touching)
        before = item >> _ROW_BITS
    for row in range(size):
        at_most[row] = size + 1 - at_least[row]
    index = 0
    while index < found:
        start: Any = np.int64(near[index]) - 1
        stop = start + 1
        while index < found and near[index] == stop:
            index, stop = index + 1, stop + 1
        _count_run(values, start, stop, tolerance, scratch, counts)


@kernel
def count_rows(values: np.ndarray, tolerances: np.ndarray, counts: np.ndarray) -> None:
    """Classic step 3: counts[column, direction, b] = #{rows ≥ row b} in values[column, direction, row].

    The level is λ = (count − ½) / rows (Corain and Salmaso, §1.6). Values within tolerances[column] tie. If
    `counts` has a direction more than `values`, the reverse statistic is the negative. A column whose
    observed value is undefined counts as constant.
    """
    size = values.shape[2]
    digit_bits = min(15, int(np.log2(size) + 9) // 2)
    scratch = _Scratch(
        np.empty(size, np.uint64),
        np.empty(size, np.uint64),
        np.empty((2, 1 << digit_bits), np.uint32),
        np.empty(size),
        np.empty(size, np.uint32),
        np.uint64(digit_bits),
    )
    mirrored = counts.shape[1] > values.shape[1]
    both = np.empty((2, size), np.uint32)
    for column in range(len(counts)):
        for direction in range(values.shape[1]):
            target = counts[column] if mirrored else both
            own = np.ascontiguousarray(values[column, direction])
            _count_column(own, tolerances[column], scratch, target)
            if not mirrored:
                for row in range(size):
                    counts[column, direction, row] = both[0, row]


@kernel
def combine_levels(counts: np.ndarray, terms: np.ndarray, largest: bool, combined: np.ndarray) -> None:
    """Classic step 4: adds terms[counts[column, direction, row]] to combined[direction, row].

    With `largest` it keeps the largest term instead. terms[count] is the combining function's term for that
    level (Corain and Salmaso, §1.10.6).
    """
    fours = 0 if largest else len(counts) // 4 * 4  # four at a time, in the same order, is quicker
    for direction in range(len(combined)):
        target = combined[direction]
        for column in range(0, fours, 4):
            a, b = counts[column, direction], counts[column + 1, direction]
            c, d = counts[column + 2, direction], counts[column + 3, direction]
            for row in range(len(target)):
                target[row] = target[row] + terms[a[row]] + terms[b[row]] + terms[c[row]] + terms[d[row]]
        for column in range(fours, len(counts)):
            source = counts[column, direction]
            if largest:
                for row in range(len(target)):
                    target[row] = max(target[row], terms[source[row]])
            else:
                for row in range(len(target)):
                    target[row] += terms[source[row]]


@kernel
def min_p_counts(smallest: np.ndarray, observed: np.ndarray, out: np.ndarray) -> None:
    """The min-p adjustment: out[column, direction] = #{rows whose smallest count ≤ the observed one}.

    `smallest` is [direction, row], and `observed` is shaped like `out` (Corain and Salmaso, §1.6).
    """
    for direction in range(len(smallest)):
        rows = np.zeros(smallest.shape[1] + 1, np.uint32)
        for count in smallest[direction]:
            rows[count] += 1
        for count in range(1, len(rows)):
            rows[count] += rows[count - 1]
        for column in range(len(observed)):
            out[column, direction] = rows[observed[column, direction]]
