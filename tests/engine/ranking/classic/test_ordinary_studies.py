"""Small simulated studies whose right answer is plain, under each way of permuting."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from engine.common.messages import InputError
from engine.methods.statistics import STATISTICS
from engine.study import Response
from tests.studies import by_name, exactly, labels, layout, note_text, one_way, ranks_of, rating, run_classic

each_strategy = pytest.mark.parametrize("strategy", ["classic", "pip", "npip", "residual"])


def wins_of(ranking):
    return {ranking.order[j] + ranking.order[h] for j, h in np.argwhere(ranking.beats)}


def in_blocks(blocks, means, seed=0):
    """Each block is a text of its groups, and has a large effect of its own."""
    groups = np.array(list("".join(blocks)))
    block = np.repeat(np.arange(len(blocks)), [len(each) for each in blocks])
    noise = np.random.default_rng(seed).normal(0, 0.3, len(groups))
    return {"g": groups, "block": block, "y": [means[each] for each in groups] + 10 * block + noise}


@each_strategy
@pytest.mark.parametrize("better", "AB")
def test_the_larger_of_two_opposite_leads_comes_first_with_any_seed(better, strategy):
    columns = layout(site=2, g=2, unit=14)
    leads = (labels(columns["g"]) == better) * np.where(columns["site"], -2.0, 4.0)
    columns |= {"g": labels(columns["g"]), "y": leads + np.random.default_rng(0).normal(0, 0.6, 56)}
    for seed in range(6):
        ranking = run_classic(columns, stratum="site", strategy=strategy, seed=seed).overall
        assert ranks_of(ranking)[better] == 1
        assert ranking.order[0] == better
        assert ranking.trade_offs[0, 1]
        assert not wins_of(ranking)


def test_opposite_leads_among_more_groups_are_ordered_by_their_size():
    columns = layout(site=2, g=4, unit=16)
    means = np.array([[9, 3, 20, -20], [3, 5, 20, -20]])[columns["site"], columns["g"]]
    columns |= {"g": labels(columns["g"]), "y": means + np.random.default_rng(0).normal(0, 0.6, 128)}
    orders = {run_classic(columns, stratum="site", seed=seed).overall.order for seed in range(8)}
    assert orders == {tuple("CABD")}


def test_a_win_in_a_near_toss_up_is_borderline():
    """The clear wins over C and D leave A and B an easy step of the adjustment."""
    y, far = np.random.default_rng(0).normal(size=20), np.arange(40) // 20 * -9.0 - 9
    columns = {"y0": [*y + 1, *y, *far + np.tile(y, 2)], "y1": [*y, *y + 1, *far + np.tile(y, 2)]}
    results = [run_classic(columns | {"g": labels(np.arange(80) // 20)}, seed=seed) for seed in range(20)]
    assert set().union(*(wins_of(each.overall) for each in results)) >= {"AB", "BA"}
    for result in results:
        if wins_of(result.overall) & {"AB", "BA"}:
            (note,) = (note for note in result.notes if note.code == "borderline")
            assert ["A", "B"] in map(sorted, note.facts["pairs"])


@each_strategy
def test_rows_that_wait_for_their_data_change_nothing(strategy):
    columns = one_way([0, 5, 10, 15], 3, 2)
    waiting = {"g": labels(np.arange(28) % 4), "y0": np.full(28, np.nan), "y1": np.full(28, np.nan)}
    padded = {name: np.append(values, waiting[name]) for name, values in columns.items()}
    plain, found = (run_classic(each, strategy=strategy) for each in (columns, padded))
    assert (found.settings, found.smallest_adjusted_p) == (plain.settings, plain.smallest_adjusted_p)
    assert found.overall.n.tolist() == [3] * 4
    assert_array_equal(found.overall.pairwise_p, plain.overall.pairwise_p)
    if found.settings.strategy == "residual":
        assert ranks_of(found.overall) == {"D": 1, "C": 2, "B": 3, "A": 4}


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("strategy", ["classic", "pip", "npip", "pcsp", "pusp", "residual"])
def test_a_group_of_one_row_is_ranked_or_refused(strategy, statistic):
    columns = one_way([2, 2, 2], [1, 30, 30], sd=[1, 3, 0.2])
    columns["y0"] = columns["y0"].round().clip(0, 4)
    options = {"strategy": strategy, "statistics": (statistic,), "permutations": 999}
    if strategy in ("pcsp", "pusp") or (strategy == "residual" and STATISTICS[statistic].summary != "mean"):
        with pytest.raises(InputError, match=r'"A" has 1|works on means'):
            run_classic(columns, **options)
        return
    result = run_classic(columns, **options)
    assert by_name(result.overall, result.overall.n).tolist() == [1, 30, 30]
    assert not wins_of(result.overall) & {"AB", "AC"}
    if STATISTICS[statistic].is_spread:
        assert "CB" in wins_of(result.overall)
        assert note_text(result, "no-values")


@pytest.mark.parametrize(
    ("strategy", "statistic"),
    [("classic", "mean"), ("pip", "mean"), ("npip", "median"), ("npip", "q3"), ("residual", "mean")],
)
@pytest.mark.parametrize("role", [{"blocks": ("block",)}, {"stratum": "block"}], ids=str)
def test_disconnected_sets_are_ranked_apart(role, strategy, statistic):
    columns = in_blocks(["AABB" * 3] * 3 + ["CCDD" * 3] * 3, {"A": 0, "B": 2, "C": 0, "D": 30})
    result = run_classic(columns, strategy=strategy, statistics=(statistic,), **role)
    ranking = result.overall
    assert (ranking.order, ranking.sets.tolist()) == (tuple("BADC"), [0, 0, 1, 1])
    assert ranking.rank.tolist() == [1, 2, 1, 2]
    assert ranking.rank_range.tolist() == [[1, 1], [2, 2]] * 2
    assert wins_of(ranking) == {"BA", "DC"}
    assert ranking.adjusted_p[0, 1] == 2 * ranking.pairwise_p[0, 1]
    assert np.isnan(ranking.responses["y"].p[:2, 2:]).all()
    assert ranking.notes[0].facts == {"sets": [["B", "A"], ["D", "C"]]}
    assert not {note.code for note in ranking.notes[1:]} & {"not-compared", "unreachable"}


def test_the_largest_set_comes_first_and_a_group_may_be_alone():
    columns = in_blocks(
        ["AA", *["BC"] * 12, *["DEF"] * 12], dict(zip("ABCDEF", range(0, 18, 3), strict=True))
    )
    result = run_classic(columns, blocks=("block",))
    assert result.settings.strategy == "pip"
    assert (result.overall.order, result.overall.sets.tolist()) == (tuple("FEDCBA"), [0, 0, 0, 1, 1, 2])
    assert result.overall.rank.tolist() == [1, 2, 3, 1, 2, 1]


@each_strategy
def test_gaps_that_cut_the_chain_of_blocks_leave_nothing_to_test_across(strategy):
    columns = in_blocks(["ABX"] * 10 + ["CDX"] * 10, {"A": 0, "B": 2, "C": 0, "D": 30, "X": 0})
    columns["y1"] = np.where(columns["g"] == "X", np.nan, columns["y"])
    result = run_classic(columns, "y", Response("y1", domain="late"), blocks=("block",), strategy=strategy)
    assert not result.overall.sets.any()
    assert np.isnan(by_name(result.overall, result.overall.responses["y1"].p)[:2, 2:]).all()
    late = result.domains["late"]
    assert by_name(late, late.sets).tolist() == [0, 0, 1, 1, 0]
    assert wins_of(late) == {"BA", "DC"}


def test_blocks_that_keep_all_groups_apart_within_the_strata_are_refused():
    columns = one_way([0, 5], 8) | {"site": np.arange(16) % 2}
    columns["block"] = (np.arange(16) // 8 + columns["site"]) % 2
    with pytest.raises(InputError, match="block"):
        run_classic(columns, blocks=("block",), stratum="site")


@pytest.mark.parametrize("strategy", ["classic", "pip", "npip"])
@pytest.mark.parametrize("statistic", ["sd", "iqr", "shannon", "gini"])
def test_values_on_both_sides_of_a_target_are_not_steady(statistic, strategy):
    """A is always two or three steps from the target, but on either side; B wanders on one side."""
    y = np.array([0, 1, 5, 6] * 15 + [3, 4, 4, 5] * 15, float)
    column, target = (rating(y, tuple("abcdefg")), "d") if statistic in ("shannon", "gini") else (y, 3)
    options = {"statistics": (statistic,), "strategy": strategy}
    columns = {"g": labels(np.arange(120) // 60), "y": column}
    ranking = run_classic(columns, Response("y", "target", target), **options).overall
    assert wins_of(ranking) == {"BA"}
    assert_array_equal(ranking.pairwise_p, run_classic(columns, **options).overall.pairwise_p)


@each_strategy
def test_a_weight_alone_in_its_domain_counts_as_it_does_without_one(strategy):
    columns = one_way([[1.5, 0, 0], [0, 1.5, 1.5]], 12, 3)
    alone, without = (
        run_classic(columns, Response("y0", weight=20, domain=name), "y1", "y2", strategy=strategy).overall
        for name in ("taste", "")
    )
    assert wins_of(alone) == {"AB"}
    assert_array_equal(alone.pairwise_p, without.pairwise_p)


def test_a_weight_alone_in_its_domain_breaks_ties_as_it_does_without_one():
    columns = one_way([[9, 0], [0, 90]], 15, 2)
    for name in ("taste", ""):
        responses = Response("y0", weight=3, domain=name), Response("y1", weight=3)
        assert run_classic(columns, *responses).overall.order == ("B", "A")


@pytest.mark.parametrize(("heavy", "light", "first"), [(2, 30, "B"), (30, 2, "A")])
def test_a_double_weight_breaks_ties_as_two_responses_do(heavy, light, first):
    columns = exactly(15, y0=[heavy, 0], y1=[0, light], y2=[0, light])
    ranking = run_classic(columns, Response("y0", weight=2), "y1", "y2").overall
    assert ranking.score_p[0] == ranking.score_p[1]
    assert ranking.order[0] == first
