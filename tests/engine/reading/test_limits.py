"""Tables past a limit, and small workbooks that would fill the memory."""

import pytest

from engine.common import limits
from engine.common.messages import InputError
from engine.reading import delimited
from tests.engine.reading.helpers import (
    PLAIN_CONTENTS,
    PLAIN_ROWS,
    contents,
    ods,
    ods_cell,
    ods_row,
    raw_xlsx,
    xlsx,
)


@pytest.fixture
def never_unpacked(monkeypatch):
    """The refusal must come before the costly step."""

    def fail(*_):
        raise SystemExit("the table was unpacked")

    monkeypatch.setattr(delimited, "build_grid", fail)
    monkeypatch.setattr("python_calamine.CalamineWorkbook.get_sheet_by_name", fail)


def repeated(value, rows, columns):
    return ods_row(ods_cell(value, f'table:number-columns-repeated="{columns}"'), repeated=rows)


def shared_text_rows(count):
    return "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, count))


TOO_LARGE = {
    "long text": (lambda: "G,y\n" + "A,1\n" * 1_001_000, "1,000,000 rows"),
    "wide text": (lambda: ("1," * 20_000 + "1\n") * 3, "20,000 columns"),
    "scattered cells": (
        lambda: xlsx([], lambda sheet: [sheet.cell(at, at, 1) for at in range(1, 8_000)]),
        "50,000,000 cells",
    ),
    "cells without places": (lambda: raw_xlsx(f"<row>{'<c><v>1</v></c>' * 20_001}</row>"), "20,000 columns"),
    "one text in many cells": (lambda: raw_xlsx(shared_text_rows(70_000), ["x" * 32_000]), "2 GB"),
    "repeated rows": (lambda: ods(repeated(1, 10**9, 2)), "1,000,000 rows"),
    "repeated cells": (lambda: ods(repeated(1, 900_000, 900)), "50,000,000 cells"),
    "many sheets": (lambda: ods(*[repeated(1, 40_000, 1_000)] * 2), "50,000,000 cells"),
    "repeated text": (lambda: ods(repeated("x" * 30_000, 10_000, 10)), "2 GB"),
    "repeated spaces": (lambda: ods(repeated('<text:s text:c="3000000000"/>', 1, 1)), "2 GB"),
}


@pytest.mark.parametrize("case", TOO_LARGE)
@pytest.mark.usefixtures("never_unpacked")
def test_the_limit_is_named(read, case):
    make, limit = TOO_LARGE[case]
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read(make())


@pytest.mark.usefixtures("never_unpacked")
def test_a_workbook_may_not_expand_without_bound(read, monkeypatch):
    monkeypatch.setattr(limits, "_HARMLESS_BYTES", 1_000_000)
    with pytest.raises(InputError, match="200 times its own size"):
        read(raw_xlsx("<row/>" * 1_000_000))


def test_the_limit_on_rows_is_exact(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    assert read("Title\nG,y\n" + "A,1\nB,2\n" * 2).row_count == 4
    with pytest.raises(InputError, match="4 rows"):
        read("G,y\n" + "A,1\nB,2\n" * 2 + "A,3\n")


def test_empty_lines_do_not_count(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    assert read("G,y\nA,1\nB,2\n" + ",\n" * 1_000).row_count == 2


def test_formatted_empty_cells_do_not_count(read):
    book = xlsx(PLAIN_ROWS, lambda sheet: setattr(sheet.cell(1_048_576, 16_384), "number_format", "0%"))
    assert contents(read(book)) == PLAIN_CONTENTS
