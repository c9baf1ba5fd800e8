"""On the same permutations, every number of a result equals the naive twin's."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from engine.analysis import analyse
from engine.methods.combiners import COMBINERS
from engine.methods.statistics import STATISTICS
from engine.planning.planner import make_plan
from engine.study import Response
from tests.naive import ranking as naive
from tests.naive.analysis import EnginePermutations, Twin
from tests.naive.combining import adjusted_p
from tests.naive.plan import Plan
from tests.studies import classic_study_of, labels, layout, rating, run_classic, table_of, with_gaps

STRATEGIES = ["pip", "npip", "pcsp", "pusp", "residual"]
ON_NUMBERS = [name for name, each in STATISTICS.items() if each.for_numbers] + ["sd:more"]
ON_RATINGS = [name for name, each in STATISTICS.items() if each.for_ordered] + ["gini:more"]


def assert_equals_twin(columns, *responses, **options):
    table = table_of(**columns)
    study = classic_study_of(*responses, **{"permutations": 49, "alpha": 0.4} | options)
    result = analyse(table, study, threads=1)
    twin = Twin(Plan(columns, study), EnginePermutations(make_plan(table, study)))
    strata = twin.plan.strata
    assert_ranking(result.overall, twin, strata)
    assert list(result.domains) == twin.plan.domains
    for name, ranking in result.domains.items():
        assert_ranking(ranking, twin, strata, name)
    assert list(result.strata) == strata * bool(study.stratum)
    for name, ranking in result.strata.items():
        assert_ranking(ranking, twin, [name])
    return result


def assert_ranking(ranking, twin, strata, domain=""):
    plan, root = twin.plan, ("domain", domain) if domain else ("root", "")
    sizes = plan.group[plan.stratum.isin(strata)].value_counts()
    assert dict(zip(ranking.order, ranking.n, strict=True)) == sizes.to_dict()
    assert_p_values(ranking, twin, strata, domain, root)
    sets = plan.sets(strata, plan.has_value(domain))
    scores = twin.scores(strata, root, max(map(len, sets)))
    assert ranking.sets.tolist() == sorted(ranking.sets)
    assert ranking.sets.max() + 1 == len(sets)
    assert not ranking.beats[ranking.sets != ranking.sets[:, None]].any()
    for number in range(len(sets)):
        places = np.flatnonzero(ranking.sets == number)
        names, among = [ranking.order[at] for at in places], np.ix_(places, places)
        assert set(names) & set().union(*sets) in sets
        evidence = [twin.evidence(strata, domain, name) for name in names]
        assert_scores(ranking.score_p[places], [scores[name] for name in names], evidence)
        settings, p = twin.settings, ranking.pairwise_p[among]
        assert_allclose(ranking.adjusted_p[among], naive.adjust(p, settings.adjust, settings.sides))
        assert_array_equal((ranking.beats[among], ranking.trade_offs[among]), naive.verdicts(p, settings))
        assert_array_equal(ranking.rank[places], naive.ranks(p, settings))


def assert_p_values(ranking, twin, strata, domain, root):
    measures = twin.plan.in_domain(domain)
    responses = {("response", name): ranking.responses[name] for name in measures}
    tests = [("test", name, time) for name, each in twin.plan.measures.items() for time in each.tests]
    times = {key: ranking.times[key[1]][key[2]] for key in tests if key[2] and key[1] in measures}
    for places in (None, *itertools.permutations(range(len(ranking.order)), 2)):
        pair = places and tuple(sorted(ranking.order[at] for at in places))
        way = int(bool(places) and ranking.order[places[0]] != pair[0])
        nodes, _ = twin.nodes(strata, pair)
        found = ranking.pairwise_p[places] if places else ranking.global_p
        assert found == pytest.approx(nodes[root].p[way] if nodes.get(root) else 1), pair
        for marginals, family in ((responses, responses), (times, tests)):
            for key, each in marginals.items():
                found = (
                    (each.p[places], each.adjusted[places]) if pair else (each.global_p, each.global_adjusted)
                )
                if node := nodes.get(key):
                    expected = node.p[way], adjusted_p(node, [nodes[other] for other in family])[way]
                    assert found == pytest.approx(expected), (pair, key)
                else:
                    assert_array_equal(np.nan_to_num(found, nan=1), 1)


def assert_scores(score_p, scores, evidence):
    """Groups with one statistic, or with the same evidence, may share their mean p."""
    p, observed = np.array([(each.p[0], each.observed) if each else (1, -np.inf) for each in scores]).T
    for at, found in enumerate(score_p):
        ties = (
            np.isclose(observed, observed[at], rtol=0, atol=1e-9),
            [each == evidence[at] for each in evidence],
        )
        assert found in (pytest.approx(p[at]), *(pytest.approx(p[tied].mean()) for tied in ties))
    keys = list(zip(score_p, -observed.round(8), strict=True))
    for at in range(len(keys) - 1):
        assert keys[at] <= keys[at + 1] or (evidence[at], score_p[at]) == (evidence[at + 1], score_p[at + 1])


def simulated(gaps=0.0, seed=0, without=(), **counts):
    """Measurements a, b and c with ties, a rating r and a yes or no, on a full layout less some rows."""
    rng, columns = np.random.default_rng(seed), layout(**counts)
    columns = {name: np.delete(codes, list(without)) for name, codes in columns.items()}
    signal = 0.7 * columns["g"] + 0.5 * columns.get("block", 0)
    a, b, c, r, yes = with_gaps(signal + rng.normal(size=(5, len(signal))), gaps, rng)
    return columns | {
        "g": labels(columns["g"]),
        "a": a.round(1),
        "b": np.exp(b),
        "c": c.round(),
        "r": rating(np.clip(r.round() + 1, 0, 4)),
        "yes": rating(np.clip(yes.round(), 0, 1), ("no", "yes")),
    }


DESIGNS = {
    "exact": (simulated(g=3, unit=3), {"strategy": "pip"}),
    "unequal with gaps": (simulated(0.25, without=[0, 1, 6], g=3, unit=6), {"strategy": "pip"}),
    "blocks with gaps": (simulated(0.15, g=3, block=3, unit=2), {"strategy": "npip", "blocks": ("block",)}),
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("statistic", ON_NUMBERS)
def test_statistics_of_numbers(statistic, design):
    columns, options = DESIGNS[design]
    assert_equals_twin(columns, "a", Response("b", "lower"), statistics=(statistic,), **options)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("statistic", ON_RATINGS)
def test_statistics_of_ratings(statistic, design):
    columns, options = DESIGNS[design]
    assert_equals_twin(columns, Response("r", "lower"), "yes", statistics=(statistic,), **options)


@pytest.mark.parametrize("statistic", ["ad", "multifocus", "shannon"])
def test_whole_numbers_as_ratings(statistic):
    assert_equals_twin(simulated(0.1, g=3, unit=6), "c", statistics=(statistic,), strategy="pip")


@pytest.mark.parametrize("statistic", ["mean", "ad", "midrank", "multifocus"])
def test_scores_under_residual(statistic):
    columns = simulated(0.1, g=3, block=5)
    assert_equals_twin(columns, "r", "c", statistics=(statistic,), blocks=("block",), strategy="residual")


@pytest.mark.parametrize("statistic", ["sd", "iqr:more", "shannon", "gini", "q1"])
def test_spread_with_a_target_beside_the_distance(statistic):
    column, target = ("r", "fair") if statistic in ("shannon", "gini") else ("a", 0.7)
    response = Response(column, "target", target, ("mean", statistic))
    assert_equals_twin(simulated(g=3, unit=6), response, strategy="pip")


@pytest.mark.parametrize("given", [{}, {"alone": 0.5}])
def test_a_weight_alone_in_its_domain(given):
    responses = Response("a", domain="alone", weight=20), "b", Response("c", weight=2)
    assert_equals_twin(simulated(g=3, unit=5), *responses, domain_weights=given, strategy="pip")


@pytest.mark.parametrize("strategy", ["pip", "npip", "residual"])
def test_rows_that_are_left_out(strategy):
    columns = simulated(site=3, g=3, unit=5)
    columns["a"][[0, 1, 7]] = columns["b"][[0, 1, 8]] = np.nan
    columns["g"][20], columns["g"][30:] = "", "A"
    result = assert_equals_twin(columns, "a", "b", stratum="site", strategy=strategy)
    assert result.overall.n.sum() == 27


@pytest.mark.parametrize("statistic", ["mean", "sd", "iqr", "ks"])
@pytest.mark.parametrize("strategy", ["pip", "npip"])
def test_a_group_of_one_row(strategy, statistic):
    columns = simulated(without=range(4), g=3, unit=5)
    assert_equals_twin(columns, "a", "b", statistics=(statistic,), strategy=strategy)


@pytest.mark.parametrize("strategy", ["pip", "npip", "residual"])
def test_disconnected_sets_overall_in_a_stratum_and_in_a_domain(strategy):
    """A, B and C never meet D and E. At site 1, A is alone too, and for `b` only gaps link A to the rest."""
    blocks = ["AB", "AB", "BC", "BC", "DE", "DE", "DE", "AA", "BC", "BC", "BC", "DE", "DE"]
    columns = simulated(g=2, unit=13) | {"g": np.array(list("".join(blocks))), "block": np.arange(26) // 2}
    columns["site"], columns["b"][[1, 3]] = (columns["block"] > 6).astype(int), np.nan
    responses = "a", Response("b", domain="late")
    result = assert_equals_twin(columns, *responses, stratum="site", blocks=("block",), strategy=strategy)
    found = result.overall, result.strata["1"], result.domains["late"]
    assert [np.bincount(each.sets).tolist() for each in found] == [[3, 2], [2, 2, 1], [2, 2, 1]]


def test_targets():
    responses = Response("a", "target", 0.7), Response("r", "target", "fair"), Response("b", "target", 2)
    assert_equals_twin(simulated(g=3, unit=5), *responses, strategy="pip")


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    "counts",
    [{"g": 4, "unit": 5}, {"g": 3, "unit": 2}, {"g": 3, "block": 4}, {"g": 2, "block": 2, "unit": 2}],
    ids=str,
)
def test_strategies(strategy, counts):
    blocks = ("block",) * ("block" in counts)
    assert_equals_twin(simulated(**counts), "a", "b", strategy=strategy, blocks=blocks, permutations=99)


@pytest.mark.parametrize("strategy", ["pip", "npip", "residual"])
def test_incomplete_blocks(strategy):
    columns = simulated(0.1, without=[0, 7, 14, 21, 4, 11], g=4, block=6)
    assert_equals_twin(columns, "a", "r", blocks=("block",), strategy=strategy)


@pytest.mark.parametrize("strategy", ["pip", "residual"])
def test_crossed_blocks(strategy):
    columns = simulated(g=3, block=3, day=2)
    assert_equals_twin(columns, "a", "b", blocks=("block", "day"), strategy=strategy)


TREE = (
    Response("a", statistics=("mean", "median", "sd"), domain="field", weight=3),
    Response("c", "lower", weight=0.5, statistics=("median",)),
    Response("r", statistics=("multifocus", "ks"), domain="taste", missing_is_worse=True),
    Response("b", domain="field"),
)


@pytest.mark.parametrize("units", [3, 5])
@pytest.mark.parametrize("combine", COMBINERS)
def test_combining_up_a_weighted_tree(combine, units):
    columns = simulated(0.1, g=3, unit=units)
    assert_equals_twin(columns, *TREE, domain_weights={"taste": 2.0}, combine=combine, strategy="pip")


@pytest.mark.parametrize(
    ("strategy", "combine"),
    [*(("pip", each) for each in COMBINERS), *((each, "fisher") for each in STRATEGIES[1:])],
)
def test_strata_with_domains(strategy, combine):
    columns = simulated(0.05, without=[0, 1, 2, 12, 13, 14], site=3, g=3, unit=3)
    responses = Response("a", domain="field"), Response("r", domain="field", weight=2), "b"
    assert_equals_twin(columns, *responses, stratum="site", strategy=strategy, combine=combine)


def test_pair_that_shares_no_stratum():
    columns = simulated(without=[*range(4), *range(12, 16)], site=2, g=3, unit=4)
    columns["g"][-4:] = "A"
    assert_equals_twin(columns, "a", "b", stratum="site", strategy="pip")


@pytest.mark.parametrize("strategy", ["pip", "residual"])
def test_ratings_with_gaps_in_blocks_in_strata_with_domains(strategy):
    columns = simulated(0.15, site=2, g=3, block=5)
    responses = Response("r", domain="taste"), Response("yes", domain="taste"), "c"
    assert_equals_twin(columns, *responses, stratum="site", blocks=("block",), strategy=strategy)


@pytest.mark.parametrize("stratum", ["", "site"])
@pytest.mark.parametrize("strategy", ["pip", "residual"])
def test_long_curves_with_drop_outs(strategy, stratum):
    columns = simulated(without=[2, 4, 5, 20], site=2, g=2, unit=4, day=3)
    columns["plant"] = np.char.add(columns["g"], (columns["site"] * 10 + columns["unit"]).astype(str))
    responses = Response("a", missing_is_worse=True, domain="size"), "b"
    assert_equals_twin(columns, *responses, subject="plant", time="day", stratum=stratum, strategy=strategy)


def test_wide_curves_beside_a_plain_response():
    responses = *(Response(name, curve="growth") for name in "abc"), "r"
    result = assert_equals_twin(simulated(g=3, unit=5), *responses, strategy="pip")
    assert list(result.overall.times["growth"]) == ["a", "b", "c"]


@pytest.mark.parametrize("statistic", ["mean", "midrank", "ad"])
def test_technical_replicates_keep_their_ties(statistic):
    columns = simulated(g=3, unit=6, reading=3)
    columns["jar"] = np.char.add(columns["g"], columns["unit"].astype(str))
    assert_equals_twin(
        columns, "r", "yes", "c", subject="jar", statistics=(statistic,), strategy="pip", permutations=299
    )


@pytest.mark.parametrize("gaps", [0, 0.15])
@pytest.mark.parametrize("blocks", [(), ("block",)])
def test_covariates(blocks, gaps):
    columns = simulated(gaps, g=3, block=5)
    columns["x"], columns["z"] = np.random.default_rng(1).normal(50, 5, (2, 15))
    assert_equals_twin(columns, "a", "r", covariates=("z", "x"), blocks=blocks, strategy="residual")


@pytest.mark.parametrize("gaps", [0, 0.15, 0.4])
@pytest.mark.parametrize("without", [[], [0, 4, 11]], ids=["complete", "incomplete"])
@pytest.mark.parametrize("covariates", [(), ("x",)])
def test_more_groups_than_blocks(covariates, without, gaps):
    columns = simulated(gaps, without=without, g=6, block=3)
    columns["x"] = np.random.default_rng(1).normal(size=len(columns["g"]))
    assert_equals_twin(columns, "a", "b", "r", covariates=covariates, blocks=("block",), strategy="residual")


def test_covariate_that_repeats_the_blocks():
    columns = simulated(g=3, block=4)
    assert_equals_twin(
        columns | {"x": columns["block"] ** 2}, "a", covariates=("x",), blocks=("block",), strategy="residual"
    )


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize("blocks", [("block", "column"), ("block", "column", "greek")])
def test_latin_and_graeco_latin_squares(blocks, gaps):
    columns, codes = simulated(gaps, g=5, block=5), layout(g=5, block=5)
    columns |= {"column": (codes["g"] + codes["block"]) % 5, "greek": (codes["g"] + 2 * codes["block"]) % 5}
    assert_equals_twin(columns, "a", "r", blocks=blocks, strategy="residual")
    assert run_classic(columns, "a", blocks=blocks, permutations=9).settings.strategy == "residual"


@pytest.mark.parametrize("is_bad_news", [False, True])
@pytest.mark.parametrize("strategy", ["pip", "npip", "residual"])
def test_group_without_values(strategy, is_bad_news):
    columns = simulated(0.1, g=3, unit=4)
    columns["a"][:4] = np.nan
    assert_equals_twin(columns, Response("a", missing_is_worse=is_bad_news), "b", strategy=strategy)


@pytest.mark.parametrize("combine", ["fisher", "direct"])
@pytest.mark.parametrize("strategy", ["pip", "npip", "residual"])
def test_constant_and_perfectly_fitted_responses(strategy, combine):
    columns = simulated(g=3, unit=3) | {"same": np.full(9, 0.1), "steps": np.repeat([0.1, 0.1, 0.7], 3)}
    assert_equals_twin(columns, "same", "steps", "a", strategy=strategy, combine=combine)


@pytest.mark.parametrize("strategy", ["pip", "residual"])
def test_more_responses_than_one_pass_holds(strategy):
    rng = np.random.default_rng(2)
    columns = {f"y{at}": with_gaps(rng.normal(size=8), 0.1 * (at == 9), rng) for at in range(41)}
    responses = [Response(name, domain="xy"[at > 20]) for at, name in enumerate(columns)]
    assert_equals_twin(columns | {"g": list("AAAABBBB")}, *responses, strategy=strategy, permutations=29)


@pytest.mark.parametrize(("adjust", "rule", "sides"), [("holm", "wins", 1), ("none", "underline", 2)])
def test_settings_reach_the_ranks(adjust, rule, sides):
    result = assert_equals_twin(
        simulated(g=5, unit=5), "a", "b", strategy="pip", adjust=adjust, rule=rule, sides=sides
    )
    assert result.overall.rank.max() > 1
