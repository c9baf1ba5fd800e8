"""Finding the header and the data among titles, totals and other tables."""

import pytest

from engine.reading import Ambiguous
from tests.engine.reading.helpers import PLAIN, PLAIN_CONTENTS, contents, note_codes


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f"Trial 4\n\n{PLAIN}", "header-row"),
        (f"Trial 4, field B, by Jo\n{PLAIN}", "header-row"),
        (f"Operator,Jo\n{PLAIN}", "header-row"),
        (f"Machine,XR-5\nDate,2024-01-02\n\n{PLAIN}", "header-row"),
        ("G,y\n,(kg)\nA,1\nA,2\nB,3\nB,4\n", "header-rows"),
        ('G,y\nWhich?,How much?\n"{""ImportId"":1}","{""ImportId"":2}"\nA,1\nA,2\nB,3\nB,4\n', "header-rows"),
        ("G,y\nA,1\nA,2\nG,y\nB,3\nB,4\n", "header-repeated"),
        ("G,y\nA,1\n,2\nB,3\n,4\n", "filled-down"),
        ("G,y\nA,1\n〃,2\nB,3\nditto,4\n", "filled-down"),
        (f"{PLAIN}Total,10\n", "summary-rows"),
        (f"{PLAIN},10\n", "summary-rows"),
        (f"{PLAIN}\nMean,2.5\nSD,1.29\n", "summary-rows"),
        ("G,y\nA,1\nA,2\nA total,3\nB,3\nB,4\nB total,7\n", "summary-rows"),
        (f"{PLAIN}\nWeighed after drying\n", "remarks"),
        (f"{PLAIN}\nExported,2024-01-05\n", "remarks"),
        (f"{PLAIN}END\n", "remarks"),
        ("G,y,,,\nA,1,,mean,2.5\nA,2,,,\nB,3,,,\nB,4,,,\n", "beside-table"),
    ],
)
def test_what_is_not_data_is_left_out_and_said(read, text, code):
    table = read(text)
    assert contents(table) == PLAIN_CONTENTS
    assert note_codes(table) == [code]


@pytest.mark.parametrize(
    "text",
    [
        "Brand,y\nShell,1\nShell,2\nTotal,3\nTotal,6\n",
        "Brand,y\nShell,1\nBP,2\nTotal,3\nShell,4\nBP,5\nTotal,6\n",
        "Panelist,G,y\nAnn,A,1\nAnn,B,2\nMax,A,2\nMax,B,2\n",
        "G,y\nA,1\nA,3\nB,2\nB,4\nC,3\n",
        "G,y\nA,1\nA,3\n,2\nB,2\nB,4\nB,1\n",
        "G,y\nControl,lost\nA,1.2\nA,1.3\nB,2\nB,3\n",
        "G,y\nA,0.4l2\nB,1.2\nC,1.3\nD,2\nE,3\n",
        "Dose,y\nControl,4\n5,1\n10,2\nControl,3\n5,3\n10,5\n",
        "G,y,z\nA,1,2\nA,2,3\n\nB,lost,lost\nC,4,4\nC,5,5\n",
        "G,2019,2020,2021\nA,1.2,3.4,2\nA,1.3,3.1,1\nB,2.2,4.4,5\n",
        "G,a,b,c,d\nA,1,,,\nA,1,2,3,4\nB,2,3,4,5\n",
        "Product,Shape\nA,round\nA,flat\nB,round\nB,flat\n",
        "G,y\nA,\nA,0.4l2\nB,1\nB,2\n",
        "G,y\nA,1\n",
    ],
)
def test_data_that_look_like_something_else_are_all_kept(read, text):
    header, *rows = text.split()
    table = read(text)
    assert table.names == tuple(header.split(","))
    assert table.row_count == len(rows)
    assert table.notes == ()


def test_a_title_as_wide_as_the_table_is_not_the_header(read):
    assert read("Trial 4, field B, 2023\nG,y,z\nA,1,2\nA,3,1\nB,3,1\n").names == ("G", "y", "z")


def test_empty_rows_and_columns_are_skipped(read):
    table = read(",,,\n,G,,y\n,A,,1\n,A,,2\n,,,\n,B,,3\n,B,,4\n,,,\n")
    assert contents(table) == PLAIN_CONTENTS
    assert table.source_rows.tolist() == [3, 4, 6, 7]


def test_a_table_without_a_header_loses_no_row(read):
    table = read("A,1.5\nA,2\nB,3\nB,4\n")
    assert contents(table)["Column B"] == [1.5, 2, 3, 4]
    assert note_codes(table) == ["no-header"]


def test_unnamed_and_repeated_headers_get_names(read):
    table = read(",G,y,y\n0,A,1,2\n1,A,2,3\n2,B,3,4\n")
    assert table.names == ("Column A", "G", "y", "y (2)")
    assert [column.is_index for column in table.columns] == [True, False, False, False]


def test_the_last_row_brings_back_what_was_taken_for_a_total(read):
    assert read(f"{PLAIN}Total,10\n", last_row=6).row_count == 5


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("G,y,,G,y\nA,1,,C,5\nA,2,,C,6\nB,3,,D,7\nB,4,,D,8\n", "columns"),
        (f"{PLAIN}\nSecond year\nG,y\nC,5\nC,6\nD,7\nD,8\n", "header_row"),
        (f"{PLAIN}\nKind,z\nC,5\nC,6\nD,7\nD,8\n", "header_row"),
    ],
)
def test_two_tables_get_a_question_whose_answers_work(read, text, option):
    with pytest.raises(Ambiguous, match="2 tables") as asked:
        read(text)
    assert asked.value.option == option
    first, second = (contents(read(text, **{option: choice})) for choice, _ in asked.value.choices[:2])
    assert first == PLAIN_CONTENTS
    assert list(second.values()) == [["C", "C", "D", "D"], [5, 6, 7, 8]]


def test_a_narrower_table_below_is_not_joined_to_the_first(read):
    upper = "G,Sex,y\n" + "".join(f"{group},F,{at}\n" for at, group in enumerate("AAABBB"))
    with pytest.raises(Ambiguous, match="rows 1 and 9"):
        read(f"{upper}\nG,Weight,\nC,5,\nC,6,\nD,7,\nD,8,\n")
