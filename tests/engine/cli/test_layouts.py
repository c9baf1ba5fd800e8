"""Each shape of one table gives the same table on the command line, and lookalikes are left alone."""

import pytest

from engine.cli.options import rank_parser
from engine.cli.reading_options import table_from
from engine.common.messages import InputError
from engine.planning.units import build_units
from engine.reading import Ambiguous, options_like, read_file, read_table
from engine.study import Response, Study
from engine.table import Table
from tests.engine.cli.shapes import BOTH, GROUPS, SHAPES, SHEETS, TIDY, UNITS, text
from tests.engine.reading.helpers import contents, note_codes, xlsx
from tests.shared_files import shared_file


def tidy_part(table):
    return {name: cells for name, cells in contents(table).items() if name in TIDY}


def padded(rows):
    return [[], ["Trial 4"], [], *rows[:2], [], *rows[2:], [], ["Weighed after drying"]]


FORMS = {
    "plain": text,
    "european": lambda rows: text(rows, ";", ",").encode("cp1252"),
    "utf-16": lambda rows: text(rows, "\t").encode("utf-16"),
    "titles and blank rows": lambda rows: text(padded(rows)),
    "a title with commas": lambda rows: text([["Trial 4", " field B"], *rows]),
    "workbook": lambda rows: xlsx([[None, *row] for row in padded(rows)]),
}


@pytest.mark.parametrize("told", [False, True])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", SHAPES)
def test_each_layout_in_each_form(read, layout, form, told):
    is_single = layout == "groups-across"
    options = BOTH.removesuffix(" --lower Cost" * is_single) + f" --layout {layout}" * told
    table = read(FORMS[form](SHAPES[layout]), options)
    assert tidy_part(table) == {name: TIDY[name] for name in list(TIDY)[: 3 - is_single]}
    assert "reshaped" in note_codes(table)
    assert table.layout["layout"] == layout


@pytest.mark.parametrize("told", ["", " --layout sheet-per-group"])
def test_a_sheet_for_each_group(read, told):
    sheets = {"Notes": [["Weighed by hand"]], **SHEETS, "Summary": [["Gloss", "Cost"], [1, 2], [3, 4]]}
    sheets["Oat"] = [["Third sheet"], [], *(row[::-1] for row in SHEETS["Oat"])]
    table = read(xlsx(sheets), BOTH + told)
    assert contents(table) == TIDY
    assert '"Notes" and "Summary"' in table.notes[-1].text


def test_a_long_table_on_each_sheet(read, tmp_path):
    header, *rows = SHAPES["long"]
    book = xlsx({g: [header[2:], *(row[2:] for row in rows if row[1] == g)] for g in GROUPS})
    table = read(book, "--group Product --layout sheet-per-group")
    assert tidy_part(table) == TIDY
    assert table.row_name(4, "Cost") == 'row 6 of sheet "Müsli" (cell C6)'
    assert contents(read_table(tmp_path / "table", options_like(table))) == contents(table)
    assert "possible-layout" in note_codes(
        read(book, "--group Product --layout sheet-per-group --higher Value")
    )


def test_sheets_that_differ_are_asked_about_and_then_said(read):
    book = xlsx(SHEETS | {"Oat": [["Gloss", "Price"], *SHEETS["Oat"][1:]]})
    with pytest.raises(Ambiguous, match="--layout sheet-per-group"):
        read(book)
    table = read(book, f"{BOTH} --layout sheet-per-group")
    assert contents(table)["Cost"][6:] == [None] * 3
    assert "sheets-differ" in note_codes(table)


def test_sheets_that_hold_their_own_groups_are_not_groups(read):
    book = xlsx({year: [["Product", "Gloss"], *(unit[1::2] for unit in UNITS)] for year in ("2023", "2024")})
    assert note_codes(read(book, "--group Product")) == ["other-sheets"]
    with pytest.raises(InputError, match='Did you mean "Product"'):
        read(book, "--group Prodcut")
    with pytest.raises(Ambiguous, match="--layout"):
        read(book, "--group Treatment")
    assert (
        contents(read(book, "--group Product --layout sheet-per-group"))["Sheet"] == [2023] * 9 + [2024] * 9
    )


