"""Other weights, remedies and the next trial, through the real window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton

from engine import analyse
from engine.export.project import Project
from engine.reading import read_pasted
from engine.study import Response
from gui.charts.plot_view import PlotView
from tests.lopsided import STUDY, lopsided_csv
from tests.reader import read
from tests.studies import exactly, labels, layout, one_way, study_of, table_of


def show(user, table, study):
    user.document.open(Project(table, study, analyse(table, study)))


@pytest.fixture
def view(user):
    show(user, read_pasted(lopsided_csv()).table, STUDY)
    return user.view("What if")


def column(view, name):
    return [row[name] for row in read(view.card.view.table).values()]


def test_scores_follow_a_slider_at_once_and_ranks_and_chances_after_a_run(user, view):
    assert (view.headline.text(), view.adopt.isEnabled()) == ("Alder is the best", False)
    view.sliders.sliders["Protein"].setValue(32)
    assert (column(view, "Variety")[:2], column(view, "Rank")[:2]) == (["Birch", "Alder"], ["", ""])
    assert not view.headline.isEnabled()
    at_once = column(view, "Score")
    user.wait(lambda: view.is_settled)
    assert (column(view, "Rank")[:2], column(view, "Study’s rank")[:2]) == (["1", "2"], ["2", "1"])
    assert column(view, "Rank moved")[:2] == ["up 1", "down 1"]
    assert (column(view, "Score"), view.headline.text()) == (at_once, "Birch is the best")
    assert user.document.study == STUDY
    user.click(view.reset)
    assert (column(view, "Variety")[0], view.sliders.sliders["Protein"].value(), view.is_settled) == (
        "Alder",
        0,
        True,
    )


def test_the_chances_follow_the_weights(user):
    show(user, table_of(**exactly(y0=[10.2, 10, 0], y1=[10, 10.2, 0])), study_of("y0", "y1"))
    view, chances = user.view("What if"), []
    for step in (16, -16):
        view.sliders.sliders["y0"].setValue(step)
        user.wait(lambda: view.is_settled)
        chances.append(int(read(view.card.view.table)["A"]["Chance of being the best"].rstrip("%")))
    assert chances[0] > 60 > 40 > chances[1]


def test_a_weight_can_be_typed_between_the_steps_of_its_slider(user, view, qtbot):
    slider = view.sliders.sliders["Protein"]
    field = view.sliders.weight_fields[slider]
    for text, problem in (("3", ""), ("0", "must be from 0.001 to 1,000, not 0"), ("x", "a plain number")):
        field.selectAll()
        qtbot.keyClicks(field, text)
        qtbot.keyClick(field, Qt.Key.Key_Return)
        assert (view.sliders.weighting.weights, slider.value()) == ({"Protein": 3}, 13)
        assert problem in view.problem.text if problem else not view.problem.text
    user.click(view.reset)
    assert (field.text(), view.sliders.weighting.weights) == ("1", {})


def test_adopted_weights_are_said_in_the_methods_and_can_be_undone(user, view):
    view.sliders.switches["Yield"].click()
    view.sliders.sliders["Protein"].setValue(16)
    user.click(view.adopt)
    user.wait_until_idle()
    assert user.document.study.responses == (Response("Protein", weight=4), Response("Cost", "lower"))
    assert user.shown_ranks()["Birch"] == 1
    user.view("Details").go_to("methods")
    assert "changed after a result had been seen" in user.view("Details").page.findChild(QLabel).text()
    user.document.history.undo()
    assert user.document.current_result.study == user.document.study == STUDY
    assert user.shown_ranks()["Alder"] == 1
    user.document.history.redo()
    assert user.shown_ranks()["Birch"] == 1


def test_the_last_response_stays_and_a_bad_scale_is_refused(user, view):
    for switch in view.sliders.switches.values():
        switch.click()
    assert (view.sliders.weighting.left_out, view.problem.text) == (
        {"Yield", "Protein"},
        "At least one response must count.",
    )
    user.click(view.reset)
    for text, cause in (("0", "must be above 0, not 0"), ("1x", 'not "1x"')):
        user.enter(view.sliders.scales["Cost"], text)
        assert (cause in view.problem.text, view.adopt.isEnabled()) == (True, False)


def test_a_warnings_button_asks_for_the_scale_that_answers_it(user):
    group = np.repeat([0, 1, 2], 8)
    table = table_of(g=labels(group), y=0.05 * group + np.tile([-1, 1], 12), price=2.1 + 0.01 * group)
    show(user, table, study_of("y", Response("price", "lower")))
    assert user.shown_ranks()["A"] == 1 < user.shown_ranks()["C"]
    user.click(user.view("Answer").warnings[0].remedy)
    view = user.window.results_page.view
    user.qtbot.keyClicks(view.sliders.scales["price"], "0.5")
    user.click(view.adopt)
    user.wait_until_idle()
    assert (set(user.shown_ranks().values()), user.view("Answer").warnings) == ({1}, [])


def test_a_warnings_button_applies_its_remedy(user):
    columns = layout(g=2, animal=8, week=3)
    weight = (
        60
        - 20 * columns["g"]
        + (1 + 2 * columns["g"]) * columns["week"]
        + np.random.default_rng(0).normal(0, 0.3, 48)
    )
    table = table_of(
        g=labels(columns["g"]), animal=columns["animal"] + 8 * columns["g"], week=columns["week"], y=weight
    )
    show(user, table, study_of("y", subject="animal", time="week"))
    strip = user.view("Answer").warnings[0]
    assert (strip.text.text()[:15], strip.remedy.text()) == (
        "“A” began ahead",
        "Rank the change from the start",
    )
    user.click(strip.remedy)
    user.wait_until_idle()
    assert user.shown_ranks() == {"B": 1, "A": 2}
    user.see_every_view()


def test_the_next_trial_is_planned_and_never_shown_beside_another_question(user, view):
    view = user.view("Next trial")
    user.qtbot.keyClicks(view.difference, "0")
    user.click(view.start)
    user.wait(lambda: "above 0" in view.warning.text)
    user.qtbot.keyClicks(view.difference, ",5")
    user.click(view.start)
    user.wait(lambda: view.plan)
    assert view.headline.text() == f"Use {view.plan.replicates} complete blocks."
    assert "difference of 0.5 in Yield" in view.sentence.text()
    assert view.findChild(PlotView).plot.x.reference == view.plan.replicates
    view.groups.setValue(900)
    assert (view.headline.text(), view.findChild(PlotView).isVisible()) == ("", False)
    user.click(view.start)
    user.click(view.cancel)
    assert (view.plan, view.progress.isVisible()) == (None, False)


def test_the_next_trial_says_what_would_settle_an_unsure(user):
    show(user, table_of(**exactly(4, 1.5, y=[50, 49, 56])), study_of(Response("y", scale=2), control="A"))
    assert [
        (name, row["Now"], row["It would then"])
        for name, row in read(user.view("Next trial").settling.view.table).items()
    ] == [("B", "4", "pass")]


def test_one_click_takes_the_transform_that_a_warning_offers(user):
    columns = one_way(np.log([50, 80, 900, 30_000, 50_000]), 10, sd=0.3)
    show(user, table_of(g=columns["g"], count=np.exp(columns["y0"])), study_of(Response("count", "lower")))
    strip = next(each for each in user.view("Answer").warnings if each.note.code == "needs-transform")
    assert strip.remedy.text() == "Use logarithms"
    user.click(strip.remedy)
    user.wait_until_idle()
    assert (user.document.study.responses[0].transform, user.view("Answer").warnings) == ("log", [])
    assert 40 < float(read(user.view("Answer").card.view.table)["A"]["count"]) < 60


def test_the_button_of_a_slip_goes_to_its_cell(user):
    columns = exactly(y=[2.8, 2.6, 2.2], spread=0.1)
    columns["y"][3] = 0.281
    show(user, table_of(**columns), study_of("y"))
    strip = next(each for each in user.view("Answer").warnings if each.note.code == "outlier")
    user.click(strip.remedy)
    assert user.window.pages.currentWidget() is user.window.data_page
    assert user.grid.currentIndex().data() == "0.281"


def test_the_next_trial_names_a_slip_that_swells_it(user):
    columns = exactly(y=[9, 5, 2.8], spread=0.1)
    columns["y"][20] = 0.281
    show(user, table_of(**columns), study_of("y"))
    view = user.view("Next trial")
    user.enter(view.difference, "1")
    user.click(view.start)
    user.wait(lambda: view.plan)
    assert "0.281 in row 21" in view.warning.text


def test_the_button_of_a_trade_off_opens_its_pair(user):
    table = table_of(**exactly(y0=[0, 9, 5], y1=[0, 5, 9]))
    show(user, table, study_of("y0", "y1", control="A", strategy="classic"))
    user.click(next(each for each in user.view("Answer").warnings if each.note.code == "trade-off").remedy)
    choice = user.window.results_page.view.choice
    assert (choice.isVisible(), {box.currentText() for box in choice.boxes}) == (True, {"B", "C"})


def test_the_conclusion_is_seen_beside_the_answer_that_it_will_stand_under(user):
    show(user, table_of(**exactly(y=[9, 5, 2])), study_of("y"))
    strip = user.window.results_page.conclusion
    assert not strip.isVisible()
    user.document.set_conclusion("Sow A.")
    assert (strip.isVisible(), strip.text) == (True, "Your conclusion: Sow A.")
    user.view("Responses")
    assert not strip.isVisible()


def test_a_slip_that_changes_nothing_is_a_note_with_the_same_button(user):
    columns = exactly(y=[9, 5, 2.8], spread=0.1)
    columns["y"][20] = 0.281
    show(user, table_of(**columns), study_of("y"))
    assert "outlier" not in [each.note.code for each in user.view("Answer").warnings]
    user.click(user.view("Answer").more)
    user.click(
        next(
            each for each in user.view("Details").findChildren(QPushButton) if each.text() == "Go to the cell"
        )
    )
    assert user.grid.currentIndex().data() == "0.281"
