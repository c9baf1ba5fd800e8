"""The options that say how to read the data, and the table that they give."""

import re
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from engine.cli.arguments import SEVERAL, column_and_value
from engine.common.messages import InputError
from engine.reading import LAYOUTS, REPEATS, Expected, ReadOptions, read_table
from engine.reading.layouts.evidence import is_among
from engine.reading.next_file import read_like
from engine.reading.options import EMPTY_LABELS, GROUP_PARTS
from engine.table import Column, Kind, Table
from engine.table.cells.detection_limits import BELOW_LIMIT
from engine.table.cells.numbers import parse

_OPTIONS = tuple(each.name for each in fields(ReadOptions) if each.name not in ("group_name", "expected"))


def add_reading_options(group: Any) -> None:
    shapes = "; ".join(f"{name}: {shape}" for name, shape in LAYOUTS.items())
    group.add_argument("--layout", choices=list(LAYOUTS), type=str.lower, metavar="LAYOUT", help=shapes)
    group.add_argument("--variable", metavar="COL", help="in a long table, names what was measured")
    group.add_argument(
        "--value", metavar="COL", help="in a long table, holds the values; else a name for them"
    )
    group.add_argument("--repeats", choices=list(REPEATS), help="for several values of one unit and variable")
    group.add_argument("--group-part", choices=list(GROUP_PARTS), help='of a name such as "Taste [Oat]"')
    group.add_argument(
        "--empty-labels", choices=list(EMPTY_LABELS), help="under a label that is written once"
    )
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
        "--below-limit", choices=list(BELOW_LIMIT), help="what <0.01 counts as; >500 then counts as 500"
    )
    group.add_argument(
        "--unreadable-as-gap", **SEVERAL, help="treat the unreadable cells of these columns as gaps"
    )


def has_reading_options(options: Namespace) -> bool:
    """Those that only a file can take. A project's table can still be given a rule for limits."""
    return any(getattr(options, name) not in (None, []) for name in _OPTIONS if name != "below_limit")


def table_from(path: Path, options: Namespace, like: Table | None = None) -> Table:
    """From the sheet and in the layout of `like`, unless the options give others."""
    given = {name: value for name in _OPTIONS if (value := getattr(options, name)) not in (None, [])}
    told = ReadOptions(expected=_expected(options), **given)
    return read_like(path, like, told) if like else read_table(path, told)


def _expected(options: Namespace) -> Expected:
    def columns(*names: str) -> tuple[str, ...]:
        values = (getattr(options, name, None) or [] for name in names)
        return tuple(text for value in values for text in ([value] if isinstance(value, str) else value))

    def before_sign(*names: str) -> tuple[str, ...]:
        return tuple(re.sub(r"\s*[<>]?=[^=]*$", "", text) for text in columns(*names))

    return Expected(
        options.group or "",
        columns("higher", "lower", "show") + before_sign("target"),
        columns("block", "stratum", "subject", "time", "cross", "across"),
        columns("covariate") + before_sign("require", "scale"),
        options.time or "",
    )


def with_declared_types(table: Table, options: Namespace) -> Table:
    for text in options.levels:
        column, levels = column_and_value(table, text, "--levels", "Taste=Poor<Fair<Good")
        if "<" not in levels:
            raise InputError(
                f'--levels "{text}" needs at least two levels, lowest first, with < between them.'
            )
        table = _replaced(table, column.as_kind(Kind.ORDERED, levels.split("<")))
    for column in table.columns:
        if is_among(column.name, options.show):
            table = _replaced(table, column.with_times_read(with_dates=True))
    if options.below_limit:
        table = replace(
            table, columns=tuple(each.with_below_limit(options.below_limit) for each in table.columns)
        )
    for name in options.unreadable_as_gap:
        column = table.column(name)
        if column.kind is Kind.CATEGORY and any(map(parse, column.distinct_texts())):
            column = column.as_kind(Kind.NUMBER)
        table = _replaced(table, column.unreadable_as_gaps())
    return table


def _replaced(table: Table, column: Column) -> Table:
    return table.with_column(table.names.index(column.name), column)