@pytest.mark.parametrize(
    ("layout", "place"),
    [
        ("long", "row 6 (cell E6)"),
        ("groups-across", "row 3 (cell B3)"),
        ("replicates-across", "row 3 (cell C3)"),
        ("transposed", "row 4 (cell F4)"),
        ("sheet-per-group", 'row 3 of sheet "Müsli" (cell A3)'),
    ],
)
def test_a_typing_error_is_named_by_its_cell_also_after_editing_and_saving(read, tmp_path, layout, place):
    def spoilt(rows):
        return [["3x.5" if cell == 35.5 else cell for cell in row] for row in rows]

    sheets = {name: spoilt(rows) for name, rows in SHEETS.items()}
    table = read(
        text(spoilt(SHAPES[layout])) if layout in SHAPES else xlsx(sheets), "--group Product --higher Gloss"
    )
    saved = Table.from_record(table.sorted_by(table.names.index("Gloss")).insert_rows(0, 1).to_record())
    with pytest.raises(InputError) as refusal:
        saved.require_readable(saved.column("Gloss"))
    assert f'"3x.5" in {place}' in str(refusal.value)
    assert contents(read_table(tmp_path / "table", options_like(saved))) == contents(table)
    options = rank_parser().parse_args(["table"])
    assert contents(table_from(tmp_path / "table", options, like=saved)) == contents(table)


@pytest.mark.parametrize("layout", SHAPES)
def test_without_a_group_a_layout_is_only_proposed(tmp_path, layout):
    (tmp_path / "table").write_text(text(SHAPES[layout]), encoding="utf-8", newline="")
    reading = read_file(tmp_path / "table")
    assert (reading.proposal, reading.table.layout) == (layout, {})


def test_groups_of_unequal_size_with_numbers_for_names(read):
    table = read(
        "101,205,37\n1.5,2.5,3.5\n1.25,,3.25\n,2.75,3.75\n,,3.1\n", "--group Code --layout groups-across"
    )
    assert contents(table) == {
        "Code": [101] * 2 + [205] * 3 + [37] * 4,
        "Value": [1.5, 1.25, 2.5, None, 2.75, 3.5, 3.25, 3.75, 3.1],
    }


def test_a_first_group_that_happens_to_count_up_is_kept(read):
    table = read("A,B,C\n1,5,2\n2,6,4\n3,7,6\n4,9,8\n", "--group Product --higher Gloss")
    assert contents(table)["Product"] == list("AAAABBBBCCCC")


def test_groups_across_keep_their_blocks_and_lose_their_means(read):
    table = read("Judge,A,B,Mean\nAnn,1,3,2\nBo,5,7,6\n", "--group Product --higher Liking --block Judge")
    assert contents(table) == {"Judge": ["Ann", "Bo"] * 2, "Product": list("AABB"), "Liking": [1, 5, 3, 7]}


