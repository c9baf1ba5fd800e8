import itertools

import numpy as np
import pytest

from engine.planning.design_questions import design_questions
from engine.planning.guess import control_candidates, guess_study
from engine.planning.planner import make_plan
from engine.reading import read_pasted
from engine.study import Study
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
    assert (answers, study.blocks) == ({column: is_block}, (column,) if is_block else ())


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


@pytest.mark.parametrize(
    "name",
    [
        "Site",
        "Loc",
        "ENV",
        "Trial location",
        "Year",
        "Season",
        "Assessor",
        "Consumer ID",
        "Lab",
        "Standort",
        "Año",
    ],
)
def test_sites_years_and_panelists_stand_for_others(name):
    table = table_of({"Variety": "ABC", name: FOUR, "Rep": [1, 2]})
    study, answers = guessed(table)
    assert (study.across, study.blocks, study.subject) == ((name,), (name, "Rep"), "")
    assert answers == {name: True, "Rep": True}
    only_these = design_questions(table, ["Variety"])[0].answered(study, False)
    assert (only_these.across, only_these.these_only, set(only_these.blocks)) == ((), True, {name, "Rep"})


def test_sites_and_years_are_one_question_that_covers_their_environments():
    table = table_of(
        {"Gen": "ABCDE", "Loc": "NSW", "Year": [2020, 2021]}, Env=lambda _, loc, year: f"{loc}{year}"
    )
    (question,) = design_questions(table, ["Gen"])
    assert question.text == "Should the answer hold for other sites and years like these (“Loc” and “Year”)?"
    assert question.no.meaning == "It holds for these 3 sites and 2 years only."
    assert guessed(table)[0].across == ("Loc", "Year")


def test_the_blocks_of_a_lattice_are_no_sites():
    table = table_of(
        {"Rep": [1, 2, 3], "Gen": range(9)}, Block=lambda rep, gen: f"B{(gen // 3 + rep * gen) % 3}"
    )
    study = guessed(table)[0]
    assert (study.blocks, study.across) == (("Rep", "Block"), ())


def test_a_site_with_groups_of_its_own_is_only_a_block():
    study = guessed(table_of({"Variety": "ABCD", "Code": FOUR}, Site=lambda name, _: "NS"[name in "AB"]))[0]
    assert (study.blocks, study.across) == (("Site",), ())


@pytest.mark.parametrize("unit", [{}, {"Sample": lambda name, rep, _: f"{name}{rep}"}])
def test_unlike_things_are_not_averaged_unasked(unit):
    table = table_of({"Detergent": "AB", "Replicate": FOUR, "Stain": ["Tea", "Oil", "Ink"]}, **unit)
    study, answers = guessed(table)
    assert answers["Stain"] is None
    assert (study.subject, study.stratum) == ("", "Stain")


@pytest.mark.parametrize("lost", [[0, 13], [0, 1, 13, 23, 35]])
def test_unlike_things_are_not_pooled_unasked_when_some_rows_are_lost(lost):
    table = table_of({"Detergent": "ABCD", "Stain": ["Tea", "Oil", "Ink"], "Spare": range(3)})
    study, answers = guessed(table.remove_columns([2]).remove_rows(lost))
    assert (answers, study.stratum) == ({"Stain": None}, "Stain")


@pytest.mark.parametrize("words", ["ab", "abc", "abcdefghijklmnopqrst"])
def test_words_that_fall_by_chance_are_seldom_asked_about(words):
    random, asked = np.random.default_rng(0), 0
    for _ in range(100):
        table = table_of({"Product": "ABCD", "Code": range(9)}, Colour=lambda *_: random.choice([*words]))
        asked += any(each.column == "Colour" for each in design_questions(table, ["Product"]))
    assert asked <= 5


def test_places_under_an_unknown_name_are_compared_within_even_if_groups_miss_some():
    table = table_of({"Variety": "ABC", "Paikka": "wxyz", "Rep": [1, 2]})
    table = table.remove_rows([0, 1, 10, 11])
    question = design_questions(table, ["Variety"])[-1]
    study = question.answered(guessed(table)[0], True)
    assert (question.guess, study.blocks, study.subject) == (None, ("Rep", "Paikka"), "")


def test_a_numbered_factor_is_no_response():
    study, answers = guessed(table_of({"Assessor": FOUR, "Product": "ABC", "Picture": FOUR}))
    assert (study.blocks, answers["Picture"]) == (("Assessor", "Picture"), True)


def test_the_sub_plots_of_a_split_plot_are_averaged():
    table = table_of({"Block": FOUR, "Variety": "ABC", "Nitro": [0, 0.2, 0.4]})
    study, answers = guessed(table)
    assert (answers, len(make_plan(table, study).units)) == ({"Nitro": True}, 12)


def test_an_ingredient_is_no_response():
    guessed(
        table_of(
            {"Formula": "ABCD", "Batch": FOUR}, Preservative=lambda name, _: 0.1 if name in "AC" else 0.3
        )
    )


def test_doses_that_the_control_lacks_belong_to_the_treatment():
    table = table_of(
        {"Block": FOUR, "Code": range(5)}, Fumigant=lambda _, at: "UAABB"[at], Dose=lambda _, at: "01212"[at]
    )
    assert guess_study(table).group_name == "Fumigant × Dose"


@pytest.mark.parametrize("name", ["Site", "Year"])
def test_a_field_plan_that_is_used_again_does_not_average_its_plots(name):
    table = table_of(
        {name: FOUR, "Variety": "ABC", "Rep": [1, 2]}, Plot=lambda _, entry, rep: f"{entry}{rep}"
    )
    study = guessed(table)[0]
    assert (study.across, study.subject) == ((name,), "")


def test_a_factor_is_known_although_plots_are_missing():
    table = table_of({"Block": FOUR, "Variety": "ABCD", "N": [0, 50, 100]}).remove_rows([1, 5, 15, 22, 44])
    assert guessed(table)[0].blocks == ("Block", "N")


def test_one_question_names_every_factor_that_a_plot_would_average():
    table = table_of({"Block": FOUR, "Variety": "ABC", "Tillage": ["Disc", "Plough"], "Water": [0, 40]})
    (question,) = design_questions(table, ["Variety"])
    assert (question.text, question.guess) == ("Should the kinds of “Tillage” and “Water” be averaged?", None)
    assert guessed(table)[0].blocks == ("Block", "Water")


def test_the_samples_of_a_tasting_are_its_groups():
    table = table_of({"Consumer": range(8), "Sample": [101, 202, 303]}, City=lambda who, _: "NS"[who % 2])
    assert guessed(table)[0].group == "Sample"


@pytest.mark.parametrize("points", [2, 3, 5])
def test_random_ratings_are_hardly_ever_taken_for_a_factor(points):
    random = np.random.default_rng(points)
    ratings = {f"Note {at}": lambda *_: int(random.integers(points)) for at in range(150)}
    table = table_of({"Product": "ABCD", "Block": FOUR, "Code": [1, 2]}, **ratings)
    assert len(guess_study(table).responses) >= 150


def test_a_study_that_was_never_asked_about_its_sites_has_not_said_no():
    (question,) = design_questions(table_of({"Variety": "ABC", "Site": range(9)}), ["Variety"])
    assert question.answer_in(Study("Variety", (), blocks=("Site",))) is None
