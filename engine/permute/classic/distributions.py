"""Permutation distributions, several at a time."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.permute.kernels.counting import count_rows


@dataclass(frozen=True, eq=False)
class Distributions:
    """Arrays are indexed by column, direction and row. Row 0 is the observed data.

    For a pair, direction 0 says that its first group is better. The global test has one direction.
    """

    nodes: np.ndarray  # which node of the tree each column belongs to
    counts: np.ndarray  # of rows at least as large
    size: int  # of the table that was counted; draws from it have more rows
    standard: np.ndarray | None  # the statistics over their spread, for direct combination only

    @classmethod
    def counted(cls, nodes: np.ndarray, values: np.ndarray, tie: float, direct: bool) -> Distributions:
        counts = np.empty(values.shape, np.uint32)
        count_rows(values, np.full(len(values), tie), counts)
        return cls(nodes, counts, values.shape[2], standardised(values) if direct else None)

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, index: slice | np.ndarray | tuple[slice, slice]) -> Distributions:
        nodes = self.nodes[index[0] if isinstance(index, tuple) else index]
        standard = None if self.standard is None else self.standard[index]
        return Distributions(nodes, self.counts[index], self.size, standard)

    def as_nodes(self, nodes: np.ndarray) -> Distributions:
        return Distributions(nodes, self.counts, self.size, self.standard)

    def drawn(self, rows: np.ndarray | None) -> Distributions:
        if rows is None:
            return self
        standard = None if self.standard is None else self.standard.take(rows, axis=2)
        return replace(self, counts=self.counts.take(rows, axis=2), standard=standard)


def standardised(values: np.ndarray, scales: np.ndarray | None = None) -> np.ndarray:
    """T/s for the direct combination, by [column, direction, row] (Corain and Salmaso, §1.8.2).

    s is each column's standard deviation, or its entry in `scales` where that is above 0.
    """
    spread = values.std(axis=2, keepdims=True)
    if scales is not None:
        spread = np.where(scales[:, None, None] > 0, scales[:, None, None], spread)
    # What is left of statistics that cancel is rounding.
    return values / np.where(spread > 1e-11, spread, np.inf)


def p_values(counts: np.ndarray, size: int, is_exact: bool) -> np.ndarray:
    """Step 3: λ = (count − ½) / rows, or count / rows if the rows are all the distinct permutations."""
    return (counts - (0.0 if is_exact else 0.5)) / size
