"""Adjusted means, letters, the control and requirements, against NumPy and SciPy."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine import result_record
from engine.ranking import comparisons
from engine.study import Response
from tests.naive.statistics import dummies
from tests.studies import labels, layout, one_way, run, with_gaps

each_strategy = pytest.mark.parametrize("strategy", ["joint", "classic"])


def ranked(columns, *responses, **options):
    return result_record(run(columns, *responses, **options))["overall"]


def field(by_group, name):
    return [by_group[group][name] for group in sorted(by_group)]


def samples(columns):
    return [columns["y0"][columns["g"] == name] for name in np.unique(columns["g"])]


@each_strategy
@pytest.mark.parametrize("role", ["blocks", "stratum"])
def test_adjusted_means_are_those_of_least_squares(strategy, role):
    rng = np.random.default_rng(2)
    group, site = (each[np.r_[:36, 0, 1, 1, 4, 20, 33]] for each in list(layout(g=4, s=3, u=3).values())[:2])
    x = rng.normal(50 + group, 4)
    y = with_gaps(100 + group + 8 * site + 0.3 * x + rng.normal(size=len(x)), 0.1, rng)
    design = {"blocks": ("site",)} if role == "blocks" else {"stratum": "site"}
    columns = {"g": labels(group), "site": site, "x": x, "y": y}
    found = ranked(columns, Response("y", "lower"), covariates=("x",), strategy=strategy, **design)

    has = ~np.isnan(y)
    terms = np.column_stack([dummies(group), dummies(site)[:, 1:], x])[has]
    solution, (squares,), rank, _ = np.linalg.lstsq(terms, y[has])
    grid = np.column_stack([np.eye(4), np.full((4, 2), 1 / 3), np.full(4, x[has].mean())])
    covariance = squares / (has.sum() - rank) * grid @ np.linalg.inv(terms.T @ terms) @ grid.T
    assert_allclose(field(found["means"]["y"], "mean"), grid @ solution)
    assert_allclose(field(found["means"]["y"], "se"), np.sqrt(covariance.diagonal()))


@each_strategy
@pytest.mark.parametrize(("replicates", "within"), [(2, 0.1), (30, 0.03)])
def test_letters_and_the_least_difference_are_close_to_tukeys(strategy, replicates, within):
    columns = one_way(np.array([0, 1, 2, 5, 6, 8, 11, 12]) / np.sqrt(replicates), replicates, seed=3)
    columns["y1"] = -columns["y0"]  # alone, a response would take the ranking's own verdicts
    result = run(columns, strategy=strategy, permutations=10_000 if strategy == "joint" else 99).overall
    means, tukey = result.estimates.responses["y0"].means, stats.tukey_hsd(*samples(columns))
    assert_allclose(means.least_difference, tukey.confidence_interval().high[0, 0], rtol=within)
    letters = [set(means.letters[at]) for at in np.argsort(result.order)]
    clear = [pair for pair in itertools.combinations(range(8), 2) if not 0.03 < tukey.pvalue[pair] < 0.08]
    assert {bool(tukey.pvalue[pair] < 0.05) for pair in clear} == {False, True}
    for j, h in clear:
        assert bool(letters[j] & letters[h]) == (tukey.pvalue[j, h] > 0.05)
    assert "a" in means.letters[means.mean.argmax()]


@each_strategy
@pytest.mark.parametrize("direction", ["higher", "lower"])
def test_differences_from_the_control_are_close_to_dunnetts(strategy, direction):
    columns = one_way([0.1, 0, 0.4, 0.6, -0.9], [40, 60, 40, 50, 40], seed=4)
    options = {"control": "B", "strategy": strategy, "permutations": 10_000 if strategy == "joint" else 99}
    found = ranked(columns, Response("y0", direction), **options)
    a, control, *others = samples(columns)
    dunnett = stats.dunnett(a, *others, control=control, rng=1)
    low, high = dunnett.confidence_interval()
    own, score = found["control"]["responses"]["y0"], found["control"]["score"]
    assert_allclose(field(own, "difference"), (low + high) / 2)
    assert_allclose(np.subtract(field(own, "high"), field(own, "low")), high - low, rtol=0.04)
    assert_allclose(field(own, "p"), dunnett.pvalue, atol=0.025)
    per_unit = (1 if direction == "higher" else -1) / columns["y0"].std(ddof=1)
    assert_allclose(field(score, "difference"), per_unit * (low + high) / 2)
    assert_allclose(field(score, "p"), field(own, "p"), atol=3e-4)


@each_strategy
def test_two_groups_in_few_blocks_get_the_paired_t_test(strategy):
    columns = one_way([0, 1], 5, seed=5) | {"b": np.tile(range(5), 2), "y1": np.arange(10.0) ** 2}
    found = ranked(columns, blocks=("b",), control="A", strategy=strategy)["control"]["responses"]["y0"]["B"]
    paired = stats.ttest_rel(*samples(columns)[::-1])
    assert_allclose([found["low"], found["high"], found["p"]], [*paired.confidence_interval(), paired.pvalue])


@each_strategy
def test_a_target_shows_both_means_and_has_the_letters_of_the_distance(strategy):
    columns = one_way([4, 7, 10], 10, sd=0.3)
    found = ranked(columns, Response("y0", "target", 7.0), strategy=strategy)["means"]["y0"]
    assert_allclose(field(found, "mean"), np.mean(samples(columns), axis=1))
    assert_allclose(field(found, "distance"), np.abs(np.subtract(samples(columns), 7)).mean(axis=1))
    assert field(found, "letters") == ["b", "a", "b"]


@each_strategy
def test_columns_that_are_compared_together_get_what_each_gets_alone(strategy, monkeypatch):
    random, columns = np.random.default_rng(0), one_way([0, 1, 2, 4], 6, responses=7)
    group = columns["g"]
    columns["y1"] = columns["y1"] * np.where(group == "B", 20, 1)  # uneven
    columns["y2"] = np.where(group == "A", 0, columns["y2"])  # a group without scatter
    columns["y3"] = np.where(np.arange(24) % 6, np.nan, columns["y3"])  # no degrees of freedom
    columns["y4"] = np.where(np.arange(24) % 6 > 1, np.nan, columns["y4"])  # needs Student's t
    columns["y5"] = np.exp(with_gaps(columns["y5"], 0.1, random))
    responses = ["y0", "y1", "y2", "y3", "y4", Response("y5", "lower", transform="log")]
    responses.append(Response("y6", "target", target=2))
    together = ranked(columns, *responses, control="A", strategy=strategy)
    monkeypatch.setattr(comparisons, "_CELLS_AT_ONCE", 1)
    assert ranked(columns, *responses, control="A", strategy=strategy) == together


def test_letters_are_left_out_past_one_alphabet():
    group = np.repeat(np.arange(30), 2)
    columns = {
        "g": np.char.add("G", group.astype(str)),
        "y": 50 * group + np.tile([0, 1], 30) * (1 + group % 3),
    }
    means = run(columns, permutations=999).overall.estimates.responses["y"].means
    assert means.letters == ("",) * 30
    assert means.rank_range.tolist() == [[place, place] for place in range(1, 31)]


@each_strategy
def test_requirements_change_the_shortlist_and_never_the_ranks(strategy):
    columns = one_way([9, 6, 6, 3, 0], 8, sd=0.5)
    columns["y0"][8:16] = columns["y0"][16:24] - 0.1
    columns["protein"] = one_way([10, 12, 14, 14, 10], 8, seed=1)["y0"]
    free, limited = (ranked(columns, strategy=strategy, requirements=each) for each in ((), ("protein>=12",)))
    assert limited["meets"] == {"protein>=12": {"A": "no", "B": "unsure", "C": "yes", "D": "yes", "E": "no"}}
    assert free["shortlist"] == ["A"]
    assert limited["shortlist"] == ["C", "B"]
    assert all(limited[key] == free[key] for key in ("rank", "order", "beats"))
    assert ranked(columns, strategy=strategy, requirements=("protein>=12", "y0>=8"))["shortlist"] == []


def test_a_requirement_is_unsure_exactly_within_the_interval_of_the_mean():
    columns = one_way([3, 5, 9], 6)
    own = np.array(samples(columns))
    margin = stats.t.isf(0.025, 15) * np.sqrt(own.var(axis=1, ddof=1).mean() / 6)
    limits = own[0].mean() + margin * np.array([-1.001, -0.999, 0.999, 1.001])
    meets = ranked(columns, requirements=tuple(f"y0<={limit}" for limit in limits))["meets"]
    assert [each["A"] for each in meets.values()] == ["no", "unsure", "unsure", "yes"]


@pytest.mark.parametrize("offset", [0, 1e9])
def test_a_fixed_value_is_judged_exactly_at_its_limit(offset):
    design = layout(g=4, b=6)
    columns = one_way([0, 1, 2, 3], 6) | {"b": design["b"], "sugar": offset + 0.1 * design["g"]}
    limits = f"sugar>={offset}", f"sugar<={offset}", f"sugar<={offset + 0.2}"
    meets = ranked(columns, blocks=("b",), requirements=limits)["meets"]
    met = [sorted(name for name, verdict in each.items() if verdict == "yes") for each in meets.values()]
    assert met == [["A", "B", "C", "D"], ["A"], ["A", "B", "C"]]


@each_strategy
def test_a_price_typed_once_for_each_group_is_judged_as_it_stands(strategy):
    design = layout(g=4, b=6)
    price = np.where(design["b"] == design["g"], np.array([9.0, np.nan, 5, 6])[design["g"]], np.nan)
    columns = one_way([0, 3, 6, 9], 6) | {"b": design["b"], "price": price, "x": np.cos(np.arange(24))}
    result = run(columns, blocks=("b",), covariates=("x",), requirements=("price<=5",), strategy=strategy)
    judged = result.overall.estimates.requirements["price<=5"]
    assert dict(zip(result.overall.order, judged.verdicts, strict=True)) == {
        "A": "no",
        "B": "unsure",
        "C": "yes",
        "D": "no",
    }
    assert [note.facts for note in result.notes if note.code == "requirement-as-given"] == [
        {"columns": ["price"]}
    ]


def test_a_trait_measured_on_two_of_many_blocks_gets_students_intervals():
    block = np.tile(range(8), 5)
    columns = one_way([0, 0, 0, 0, 20], 8, 2) | {"b": block}
    columns["y1"] = np.where(block < 2, columns["y1"], np.nan)
    found = ranked(columns, blocks=("b",), control="A")
    own, with_e = found["means"]["y1"], found["control"]["responses"]["y1"]["E"]
    error = np.sqrt(2) * own["A"]["se"]
    assert field(own, "letters") == ["b", "b", "b", "b", "a"]
    assert with_e["high"] - with_e["difference"] == pytest.approx(stats.t.isf(0.025 / 4, 4) * error)
    assert with_e["p"] == pytest.approx(4 * 2 * stats.t.sf(with_e["difference"] / error, 4))
