"""Slips of the pen, against studentised residuals by least squares and against ranking without the value."""

import numpy as np
import pytest
from scipy import stats

from engine import analyse
from engine.presentation.warnings import is_warning
from engine.study import Response
from engine.table import Column
from tests.shared_studies import shared_table
from tests.studies import exactly, labels, layout, one_way, run, study_of


def trial(seed=0, sd=0.1):
    """Blocks differ so much that no slip need be far from all other values."""
    columns = layout(g=6, block=6)
    y = 1.5 + 0.1 * columns["g"] + 0.6 * columns["block"] + np.random.default_rng(seed).normal(0, sd, 36)
    return columns | {"g": labels(columns["g"]), "y": y.round(2)}


def notes(result):
    return [note for note in result.notes if note.code == "outlier"]


def doubtful_rows(result, name="y"):
    return sorted(each.row for each in result.overall.estimates.responses[name].observed.doubtful)


@pytest.mark.parametrize("strategy", ["joint", "classic"])
def test_a_slip_that_changes_who_is_first_is_a_warning_with_its_cell(strategy):
    columns = trial()
    columns["y"][35] = 1.5
    (note,) = notes(run(columns, blocks=("block",), strategy=strategy, permutations=199))
    assert note.brief == "Check 1.5 in row 36 of “y”: without it, “F” comes first."
    assert (note.facts, note.remedy.option) == ({"row": 35, "column": "y", "changes_first": True}, "cell")


def test_a_slip_whose_scatter_hides_the_winner_is_a_warning():
    columns = exactly(4, y=[3.3, 3.0, 2.8], spread=0.05)
    assert len(run(columns).overall.shortlist) == 1
    columns["y"][9] = 0.281
    result = run(columns)
    (note,) = (each for each in result.notes if each.code == "outlier")
    assert len(result.overall.shortlist) > 1
    assert (is_warning(note), note.facts["changes_first"]) == (True, False)
    assert "0.281 in row 10" in note.brief


def test_one_that_changes_nothing_is_a_plain_note():
    columns = trial()
    columns["y"][5] = 1.5
    result = run(columns, blocks=("block",), permutations=199)
    assert [note.facts["changes_first"] for note in notes(result)] == [False]
    observed = result.overall.estimates.responses["y"].observed
    (value,) = observed.doubtful
    assert (observed.values[0, value.unit], np.abs(observed.residuals).argmax()) == (1.5, value.unit)


@pytest.mark.parametrize("seed", range(12))
def test_whether_it_changes_who_is_first_is_what_a_run_without_it_shows(seed):
    random = np.random.default_rng(seed)
    columns = trial(seed) | {"y2": trial(seed + 50)["y"][::-1].copy()}
    row = random.integers(36)
    columns["y"][row] += random.choice([-1, 1]) * random.uniform(1.5, 4)
    result = run(columns, blocks=("block",), permutations=99)
    columns["y"][row] = np.nan
    both = (result.overall, run(columns, blocks=("block",), permutations=99).overall)
    firsts = {(each.order[0], each.order[each.estimates.responses["y"].means.mean.argmax()]) for each in both}
    assert (notes(result)[0].facts["row"], notes(result)[0].facts["changes_first"]) == (row, len(firsts) > 1)


@pytest.mark.parametrize("seed", range(6))
def test_across_sites_a_gross_slip_names_who_is_first_in_a_run_without_it(seed):
    columns, random = layout(g=5, site=4, block=3), np.random.default_rng(seed)
    y = 8 + 0.1 * columns["g"] + columns["site"] + random.normal(0, 0.2, 60)
    columns |= {"g": labels(columns["g"]), "y": y, "y2": random.normal(size=60)}
    options = {"blocks": ("block",), "across": ("site",), "permutations": 99}
    y[row := random.integers(12)] *= 10
    note = notes(run(columns, Response("y", weight=5), "y2", **options))[0]
    y[row] = np.nan
    assert f"“{run(columns, Response('y', weight=5), 'y2', **options).overall.order[0]}” comes" in note.text


