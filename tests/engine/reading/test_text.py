"""Encodings, delimiters, quotation marks and comments."""

import subprocess
import sys

import pytest

from engine.common.messages import InputError
from engine.reading import ReadOptions, peek, read_file, read_pasted, read_table, split_pasted
from tests.engine.reading.helpers import PLAIN, PLAIN_CONTENTS, contents, labels_of, note_codes, zipped


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.rstrip(),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\r\n"),
        PLAIN.replace("\n", ",\n"),
        PLAIN.replace(",", " ; "),
        PLAIN.replace(",", "   "),
        PLAIN + "\x1a",
        "sep=:\n" + PLAIN.replace(",", ":"),
        f"```csv\n{PLAIN}```\n",
        "| G | y |\n|---|--:|\n| A | 1 |\n| A | 2 |\n| B | 3 |\n| B | 4 |\n",
        "G,y\n---,---\nA,1\nA,2\nB,3\nB,4\n=======\n",
        '"G,y"\n"A,1"\n"""A"",2"\n"B,3"\n"B,4"\n',
        'G,y\n="A",="1"\nA,2\nB,3\nB,4\n',
    ],
)
def test_a_plain_table_in_any_dress_gives_no_notes(read, text):
    table = read(text)
    assert contents(table) == PLAIN_CONTENTS
    assert table.notes == ()


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("utf-16-le", "Größe Crème Müsli"),
        ("utf-16-be", "Größe Crème Müsli"),
        ("utf-32", "Größe Crème Müsli"),
        ("cp1252", "Ação Maçã Pêra"),
        ("cp1252", "°C µg Café"),
        ("mac-roman", "Crème Müsli Café"),
        ("cp1250", "Odrůda Žatec Příbram"),
        ("cp1250", "Próba Łódź PÓŁ Żółty"),
        ("cp1254", "Ürün Yoğurt Şeker"),
        ("cp1251", "Продукт Молоко Кефир"),
        ("koi8-r", "Продукт Молоко Кефир"),
        ("cp1253", "Προϊόν Γάλα Τυρί"),
        ("cp1255", "מוצר חלב גבינה"),
        ("cp1256", "المنتج حليب جبن"),
        ("cp932", "サンプル 甘味 酸味"),
        ("gbk", "产品 苹果 香蕉"),
        ("cp950", "處理 對照 產量"),
        ("cp949", "제품 사과 바나나"),
    ],
)
def test_the_encoding_is_found_from_a_few_words(read, encoding, words):
    name, *groups = words.split()
    text = f"{name},y\n" + "".join(f"{group},{at}.5\n" for at, group in enumerate(groups * 2))
    table = read(text.encode(encoding))
    assert labels_of(table.column(name)) == groups * 2
    assert ("encoding" in note_codes(table)) != encoding.startswith("utf")


def test_one_legacy_byte_in_utf8_does_not_split_a_group(read):
    table = read("G,y,Town\nCrème,1,Köln\nCrème,2,K".encode() + b"\xf6ln\nB,3,Bonn\nB,4,Bonn\n")
    assert labels_of(table.column("G")) == ["Crème", "Crème", "B", "B"]
    assert labels_of(table.column("Town")) == ["Köln", "Köln", "Bonn", "Bonn"]


def test_a_given_encoding_wins(read):
    assert read("Győr,y\nA,1\nB,2\n".encode("cp1250"), encoding="cp1250").names == ("Győr", "y")


def test_commas_in_names_and_numbers_do_not_hide_the_semicolons(read):
    table = read("G;Weight, g;Cost, EUR\nA;1,5;2,5\nA;1,6;2,1\nB;2,5;3,5\n")
    assert contents(table)["Weight, g"] == [1.5, 1.6, 2.5]


def test_one_column_with_decimal_commas_is_not_split(read):
    assert contents(read("y\n0,5\n0,6\n1,2\n")) == {"y": [0.5, 0.6, 1.2]}


def test_a_table_from_r_has_row_names_without_a_header(read):
    table = read('"G" "y"\n"1" "A" 1.5\n"2" "A" 2\n"3" "B" 3\n')
    assert table.columns[0].is_index
    assert contents(table)["y"] == [1.5, 2, 3]


def test_comments_are_left_out_and_said(read):
    table = read("# made today\nG,y\nA,1\nA,2\n# B,9\nB,3\nB,4\n")
    assert contents(table) == PLAIN_CONTENTS
    assert "lines 1 and 5" in table.notes[0].text


def test_a_hash_may_start_a_name_or_a_label(read):
    assert contents(read("# of pots,y\n#1,1\n#2,2\n")) == {"# of pots": ["#1", "#2"], "y": [1, 2]}


def test_rows_keep_their_line_numbers_past_a_cell_of_two_lines(read):
    assert read('G,y,Remark\nA,1,"wet\nand cold"\nB,2,\n').source_rows.tolist() == [2, 4]


def test_a_short_line_is_said(read):
    assert note_codes(read("G,y,z\nA,1,2\nA,3\nB,3,1\nB,4,1\n")) == ["uneven-rows"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (" \n,,\n", "every cell is empty"),
        ("G,y\n", "no data"),
        ("G,y\nA,0,435\nA,0,5\nB,1,2\n", "Line 2 has 3 cells"),
        ('G,y\nA,1\n"A,2\nB,3\nB,4\n', "Line 3 opens a quotation"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        ("%PDF-1.4\n1 0 obj\n", "PDF"),
        ('[{"a": 1, "b": 2},\n{"a": 2, "b": 3}]', "JSON"),
        (zipped({"table.csv": PLAIN}), "zip archive"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"$FL2 cut short", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("encoding", "klingon"),
        ("delimiter", "::"),
        ("decimal", ";"),
        ("date_order", "ymd"),
        ("header_row", -1),
        ("header_row", 9),
        ("last_row", 0),
        ("columns", "2-3"),
        ("columns", "X:Z"),
    ],
)
def test_a_senseless_option_is_named(read, option, value):
    with pytest.raises(InputError, match="--" + option.replace("_", "-")):
        read(PLAIN, **{option: value})


def test_what_was_detected_reads_the_same_table_again(save):
    path = save("Trial\nG;y\nCrème;0,5\nCrème;1,5\nB;2\nB;3\nTotal;7\n".encode("cp1252"))
    reading = read_file(path)
    assert reading.detected == ReadOptions(None, "windows-1252", ";", ",", header_row=2, last_row=6)
    assert contents(read_table(path, reading.detected)) == contents(reading.table)


def test_peek_shows_the_lines_of_a_file_that_is_refused(save):
    assert peek(save("G,y\nA,0,4\n")) == [["G", "y", ""], ["A", "0", "4"]]


def test_a_pasted_table_may_hold_a_lone_quotation_mark():
    table = read_pasted('Pot\ty\r\n"big\t0,5\r\n5" pot\t1,5\r\n').table
    assert contents(table) == {"Pot": ['"big', '5" pot'], "y": [0.5, 1.5]}


def test_a_pasted_cell_may_hold_a_line_break():
    assert split_pasted('a\t"b\nc"\n\td\n') == [["a", "b\nc"], ["", "d"]]


def test_importing_the_reader_loads_no_heavy_library(pytestconfig):
    code = "import sys, engine.reading; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath, text=True)
    assert not {"pandas", "numba", "PySide6", "scipy", "pyreadstat"} & set(loaded.split())