@pytest.mark.parametrize(
    "header",
    [
        "Product,Gloss Rep 1,Gloss Rep 2,Cost Rep 1,Cost Rep 2",
        "Product,Gloss_r1,gloss_r2,Cost_r1,Cost_r2",
        "Product,GlossRep1,GlossRep2,CostRep1,CostRep2",
        "Product,Gloss (R1),Gloss (R2),Cost (R1),Cost (R2)",
        "Product,Rep 1 Gloss,Rep 2 Gloss,Rep 1 Cost,Rep 2 Cost",
        "Product,Gloss Block I,Gloss Block II,Cost Block I,Cost Block II",
        "Product,Gloss 1,Gloss 2,Cost 1,Cost 2",
        "Product,Gloss,Gloss,Cost,Cost",
        "Product,Gloss,,Cost,\n,R1,R2,R1,R2",
        ",Gloss,,Cost,\nProduct,Rep 1,Rep 2,Rep 1,Rep 2",
        "Product,Gloss,,Cost,\n,1,2,1,2",
        "Trial 4\n\nProduct,Gloss,,Cost,\n,R1,R2,R1,R2\n,GU,GU,EUR,EUR",
        "Trial 4\nProduct,Gloss,,Cost,\n,R1,R2,R1,R2\n,-,-,-,-",
    ],
)
def test_the_ways_to_name_replicates(read, header):
    table = read(f"{header}\nA,31.5,32.5,5.5,6.5\nB,41.5,42.5,7.5,8.5\nC,51.5,,9.5,\n")
    assert contents(table) == {
        "Product": list("AABBC"),
        "Rep": [1, 2, 1, 2, 1],
        "Gloss": [31.5, 32.5, 41.5, 42.5, 51.5],
        "Cost": [5.5, 6.5, 7.5, 8.5, 9.5],
    }


def test_replicates_whose_responses_are_not_named_are_refused(read):
    with pytest.raises(InputError, match="No columns of replicates"):
        read("G,Rep 1,Rep 2,Rep 1,Rep 2\nA,1,2,3,4\nB,5,6,7,9\n", "--group G --layout replicates-across")


def test_replicates_with_letters_keep_their_responses_apart(read):
    table = read(
        "Product,Gloss A,Gloss B,Cost A,Cost B\nA,1,2,5,6\nB,3,4,6,7\n", f"{BOTH} --layout replicates-across"
    )
    assert tidy_part(table) == {"Product": list("AABB"), "Gloss": [1, 2, 3, 4], "Cost": [5, 6, 6, 7]}


def test_replicates_of_one_response_take_its_name_and_are_no_default_response(read):
    table = read("Variety,Rep 1,Rep 2,Mean\nA,1,3,2\nB,5,7,6\n", "--group Variety --higher Yield")
    assert contents(table) == {"Variety": list("AABB"), "Rep": [1, 2, 1, 2], "Yield": [1, 3, 5, 7]}
    assert table.column("Rep").is_index


@pytest.mark.parametrize(
    "top",
    [
        "Product,A,A,A,B,B,B",
        "Product,A,,,B,,",
        ",A,A,A,B,B,B",
        "Sample,1,2,3,4,5,6\nProduct,A,A,A,B,B,B",
        ",S1,S2,S3,S4,S5,S6\nProduct,A,,,B,,",
    ],
)
def test_the_ways_to_head_a_transposed_table(read, top):
    table = read(f"{top}\nGloss,31,32,33,41,42,43\nCost,1.5,2.5,3.5,4.5,5.5,6.5\n")
    assert tidy_part(table) == {
        "Product": list("AAABBB"),
        "Gloss": [31, 32, 33, 41, 42, 43],
        "Cost": [1.5, 2.5, 3.5, 4.5, 5.5, 6.5],
    }


def test_a_laboratory_export_is_joined_by_what_describes_the_sample(read):
    rows = [["Result ID", "Sample", "Product", "Analyst", "Parameter", "Result", "Unit", "LOD", "Remark"]]
    for at, (sample, group, _, name, value) in enumerate(SHAPES["long"][1:]):
        unit = ["GU", 0.5] if name == "Gloss" else ["EUR", 0.1]
        rows.append(
            [f"R{at}", sample, group, ["Jo", "Al"][at % 2], name, value, *unit, "checked" * (at == 4)]
        )
    table = read(text(rows), "--group Product")
    assert contents(table) == {"Sample": [unit[0] for unit in UNITS], **TIDY}


def test_a_second_analyst_does_not_split_a_unit(read):
    rows = [[*row, "Al" if at == 3 else "Jo" if at else "Analyst"] for at, row in enumerate(SHAPES["long"])]
    assert tidy_part(read(text(rows))) == TIDY


