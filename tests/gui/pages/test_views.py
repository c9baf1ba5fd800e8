import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QLabel, QScrollArea

from engine import analyse
from gui.shell.help import manual_pages, show_help
from resources import manual_folder
from resources.examples import EXAMPLES
from tests.studies import note_text
from tests.trials import AWKWARD_NAMES, plain_trial


@pytest.fixture
def awkward(user):
    user.open_text(plain_trial(AWKWARD_NAMES))
    user.rank()
    return user


def test_a_click_on_a_pair_shows_its_responses(awkward):
    view = awkward.view("Pairs")
    chart = view.matrix.chart
    awkward.qtbot.wait(20)
    cell = chart.content.cell_rect(3, 0).center()
    awkward.click_at(chart.viewport(), chart.mapFromScene(cell))
    assert view.sentence.text().startswith("“<b>x</b>” is significantly better than “=1+1”")
    assert {(name, better) for name, _, _, better, _ in view.details.view.table.rows} == {
        ("Gloss", "<b>x</b>"),
        ("Cost", "<b>x</b>"),
    }
    assert chart.content.tip_at(cell) == view.sentence.text()


def test_names_are_never_read_as_markup(awkward):
    for tab in awkward.window.results_page.tab_names:
        awkward.view(tab)
    labels = [each for each in awkward.window.findChildren(QLabel) if "<b>" in each.text()]
    assert labels
    assert {each.textFormat().name for each in labels} == {"PlainText"}


def test_tables_and_charts_are_copied_and_saved(awkward):
    view, clipboard = awkward.view("Answer"), QGuiApplication.clipboard()
    awkward.click(view.table.copy_button)
    assert clipboard.text().splitlines()[1].startswith("1\t<b>x</b>\t●")
    awkward.click(view.chart.copy_button)
    assert clipboard.image().width() > 2000
    clipboard.clear()
    for card in (view.chart, awkward.view("Responses").raw):
        for suffix in (".png", ".svg"):
            awkward.will_pick(f"chart{suffix}")
            card.save(suffix)
        picture = QImage(str(awkward.folder / "chart.png"))
        assert len({picture.pixel(x, picture.height() // 3) for x in range(picture.width())}) > 3
        assert set(AWKWARD_NAMES) <= {
            text.strip() for text in ElementTree.parse(awkward.folder / "chart.svg").getroot().itertext()
        }


def test_charts_follow_the_theme(awkward):
    def lightness():
        return awkward.view("Pairs").matrix.chart.grab().toImage().pixelColor(1, 1).lightness()

    awkward.window.menus.set_theme("dark")
    dark = lightness()
    awkward.window.menus.set_theme("light")
    assert dark < 80 < 200 < lightness()


def test_the_manual_is_complete_and_shown_offline(user):
    pages = manual_pages()
    left_out = {"README.md", "developing.md", "releasing.md"}
    assert set(pages) == {each.name for each in manual_folder().glob("*.md")} - left_out
    for file in pages:
        text = (manual_folder() / file).read_text(encoding="utf-8")
        assert all(
            (manual_folder() / target).exists() for target in re.findall(r"\]\(([\w./-]+)[#)]", text)
        ), file
        assert show_help(user.window, file).browser.toPlainText().startswith(text.splitlines()[0][2:])


def test_the_window_starts_without_the_slow_libraries():
    slow = {"numba", "scipy", "pandas", "pyqtgraph", "openpyxl"}
    code = f"import sys, gui.shell.application; print(*{slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[3]).strip() == b""


def test_a_trade_off_in_the_answer_is_neither_repeated_nor_called_chance(user):
    user.window.opener.open_example(EXAMPLES[0])
    user.document.set_result(analyse(user.document.table, user.document.study), user.document.state)
    answer = user.view("Answer")
    assert "but worse on “Protein (%)”" in answer.points["How sure"].text()
    assert re.search(r"behind on Protein .* for “Line 2”\.$", answer.points["Weak spot"].text())
    assert (answer.warnings, note_text(user.document.result, "trade-off") != "") == ([], True)


def test_a_scrolling_area_shows_that_it_has_the_keyboard(ranked):
    area = ranked.view("Details").findChild(QScrollArea)
    ranked.window.activateWindow()
    before = area.grab().toImage()
    area.setFocus(Qt.FocusReason.TabFocusReason)
    ranked.wait(area.hasFocus)
    assert area.grab().toImage() != before
