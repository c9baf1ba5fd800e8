"""The options that say how to read the data, and the table that they give."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from engine.cli.arguments import SEVERAL, column_and_value
from engine.common.messages import InputError
from engine.reading import ReadOptions, read_table
from engine.table import Column, Kind, Table


def add_reading_options(group: Any) -> None:
    group.add_argument("--sheet", help="its name or number")
    group.add_argument("--encoding", help="such as utf-8 or windows-1252")
    group.add_argument("--delimiter", help="comma, semicolon, tab, bar, space or a character")
    group.add_argument("--decimal", help="point or comma")
    group.add_argument("--header-row", type=int, metavar="ROW", help="from 1; 0 for none")
    group.add_argument("--last-row", type=int, metavar="ROW", help="where the data end")
    group.add_argument("--columns", metavar="B:F", help="read only these")
    group.add_argument("--date-order", choices=("dmy", "mdy"), help="day or month first")
    group.add_argument(
        "--gap", **SEVERAL | {"metavar": "TEXT"}, dest="gap_texts", help="more texts that mean a gap"
    )
    group.add_argument(
        "--unreadable-as-gap", **SEVERAL, help="treat the unreadable cells of these columns as gaps"
    )


def has_reading_options(options: Namespace) -> bool:
    return any(getattr(options, each.name) not in (None, []) for each in fields(ReadOptions))


def table_from(path: Path, options: Namespace) -> Table:
    return read_table(
        path, ReadOptions(**{each.name: getattr(options, each.name) for each in fields(ReadOptions)})
    )


def with_declared_types(table: Table, options: Namespace) -> Table:
    for text in options.levels:
        column, levels = column_and_value(table, text, "--levels", "Taste=Poor<Fair<Good")
        if "<" not in levels:
            raise InputError(
                f'--levels "{text}" needs at least two levels, lowest first, with < between them.'
            )
        table = _replaced(table, column.as_kind(Kind.ORDERED, levels.split("<")))
    for name in options.unreadable_as_gap:
        column = table.column(name)
        table = _replaced(table, column.unreadable_as_gaps())
    return table


def _replaced(table: Table, column: Column) -> Table:
    return table.with_column(table.names.index(column.name), column)
