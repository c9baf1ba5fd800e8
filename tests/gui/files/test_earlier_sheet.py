"""An earlier project's set-up brings its sheet, unless the user chose one."""

import pytest

from engine.export.project import Project, project_bytes
from engine.reading import ReadOptions, read_file
from engine.study import Response, Study
from gui.pages.wizard.earlier import earlier_setup
from tests.engine.cli.shapes import COST, GLOSS, GROUPS
from tests.engine.reading.helpers import contents, xlsx


@pytest.mark.parametrize(
    ("opened", "values"),
    [({}, COST), ({"layout": "sheet-per-group"}, COST), ({"sheet": "Gloss"}, GLOSS)],
)
def test_the_sheet_is_carried_over_and_said(tmp_path, opened, values):
    book, project = tmp_path / "trial.xlsx", tmp_path / "earlier.permrank"
    sheets = {"Gloss": GLOSS, "Cost": COST}
    book.write_bytes(xlsx({name: [GROUPS, *(x[at::3] for at in range(3))] for name, x in sheets.items()}))
    table = read_file(book, ReadOptions(sheet="Cost", layout="groups-across", value="Cost")).table
    project.write_bytes(project_bytes(Project(table, Study("Group", (Response("Cost"),)))))
    reading = read_file(book, ReadOptions(**opened))
    carried = earlier_setup(project, reading.table, (book, reading.detected))
    assert contents(carried.table)["Cost"] == values
    assert '"Cost"' in carried.mismatches[0].text
