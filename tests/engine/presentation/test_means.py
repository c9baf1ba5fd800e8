import numpy as np
import pytest
from scipy import stats

from engine.presentation.sections.means import LEAST_DIFFERENCE, means_table
from engine.presentation.sections.response import curves, residuals, response_section
from engine.presentation.sheets import summary_table
from engine.presentation.tables import CHANCE, cell_text, number_format
from engine.study import Response
from tests.lopsided import lopsided
from tests.reader import read
from tests.studies import exactly, labels, one_way, rating, rows_of, run


def means_of(result, **options):
    return read(means_table(result, result.overall, **options))


@pytest.mark.parametrize(
    ("values", "error", "texts"),
    [
        ([7.912, 12.5], 0.15, ["7.91", "12.50"]),
        ([18712.4, 950.0], 300, ["18712", "950"]),
        ([0.001234, -0.00002], 0.0001, ["0.00123", "−0.00002"]),
        ([2.1, 2.11], 0, ["2.10", "2.11"]),
        ([-0.001, 5], 0.3, ["0.00", "5.00"]),
        ([1.234e-11, 2e-11], 1e-13, ["1.234e-11", "2.000e-11"]),
        ([np.nan, 0], np.nan, ["–", "0"]),
    ],
)
def test_a_column_has_one_number_of_decimals(values, error, texts):
    kind = number_format(np.array(values, float), np.full(2, error, float))
    assert [cell_text(float(value), kind) for value in values] == texts


def test_no_chance_is_written_as_certain():
    assert [cell_text(each, CHANCE) for each in (0.0, 0.004, 0.5, 0.948, 0.996, 1.0)] == [
        "<1%",
        "<1%",
        "50%",
        "94%",
        ">99%",
        ">99%",
    ]


@pytest.mark.parametrize("strategy", ["joint", "classic"])
@pytest.mark.parametrize(
    ("levels", "header", "first", "last", "better"),
    [
        (("5", "4", "3", "2", "1"), "y", 1.5, 4.5, "lower"),
        (("0", "5", "50", "500", "5000"), "y", 2750, 2.5, "higher"),
        (("bad", "poor", "fair", "good", "best"), "y (1–5)", 4.5, 1.5, "higher"),
    ],
)
def test_ratings_keep_their_numbers(levels, header, first, last, better, strategy):
    columns = {"g": labels(np.repeat([0, 1], 10)), "y": rating([3, 4] * 5 + [0, 1] * 5, levels)}
    result = run(columns, strategy=strategy)
    column = means_table(result, result.overall).columns[1]
    assert (column.header, column.hint, column.marks) == (header, f"{better} is better", ("a", "b"))
    assert column.cells == pytest.approx([first, last])


def test_two_levels_are_shown_as_a_share():
    columns = {"g": labels(np.repeat([0, 1], 10)), "y": rating([1] * 9 + [0] * 9 + [1] * 2, ("no", "yes"))}
    rows = means_of(run(columns, Response("y", "lower")))
    assert [rows[name]["y (share “yes”)"] for name in "BA"] == ["0.20 a", "0.90 b"]


def test_each_of_a_trials_figures_stands_in_its_own_row():
    columns = one_way([20, 21, 22, 23], 6)
    groups, rows = columns["y0"].reshape(4, 6), means_of(run(columns))
    sd = np.sqrt(groups.var(axis=1, ddof=1).mean())
    sed = sd / np.sqrt(3)
    expected = {
        "Trial mean": groups.mean(),
        LEAST_DIFFERENCE: stats.studentized_range.ppf(0.95, 4, 20) * sed / np.sqrt(2),
        "LSD, one pair": stats.t.ppf(0.975, 20) * sed,
        "SED": sed,
        "CV %": 100 * sd / groups.mean(),
        "Reliability": 1 - sed**2 / 2 / groups.mean(axis=1).var(ddof=1),
    }
    assert {name: float(rows[name]["y0"]) for name in expected} == pytest.approx(expected, rel=0.06)
    assert rows["F test, p"]["y0"] == cell_text(stats.f_oneway(*groups).pvalue, "p")


