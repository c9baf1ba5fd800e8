"""How the columns that sort the rows into classes lie against the groups."""

from collections.abc import Sequence

import numpy as np

from engine.common.messages import InputError
from engine.planning.directions import guess_direction
from engine.planning.label_columns import (
    class_codes,
    has_a_quota,
    is_set_by_design,
    looks_like_label,
    numbers_the_rows,
)
from engine.planning.rows import crossed, distinct_within
from engine.study import CROSS
from engine.table import Column, Kind, Table
from engine.table.column_names import (
    BLOCKS,
    TIMES,
    is_named,
    name_words,
    population_noun,
    vocabulary,
)

PEOPLE = vocabulary("subject participant respondent patient")
_FIELD_WORDS = vocabulary(
    "variety cultivar genotype gen entry hybrid clone accession sorte variété variedad yield lodging "
    "heading harvest plot ertrag rendement rendimiento"
)
_MOST_COLUMNS = 200


def group_codes(table: Table, names: Sequence[str]) -> np.ndarray:
    return crossed(*(table.column(name).labels()[0] + 1 for name in names))


def is_block_name(name: str) -> bool:
    return is_named(name, BLOCKS | PEOPLE) or bool(population_noun(name))


class Layout:
    def __init__(self, table: Table, group_columns: Sequence[str]) -> None:
        self.table, self.group = table, CROSS.join(group_columns)
        self.groups = group_codes(table, group_columns)
        self.is_field_trial = any(_FIELD_WORDS.intersection(name_words(name)) for name in table.names)
        columns = table.columns[:_MOST_COLUMNS] + table.columns[_MOST_COLUMNS:][-20:]
        named_blocks = [each.name for each in columns if is_block_name(each.name) and looks_like_label(each)]
        self._plots = group_codes(table, [*group_columns, *named_blocks])
        found = {
            each.name: class_codes(each, table.row_count)
            for each in columns
            if each.name not in (*group_columns, table.layout.get("value")) and self._is_label(each)
        }
        self.factors = {name: codes for name, codes in found.items() if codes is not None}
        self.mixed = [name for name in self.factors if self.mixing(name) > 0.9]
        # Where the file had a row for each person, whatever else that row held only describes the person.
        self.rater = table.layout.get("block", "")
        if self.rater in self.mixed:
            self.mixed = [name for name in self.mixed if not self.adds_nothing(name, [self.rater])]
            self.mixed.append(self.rater)

    def _is_label(self, column: Column) -> bool:
        if looks_like_label(column) or is_named(column.name, TIMES) or population_noun(column.name):
            return True
        if column.name == self.table.layout.get("block"):
            return True
        if column.kind is not Kind.NUMBER:
            return False
        is_factor = self.is_planned(column, self._plots) and not guess_direction(column)
        return is_factor or numbers_the_rows(column, self.groups)

    def is_planned(self, column: Column, cells: np.ndarray) -> bool:
        return (
            is_set_by_design(column, self.groups)
            or is_set_by_design(column, cells)
            or has_a_quota(column, cells)
        )

    def named(self, names: frozenset[str]) -> list[str]:
        return [name for name in self.factors if is_named(name, names)]

    def mixing(self, name: str) -> float:
        """The share of rows whose class holds several groups."""
        codes = self.factors[name]
        return float((distinct_within(codes, self.groups)[codes] > 1).mean())

    def cells(self, *names: str) -> np.ndarray:
        return crossed(self.groups, *(self.factors[name] for name in names))

    def count(self, name: str) -> int:
        return len(np.unique(self.factors[name]))

    def is_balanced(self, name: str, rows: float | None = None) -> bool:
        """Nearly every group is in each class, with so many rows, or with the usual number."""
        sizes = np.bincount(self.cells(name))
        cells = (self.groups.max() + 1) * self.count(name)
        return bool((sizes == (rows or np.median(sizes))).sum() >= 0.8 * cells)

    def is_complete(self, name: str) -> bool:
        sizes = np.bincount(self.cells(name))
        return len(sizes) == (self.groups.max() + 1) * self.count(name) and not np.ptp(sizes)

    def is_within(self, inner: np.ndarray, name: str) -> bool:
        return bool((distinct_within(inner, self.factors[name]) <= 1).all())

    def adds_nothing(self, name: str, others: Sequence[str]) -> bool:
        """The others already tell its class, as a site and a year tell the environment."""
        return bool(others) and self.is_within(crossed(*(self.factors[each] for each in others)), name)

    def time_of(self, unit: np.ndarray) -> str:
        for name in self.named(TIMES):
            try:
                self.table.column(name).times()
            except InputError:
                continue
            counts = np.bincount(times := self.factors[name])
            if distinct_within(unit, times).mean() >= 1.5 and counts[counts > 0].mean() >= 4:
                return name
        return ""
