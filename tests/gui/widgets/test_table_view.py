from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from engine.presentation.tables import COUNT, TEXT, ResultTable
from gui.widgets.table_view import TableView


def test_a_copy_holds_the_rows_on_show_in_their_order(application):
    view = TableView("Crops", sortable=True)
    view.show_table(ResultTable([("Crop", TEXT), ("n", COUNT)], [["Oat", 1], ["Rye", 2], ["Wild oat", 3]]))
    view.horizontalHeader().setSortIndicator(1, Qt.SortOrder.DescendingOrder)
    view.show_matching("oat")
    view.copy()
    copied = QGuiApplication.clipboard().text()
    QGuiApplication.clipboard().clear()
    assert copied.splitlines() == ["Crop\tn", "Wild oat\t3", "Oat\t1"]
