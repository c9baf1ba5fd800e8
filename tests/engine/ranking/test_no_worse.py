"""Verdicts against the control, their margins, and a trial's usual figures."""

import numpy as np
import pytest
from scipy import stats

from engine import InputError, result_record
from engine.ranking.settling import replicates_to_settle
from engine.study import Response
from tests.studies import exactly, labels, layout, one_way, run


def ranked(columns, *responses, **options):
    return result_record(run(columns, *responses, **{"permutations": 999, "control": "A"} | options))[
        "overall"
    ]


@pytest.mark.parametrize("strategy", ["joint", "classic"])
@pytest.mark.parametrize("sign", [1, -1])
def test_each_verdict(sign, strategy):
    columns = exactly(y0=100 + sign * np.array([0, 3, 0, -1, -2, -5]), y1=[0] * 6)
    responses = Response("y0", "higher" if sign > 0 else "lower", scale=2.0), "y1"
    control = ranked(columns, *responses, strategy=strategy)["control"]
    verdicts = {name: each["verdict"] for name, each in control["responses"]["y0"].items()}
    assert verdicts == {"B": "better", "C": "no-worse", "D": "no-worse", "E": "unsure", "F": "worse"}
    assert control["responses"]["y0"]["D"]["p"] < 0.01
    assert control["no_worse"] == {"B": "yes", "C": "yes", "D": "yes", "E": "unsure", "F": "no"}
    assert {each["verdict"] for each in control["responses"]["y1"].values()} == {"unsure"}


def test_without_a_margin_there_is_better_worse_or_unsure():
    control = ranked(exactly(y0=[0, 3, 0, -1]))["control"]
    assert [control["responses"]["y0"][name]["verdict"] for name in "BCD"] == ["better", "unsure", "worse"]
    assert control["no_worse"] is None


def test_one_failure_decides_a_group_and_its_domain_but_not_the_score():
    columns = exactly(y0=[10, 13], y1=[10, 13], y2=[10, 6])
    responses = [Response(f"y{at}", scale=2.0, domain="Greasy" if at == 2 else "Other") for at in range(3)]
    record = result_record(run(columns, *responses, control="A", permutations=999))
    assert record["overall"]["control"]["no_worse"] == {"B": "no"}
    assert record["overall"]["control"]["score"]["B"]["verdict"] == "no-worse"
    assert {name: each["control"]["no_worse"]["B"] for name, each in record["domains"].items()} == {
        "Other": "yes",
        "Greasy": "no",
    }


def test_a_percentage_is_of_the_control_the_overall_mean_or_the_target():
    def margin(response, **options):
        result = run(exactly(y0=[-40, -50, -90]), response, permutations=19, **options)
        return result.overall.measures[0].margin

    percent = {"scale": 5.0, "scale_is_percent": True}
    assert margin(Response("y0", **percent), control="A") == pytest.approx(2)
    assert margin(Response("y0", **percent)) == pytest.approx(3)
    assert margin(Response("y0", "target", -20, **percent), control="A") == pytest.approx(1)


@pytest.mark.parametrize(
    ("direction", "scale", "end"), [("higher", 20, 80), ("lower", 20, 120), ("higher", 150, 250)]
)
def test_under_a_transform_the_step_is_taken_in_the_worse_direction_if_it_can_be(direction, scale, end):
    columns = exactly(y0=np.log([100, 300]))
    response = Response("y0", direction, scale=scale, transform="log")
    found = ranked(columns | {"y0": np.exp(columns["y0"])}, response)["score"]
    assert abs(found["A"] - found["B"]) == pytest.approx(np.log(3) / abs(np.log(end / 100)))


@pytest.mark.parametrize(
    ("response", "options", "message"),
    [
        (Response("y0", scale=1.0), {"goal": "no-worse"}, "needs a control"),
        (Response("y0", scale=1.0, statistics=("sd",)), {"goal": "no-worse", "control": "A"}, "spread alone"),
        (Response("y0"), {"goal": "no-worse", "control": "A"}, "needs a margin"),
        (Response("y0", scale=5.0, scale_is_percent=True), {"control": "A"}, '"y0".*5% of.*“A”.*too near 0'),
    ],
)
def test_bad_input_is_named(response, options, message):
    with pytest.raises(InputError, match=message):
        run(exactly(y0=[0.02, 5]), response, **options)


