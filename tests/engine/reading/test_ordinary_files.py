"""What people add to a table or type into its cells, short texts in old encodings, and the advice given."""

import struct

import pandas as pd
import pyreadstat
import pytest

from engine.common.messages import InputError
from engine.reading import ReadOptions, read_table
from engine.table import Kind, Table
from tests.engine.reading.helpers import PLAIN, PLAIN_CONTENTS, contents, note_codes

HEADER, BODY = "Sample,G,y,z\n", "S1,A,1.5,5\nS2,A,2.5,6\nS3,B,3.5,7\nS4,B,4.5,9\n"


@pytest.fixture
def table_of(read):
    def table_of(cells, **options):
        lines = "".join(f"{'AB'[at % 2]}\t{cell}\n" for at, cell in enumerate(cells.split("|")))
        return read(f"G\ty\n{lines}", **options)

    return table_of


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}Sample code,Product tested,How glossy is it?,Cost of one portion\n{BODY}",
        f"{HEADER}Probe,Produkt,Glanz nach 2 Tagen,Preis je Portion in der Kantine\n{BODY}",
        f"{HEADER}{BODY}Method,,ISO 2813,invoice\nLSD (0.05),,3.9,1.5\nLSD (0.01),,4.9,2\nCV %,,6.1,6.2\n",
        f"{HEADER}{BODY},Mean,3,6.75\n,SEm ±,0.2,0.3\n,p-value,<0.001,ns\n",
        f"{HEADER}{BODY}\nCV (%),,6.1,6.2\nValues are from the second harvest\n",
        f"{HEADER}{BODY}Instrument,,glossmeter,scales\n",
    ],
)
def test_rows_about_the_columns_are_left_out_and_said(read, text):
    table = read(text)
    assert contents(table) == contents(read(HEADER + BODY))
    assert table.notes


def test_the_label_of_a_footer_may_stand_in_any_column(read):
    assert contents(read("y,G\n1,A\n2,A\n3,B\n4,B\nISO 2813,Method\n3.9,LSD\n")) == PLAIN_CONTENTS


def test_questions_above_ratings_are_no_answers(read):
    table = read("G,Q1\nWhich product?,How did you like it?\nA,Poor\nA,Good\nB,Good\nB,Poor\n")
    assert (table.row_count, table.column("Q1").levels) == (4, ("Poor", "Good"))


@pytest.mark.parametrize(
    "text",
    [
        "G,y\nDE,1\nFR,2\nIT,4\nSE,9\n",
        "G,y\nMethod 1,1\nMethod 2,2\nMethod 3,4\nMethod 4,3\n",
        "G,y\nTukey,1\nTukey,2\nLSD,4\nLSD,3\n",
        "G,y,z\nOld recipe,lost,broken\nA,1,2\nA,2,3\nB,3,4\n",
        f"{HEADER}{BODY}extra,,3.5,8\n",
    ],
)
def test_data_that_resemble_such_rows_are_kept(read, text):
    assert read(text).row_count == text.count("\n") - 1


@pytest.mark.parametrize(
    ("cells", "expected", "code"),
    [
        ("15.7|16.5 EUR|17|€18|15", [15.7, "?", 17, "?", 15], None),
        ("15.7|16.5 EUR|17", [15.7, 16.5, 17], "unit"),
        ("480|510g|0|495", [480, 510, 0, 495], "unit"),
        ("480|0.5 kg|0|495", [480, "?", 0, 495], None),
        ("0.4|52%|0.5", [0.4, "?", 0.5], None),
        ("4|5 approx|6", [4, "?", 6], None),
        ("3|9 - Like extremely|5 = so-so|1 (awful)|7", [3, 9, 5, 1, 7], "numbered-labels"),
        ("3|Like extremely (9)|5 Neutral|7", [3, 9, 5, 7], "numbered-labels"),
        ("1 - Poor|3 - Good|2 - Fair|1 - Poor", [1, 3, 2, 1], "numbered-labels"),
        ("3|9 - Like|8 - Like|7", [3, "?", "?", 7], None),
        ("40|113 (scale not calibrated)|52", [40, "?", 52], None),
        ("4|4 (wet)|5", [4, "?", 5], None),
        ("3.5|12 - contaminated|4.25", [3.5, "?", 4.25], None),
    ],
)
def test_units_and_wordings_on_some_cells(table_of, cells, expected, code):
    table = table_of(cells)
    assert contents(table)["y"] == expected
    assert note_codes(table) == [code] * bool(code)