@pytest.mark.parametrize("transform", ["", "log"])
def test_a_few_lodged_plots_are_no_slips_but_a_misplaced_zero_is(transform):
    columns = layout(g=8, block=8) | {"y": np.zeros(64)}
    columns["y"][[3, 12, 21, 30, 39, 48, 57]] = 40, 20, 20, 10, 15, 10, 5
    assert not notes(run(columns, Response("y", "lower", transform=transform), permutations=99))
    columns["y"][3] = 400
    assert doubtful_rows(run(columns, permutations=99)) == [3]


def test_a_slip_hides_no_winner_if_each_set_has_its_own():
    columns = exactly(6, y=[30, 20, 10, 30, 20, 10], spread=0.1)
    columns["y"][14] = 7
    result = run(columns | {"block": np.repeat([0, 1], 18)}, blocks=("block",), permutations=999)
    assert (len(result.overall.shortlist), list(map(is_warning, notes(result)))) == (2, [False])


def test_the_threshold_is_bonferronis_on_the_externally_studentised_residual():
    columns = {"g": np.repeat(labels(np.arange(4)), 30), "y": np.tile(np.linspace(-1, 1, 30), 4)}
    others = columns["y"][1:] - np.repeat([columns["y"][1:30].mean(), 0, 0, 0], [29, 30, 30, 30])
    error = np.sqrt((others**2).sum() / 115 * (1 + 1 / 29))
    for factor, rows in ((0.98, []), (1.25, [0])):
        columns["y"][0] = columns["y"][1:30].mean() + factor * error * stats.t.isf(0.01 / 240, 115)
        assert doubtful_rows(run(columns, permutations=99)) == rows


def test_two_gross_slips_do_not_hide_each_other():
    values = np.random.default_rng(0).uniform(8, 10, 18).round(2)
    values[[4, 9]] = 86.5, 91.0
    assert doubtful_rows(run({"g": labels(np.arange(18) % 3), "y": values}, permutations=99)) == [4, 9]


def test_a_group_that_is_far_from_the_rest_holds_no_slip():
    assert not notes(run(one_way([0] * 9 + [500], 3), permutations=99))


def test_a_slip_among_averaged_readings_or_in_a_curve_is_traced_to_its_own_row():
    columns = layout(g=3, plant=6, reading=3)
    columns |= {"plant": 6 * columns["g"] + columns["plant"], "g": labels(columns["g"])}
    columns["y"] = np.random.default_rng(0).normal(10, 0.3, 54)
    columns["y"][22] = 1.0
    assert doubtful_rows(run(columns, subject="plant", permutations=99)) == [22]
    assert doubtful_rows(run(columns, subject="plant", time="reading", permutations=99)) == [22]


@pytest.mark.parametrize("sd", [1.0, [1, 1, 1, 10]], ids=["even", "one noisy group"])
def test_sound_data_seldom_raise_the_alarm(sd):
    results = (run(one_way([0, 1, 2, 3], 8, seed=seed, sd=sd), permutations=19) for seed in range(100))
    assert sum(bool(notes(each)) for each in results) <= 4


def test_a_misplaced_decimal_point_in_the_soybean_trial():
    table = shared_table("soybean")
    study = study_of("yield", "protein", Response("lodging", "lower"), group="gen", across=("loc", "year"))
    clean = analyse(table, study.with_settings(permutations=99)).overall
    best = clean.order[clean.estimates.responses["yield"].means.mean.argmax()]
    codes, names = table.column("gen").labels()
    row, values = int(np.flatnonzero(codes == names.index(best))[0]), table.column("yield").numbers().copy()
    values[row] /= 10
    slipped = table.with_column(table.names.index("yield"), Column.from_numbers("yield", values))
    first = notes(analyse(slipped, study.with_settings(permutations=99)))[0]
    assert first.facts == {"row": row, "column": "yield", "changes_first": True}
