"""Counts that show a design before it is run."""

import numpy as np

from engine.common.limits import MAX_GROUPS
from engine.planning.rows import crossed
from engine.presentation.tables import COUNT, TEXT, Cell, ResultTable
from engine.table import Table

_MOST_ROWS, _MOST_LABELS = 300, 20_000


def group_sizes(table: Table, group: str) -> ResultTable:
    if (count := table.column(group).count_distinct()) > _MOST_LABELS:
        return ResultTable([(group, TEXT), ("Rows", COUNT)], [(f"{count:,} different values", "")])
    codes, labels = table.column(group).labels()
    sizes = np.bincount(codes[(codes >= 0) & ~table.excluded], minlength=len(labels)).tolist()
    return ResultTable([(group, TEXT), ("Rows", COUNT)], list(zip(labels, sizes, strict=True))[:_MOST_ROWS])


def counts_by_cell(table: Table, group: str, factors: list[str]) -> ResultTable:
    """Rows of each group, for the first combinations of the factors."""
    groups, labels = table.column(group).labels()
    factors = [name for name in factors if table.column(name).count_distinct() <= _MOST_LABELS]
    if not factors or len(labels) > MAX_GROUPS:
        return group_sizes(table, group)
    coded = [table.column(name).labels() for name in factors]
    rows = np.flatnonzero(
        ~table.excluded & (groups >= 0) & np.all([codes >= 0 for codes, _ in coded], axis=0)
    )
    columns = [(" · ".join(factors), TEXT), *((label, COUNT) for label in labels)]
    if not len(rows):
        return ResultTable(columns, [])
    cells = crossed(*(codes[rows] for codes, _ in coded))
    if len(factors) > 1 and cells.max() + 1 == len(rows):
        # As in a Latin square, where each factor is balanced by itself.
        parts = {name: counts_by_cell(table, group, [name]).rows for name in factors}
        named = [[f"{name} {level}", *counts] for name, each in parts.items() for level, *counts in each]
        return ResultTable([("Block", TEXT), *columns[1:]], named)
    first = rows[np.unique(cells, return_index=True)[1][:_MOST_ROWS]]
    counts, is_shown = np.zeros((len(first), len(labels)), int), cells < len(first)
    np.add.at(counts, (cells[is_shown], groups[rows[is_shown]]), 1)
    names: list[Cell] = [" · ".join(levels[codes[row]] for codes, levels in coded) for row in first]
    return ResultTable(columns, [[name, *each] for name, each in zip(names, counts.tolist(), strict=True)])
