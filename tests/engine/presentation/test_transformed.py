"""What is read about a response that was analysed on another scale."""

import numpy as np
import pytest

from engine.analysis.power import plan_trial
from engine.presentation.next_trial import plan_sentence
from engine.presentation.sections.means import means_table
from engine.presentation.sections.response import residuals
from engine.result.trial_plan import Goal
from engine.study import Response
from tests.reader import answer_of, facts_of, read
from tests.studies import exactly, one_way, run, study_of, table_of

COUNT = Response("y0", "lower", transform="log")


def counts(*means, seed=0):
    columns = one_way(np.log(means), 4, seed=seed, sd=0.3)
    return columns | {"y0": np.exp(columns["y0"])}


def test_the_interval_against_a_far_larger_count_is_a_ratio_that_holds_the_truth():
    held = 0
    for seed in range(40):
        result = run(counts(20, 1000, seed=seed), COUNT, control="B", permutations=499)
        word, low, _, high = facts_of(result)["against"][2].removesuffix(": significant").split()
        held += word == "Ratio" and float(low) <= 0.02 <= float(high)
    assert held >= 35


def test_no_interval_takes_the_other_mean_as_exact():
    result = run(counts(20, 1000), Response("y0", "lower", transform="sqrt"), control="B")
    assert facts_of(result)["against"][2] == "Significant"


def test_the_closest_to_the_limits_goes_by_ratios():
    columns = exactly(y0=np.log([40_000, 50, 1e9]), y1=np.log([50, 130, 400]), spread=0.02)
    columns |= {name: np.exp(columns[name]) for name in ("y0", "y1")}
    mould = Response("y1", "lower", transform="log")
    result = run(columns, COUNT, mould, requirements=("y0<=100", "y1<=100"))
    assert answer_of(result).line.startswith("B comes closest")


def test_the_spread_that_is_shown_is_the_one_that_was_ranked():
    columns = one_way([1000, 100, 10], 12, sd=[20, 6, 2])
    result = run(columns, Response("y0", "lower", statistics=("sd",), transform="log"))
    rows = read(means_table(result, result.overall))
    shown = [float(rows[name]["y0, standard deviation (natural log scale)"]) for name in "ABC"]
    assert shown == pytest.approx(np.log(columns["y0"]).reshape(3, 12).std(axis=1, ddof=1), rel=0.01)


def test_a_distance_names_its_scale():
    result = run(counts(100, 1000), Response("y0", "target", 100, transform="log"))
    assert "Distance from 100 (natural log scale)" in read(means_table(result, result.overall))["B"]


def test_residuals_stand_over_counts_and_not_their_logarithms():
    ranking = run(counts(20, 1000), COUNT).overall
    response = ranking.estimates.responses["y0"]
    plot = residuals(ranking, response)
    assert (plot.x.is_log, plot.y.title) == (True, "Residual (natural log scale)")
    assert np.unique(plot.series[0].x.round(6)) == pytest.approx(response.means.mean)


def test_a_plan_says_which_mean_its_difference_starts_from():
    columns = counts(20, 1000)
    plan = plan_trial(table_of(**columns), study_of(COUNT), Goal("y0", 100))
    assert f"of 100 in y0, starting from {np.exp(np.log(columns['y0']).mean()):.0f}." in plan_sentence(plan)


@pytest.mark.parametrize("transform", ["", "log"])
def test_the_mean_of_zeros_is_zero(transform):
    columns = {"g": np.repeat(list("ABC"), 3), "y0": [0, 0, 0, 7, 12, 19, 170, 230, 330]}
    assert (
        run(columns, Response("y0", "lower", transform=transform))
        .overall.estimates.responses["y0"]
        .means.mean[0]
        == 0
    )


def test_a_mean_is_not_rounded_past_its_limit():
    result = run(exactly(y0=[99.9964, 99.99], spread=0.0003), requirements=("y0>=99.999",))
    assert "with 99.996 where" in answer_of(result).line


def test_a_limit_on_a_wide_column_that_is_no_response_asks_for_logarithms():
    columns = counts(3, 400, 5e5, 2e10) | {"cost": np.tile([1.0, 2, 3, 4], 4)}
    alone, shown = (
        run(columns, "cost", *more, requirements=("y0<=10",))
        for more in ((), (Response("y0", "show", transform="log"),))
    )
    assert ["needs-transform" in [note.code for note in each.notes] for each in (alone, shown)] == [
        True,
        False,
    ]
    assert answer_of(shown).headline == "Only A meets the requirements"


def test_a_miss_of_the_target_is_given_in_the_margins_units():
    response = Response("y0", "target", 100, transform="log", scale=20)
    result = run(counts(100, 20), response, control="A", goal="no-worse")
    own, control = (float(word) for word in facts_of(result)["no-worse"][2].replace(";", "").split()[1:4:2])
    assert [control, own] == pytest.approx(result.overall.estimates.responses["y0"].means.mean, rel=0.03)
