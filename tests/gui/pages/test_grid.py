import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog

from gui.pages.grid.levels import LevelsDialog
from gui.pages.grid.model import ROLE_LINE
from tests.trials import plain_trial


@pytest.fixture
def small(user):
    user.open_text("Product,Gloss,Taste\nOat,3,meh\nOat,1,yum\nRye,4,meh\nRye,,ugh\nRye,2,yum\n")
    return user


def texts(user, column):
    cells = user.document.table.column(column)
    return [cells.text(row) for row in range(len(cells))]


def test_edits_are_undone_and_redone(small):
    small.type_in(0, 1, "9")
    small.act("Insert a row below")
    small.grid.selectRow(3)
    small.act("Remove rows")
    small.grid.selectColumn(2)
    small.act("Remove columns")
    small.act("Insert a column")
    edited = small.document.table
    assert (texts(small, "Gloss"), edited.names) == (
        ["9", "", "1", "", "2"],
        ("Product", "Gloss", "New column"),
    )
    small.document.history.setIndex(0)
    assert (texts(small, "Gloss"), small.document.is_modified) == (["3", "1", "4", "", "2"], False)
    small.document.history.setIndex(5)
    assert small.document.table is edited


def test_a_pasted_block_grows_the_table_and_copies_back(small):
    QGuiApplication.clipboard().setText("7\tyum\n8\tugh\n")
    small.grid.go_to(4, 1)
    small.grid.paste()
    assert texts(small, "Gloss") == ["3", "1", "4", "", "7", "8"]
    small.grid.selectColumn(1)
    small.grid.cut()
    assert QGuiApplication.clipboard().text().split("\n") == ["3", "1", "4", "", "7", "8", ""]
    assert set(texts(small, "Gloss")) == {""}


def test_gaps_and_unreadable_cells_are_marked_and_found(small):
    page = small.window.data_page
    small.click(page.gap_button)
    assert small.grid.currentIndex().row() == 3
    small.type_in(1, 1, "0.4l2")
    assert "“Gloss”, row 3 holds “0.4l2”" in page.problems.text
    small.grid.go_to(4, 2)
    small.click(page.find_button)
    assert small.grid.currentIndex().data() == "! 0.4l2"
    small.click(page.waive_button)
    assert small.document.table.column("Gloss").gaps().sum() == 2
    assert page.problems.isHidden()


def test_levels_are_put_in_order_and_sort_by_it(small):
    small.grid.selectColumn(2)
    small.act("Read as ordered levels…")
    dialog = small.window.findChild(LevelsDialog)
    dialog.move_level(1)
    dialog.accept()
    small.act("Sort falling")
    assert texts(small, "Taste") == ["yum", "yum", "meh", "meh", "ugh"]
    assert small.grid.grid.headerData(2, Qt.Orientation.Horizontal, ROLE_LINE)[0] == "Ordered levels"


def test_a_result_is_out_of_date_after_an_edit_but_not_after_a_sort(user):
    user.open_text(plain_trial())
    user.rank()
    user.window.tabs.setCurrentIndex(0)
    user.grid.selectColumn(1)
    user.act("Sort rising")
    assert user.document.current_result
    user.grid.selectRow(0)
    user.act("Exclude or include rows")
    assert "out of date" in user.window.results_page.stale.text
    assert user.window.report_button.isHidden()
    user.document.history.undo()
    assert user.window.results_page.stale.isHidden()
    user.document.history.redo()
    user.click(user.window.run_button)
    user.wait_until_idle()
    assert user.document.current_result.overall.n.sum() == 29


def test_the_design_follows_renamed_and_removed_columns(user, monkeypatch):
    user.open_text(plain_trial())
    user.rank()
    user.window.tabs.setCurrentIndex(0)
    for name in ("Gloss", "Price"):
        monkeypatch.setattr(QInputDialog, "getText", lambda *_, name=name, **__: (name, True))
        user.grid.selectColumn(2)
        user.act("Rename column…")
    assert user.messages == ['There is already a column "Gloss". Choose another name.']
    user.grid.selectColumn(1)
    user.act("Remove columns")
    assert [(each.column, each.direction) for each in user.document.study.responses] == [("Price", "lower")]


def test_a_table_is_typed_row_by_row_past_its_end(user):
    user.window.opener.new_table()
    for number in range(14):
        for text, key in (("A", Qt.Key.Key_Tab), (str(number), Qt.Key.Key_Return)):
            user.grid.edit(user.grid.currentIndex())
            editor = user.grid.indexWidget(user.grid.currentIndex())
            user.qtbot.keyClicks(editor, text)
            user.qtbot.keyClick(editor, key)
            user.wait(lambda: user.grid.state() != user.grid.State.EditingState)
    assert texts(user, "Product") == ["A"] * 14 + [""]
    assert texts(user, "Response 1") == [*map(str, range(14)), ""]


def test_a_table_pasted_into_an_empty_grid_keeps_its_header(user):
    user.window.opener.new_table()
    QGuiApplication.clipboard().setText(plain_trial().replace(",", "\t"))
    user.grid.paste()
    user.wait_until_idle()
    assert (user.document.table.names, user.document.table.row_count) == (("Product", "Gloss", "Cost"), 30)


def test_values_below_a_limit_can_be_counted_and_are_not_dropped_unannounced(user):
    user.open_text("Product,Gloss,Lead\nA,3x,<2\nA,1,4\nB,4,5\nB,7,<2\nB,6,3\n")
    page = user.window.data_page
    user.click(page.waive_button)
    assert user.document.table.column("Lead").unreadable().sum() == 2
    assert "drop exactly the lowest values" in page.problems.text
    page.limit_menu.actions()[0].trigger()
    assert user.document.table.column("Lead").numbers().tolist() == [1, 4, 5, 1, 3]
    assert page.problems.isHidden()


def test_a_cell_of_a_reshaped_table_is_named_as_in_the_file(user):
    user.open_text("A,B\n1,3\n2,4x\n3,5\n")
    user.click(user.preview.ok)
    assert "row 3 (cell B3) holds “4x”" in user.window.data_page.problems.text