def test_numbered_groups_stay_names(table_of):
    assert table_of("1 - Control|2 - Treated|1 - Control").column("y").kind is Kind.CATEGORY


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("half", [0.25, 0.25, "?", 500]), ("limit", [0.5, 0.5, "?", 500]), ("zero", [0, 0, 0, 500])],
)
def test_values_beyond_a_limit(table_of, rule, expected):
    cells = "<0,5|< 0,5|<LOD|>500|2|3"
    table = Table.from_record(table_of(cells, below_limit=rule).to_record())
    assert contents(table)["y"] == [*expected, 2, 3]
    assert contents(table.with_cells(4, 1, [["<0,5"]]))["y"][4] == expected[0]
    later = table_of(cells).column("y").with_below_limit(rule)
    assert [note.facts["cells"] for note in later.notes] == [2 + (rule == "zero"), 1]


@pytest.mark.parametrize(
    ("cells", "advice"),
    [
        ("<28|31|32", "--below-limit.*drop exactly the lowest"),
        ("TNTC|31|32", "Type a number.*drop exactly the highest"),
        ("dead|31|32", "very good or a very bad result, a gap drops it"),
        ("30.4 ± 1.2|38.0 ± 2.5|43.8 +/- 1.4 a", "summaries.*single measurements"),
        ("30.4 (1.2)|38.0 (2.5)|43.8 (1.4)", "summaries.*single measurements"),
    ],
)
def test_the_advice_names_the_cause_and_the_risk(table_of, cells, advice):
    table = table_of(cells)
    with pytest.raises(InputError, match=advice):
        table.require_readable(table.column("y"))


def test_dropping_the_lowest_values_is_said(table_of):
    assert "extremes-dropped" in [
        note.code for note in table_of("<28|31|32").column("y").unreadable_as_gaps().notes
    ]


@pytest.mark.parametrize(
    ("groups", "encoding"),
    [
        ("Résistance Autre", "mac-roman"),
        ("Müsli Crème", "mac-roman"),
        ("Žatec Šumava", "cp1250"),
        ("甲 乙", "gbk"),
        ("甲 丙", "gbk"),
        ("高 低", "gbk"),
        ("对照 处理", "gbk"),
        ("仇劲缉宽 扣疆轨极", "gbk"),
        ("대조 처리", "cp949"),
        ("対照 処理", "cp932"),
    ],
)
def test_short_texts_in_old_encodings(read, groups, encoding):
    first, second = groups.split()
    table = read(f"G,y\n{first},1\n{first},2\n{second},3\n{second},4\n".encode(encoding))
    assert contents(table)["G"] == [first, first, second, second]


@pytest.mark.parametrize("control", "\x00\x01\x1a\x7f")
def test_a_control_character_is_placed(read, control):
    table = read(PLAIN.replace("B,3", f"B{control},3"))
    assert contents(table) == PLAIN_CONTENTS
    assert f"line 4 holds a control character (U+{ord(control):04X}) at position 2" in table.notes[0].text
    with pytest.raises(InputError, match=r"line 4 .* position 4.*inside a number"):
        read(PLAIN.replace("B,3", f"B,3{control}1"))


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("mac-roman", "mac-roman"),
        ("latin-1", "latin-1"),
        ("MACINTOSH", "mac-roman"),
        ("windows-850", "cp850"),
    ],
)
def test_an_spss_file_takes_the_names_of_python_and_of_iconv(tmp_path, name, codec):
    path = tmp_path / "survey"
    pyreadstat.write_sav(pd.DataFrame({"G": ["CrXme", "Oat"]}), path)
    path.write_bytes(path.read_bytes().replace(b"CrXme", "Crème".encode(codec)))
    assert contents(read_table(path, ReadOptions(encoding=name))) == {"G": ["Crème", "Oat"]}


def test_an_spss_file_that_declares_mac_roman(tmp_path):
    path = tmp_path / "survey"
    pyreadstat.write_sav(pd.DataFrame({"G": ["CrXme", "Oat"]}), path)
    data = path.read_bytes().replace(struct.pack("<4i", 7, 20, 1, 5) + b"UTF-8", b"")
    data = data.replace(struct.pack("<i", 65_001), struct.pack("<i", 10_000))
    path.write_bytes(data.replace(b"CrXme", "Crème".encode("mac-roman")))
    assert contents(read_table(path)) == {"G": ["Crème", "Oat"]}
