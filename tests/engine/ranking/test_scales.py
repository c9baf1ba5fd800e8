"""Transforms and columns that are only shown, against runs on data that were changed by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine import InputError, result_record
from engine.presentation.warnings import is_warning
from engine.study import Response
from tests.studies import labels, layout, one_way, rating, run

each_strategy = pytest.mark.parametrize("strategy", ["joint", "classic"])
TRANSFORMS = {
    "log": (np.log, np.exp, np.exp),
    "sqrt": (np.sqrt, np.square, lambda t: 2 * t),
    "angle": (
        lambda y: np.arcsin(np.sqrt(y / 100)),
        lambda t: 100 * np.sin(t) ** 2,
        lambda t: 100 * np.sin(2 * t),
    ),
}


def ranked(columns, *responses, **options):
    return result_record(run(columns, *responses, **{"permutations": 499} | options))["overall"]


def counts(seed=0):
    columns = one_way([3, 3.2, 6, 9], 6, seed=seed, sd=0.5)
    return columns | {"y0": np.exp(columns["y0"]).round()}


@each_strategy
@pytest.mark.parametrize("name", TRANSFORMS)
def test_a_transform_ranks_as_if_typed_in_and_shows_the_users_units(name, strategy):
    forward, back, slope = TRANSFORMS[name]
    columns, options = one_way([20, 30, 60], 8, 2, sd=4.0), {"control": "A", "strategy": strategy}
    found = ranked(columns, Response("y0", "lower", transform=name), "y1", **options)
    typed = ranked(columns | {"y0": forward(columns["y0"])}, Response("y0", "lower"), "y1", **options)
    assert (found["order"], found["response_beats"]) == (typed["order"], typed["response_beats"])
    assert found["score"] == pytest.approx(typed["score"])
    assert found["trial"]["y0"]["sed"] == pytest.approx(typed["trial"]["y0"]["sed"])
    own, plain, base = found["means"]["y0"]["C"], typed["means"]["y0"]["C"], typed["means"]["y0"]["A"]["mean"]
    assert_allclose(
        [own[key] for key in ("mean", "low", "high")],
        back(np.array([plain[key] for key in ("mean", "low", "high")])),
    )
    assert own["se"] == pytest.approx(plain["se"] * slope(plain["mean"]))
    own, plain = (each["control"]["responses"]["y0"]["C"] for each in (found, typed))
    for key in ("difference", "low", "high"):
        assert own[key] == pytest.approx(back(base + plain[key]) - back(base), rel=1e-6)


def test_zeros_get_half_the_smallest_value_and_means_stay_in_range():
    columns = layout(g=3, block=4)
    y = np.array([0, 0, 0, 0, 4, 0, 30, 900, 60, 8, 500, 9000])
    found = ranked(columns | {"y": y}, Response("y", transform="log"), blocks=("block",))["means"]["y"]
    assert found["2"]["mean"] == pytest.approx(np.exp(np.log(y[8:] + 2).mean()) - 2)
    assert (found["0"]["mean"], found["0"]["low"]) == (pytest.approx(0, abs=1e-12), 0.0)


def test_proportions_and_percentages_take_the_same_angle():
    columns = one_way([20, 30, 60], 8, sd=4.0)
    percent, share = (
        ranked(columns | {"y0": columns["y0"] / whole}, Response("y0", transform="angle"))
        for whole in (1, 100)
    )
    assert percent["score"] == pytest.approx(share["score"])


@each_strategy
def test_targets_and_limits_are_transformed_too(strategy):
    found = ranked(
        counts(), Response("y0", "target", 400, transform="log"), requirements=("y0<=100",), strategy=strategy
    )
    distances = np.abs(np.log(counts()["y0"] / 400)).reshape(4, 6).mean(axis=1)
    assert_allclose([found["means"]["y0"][name]["distance"] for name in "ABCD"], distances)
    assert (found["order"][0], found["meets"]["y0<=100"]) == (
        "C",
        {"A": "yes", "B": "yes", "C": "no", "D": "no"},
    )


@pytest.mark.parametrize(
    ("response", "message"),
    [
        (Response("y0", transform="log"), 'no negative values, and "y0" holds "-1" in row 2'),
        (Response("y1", transform="angle"), 'from 0 to 100, and "y1" holds "101" in row 1'),
        (Response("y1", "target", 0, transform="log"), "target.*outside the range"),
        (Response("y1", transform="logit"), "logit"),
        (Response("grade", transform="log"), "ordered categories"),
    ],
)
def test_values_outside_a_transforms_range_are_refused(response, message):
    columns = {
        "g": labels([0, 0, 1, 1]),
        "y0": [1, -1, 2, 3],
        "y1": [101, 5, 6, 7],
        "grade": rating([0, 1, 2, 3]),
    }
    with pytest.raises(InputError, match=message):
        run(columns, response)


def test_a_transform_is_offered_only_where_it_evens_the_spread():
    def offers(columns, *responses):
        result = run(columns, *responses, permutations=99)
        return [note.remedy.value for note in result.notes if note.code == "needs-transform"]

    assert offers(counts()) == ["y0=log"]
    assert offers(counts(), Response("y0", transform="log")) == []
    assert offers(one_way([90, 30, 20, 10], 8, sd=[0.1, 3, 0.1, 3])) == []
    assert sum(bool(offers(one_way([10, 15, 20, 30], 4, seed=seed))) for seed in range(60)) <= 3


def test_an_impossible_adjusted_mean_gets_a_note():
    columns = layout(g=3, block=3) | {"y": np.array([np.nan, np.nan, 1, 0, 1, 60, 2, 0, 50])}
    result = run(columns, blocks=("block",), permutations=99)
    assert result.overall.estimates.responses["y"].means.mean.min() < 0
    assert [note.facts for note in result.notes if note.code == "outside-range"] == [{"responses": ["y"]}]


@each_strategy
def test_a_shown_column_has_means_and_letters_and_changes_nothing_else(strategy):
    columns = one_way([[0, 0, 9], [1, 1, 5], [2, 2, 0]], 6, 3)
    options = {"control": "A", "strategy": strategy}
    plain, shown = (ranked(columns, *more, "y0", "y1", **options) for more in ((), (Response("y2", "show"),)))
    for key in ("score", "rank", "adjusted_p", "marginal_p", "chance_best", "sensitivity"):
        assert shown[key] == plain[key]
    assert [shown["means"]["y2"][name]["letters"] for name in "ABC"] == ["a", "b", "c"]
    against = shown["control"]["responses"]["y2"]["C"]
    assert (against["verdict"], against["high"] < 0) == (None, True)
    with pytest.raises(InputError, match="no response to rank on"):
        run(columns, Response("y2", "show"))


@pytest.mark.parametrize("transform", ["", "log", "sqrt"])
def test_a_vast_mean_leaves_no_slack_for_the_others(transform):
    columns = {"g": labels(np.repeat([0, 1, 2], 4)), "y0": [16, 19, 22, 18, 2, 3, 2, 4, *[2e10] * 4]}
    result = run(columns, Response("y0", "lower", transform=transform), requirements=("y0<=10", "y0<=0"))
    verdicts = result_record(result)["overall"]["meets"]
    assert (verdicts["y0<=10"]["A"], verdicts["y0<=10"]["B"], verdicts["y0<=0"]["B"]) == ("no", "yes", "no")


@pytest.mark.parametrize("role", [{"stratum": "site"}, {"across": ("site",)}])
def test_an_impossible_mean_at_one_site_gets_a_note_but_no_warning(role):
    columns = layout(site=3, g=3, block=3)
    y = np.concatenate([[np.nan, np.nan, 1, 0, 1, 60, 2, 0, 50], 100 + np.arange(18) % 5])
    result = run(columns | {"y": y}, blocks=("block",), permutations=99, **role)
    assert result.overall.estimates.responses["y"].means.mean.min() > 0
    assert [is_warning(note) for note in result.notes if note.code == "outside-range"] == [False]


@pytest.mark.parametrize("transform", ["", "log", "sqrt", "angle"])
def test_a_percentage_above_100_gets_a_note_whatever_the_transform(transform):
    columns = layout(g=3, block=3) | {"y %": np.array([np.nan, np.nan, 100, 99, 98, 40, 97, 100, 50])}
    result = run(columns, Response("y %", transform=transform), blocks=("block",), permutations=99)
    is_above = result.overall.estimates.responses["y %"].means.mean.max() > 100
    assert is_above == ("outside-range" in [note.code for note in result.notes]) == (transform != "angle")