def test_the_least_difference_is_one_number_only_if_it_holds_for_all_pairs():
    uneven = {name: values[4:] for name, values in exactly(6, y0=[0, 1, 2]).items()}
    low, high = means_of(run(uneven))[LEAST_DIFFERENCE]["y0"].split("–")
    assert float(high) > 1.2 * float(low)


def test_with_many_groups_the_least_difference_replaces_the_letters():
    group = np.repeat(np.arange(40), 3)
    rows = means_of(
        run({"g": group + 100, "y0": 0.2 * group + np.tile([-0.6, 0, 0.6], 40)}, permutations=2000)
    )
    least = float(rows[LEAST_DIFFERENCE]["y0"])
    marks = [rows[str(139 - at)]["y0"].partition(" ")[2] for at in range(40)]
    assert marks == ["a" if 0.2 * at < least else "" for at in range(40)]


def test_means_as_a_percentage_of_the_control():
    rows = means_of(lopsided(), as_percent=True)
    assert [rows[name]["Yield, % of control"] for name in ("Alder", "Check", "Trial mean")] == [
        "150 a",
        "100 c",
        "108.3",
    ]
    assert float(rows["SED"]["Cost, % of control"]) == pytest.approx(
        float(means_of(lopsided())["SED"]["Cost"]) / 0.4, abs=0.2
    )


def test_a_curve_has_its_means_and_whole_intervals_at_each_time():
    columns = exactly(h1=[10, 10], h2=[20, 40])
    result = run(columns, Response("h1", curve="Height"), Response("h2", curve="Height"))
    first, second = curves(result, result.overall, result.overall.estimates.responses["Height"]).series
    half = stats.t.ppf(0.975, 14) * np.std(columns["h1"][:8], ddof=1) / np.sqrt(8)
    assert (first.name, second.name) == ("B", "A")
    assert np.array([*first.interval, second.y]) == pytest.approx(
        np.array([[10 - half, 40 - half], [10 + half, 40 + half], [10, 20]])
    )


def test_a_responses_own_view_has_each_groups_values_best_first():
    result = lopsided()
    table = response_section(result, result.overall, result.overall.estimates.responses["Protein"]).figures[0]
    assert list(read(table)) == ["Birch", "Alder", "Check", "Dogwood"]
    assert [table.columns[1].spans.dots[row].mean() for row in table.rows] == pytest.approx(
        [14, 13, 11, 10], abs=1e-5
    )


def test_a_slip_is_labelled_among_the_residuals():
    columns = exactly(y0=[2.8, 2.5, 2.2], spread=0.1)
    columns["y0"][3] = 0.281
    ranking = run(columns).overall
    every, doubtful = residuals(ranking, ranking.estimates.responses["y0"]).series
    assert (len(every.x), len(doubtful.x), doubtful.labels[0][:8]) == (24, 1, "A: 0.281")
    assert doubtful.x + doubtful.y == pytest.approx([0.281])


def test_each_summary_stands_under_its_own_header():
    table = summary_table(run({"g": [*"AAAABBBB"], "y0": [1, 1, 1, 5, 20, 20, 20, 28]}).overall)
    assert rows_of(table, "Group", "Values", "Adjusted mean", "SD as measured", "Median as measured") == [
        ("B", "4", "22.00", "4.000", "20.00"),
        ("A", "4", "2.000", "2.000", "1.000"),
    ]


def test_the_lsd_is_not_left_to_contradict_the_letters_of_an_uneven_response():
    uneven, even = (run(one_way([16, 14, 12, 10], 10, sd=sd)) for sd in ([9, 0.3, 0.3, 0.3], 1.0))
    rows = means_of(uneven)
    (b, b_letters), (c, c_letters) = (rows[name]["y0"].split() for name in "BC")
    assert float(b) - float(c) < float(rows["LSD, one pair"]["y0"])
    assert not set(b_letters) & set(c_letters)
    captions = (means_table(each, each.overall).caption for each in (uneven, even))
    assert ["no one LSD or SED fits every pair" in each for each in captions] == [True, False]