def test_a_slip_in_a_label_does_not_lose_its_column(read):
    rows = [[row[0], row[1], *row[3:]] for row in SHAPES["long"]]
    rows[-1][1] = "Oaat"
    table = read(text(rows), "--layout long")
    assert contents(table)["Product"] == [*TIDY["Product"], "Oaat"]


def test_a_long_table_with_times_keeps_them(read):
    lines = [
        f"{g}{n},{g},{day},{t},{n + day + len(t)}"
        for g in "AB"
        for n in (1, 2)
        for day in (0, 7)
        for t in ("Gloss", "Cost")
    ]
    table = read("\n".join(["Pot,Product,Day,Trait,Value", *lines]))
    assert contents(table)["Day"] == [0, 7] * 4
    assert contents(table)["Cost"] == [5, 12, 6, 13] * 2


def test_several_values_for_one_unit_need_a_choice(read):
    content = "Product,Trait,Value\nA,Gloss,1\nA,Cost,5\nA,Gloss,<4\nA,Cost,6\nB,Gloss,3\nB,Cost,7\nB,Cost,\n"
    with pytest.raises(Ambiguous, match=r'row 2 and row 4 both give "Gloss" for Product A.*--repeats'):
        read(content)
    assert contents(read(content, f"{BOTH} --repeats replicates")) == {
        "Product": list("AAB"),
        "Rep": [1, 2, 1],
        "Gloss": [1, "?", 3],
        "Cost": [5, 6, 7],
    }
    assert contents(read(content, f"{BOTH} --repeats average"))["Gloss"] == ["?", 3]
    table = read(content, f"{BOTH} --repeats average --below-limit half")
    assert contents(table) == {"Product": list("AB"), "Gloss": [1.5, 3], "Cost": [5.5, 7]}
    assert "below-limit" in note_codes(table)


def test_one_variable_in_two_units_is_refused(read):
    content = "Product,Rep,Trait,Value,Unit\nA,1,Mass,500,g\nA,1,pH,5,\nB,1,Mass,0.6,kg\nB,1,pH,6,\n"
    with pytest.raises(InputError, match='"g" in row 2 and in "kg" in row 4'):
        read(content, "--group Product")


def test_a_named_column_settles_the_encoding(read):
    content = "G,Výška\nA,1\nA,2\nB,3\nB,4\n"
    for name, encoding in (
        ("Dřeň", "cp1250"),
        ("Ağır", "cp1254"),
        ("År", "mac-roman"),
        ("产", "gbk"),
        ("水", "cp932"),
    ):
        table = read(content.replace("Výška", name).encode(encoding), f"--group G --higher {name}")
        assert table.names == ("G", name)


@pytest.mark.parametrize(
    "name",
    [
        "long.csv",
        "replicates_across.csv",
        "replicates_across.xlsx",
        "transposed.csv",
        "sheet_per_group.xlsx",
        "second_header_row.csv",
        "footer.csv",
        "unit_on_some.csv",
        "percent_among_plain.xlsx",
    ],
)
def test_the_shared_layouts_equal_the_tidy_file(read, name):
    tidy, table = (
        read(shared_file(f"layouts/{file}").read_bytes(), "--group Product") for file in ("tidy.csv", name)
    )
    for column in ("Product", "Gloss", "Cost", "Firmness"):
        assert contents(table)[column] == contents(tidy)[column]
    assert table.notes


def test_rows_that_were_left_out_name_each_row_of_the_sheet_once(read):
    table = read(
        "Product,Gloss R1,Gloss R2\nA,1,2\nB,3,5\n,7,8\n", "--group Product --higher Gloss --last-row 4"
    )
    notes = build_units(Study("Product", (Response("Gloss"),)), table).notes
    assert [note.text[-22:] for note in notes if note.code == "rows-left-out"] == [" were left out: row 4."]