def test_the_replicates_that_would_settle_it_do_so_four_times_in_five():
    response, means = Response("y0", scale=1.0), [0, -0.4, 3]
    pilot = run(exactly(6, 1.3, y0=means), response, control="A", permutations=999).overall
    (needed,) = replicates_to_settle(pilot)
    assert (needed.group, needed.now, needed.response, needed.verdict) == ("B", 6, "y0", "yes")
    sd = np.linspace(-1.3, 1.3, 6).std(ddof=1)
    trials = (one_way(means, needed.replicates, seed=seed, sd=sd) for seed in range(100))
    passed = sum(
        ranked(each, response, permutations=199)["control"]["no_worse"]["B"] == "yes" for each in trials
    )
    assert 70 <= passed <= 92


def test_the_usual_figures_are_those_of_least_squares():
    columns, random = layout(g=5, block=4), np.random.default_rng(0)
    y = 20 + 0.6 * columns["g"] + columns["block"] + random.normal(size=20)
    y[[3, 9]] = np.nan
    has = ~np.isnan(y)
    blocks = np.eye(4)[columns["block"]][has]
    terms = np.hstack([np.eye(5)[columns["g"]][has], blocks[:, 1:]])
    solution, (squares,), rank, _ = np.linalg.lstsq(terms, y[has])
    df, means = has.sum() - rank, solution[:5] + solution[5:].sum() / 4
    covariance = (squares / df * np.linalg.inv(terms.T @ terms))[:5, :5]
    variances = covariance.diagonal()[:, None] + covariance.diagonal() - 2 * covariance
    sed = np.sqrt(variances[np.triu_indices(5, 1)].mean())
    f = (np.linalg.lstsq(blocks, y[has])[1][0] - squares) / 4 / (squares / df)
    found = ranked(columns | {"g": labels(columns["g"]), "y": y}, Response("y", "lower"), blocks=("block",))
    assert found["trial"]["y"] == pytest.approx(
        {
            "mean": means.mean(),
            "cv": 100 * np.sqrt(squares / df) / means.mean(),
            "sed": sed,
            "lsd": stats.t.ppf(0.975, df) * sed,
            "f_p": stats.f.sf(f, 4, df),
            "reliability": 1 - sed**2 / (2 * means.var(ddof=1)),
        }
    )


def test_a_control_of_zeros_can_be_settled_like_one_of_nearly_zeros():
    def needed(first):
        columns = {"g": labels(np.repeat([0, 1], 6)), "y0": [first, *[0] * 5, 0, 1, 2, 0, 3, 1]}
        ranking = run(columns, Response("y0", "lower", scale=1.5, transform="sqrt"), control="A").overall
        return replicates_to_settle(ranking)[0].replicates

    assert needed(0) == pytest.approx(needed(1e-4), rel=0.5)


def test_across_sites_and_years_it_is_the_sites_that_are_counted():
    columns = layout(g=3, site=6, year=4)
    columns |= {"g": labels(columns["g"]), "y0": np.random.default_rng(0).normal(size=72)}
    ranking = run(columns, Response("y0", scale=0.3), control="A", across=("site", "year")).overall
    assert {each.now for each in replicates_to_settle(ranking)} == {6}


@pytest.mark.parametrize(("transform", "factor"), [("", 1.0), ("log", 1.0), ("sqrt", 1e-14)])
def test_a_small_control_beside_a_vast_group_still_takes_a_percentage(transform, factor):
    columns = {
        "g": labels(np.repeat([0, 1, 2], 3)),
        "y0": factor * np.array([9, 10, 11, 39, 40, 41, *[2e9] * 3]),
    }
    response = Response("y0", "lower", scale=50, scale_is_percent=True, transform=transform)
    found = run(columns, response, control="A").overall.estimates.responses["y0"]
    assert found.measure.margin == pytest.approx(5 * factor, rel=0.01, abs=0)
    assert found.means.control.share[1] == pytest.approx(3, rel=0.02)
