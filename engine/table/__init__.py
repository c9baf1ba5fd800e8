"""Cells, columns and the typed table."""

from engine.table.cells.meaning import KIND_NAMES, Kind
from engine.table.column import Column
from engine.table.table import Table, unused_name

__all__ = ["KIND_NAMES", "Column", "Kind", "Table", "unused_name"]
