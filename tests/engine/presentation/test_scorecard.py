import numpy as np
import pytest
from scipy import stats

from engine.presentation.sections.scorecard import PAGE, SCREEN, WHOLE
from engine.study import Response
from tests.lopsided import lopsided
from tests.reader import card_of, column_of, read
from tests.studies import exactly, one_way, run


def many(count=24, **changed):
    """A beats B and C on every response, unless it is given other means."""
    return exactly(**{f"y{at}": [12, 10, 8] for at in range(count)} | changed)


def test_each_mean_is_shaded_by_how_good_it_is_and_marked_against_the_control():
    card = card_of(lopsided())
    assert [(name, row["Yield"], row["Cost"]) for name, row in read(card).items()] == [
        ("Alder", "9.00 ▲", "20.0 ▲"),
        ("Birch", "7.00 ▲", "30.0 ▲"),
        ("Check", "6.00", "40.0"),
        ("Dogwood", "4.00 ▼", "50.0 ▼"),
    ]
    cost = column_of(card, "Cost")
    assert (np.sign(cost.shades).tolist(), cost.best, cost.hint) == ([1, 1, -1, -1], {0}, "lower is better")
    assert (card.pinned, card.strong, column_of(card, "Protein").best) == (2, {0}, {1})


def test_one_response_is_charted_in_its_units_with_its_whole_interval_and_no_score():
    columns = exactly(y0=[20, 10, 15])
    card = card_of(run(columns))
    spans = column_of(card, "y0").spans
    half = stats.t.ppf(0.975, 21) * np.std(columns["y0"][:8], ddof=1) / np.sqrt(8)
    assert [each.header for each in card.columns] == ["Rank", "g", "y0"]
    assert np.array([spans.low, spans.value, spans.high]) == pytest.approx(
        np.add.outer([-half, 0, half], [20, 15, 10])
    )


def test_the_score_has_its_whole_interval():
    result = lopsided()
    spans, errors = column_of(card_of(result), "Overall score").spans, result.overall.estimates.score.se
    assert spans.high - spans.low == pytest.approx(2 * stats.t.ppf(0.975, 24) * errors)


def test_counts_under_a_logarithm_are_shown_in_their_own_units():
    columns = exactly(y0=np.log([58, 50_400]), spread=0.2)
    card = card_of(run(columns | {"y0": np.exp(columns["y0"])}, Response("y0", "lower", transform="log")))
    assert [row["y0"] for row in read(card).values()] == ["58.0", "50400"]
    assert column_of(card, "y0").spans.axis.is_log
    assert card.caption == "The means of y0 are geometric, from logarithms."


def test_a_column_that_is_only_shown_is_neither_good_nor_bad():
    card = card_of(run(exactly(y0=[9, 5], tall=[80, 60]), "y0", Response("tall", "show"), control="B"))
    tall = column_of(card, "tall")
    assert (read(card)["A"]["tall"], tall.hint, len(tall.shades), tall.best) == (
        "80.00 ↑",
        "not scored",
        0,
        set(),
    )
    assert "↑↓ higher or lower" in card.caption


def test_all_that_tie_for_the_best_mean_are_bold():
    card = card_of(run(exactly(y0=[9, 7, 5], y1=[3, 3, 1])))
    assert column_of(card, "y1").best == {0, 1}


def test_a_beaten_group_below_a_weaker_one_is_explained():
    columns = one_way([[0.6, 0], [0.4, -9], [0, 0], [-0.2, 0]], 4, 2, seed=1)
    result = run(columns, Response("y0", weight=10), "y1")
    rows, card = list(read(card_of(result))), card_of(result)
    assert result.overall.order.index("B") < result.overall.order.index(rows[rows.index("B") - 1])
    assert "A group that another beats has none" in card.caption


@pytest.mark.parametrize("room", [SCREEN, PAGE, PAGE._replace(characters=1)])
def test_of_many_responses_the_weightiest_is_never_dropped(room):
    responses = [Response(f"y{at}", weight=3 if at == 17 else 1) for at in range(24)]
    card = card_of(run(many(y17=[10, 10, 10.01]), *responses), room)
    assert "y17" in read(card)["A"]
    assert "of 24 responses are shown" in card.caption


def test_a_loss_to_the_control_is_named_even_if_its_response_is_left_out():
    responses = [Response(f"y{at}", weight=0.1 if at == 20 else 1) for at in range(24)]
    rows = read(card_of(run(many(y20=[5, 10, 10]), *responses, control="C")))
    assert "y20" not in rows["A"]
    assert [row["Worse than control on"] for row in rows.values()] == ["y20", "", ""]


def test_domains_stand_for_many_responses_and_open():
    result = run(many(), *(Response(f"y{at}", domain=f"D{at % 3}") for at in range(24)))
    assert list(read(card_of(result))["A"])[3:] == ["D0", "D1", "D2"]
    opened = read(card_of(result, SCREEN._replace(opened=frozenset(["D1"]))))["A"]
    assert list(opened)[3:] == ["D0", "D1", *(f"y{at}" for at in range(1, 24, 3)), "D2"]
    assert len(card_of(result, WHOLE).columns) == 3 + 24


def test_a_page_keeps_the_control_among_the_leading_groups():
    group = np.repeat(np.arange(60), 3)
    result = run(
        {"g": group + 100, "y0": group + np.tile([-0.6, 0, 0.6], 60)}, control="100", permutations=2000
    )
    card = card_of(result, PAGE._replace(groups=4))
    assert list(read(card))[:4] == ["159", "158", "157", "100"]
    assert "These are 4 of the 60 groups." in card.caption


def test_what_was_ranked_in_place_of_the_mean_is_shown():
    columns = one_way([12, 10], 21, sd=0.3)
    columns["y0"][-2:] = 80
    rows = read(card_of(run(columns, statistics=("median",))))
    assert [round(float(rows[name]["y0, median"])) for name in "AB"] == [12, 10]
    columns["y0"][25:] = np.nan
    rows = read(card_of(run(columns, Response("y0", missing_is_worse=True))))
    assert [rows[name]["y0 present"] for name in "AB"] == ["100%", "19%"]


def test_it_sorts_and_searches_and_its_footer_stays_last():
    card = card_of(run(exactly(y0=[5, 4, 3, 2, 1], y1=[1, 3, 2, 5, 1.5])))
    at = [each.header for each in card.columns].index("y1")
    assert list(read(card.sorted_by(at, is_falling=True))) == [*"DBCEA", "Trial mean"]
    assert list(read(card.matching("c"))) == ["C", "Trial mean"]
