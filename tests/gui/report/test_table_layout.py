from engine.presentation.tables import TEXT, ResultTable
from gui.report.table_layout import TableLayout
from gui.widgets.theme import LIGHT


def test_marked_rows_are_shaded_and_dimmed_ones_are_muted(application):
    table = ResultTable(
        [("Group", TEXT)], [["A"], ["B"], ["C"]], marked=frozenset([1]), dimmed=frozenset([0])
    )
    _, *rows = TableLayout(table, 400, 10, 2).rows
    assert [row.fill for row in rows] == ["", LIGHT.stripe, ""]
    assert [row.colour for row in rows] == [LIGHT.muted, LIGHT.text, LIGHT.text]
