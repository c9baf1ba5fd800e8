"""The shufflers are uniform, the tables complete, and the streams independent where they must be."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.stats import chi2_contingency, chisquare

from engine.permute.classic.permutations import PermutationStore
from engine.permute.kernels.random_streams import stream_key
from engine.planning.planner import make_plan
from tests.studies import classic_study_of, labels, layout, table_of

LEVEL = 0.001


def stratum_of(without=(), covariates=(), **counts):
    columns = {name: np.delete(codes, list(without)) for name, codes in layout(**counts).items()}
    rows = np.arange(len(columns["g"]))
    table = table_of(**columns | {"g": labels(columns["g"]), "y": rows, "x": np.sin(rows)})
    study = classic_study_of("y", blocks=("block",) * ("block" in counts), covariates=covariates)
    return make_plan(table, study).strata[0]


def assignments(stratum, permutations):
    """The group that each unit is given, by row."""
    group = stratum.group[permutations.layout.members]
    return group[np.argsort(permutations.rows(0, permutations.size), axis=1)]


def frequencies(rows):
    return np.unique(rows, axis=0, return_counts=True)[1]


DESIGNS = [
    ("pip", {"g": 2, "unit": 4, "without": [7]}, 35),
    ("pip", {"g": 2, "block": 2, "unit": 2, "without": [0]}, 18),
    ("npip", {"g": 3, "unit": 3, "without": [0, 8]}, 210),
    ("npip", {"g": 3, "block": 2}, 36),
    ("pcsp", {"g": 3, "unit": 4}, 70),
    ("pusp", {"g": 3, "unit": 4}, 70),
    ("pusp", {"g": 3, "block": 2, "unit": 2}, 36),
    ("residual", {"g": 3, "unit": 2}, 90),
]


@pytest.mark.parametrize(("strategy", "counts", "splits"), DESIGNS, ids=str)
def test_every_split_is_equally_likely(strategy, counts, splits):
    stratum = stratum_of(**counts)
    stores = (PermutationStore(strategy, splits - 1, seed) for seed in range(60))
    found = frequencies(np.vstack([assignments(stratum, store.of(stratum, (0, 1)))[1:] for store in stores]))
    assert len(found) == splits
    assert chisquare(found).pvalue > LEVEL


@pytest.mark.parametrize(("strategy", "counts", "splits"), DESIGNS, ids=str)
def test_an_exact_table_holds_every_split_once_and_is_drawn_from_evenly(strategy, counts, splits):
    stratum = stratum_of(**counts)
    assert PermutationStore(strategy, splits, 1).of(stratum, (0, 1)).is_exact
    table = PermutationStore(strategy, 20_000, 1).of(stratum, (0, 1))
    assert frequencies(assignments(stratum, table)).tolist() == [1] * splits
    assert_array_equal(table.rows(0, 1)[0], np.arange(len(table.layout.members)))
    assert (len(table.draws), table.draws[0]) == (20_001, 0)
    assert chisquare(np.bincount(table.draws[1:], minlength=splits)).pvalue > LEVEL


def test_with_a_covariate_every_order_is_equally_likely():
    stratum = stratum_of(g=2, unit=2, covariates=("x",))
    table = PermutationStore("residual", 24, 1).of(stratum, None)
    assert frequencies(table.rows(0, table.size)).tolist() == [1] * 24
    rows = [PermutationStore("residual", 23, seed).of(stratum, None).rows(1, 24) for seed in range(100)]
    found = frequencies(np.vstack(rows))
    assert len(found) == 24
    assert chisquare(found).pvalue > LEVEL


@pytest.mark.parametrize("strategy", ["pip", "npip", "pusp"])
def test_a_long_stream_is_even_and_has_no_memory(strategy):
    stratum = stratum_of(g=3, unit=40)
    rows = assignments(stratum, PermutationStore(strategy, 20_000, 1).of(stratum, (0, 1)))[1:] == 0
    share = rows.mean()
    assert np.abs(rows.mean(axis=0) - share).max() < 4.5 * np.sqrt(share * (1 - share) / len(rows))
    sums = rows @ np.random.default_rng(0).normal(size=rows.shape[1])
    assert max(abs(np.corrcoef(sums[:-lag], sums[lag:])[0, 1]) for lag in (1, 2, 8)) < 0.03


@pytest.mark.parametrize("strategy", ["pip", "npip", "pcsp", "pusp"])
def test_rows_do_not_depend_on_how_they_are_cut(strategy):
    permutations = PermutationStore(strategy, 99, 1).of(stratum_of(g=3, unit=9), (0, 2))
    assert_array_equal(
        permutations.rows(0, 100), np.vstack([permutations.rows(0, 37), permutations.rows(37, 100)])
    )


@pytest.mark.parametrize("replicates", [4, 10], ids=["exact", "random"])
def test_what_two_pairs_share(replicates):
    stratum = stratum_of(g=3, unit=replicates)

    def swapped(strategy):
        for pair in ((0, 1), (0, 2)):
            permutations = PermutationStore(strategy, 5000, 1).of(stratum, pair)
            moved = assignments(stratum, permutations)[:, :replicates] != 0
            yield moved[permutations.draws] if permutations.is_exact else moved

    assert_array_equal(*swapped("pcsp"))
    first, second = swapped("pusp")
    assert_array_equal(first.sum(axis=1), second.sum(axis=1))
    assert (first != second).any()
    first, second = (moved.sum(axis=1) > replicates // 2 for moved in swapped("pip"))
    assert chi2_contingency(np.bincount(2 * first + second).reshape(2, 2)).pvalue > LEVEL


def test_strata_are_permuted_independently():
    columns = layout(site=2, g=2, unit=10)
    strata = make_plan(table_of(**columns, y=np.arange(40)), classic_study_of("y", stratum="site")).strata
    for strategy in ("pip", "npip", "pcsp", "pusp", "residual"):
        store = PermutationStore(strategy, 5000, 1)
        swaps = [assignments(each, store.of(each, (0, 1)))[1:, :10].sum(axis=1) for each in strata]
        assert abs(np.corrcoef(*swaps)[0, 1]) < 0.05, strategy


def fisher_yates(key, row, layout):
    """One row in plain integers: SplitMix64, and a swap for each position outside a block's last group."""

    def mixed(state):
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            state %= 2**64
            state = (state ^ state >> shift) * factor
        return state

    order, slots, step = list(range(len(layout.slots))), layout.slots.tolist(), 0x9E3779B97F4A7C15
    state = mixed(int(key) + row * step)
    for start, stop in itertools.pairwise(layout.edges.tolist()):
        for at in range(start, stop):
            if slots[at] < layout.spans[layout.last_group][0]:
                state += step
                here, there = slots[at], slots[at + ((mixed(state) >> 24) * (stop - at) >> 40)]
                order[here], order[there] = order[there], order[here]
    return order


@pytest.mark.parametrize("replicates", [5, 100], ids=["short rows", "long rows"])
def test_a_seed_gives_the_same_rows_however_many_are_made_at_once(replicates):
    permutations = PermutationStore("pip", 99, 7).of(stratum_of(g=2, block=3, unit=replicates), (0, 1))
    key, layout = stream_key(7, 0, 0, 0, 1), permutations.layout
    expected = [range(len(layout.slots)), *(fisher_yates(key, row, layout) for row in range(1, 70))]
    assert_array_equal(permutations.rows(0, 70), expected)
