"""Other weights, remedies, the next trial and long tables, through the real window."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from engine import analyse
from engine.export.project import Project
from engine.reading import read_pasted
from engine.study import Response
from tests.lopsided import STUDY, lopsided_csv
from tests.studies import labels, layout, study_of, table_of


def show(user, table, study):
    user.document.open(Project(table, study, analyse(table, study)))


@pytest.fixture
def view(user):
    show(user, read_pasted(lopsided_csv()).table, STUDY)
    return user.view("What if")


def column(view, name):
    table = view.table.view.table
    return [row[table.headers.index(name)] for row in table.texts()]


def test_scores_follow_a_slider_at_once_and_ranks_after_a_run(user, view):
    assert (view.headline.text()[:15], view.adopt.isEnabled()) == ("“Alder” is best", False)
    view.sliders.sliders["Protein"].setValue(32)
    assert column(view, "Variety")[:2] == ["Birch", "Alder"]
    assert (column(view, "Rank")[:2], column(view, "Rank moved")[:2]) == (["2", "1"], ["", ""])
    assert not view.headline.isEnabled()
    rank, score = (view.table.view.model().index(0, at).data(Qt.ItemDataRole.ForegroundRole) for at in (0, 2))
    assert (rank is None, score is None) == (False, True)
    at_once = column(view, "Score")
    user.wait(lambda: view.is_settled)
    assert (column(view, "Rank")[:2], column(view, "Study’s rank")[:2]) == (["1", "2"], ["2", "1"])
    assert column(view, "Rank moved")[:2] == ["▲ 1", "▼ 1"]
    assert (column(view, "Score"), view.headline.text()[:15]) == (at_once, "“Birch” is best")
    assert user.document.study == STUDY
    user.click(view.reset)
    assert (column(view, "Variety")[0], view.sliders.sliders["Protein"].value(), view.is_settled) == (
        "Alder",
        0,
        True,
    )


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
    assert "changed after a result had been seen" in user.view("Details").methods.text()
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
    user.click(user.view("Answer").remedies[0])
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
    assert not view.chart.chart.grab().isNull()
    view.groups.setValue(900)
    assert (view.headline.text(), view.chart.chart) == ("", None)
    user.click(view.start)
    user.click(view.cancel)
    assert (view.plan, view.progress.isVisible()) == (None, False)


def test_hundreds_of_groups_are_sorted_searched_and_charted_by_their_leaders(user):
    group, random = np.repeat(np.arange(150), 2), np.random.default_rng(0)
    names = np.char.add("L", group.astype(str))
    table = table_of(g=names, y0=group + random.normal(size=300), y1=random.normal(size=300))
    show(user, table, replace(study_of(Response("y0", weight=50), "y1", permutations=500), control="L3"))
    answer = user.view("Answer")
    shown = answer.table.view
    assert len(shown.table.rows) == 150
    assert answer.chart.chart.height() < 45 * shown.verticalHeader().defaultSectionSize()
    shown.horizontalHeader().setSortIndicator(1, Qt.SortOrder.AscendingOrder)
    assert [row[1] for row in shown.table.rows[:4]] == ["L0", "L1", "L2", "L3 (control)"]
    shown.horizontalHeader().setSortIndicator(shown.table.headers.index("y1"), Qt.SortOrder.DescendingOrder)
    assert [row[-1] for row in shown.table.rows] == sorted(
        (row[-1] for row in shown.table.rows), reverse=True
    )
    user.qtbot.keyClicks(answer.table.search, "l14")
    assert {row[1] for row in shown.table.rows} == {"L14", *(f"L14{at}" for at in range(10))}
    means = user.view("Means").table.view
    means.horizontalHeader().setSortIndicator(1, Qt.SortOrder.AscendingOrder)
    assert means.table.rows[-1][0] == "Least significant difference"
    user.see_every_view()
