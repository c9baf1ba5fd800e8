import itertools

import numpy as np
import pytest

from engine.planning.design_questions import design_questions
from engine.planning.guess import control_candidates, guess_study
from engine.planning.planner import make_plan
from engine.reading import read_pasted
from tests.trials import as_csv

FOUR = range(1, 5)


def table_of(levels, **derived):
    random, rows = np.random.default_rng(1), list(itertools.product(*levels.values()))
    rows = [[*row, *(make(*row) for make in derived.values()), round(random.normal(9), 2)] for row in rows]
    return read_pasted(as_csv([[*levels, *derived, "Gloss"], *rows])).table


def guessed(table):
    """The guess, and the preselected answers. Every answer must give a study that can be run."""
    study = guess_study(table)
    questions = design_questions(table, [study.group])
    for question, is_yes in itertools.product(questions, (True, False)):
        answered = question.answered(study, is_yes)
        assert question.answer_in(answered) is is_yes
        make_plan(table, answered)
    assert [each.column for each in study.responses] == ["Gloss"]
    return study, {each.column: each.guess for each in questions}


@pytest.mark.parametrize(
    ("group", "column", "is_block"),
    [
        ("Variety", "Rep", True),
        ("Product", "Rep", False),
        ("Product", "Block", True),
        ("Product", "Day", True),
        ("Product", "Batch", True),
        ("Product", "Panelist", True),
        ("Product", "Plant", False),
        ("Sorte", "Wdh.", True),
        ("Product", "Toisto", False),
    ],
)
def test_a_column_that_holds_every_group_once_is_asked_about(group, column, is_block):
    study, answers = guessed(table_of({group: "ABC", column: FOUR}))
    assert (answers, study.blocks) == ({column: is_block}, (column,) * is_block)


def test_rows_of_one_tank_are_averaged():
    table = table_of({"Diet": "AB", "Code": range(12)}, Tank=lambda diet, fish: f"{diet}{fish // 4}")
    study, answers = guessed(table)
    assert (study.subject, answers["Tank"], len(make_plan(table, study).units)) == ("Tank", True, 6)


def test_tanks_numbered_afresh_are_an_open_question():
    assert guessed(table_of({"Diet": "AB", "Tank": FOUR, "Code": FOUR}))[1] == {"Tank": None}


def test_plants_numbered_within_a_plot_are_not_taken_for_subjects():
    table = table_of({"Variety": "ABC", "Rep": FOUR, "Plant": FOUR})
    study, answers = guessed(table)
    units = make_plan(table, study).units
    assert (answers, len(units), [block.name for block in units.blocks]) == ({"Rep": True}, 12, ["Rep"])


def test_panelists_stay_blocks_beside_sample_codes():
    table = table_of({"Product": "AB", "Panelist": range(8)}, Sample=lambda name, who: f"{name}{who % 2}")
    assert guessed(table)[0].blocks == ("Panelist",)


def test_orders_and_row_numbers_are_no_responses():
    shuffled, kept = (
        iter(np.random.default_rng(2).permutation(12) + 1),
        iter([1, 2, 3, 4, 6, 7, 8, 9, 10, 12, 13, 14]),
    )
    derived = {
        "Serving order": lambda name, who: ("ABC".index(name) + who * who) % 3 + 1,
        "Lauf": lambda *_: next(shuffled),
        "Zeile": lambda *_: next(kept),
        "Blinding code": lambda name, who: 100 + 37 * who + ord(name),
    }
    assert guessed(table_of({"Product": "ABC", "Panelist": FOUR}, **derived))[0].blocks == ("Panelist",)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["A", "Untreated", "Checkmate"], ["Untreated"]),
        (["Check 1", "Check 2", "N1"], ["Check 1", "Check 2"]),
        (["Control", "Control + N"], ["Control"]),
        (["0", "50"], []),
    ],
)
def test_a_control_is_known_by_its_name(labels, expected):
    assert control_candidates(labels) == expected
