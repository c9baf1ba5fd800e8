import pytest
from PySide6.QtWidgets import QMessageBox

from engine.export.project import project_bytes
from gui.files.recovery import abandoned_copies
from gui.shell.window import MainWindow
from tests.trials import plain_trial

Answer = QMessageBox.StandardButton


@pytest.fixture
def restarted(ranked):
    """A second window, started after a crash that left a copy of the first one's work."""
    recovery = ranked.window.recovery
    recovery.save_now()
    ranked.wait(recovery.copy.exists)
    assert not abandoned_copies()  # its window is alive
    recovery.copy.with_stem("crashed").write_bytes(recovery.copy.read_bytes())
    window = MainWindow()
    window.show()
    yield window
    ranked.answer = Answer.Discard
    assert window.close()
    window.deleteLater()


def test_unsaved_work_is_recovered_after_a_crash(ranked, restarted):
    ranked.click(restarted.recovery_offer.recover_button)
    ranked.wait(lambda: restarted.document.current_result)
    assert (restarted.document.is_modified, restarted.recovery_offer.isVisible()) == (True, False)
    assert restarted.close()
    assert list(restarted.recovery.copy.parent.glob("crashed*")) == []
    assert not restarted.recovery.copy.exists()


def test_it_is_offered_beside_a_double_clicked_file_whose_edits_are_safe(ranked, restarted):
    (ranked.folder / "other.csv").write_text(plain_trial(replicates=4), encoding="utf-8")
    restarted.opener.open_file(ranked.folder / "other.csv")
    ranked.wait(lambda: restarted.document.is_open)
    restarted.document.edit("removing", restarted.document.table.remove_rows([0]))
    ranked.answer = Answer.Cancel
    ranked.click(restarted.recovery_offer.recover_button)
    assert (len(ranked.questions), restarted.activity.is_busy) == (1, False)
    ranked.answer = Answer.Discard
    ranked.click(restarted.recovery_offer.recover_button)
    ranked.wait(lambda: restarted.document.table.row_count == 30)


def test_it_is_discarded_only_after_a_question(ranked, restarted):
    ranked.answer = Answer.Cancel
    ranked.click(restarted.recovery_offer.discard_button)
    assert (len(abandoned_copies()), restarted.recovery_offer.isVisible()) == (1, True)
    ranked.answer = Answer.Discard
    ranked.click(restarted.recovery_offer.discard_button)
    assert (abandoned_copies(), restarted.recovery_offer.isVisible()) == ({}, False)


@pytest.mark.parametrize("answer", [Answer.Open, Answer.Cancel])
def test_the_whole_parts_of_a_damaged_project_are_offered(ranked, answer):
    study, content = ranked.document.study, project_bytes(ranked.document.project())[:-500]
    (ranked.folder / "cut.permrank").write_bytes(content)
    ranked.document.close()
    ranked.answer = answer
    ranked.open("cut.permrank")
    assert "its result cannot be read" in ranked.questions[0]
    assert ranked.document.study == (study if answer == Answer.Open else None)
    assert (ranked.document.path, ranked.document.is_modified) == (None, answer == Answer.Open)
