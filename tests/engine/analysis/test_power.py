import json
import threading

import numpy as np
import pytest
from scipy.stats import nct, studentized_range

from engine import analyse
from engine.analysis.power import plan_trial
from engine.common.messages import InputError
from engine.common.scheduler import Cancelled
from engine.presentation.next_trial import plan_sentence, plan_warning
from engine.result.trial_plan import Goal
from engine.study import Response
from main import main
from tests.lopsided import OPTIONS, lopsided_csv
from tests.studies import by_name, labels, layout, one_way, rating, study_of, table_of


@pytest.fixture(autouse=True)
def fewer_trials(monkeypatch):
    monkeypatch.setattr("engine.analysis.power._VALUES", 10_000_000)


def pilot(replicates=30, has_blocks=False, **options):
    columns = layout(g=4, block=replicates)
    noise = np.random.default_rng(2).normal(0, 2, 4 * replicates)
    columns |= {
        "g": labels(columns["g"]),
        "y": 3 * columns["g"] + 5 * has_blocks * columns["block"] + noise,
        "price": 1.0 * columns["g"],
    }
    return table_of(**columns), study_of("y", "price", blocks=("block",) * has_blocks, **options)


def tukey_power(size, groups, replicates, has_blocks, alpha):
    df_resid = (groups - has_blocks) * (replicates - 1)
    critical = studentized_range.ppf(1 - alpha, groups, df_resid) / np.sqrt(2)
    return nct.sf(critical, df_resid, size * np.sqrt(replicates / 2))


@pytest.mark.parametrize(
    ("size", "groups", "power", "has_blocks", "alpha"),
    [
        (2.0, 4, 0.8, False, 0.05),
        (1.0, 2, 0.9, True, 0.05),
        (1.5, 24, 0.8, True, 0.05),
        (0.7, 6, 0.8, False, 0.01),
    ],
)
def test_it_agrees_with_the_power_of_tukeys_test(size, groups, power, has_blocks, alpha):
    given = pilot(has_blocks=has_blocks, alpha=alpha)
    sd = plan_trial(*given, Goal("y", 50, 2)).sd
    assert sd == pytest.approx(2, rel=0.1)
    plan = plan_trial(*given, Goal("y", size * sd, groups, power))
    exact = [tukey_power(size, groups, plan.replicates + shift, has_blocks, alpha) for shift in (-2, 0, 1)]
    assert exact[0] < power < exact[2]
    assert plan.power[plan.replicates] == pytest.approx(exact[1], abs=0.015)
    assert plan.power[plan.replicates - 1] < power <= plan.power[plan.replicates]
    assert list(plan.power) == list(range(2, max(plan.power) + 1))
    assert (plan.has_blocks, plan_warning(plan)) == (has_blocks, "")


def test_it_says_what_the_pilots_own_size_would_find():
    plan = plan_trial(*pilot(12), Goal("y", 1.5, 4))
    replicates, difference = plan.as_pilot
    assert tukey_power(difference / plan.sd, 4, replicates, False, 0.05) == pytest.approx(0.8, abs=0.02)
    expected = f"With 12 replicates, as now, the difference would have to be about {difference:.1f}."
    assert expected in plan_sentence(plan)
    assert "as now" not in plan_sentence(plan_trial(*pilot(12), Goal("y", 9, 4)))


def test_a_small_pilot_gets_a_warning_with_a_range():
    plan = plan_trial(*pilot(3), Goal("y", 3, 4))
    fewest, most = plan.likely_range
    # With 8 degrees of freedom, the variance's 80% interval runs from 0.60 to 2.29 times its estimate.
    assert [fewest - 1, most - 1] == pytest.approx(
        [0.6 * (plan.replicates - 1), 2.29 * (plan.replicates - 1)], abs=1.5
    )
    assert "only 8 degrees of freedom" in plan_warning(plan)
    assert f"from {fewest} to {most}." in plan_warning(plan)


def test_a_curve_is_planned_as_it_is_tested_or_at_the_time_named():
    columns = one_way([0, 1], 20, 2)
    columns["y1"] *= 10
    given = table_of(**columns), study_of(Response("y0", curve="c"), Response("y1", curve="c"))
    whole, end = (plan_trial(*given, Goal(name, 20, 2)) for name in ("c", "Y1"))
    assert (whole.goal.response, end.goal.response) == ("c, averaged over its times", "c at y1")
    for plan, values in ((whole, (columns["y0"] + columns["y1"]) / 2), (end, columns["y1"])):
        assert plan.sd == pytest.approx(np.sqrt(values.reshape(2, 20).var(axis=1, ddof=1).mean()))


def test_panelists_who_taste_twice_count_once():
    columns, random = layout(g=4, Consumer=30, session=2), np.random.default_rng(0)
    tastes = random.normal(size=(4, 30))[columns["g"], columns["Consumer"]]
    columns |= {"y": tastes + random.normal(size=240)}
    plan = plan_trial(table_of(**columns), study_of("y", blocks=("Consumer",)), Goal("y", 0.5))
    assert (plan.across, plan.noun, plan.as_pilot[0], plan.df_resid) == ("Consumer", "panelist", 30, 87)
    assert tukey_power(0.5 / plan.sd, 4, plan.replicates, True, 0.05) == pytest.approx(0.8, abs=0.02)
    assert plan.sd == pytest.approx(1.5**0.5, rel=0.15)


