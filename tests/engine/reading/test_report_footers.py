"""The statistics under a report's data are left out, and data with such names are kept."""

import pytest

from engine.common.messages import InputError
from engine.presentation.warnings import split_notes
from engine.table import Table
from tests.engine.reading.helpers import contents, xlsx


def trial(header, line, groups=("Oat", "Rye", "Spelt")):
    rows = [(group, n, 4 * at + n) for at, group in enumerate(groups) for n in (1, 2, 3, 4)]
    lines = [f"{line.format(g=g, n=n, i=i)},{30.5 + i},{5 + i / 8},{120.5 + i}" for g, n, i in rows]
    return "\n".join([f"{header},Gloss,Cost,Mass", *lines, ""])


TRIAL = trial("Product,Rep", "{g},{n}")


def warnings(table):
    return [note.code for note in split_notes(Table.from_record(table.to_record()).notes)[0]]


@pytest.mark.parametrize(
    "text",
    [
        trial("Animal,Diet", "{g}{n},{g}", ("Control", "HFD", "HSD")),
        trial("Sample,Product", "HSD{i},{g}"),
        trial("Sample,Product", "GD5{i},{g}"),
    ],
)
def test_rows_of_a_known_group_are_no_footer(read, text):
    table = read(text)
    assert (table.row_count, table.notes) == (12, ())


@pytest.mark.parametrize(
    "text",
    [
        "Diet,a,b\nControl,31.5,5.5\nLFD,32.5,6.1\nHFD,35.5,6.4\nHSD,37.5,6.6\n",
        f"{TRIAL}HSD 12,1,37.5,6.6,140.5\n",
        f"{TRIAL}Target,,35,5,140\n",
        f"{TRIAL}Control,,0.1,0.2,3\n",
    ],
)
def test_a_last_row_that_may_be_data_is_kept_with_a_warning(read, text):
    table = read(text)
    assert (table.row_count, warnings(table)) == (text.count("\n") - 1, ["summary-as-data"])


@pytest.mark.parametrize(
    ("footer", "expected"),
    [
        ("GD 5%,,1.2,0.3,4.1\nVK %,,3.1,2.2,4.0", []),
        ("DMS,,1.2,0.3,4.1", []),
        ("\nMin,,28,5,110\nMax,,48,7,150", []),
        ("SED,,0.4,0.1,2.0\nd.f.,,12,12,12\nF pr.,,<.001,<.001,0.02", []),
        ("LSD (5%),,1.2,0.3,4.1\nLSD (1%),,1.9,0.5,6.1", []),
        ("SzD,,1.2,0.3,4.1", ["left-out"]),
        ("HSD,1,1.2,0.3,4.1", ["left-out"]),
    ],
)
def test_a_footer_is_left_out_and_a_guess_is_a_warning(read, footer, expected):
    table = read(f"{TRIAL}{footer}\n")
    assert (contents(table), warnings(table)) == (contents(read(TRIAL)), expected)


def test_a_footer_under_one_row_for_each_group(read):
    assert read("Diet,a,b\nA,31.5,5.5\nB,32.5,6.1\nC,35.5,6.4\nHSD,1.5,0.6\n").row_count == 3


def test_means_without_a_label_are_no_replicate(read):
    body = "A,B\n31.16,32.4\n29.31,32.88\n29.08,32.58\n30.12,32.58\n\n"
    assert read(f"{body}29.92,32.61\n").row_count == 4
    assert read(f"{body}29.52,32.71\n").row_count == 5


def test_only_a_rival_sheet_is_a_warning(read):
    rows = [line.split(",") for line in TRIAL.splitlines()]
    assert warnings(read(xlsx({"First": rows, "Second": rows}))) == ["other-sheets"]
    assert warnings(read(xlsx({"First": rows, "Summary": rows[::4]}))) == []


def test_observations_below_the_table_are_a_warning(read):
    assert warnings(read(f"{TRIAL}\nName,Run,a,b,c\nX,1,2,3,4\nX,2,3,4,5\n")) == ["left-out"]
    assert warnings(read(f"{TRIAL}\nName,Run,a,b,c\nX,1,2,3,4\nY,2,3,4,5\n")) == []


@pytest.mark.parametrize("text", ["G,y\nA,5\x01.2\nB,4\n", "G,y\nA,5.\x012\nB,4\n", "G;y\nA;5\x01,2\nB;4\n"])
def test_a_control_character_beside_the_decimal_mark_stops(read, text):
    with pytest.raises(InputError, match="inside a number"):
        read(text)


def test_a_control_character_between_cells_does_not(read):
    assert contents(read("G,y,z\nA,5\x01,2\nB,4,3\n"))["y"] == [5, 4]
