"""Sites, transforms, goals and margins in the set-up, and what it remembers."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from engine.study import Response
from gui.pages.wizard.response_list import TRANSFORM
from gui.pages.wizard.weight_list import SCALE, WEIGHT
from tests.gui.pages.test_wizard import bases, directions, planned, trial, type_in
from tests.trials import as_csv, plain_trial


def start(user, *responses, name="trial.csv"):
    user.open_text(plain_trial(headers=("Product", *responses)), name)
    return user.start_wizard()


@pytest.fixture
def wizard(user):
    wizard = start(user, "Gloss", "Cost", "Haze", "Tack")
    user.click(wizard.setup.responses.all_higher)
    return wizard


def test_one_line_asks_whether_the_answer_holds_for_other_sites(user):
    user.open_text(trial(["Variety", "Site", "Rep"], "ABC", "NSW", [1, 2]))
    wizard = user.start_wizard()
    line = wizard.setup.questions.lines[0]
    assert line.yes.isChecked()
    assert "across Site, compared within each Rep" in planned(user)
    user.click(line.no)
    assert line.consequence.text() == "It holds for these 3 sites only."
    assert (wizard.study.across, wizard.study.these_only) == ((), True)
    user.go_to(wizard.design)
    wizard.design.fields["across"].toggle_column("Site")
    user.choose(wizard.design.fields["stratum"], "Site")
    user.go_to(wizard.setup)
    study = wizard.study
    assert (study.across, study.these_only, study.stratum, study.blocks) == (
        ("Site",),
        False,
        "Site",
        ("Rep",),
    )
    assert line.yes.isChecked()
    user.click(line.no)
    assert (wizard.study.across, wizard.study.stratum, line.no.isChecked()) == ((), "Site", True)


def test_the_run_waits_to_hear_whether_kinds_are_averaged(user):
    user.open_text(trial(["Variety", "Rep", "Irrigation"], "ABC", [1, 2, 3, 4], ["Dry", "Wet"]))
    wizard = user.start_wizard()
    assert "answer the question about “Irrigation”" in planned(user)
    user.click(wizard.setup.questions.lines[0].yes)
    assert planned(user).startswith("Ready to rank 3 groups")
    assert (wizard.study.subject, wizard.study.stratum) == ("Rep", "")


def test_a_guessed_transform_shows_as_a_guess_until_it_is_chosen(user):
    user.open_text(as_csv([["Mix", "CFU/g"], *(["AB"[at % 2], 3 ** (at + 1)] for at in range(8))]))
    wizard = user.start_wizard()
    view = wizard.setup.responses.view
    user.set_direction("CFU/g", "lower")
    assert view.list.index(0, TRANSFORM).data() == "Log (guess) ▾"
    assert wizard.study.responses == (Response("CFU/g", "lower", transform="log"),)
    user.click_cell(view, "CFU/g", TRANSFORM)
    menu = QApplication.activePopupWidget()
    next(each for each in menu.actions() if each.text() == "Square root").trigger()
    menu.close()
    assert (view.list.index(0, TRANSFORM).data(), wizard.study.responses[0].transform) == ("Root ▾", "sqrt")


def test_a_flowering_date_is_shown_as_a_day_of_the_year(user):
    rows = [["AB"[at % 2], at + 0.5, f"2026-06-{10 + at // 2 + 10 * (at % 2)}"] for at in range(6)]
    user.open_text(as_csv([["Line", "Yield", "Flowering"], *rows]))
    user.click(user.start_wizard().setup.responses.others)
    user.use_only(["Yield"])
    user.set_direction("Flowering", None)
    user.set_direction("Flowering", "show")
    user.finish_wizard()
    assert user.document.result.overall.estimates.responses["Flowering"].means.mean == pytest.approx(
        [172, 162]
    )


def test_something_must_count_beside_what_is_only_shown(user):
    wizard = start(user, "Gloss", "Haze", "Tack", "Height")
    user.click(wizard.setup.responses.all_shown)
    assert planned(user).startswith("Every response is only shown")
    user.qtbot.keyClick(wizard.setup.responses.view, Qt.Key.Key_H)
    assert list(directions(wizard.study).values()) == ["higher", "show", "show", "show"]
    assert planned(user).startswith("Ready to rank 3 groups on 1 response")


def test_liking_scales_that_run_against_each_other_are_open(user):
    rows = [["AB"[at % 2], at * 5 % 9 + 0.5, 9.5 - at * 5 % 9 + at % 2] for at in range(14)]
    user.open_text(as_csv([["Mix", "Overall liking", "Flavour liking"], *rows]))
    assert set(bases(user.start_wizard()).values()) == {"Open: reversed?"}
    assert "a scale may be reversed" in planned(user)


def test_the_goal_is_asked_with_a_control_and_takes_one_margin(user, wizard):
    goal, control = wizard.setup.questions.goal, wizard.setup.groups.control
    assert not goal.isVisible()
    user.choose(control, control.itemText(1))
    user.click(goal.goals["no-worse"])
    assert planned(user).startswith("Type the difference that matters")
    user.enter(goal.margin, "5x")
    assert 'must be a plain number such as 1250.5, not "5x"' in planned(user)
    user.enter(goal.margin, "2,5 %")
    assert {(each.scale, each.scale_is_percent) for each in wizard.study.responses} == {(2.5, True)}
    assert (wizard.study.goal, planned(user)[:5]) == ("no-worse", "Ready")
    user.choose(control, "None")
    assert (wizard.study.goal, goal.isVisible()) == ("best", False)


def test_typing_fills_every_selected_cell_and_escape_takes_each_back(user, wizard):
    view = wizard.weights.view
    user.qtbot.keyClick(type_in(user, "Cost", WEIGHT, "7"), Qt.Key.Key_Return)
    user.wait(lambda: wizard.focusWidget() is view)
    user.qtbot.keyClick(view, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    user.qtbot.keyClick(view, "3")
    assert [each.weight for each in wizard.study.responses] == [1, 3, 3, 1]
    user.qtbot.keyClick(view.indexWidget(view.currentIndex()), Qt.Key.Key_Escape)
    assert [each.weight for each in wizard.study.responses] == [1, 7, 1, 1]


def test_a_header_selects_its_column_for_one_margin(user, wizard):
    user.set_direction("Gloss", "show")
    user.go_to(wizard.weights)
    view, header = wizard.weights.view, wizard.weights.view.horizontalHeader()
    user.click_at(header.viewport(), QPoint(header.sectionViewportPosition(SCALE) + 20, 8))
    user.qtbot.keyClick(view, "5")
    editor = view.indexWidget(view.currentIndex())
    user.qtbot.keyClicks(editor, "%")
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    user.wait(lambda: wizard.focusWidget() is view)
    assert [view.list.index(at, SCALE).data() for at in range(4)] == ["", *["5% of the mean"] * 3]
    user.qtbot.keyClick(view, Qt.Key.Key_Delete)
    assert {(each.scale, each.scale_is_percent) for each in wizard.study.responses} == {(None, False)}


def test_an_unrelated_table_inherits_only_the_directions_of_telling_names(user):
    start(user, "Gloss", "Score", "Yield", "Height")
    for name, way in (("Gloss", "lower"), ("Score", "lower"), ("Yield", None), ("Height", "show")):
        user.set_direction(name, way)
    user.finish_wizard(wait=False)
    user.wait_until_idle()
    wizard = start(user, "Gloss", "Score", "Yield", "Nematodes", name="other.csv")
    assert list(bases(wizard).values()) == ["As last time", "Open: choose one", "Guessed", "Guessed"]
    wizard.reject()
    wizard = start(user, "Height", "Yield", "Score", "Gloss", name="same.csv")
    assert list(bases(wizard).values()) == [
        "As last time",
        "Left out last time",
        "As last time",
        "As last time",
    ]


def test_a_count_below_its_limit_is_settled_without_leaving_the_set_up(user):
    counts = ["<10", 900, 40, 5000, 25, 700, 60, 2000]
    user.open_text(as_csv([["Mix", "CFU/g"], *(["AB"[at % 2], each] for at, each in enumerate(counts))]))
    if user.preview:
        user.click(user.preview.ok)
    wizard = user.start_wizard()
    user.set_direction("CFU/g", "lower")
    assert '"<10" in row 2' in planned(user)
    assert wizard.setup.outlook.limits.isVisible()
    wizard.setup.outlook.limits.menu().actions()[0].trigger()
    user.finish_wizard()
    assert user.document.table.column("CFU/g").numbers()[0] == 5
    assert user.document.result.study.responses == (Response("CFU/g", "lower", transform="log"),)
