import json
import math

import pandas as pd
import pytest

from engine.common.messages import InputError
from engine.reading import read_table
from engine.table import Column, Kind, Table
from tests.engine.reading.helpers import contents, note_codes, values_of


@pytest.fixture
def table():
    return Table(
        (
            Column.from_texts("Product", ["B", "A", "B", ""]),
            Column.from_texts("Gloss", ["0,5", "0,4l", "n/a", "0,25"]),
            Column.from_texts("Taste", ["Good", "Poor", "Fair", "Poor"]),
            Column.from_numbers("Cost", [0.1 + 0.2, math.nan, 3, 1e300]),
        )
    )


def test_a_column_is_found_whatever_its_case_or_else_suggested(table):
    assert table.column(" gloss ").name == "Gloss"
    with pytest.raises(InputError, match='Did you mean "Gloss"'):
        table.column("Glos")


def test_names_that_differ_in_case_must_be_typed_exactly():
    table = Table((Column.from_numbers("pH", [1]), Column.from_numbers("PH", [2])))
    assert values_of(table.column("PH")) == [2]
    with pytest.raises(InputError, match="could be any"):
        table.column("ph")


def test_an_unreadable_cell_is_named_by_its_source_row_unless_excluded(table):
    table = table.sorted_by(1)
    with pytest.raises(InputError, match=r'"Gloss".*"0,4l" in row 2'):
        table.require_readable(table.column("Gloss"))
    assert table.with_excluded([2]).require_readable(table.column("Gloss")) is None


def test_treating_errors_as_gaps_is_said_and_covers_no_later_error(table):
    table = table.with_column(1, table.column("Gloss").unreadable_as_gaps())
    assert "unreadable-as-gap" in note_codes(table)
    assert contents(table.with_cells(0, 1, [["O,5"]]))["Gloss"] == ["?", None, None, 0.25]


def test_an_edit_leaves_the_original_alone(table):
    assert contents(table.with_cells(1, 1, [["0,41"]]))["Gloss"] == [0.5, 0.41, None, 0.25]
    assert contents(table)["Gloss"] == [0.5, "?", None, 0.25]


def test_pasting_grows_the_table(table):
    grown = contents(table.with_cells(3, 3, [["7", "1"], ["8", "2"]]))
    assert grown["Cost"] == [0.1 + 0.2, None, 3, 7, 8]
    assert grown["Column 5"] == [None, None, None, 1, 2]
    assert grown["Product"] == ["B", "A", "B", None, None]


def test_rows_keep_their_source_and_exclusion(table):
    changed = table.with_excluded([2]).insert_rows(1, 1).remove_rows([0])
    assert changed.source_rows.tolist() == [0, 2, 3, 4]
    assert changed.excluded.tolist() == [False, False, True, False]


def test_columns_are_added_and_removed_under_distinct_names(table):
    assert table.insert_column(1, "Block").remove_columns([2, 3]).names == ("Product", "Block", "Cost")
    with pytest.raises(InputError, match="already a column"):
        table.with_column(0, table.columns[0].renamed("Cost"))


@pytest.mark.parametrize(
    ("index", "descending", "rows"),
    [(0, False, [2, 1, 3, 4]), (1, True, [1, 4, 2, 3]), (2, False, [2, 4, 3, 1])],
)
def test_sorting_follows_the_kind_and_puts_gaps_last(table, index, descending, rows):
    assert table.sorted_by(index, descending).source_rows.tolist() == rows


def test_given_levels_replace_the_proposal(table):
    taste = table.column("Taste").as_kind(Kind.ORDERED, ["good", "poor"])
    assert taste.numbers()[[0, 1]].tolist() == [0, 1]
    assert taste.unreadable().tolist() == [False, False, True, False]
    assert taste.notes == ()
    with pytest.raises(InputError, match="must all differ"):
        taste.as_kind(Kind.ORDERED, ["a", "a"])


def test_notes_are_given_only_for_the_columns_in_use(table):
    assert table.notes_for(["Product"]) == []
    assert [note.code for note in table.notes_for(["Taste"])] == ["levels-proposed"]


def test_a_record_survives_strict_json(table):
    table = table.with_excluded([1])
    again = Table.from_record(json.loads(json.dumps(table.to_record(), allow_nan=False)))
    assert contents(again) == contents(table)
    assert again.notes == table.notes
    assert again.excluded.tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    ("key", "value"),
    [("cells", [0, 1, 2, 9]), ("cells", [0]), ("values", ["1"]), ("decimal", ";"), ("name", None)],
)
def test_a_damaged_record_is_refused(table, key, value):
    record = table.to_record()
    record["columns"][1][key] = value
    with pytest.raises(ValueError, match=key):
        Table.from_record(record)


def test_a_data_frame_keeps_its_types_and_gaps():
    frame = pd.DataFrame(
        {
            "G": ["NA", None, "EU"],
            "y": [0.1 + 0.2, math.nan, 2],
            7: pd.array([1, None, 3], "Int64"),
            "Look": pd.Categorical(["Glossy", None, "Matt"], ["Matt", "Glossy"], ordered=True),
            "Lot": pd.Categorical([10, 2, 2]),
        }
    )
    table = read_table(frame)
    assert contents(table) == {
        "G": ["NA", None, "EU"],
        "y": [0.1 + 0.2, None, 2],
        "7": [1, None, 3],
        "Look": ["Glossy", None, "Matt"],
        "Lot": ["10", "2", "2"],
    }
    assert table.column("Look").levels == ("Matt", "Glossy")


def test_only_a_change_to_what_was_read_is_noted_and_only_once(tmp_path):
    (tmp_path / "trial.csv").write_text("Product,Gloss\nA,1\nA,2\nB,3\nB,4\n")
    read = read_table(tmp_path / "trial.csv")
    assert note_codes(read.sorted_by(1).with_excluded([0]).insert_rows(0, 1)) == note_codes(read)
    for edited in (
        read.with_cells(0, 1, [["5"]]),
        read.remove_rows([0]),
        read.remove_rows([0]).remove_rows([0]),
    ):
        assert [note.code for note in Table.from_record(edited.to_record()).notes] == ["edited"]


@pytest.mark.parametrize(
    ("texts", "days"),
    [
        (["2026-06-10", "2026-12-31", "2027-01-02"], [161, 365, 367]),
        (["06/03/2026", "06/11/2026"], [154, 162]),
        (["03/06/2026", "11/06/2026"], [154, 162]),
        (["3.6.2026", "14.6.2026", "soon"], [154, 165, math.nan]),
        (["30 May", "2 Jun"], [150, 153]),
        (["30 May", *["2 Jun"] * 20, "n/a"], [150, *[153] * 20, math.nan]),
        (["20 Dec", "5 Jan"], [354, 370]),
        (["28 Feb", "29 Feb", "1 Mar"], [59, 60, 61]),
        (["2025-06-10", "2026-06-12", "2027-06-08"], [161, 163, 159]),
        (["2025-01-10", "2025-05-10", "2025-09-10", "2026-01-10"], [10, 130, 253, 375]),
        (["1 Jan", "1 May", "1 Sep"], [math.nan] * 3),
        (["Day 2", "Day 10"], [math.nan] * 2),
    ],
)
def test_dates_stay_names_until_they_are_read_as_days(texts, days):
    column = Column.from_texts("Flowering", texts)
    assert column.kind is Kind.CATEGORY
    saved = Table.from_record(Table((column.as_kind(Kind.NUMBER),)).to_record())
    assert saved.columns[0].numbers() == pytest.approx(days, nan_ok=True)
