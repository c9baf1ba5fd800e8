"""Spreadsheets, their HTML and XML imitations, SPSS and Stata."""

from datetime import date

import pandas as pd
import pyreadstat
import pytest

from engine.common.messages import InputError
from engine.reading import read_table
from engine.table import Kind, Table
from tests.engine.reading.helpers import (
    PLAIN_CONTENTS,
    PLAIN_ROWS,
    contents,
    note_codes,
    ods,
    ods_cell,
    ods_row,
    raw_xlsx,
    xlsx,
)


def test_the_sheet_with_the_data_is_chosen_unless_another_is_named(read):
    book = xlsx({"Notes": [["Weighed by Jo"]], "Trial": PLAIN_ROWS, "Old": [["G", "z"], ["C", 9], ["D", 8]]})
    assert contents(read(book)) == PLAIN_CONTENTS
    assert note_codes(read(book)) == ["other-sheets"]
    assert read(book, sheet="old").names == read(book, sheet="3").names == ("G", "z")
    with pytest.raises(InputError, match='"Notes", "Trial" and "Old"'):
        read(book, sheet="New")


def test_merged_groups_and_headings_are_spread(read):
    rows = [["G", "Gloss", None, "Grip", None], [None, "Wet", "Dry", "Wet", "Dry"]]
    rows += [["A", 1, 5, 2, 2], [None, 2, 6, 1, 3], ["B", 3, 7, 4, 1]]
    table = read(xlsx(rows, lambda sheet: [sheet.merge_cells(area) for area in ("A1:A2", "B1:C1", "A3:A4")]))
    assert table.names == ("G", "Gloss Wet", "Gloss Dry", "Grip Wet", "Grip Dry")
    assert contents(table)["G"] == ["A", "A", "B"]


def test_stored_numbers_keep_their_value_beside_text_with_a_decimal_comma(read):
    assert contents(read(xlsx([["G", "y"], ["A", 1.234], ["A", "0,5"], ["B", 6]])))["y"] == [1.234, 0.5, 6]


def test_a_formula_gives_its_saved_result(read):
    rows = '<row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="2"><c r="A2"><f>1+2</f><v>3</v></c></row>'
    assert contents(read(raw_xlsx(rows, ["y"]))) == {"y": [3]}


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#DIV/0!", '"#DIV/0!" in row 6'), ("=B2*2", "without its result"), (date(2024, 5, 1), "into a date")],
)
def test_a_cell_without_a_number_does_not_become_a_gap(read, cell, message):
    table = read(xlsx([*PLAIN_ROWS, ["B", cell]]))
    with pytest.raises(InputError, match=message):
        table.require_readable(table.column("y"))


def test_a_column_of_formulas_without_results_is_not_a_category(read):
    assert contents(read(xlsx([["G", "y", "z"], ["A", 1, "=B2"], ["B", 2, "=B3"]])))["z"] == ["?", "?"]


def test_hidden_rows_are_read_and_said(read):
    table = read(xlsx(PLAIN_ROWS, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True)))
    assert contents(table) == PLAIN_CONTENTS
    assert note_codes(table) == ["hidden-rows"]


def test_lines_of_csv_in_one_column_are_said(read):
    assert note_codes(read(xlsx([["G,y"], ["A,1"], ["B,2"]]))) == ["one-column"]


def test_ods_with_repeated_and_merged_cells(read):
    rows = [
        ods_row(ods_cell("G"), ods_cell("y")),
        ods_row(ods_cell("A", 'table:number-rows-spanned="2"'), ods_cell(1.5)),
        ods_row("<table:covered-table-cell/>", ods_cell(2)),
        ods_row(ods_cell("B"), ods_cell(3), repeated=2),
        ods_row('<table:table-cell table:number-columns-repeated="1024"/>', repeated=1_048_000),
    ]
    assert contents(read(ods("".join(rows)))) == {"G": ["A", "A", "B", "B"], "y": [1.5, 2, 3, 3]}


def test_an_html_table(read):
    page = (
        "<html><table><tr><th>G<th>y<tr><td rowspan=2>A<td>1<tr><td>2"
        "<tr><td>B&nbsp;<td><b>3</b><tr><td>B<td>4</table></html>"
    )
    assert contents(read(page)) == PLAIN_CONTENTS


def test_an_xml_spreadsheet(read):
    rows = "".join(
        "<Row>" + "".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) + "</Row>"
        for row in PLAIN_ROWS
    )
    book = (
        f'<?xml version="1.0"?><Workbook><Worksheet ss:Name="S"><Table>{rows}</Table></Worksheet></Workbook>'
    )
    assert contents(read(book)) == PLAIN_CONTENTS


def test_spss_labels_and_declared_gaps(tmp_path):
    pyreadstat.write_sav(
        pd.DataFrame({"G": [1.0, 1, 2], "Look": [2.0, 1, 9], "y": [1.234, -9, 2], "Score": [1.0, 4, 7]}),
        tmp_path / "survey",
        variable_value_labels={
            "G": {1: "Oat", 2: "Rye"},
            "Look": {1: "Matt", 2: "Glossy", 9: "Refused"},
            "Score": {1: "Worst", 7: "Best"},
        },
        missing_ranges={"Look": [9], "y": [-9]},
        variable_measure={"Look": "ordinal"},
    )
    table = read_table(tmp_path / "survey")
    assert contents(table) == {
        "G": ["Oat", "Oat", "Rye"],
        "Look": ["Glossy", "Matt", None],
        "y": [1.234, None, 2],
        "Score": [1, 4, 7],
    }
    assert table.column("Look").levels == ("Matt", "Glossy")


def test_stata_labels_keep_the_order_of_their_codes_even_once_saved(tmp_path):
    pyreadstat.write_dta(
        pd.DataFrame({"Look": [2, 1, 3], "y": [1.5, "a", 2.0]}),
        tmp_path / "survey",
        variable_value_labels={"Look": {1: "Matt", 2: "Satin", 3: "Glossy"}},
        missing_user_values={"y": ["a"]},
    )
    table = Table.from_record(read_table(tmp_path / "survey").to_record())
    assert contents(table) == {"Look": ["Satin", "Matt", "Glossy"], "y": [1.5, None, 2]}
    assert table.column("Look").as_kind(Kind.ORDERED).levels == ("Matt", "Satin", "Glossy")
