"""A project's study on a new file: which sheet is read, and in which layout."""

import pytest

from engine.cli.loading import load
from engine.cli.options import rank_parser
from engine.common.messages import InputError
from engine.export.project import Project, project_bytes
from engine.reading import Ambiguous
from tests.engine.cli.shapes import COST, GLOSS, GROUPS, SHAPES, SHEETS, TIDY, text
from tests.engine.reading.helpers import contents, note_codes, xlsx

ONE = "--group Product --higher Gloss"
ROWS = [list(TIDY), *zip(*TIDY.values(), strict=True)]
ACROSS = {"Gloss": SHAPES["groups-across"], "Cost": [GROUPS, *(COST[at::3] for at in range(3))]}


@pytest.fixture
def again(tmp_path):
    def loaded(name, content, *arguments):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load(rank_parser().parse_args(list(map(str, arguments))))

    def again(old, options, new, *more):
        table, study, _ = loaded("old", old, tmp_path / "old", *options.split())
        (project := tmp_path / "old.permrank").write_bytes(project_bytes(Project(table, study)))
        return loaded("new", new, project, "--data", tmp_path / "new", *more)[0]

    return again


def test_the_sheet_of_the_project_is_read(again):
    book = xlsx(ACROSS)
    assert contents(again(book, "--group Product --lower Cost --sheet Cost", book))["Cost"] == COST
    book = xlsx({"Raw": [*ROWS, *ROWS[1:]], "Corrected": ROWS})
    assert contents(again(book, f"{ONE} --sheet Corrected", book)) == TIDY
    assert again(book, f"{ONE} --sheet Corrected", book, "--sheet", "Raw").row_count == 18


def test_a_sheet_that_is_gone_is_never_replaced_unsaid(again):
    old, options = xlsx({"1": ROWS, "2": ROWS}), f"{ONE} --sheet 2"
    with pytest.raises(Ambiguous, match=r'sheet "2".*--sheet'):
        again(old, options, xlsx({"May": ROWS, "June": ROWS}))
    assert note_codes(again(old, options, xlsx({"May": ROWS}))) == ["not-matched"]
    assert note_codes(again(old, options, text(ROWS))) == []


@pytest.mark.parametrize("layout", [*SHAPES, "sheet-per-group"])
def test_a_file_is_reshaped_only_if_it_needs_it(again, layout):
    old = text(SHAPES[layout]) if layout in SHAPES else xlsx(SHEETS)
    table = again(old, ONE, old)
    assert (contents(table)["Gloss"], table.layout["layout"]) == (GLOSS, layout)
    assert contents(again(old, ONE, text(ROWS))) == TIDY
    coded = [ROWS[0], *([101 + GROUPS.index(group), *values] for group, *values in ROWS[1:])]
    assert contents(again(old, ONE, text(coded)))["Product"] == ["101"] * 3 + ["102"] * 3 + ["103"] * 3


def test_columns_of_other_responses_are_not_taken_for_groups(again):
    new = "Product,Cost,Mass\n1,2.5,3.5\n1,2.1,3.1\n2,2.7,3.3\n2,2.2,3.9\n"
    with pytest.raises(InputError, match='no column "Gloss"'):
        again(text(ACROSS["Gloss"]), ONE, new)