def test_a_slip_in_the_pilot_is_named():
    columns = one_way([10, 11, 12], 8)
    columns["y0"][3] = 100
    (note,) = plan_trial(table_of(**columns), study_of("y0"), Goal("y0", 30)).notes
    assert (note.code, "100 in row 4 of “y0”" in note.text) == ("outlier", True)


def test_a_difference_under_a_transform_is_taken_from_the_mean():
    logs = one_way([5, 5, 5], 20, sd=0.3)
    mean = np.exp(logs["y0"].mean())
    plain = plan_trial(table_of(**logs), study_of("y0"), Goal("y0", np.log(1 / 0.8)))
    counts = table_of(**logs | {"y0": np.exp(logs["y0"])})
    logged = plan_trial(counts, study_of(Response("y0", transform="log")), Goal("y0", 0.2 * mean))
    assert (logged.replicates, logged.transform.name) == (plain.replicates, "log")


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        (Goal("y", 0, 4), "must be a number above 0, not 0"),
        (Goal("y", -1, 4), "above 0, not -1"),
        (Goal("y", 1, 1), "from 2 to 1,000, not 1"),
        (Goal("y", 1, 4, 80), "between 0 and 1, such as 0.8, not 80"),
        (Goal("z", 1, 4), '"z" is not one of the responses, which are "y" and "price"'),
        (Goal("price", 1, 4), '"price" never varies within a group'),
        (Goal("y", 0.01, 4), "too small to find with a power of 80% and up to 1,000 replicates"),
        (Goal("y", 0.25, 4), "too small to find"),
    ],
)
def test_refusals(goal, message):
    with pytest.raises(InputError, match=message):
        plan_trial(*pilot(), goal)


def test_progress_and_cancel():
    seen, cancel = [], threading.Event()

    def stop_half_way(share):
        seen.append(share)
        if share > 0.5:
            cancel.set()

    with pytest.raises(Cancelled):
        plan_trial(*pilot(), Goal("y", 2, 4), stop_half_way, cancel)
    assert seen == sorted(seen)
    assert 0.5 < seen[-1] < 0.6


def test_the_command(tmp_path, capsys):
    (tmp_path / "pilot.csv").write_text(lopsided_csv(), encoding="utf-8")
    command = ["plan", str(tmp_path / "pilot.csv"), *OPTIONS, "--detect", "yield=0.5"]
    assert main([*command, "--out", "-"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["groups"], found["blocks"], found["degrees_of_freedom"]) == (4, True, 24)
    assert found["power"][str(found["replicates"] - 1)] < 0.8 <= found["power"][str(found["replicates"])]
    assert main([*command, "--groups", "40", "--power", "0.95", "--out", str(tmp_path / "more.json")]) == 0
    assert json.loads((tmp_path / "more.json").read_text())["replicates"] > 1.5 * found["replicates"]
    assert main(command) == 0
    assert capsys.readouterr().out.startswith(f"Use {found['replicates']} complete blocks.")
    for wrong, cause in (
        (["--detect", "Yield"], 'needs a response, "="'),
        (["--detect", "Yield=a"], "plain number"),
        (["--out", "a.pdf"], "only as a .json"),
    ):
        assert main([*command, *wrong]) == 2
        assert cause in capsys.readouterr().err


def test_a_difference_beyond_the_scale_is_refused_and_a_target_is_named():
    columns = one_way([0, 0], 10)
    columns["buy"] = rating((columns["y0"] > 0) * 1.0, ("no", "yes"))
    given = table_of(**columns), study_of("buy", Response("y0", "target", 7))
    with pytest.raises(InputError, match=r"runs from 0 to 1.* such as 0\.2"):
        plan_trial(*given, Goal("buy", 20, 2))
    assert "in the distance of y0 from 7. " in plan_sentence(plan_trial(*given, Goal("y0", 2, 2)))


def over_years(sites, years, lead, seed):
    """Group 0 leads, and the groups change much more from year to year than from site to site."""
    columns, random = layout(g=4, site=sites, year=years), np.random.default_rng(seed)
    by_year = random.normal(0, 2, (4, years))[columns["g"], columns["year"]]
    return columns | {"y": lead * (columns["g"] == 0) + by_year + random.normal(0, 2, len(by_year))}


def test_across_sites_and_years_the_plan_has_its_power_or_asks_for_more_years():
    study, known = (
        study_of("y", across=("site", "year"), permutations=499),
        table_of(**over_years(3, 5, 0, 2)),
    )
    with pytest.raises(InputError, match='It takes more of "year"'):
        plan_trial(known, study, Goal("y", 1.5))
    sites = plan_trial(known, study, Goal("y", 6)).replicates
    trials = (analyse(table_of(**over_years(sites, 5, 6, seed)), study).overall for seed in range(60))
    assert 40 <= sum(by_name(each, each.beats)[0, 1] for each in trials) <= 56


def test_under_a_transform_a_difference_starts_from_the_control():
    columns = one_way(np.log([10, 9, 1e9]), 6, sd=0.2)
    study = study_of(Response("y0", "lower", transform="log"), control="A")
    plan = plan_trial(table_of(**columns | {"y0": np.exp(columns["y0"])}), study, Goal("y0", 5))
    assert plan.mean == pytest.approx(np.exp(columns["y0"][:6].mean()))
