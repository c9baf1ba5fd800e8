import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import engine
from engine.project import read_project
from main import main
from tests.shared_files import shared_file
from tests.trials import as_csv, full_trial, plain_trial

PLAIN = ["--group", " product", "--higher", "GLOSS", "--lower", "Cost"]
RANKING_KEYS = {
    "global_p",
    "order",
    "n",
    "rank",
    "rank_range",
    "letters",
    "score_p",
    "pairwise_p",
    "adjusted_p",
}


@pytest.fixture
def data(tmp_path):
    (tmp_path / "trial.csv").write_text(plain_trial(("6", "007", "Crème")), encoding="utf-8")
    return tmp_path / "trial.csv"


@pytest.fixture
def rank(capsys):
    def run(*arguments):
        status = main(["rank", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def ranked(rank):
    def run(*arguments):
        status, out, err = rank(*arguments, "--out", "-")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return run


def test_the_public_names_are_those_released():
    assert engine.__all__ == [
        "Cancelled",
        "InputError",
        "Response",
        "Settings",
        "Study",
        "analyse",
        "read_table",
        "result_record",
    ]
    assert all(callable(getattr(engine, name)) for name in engine.__all__)


def test_the_json_has_the_released_shape(ranked, data):
    result = ranked(data, *PLAIN)
    overall = result["overall"]
    assert result.keys() >= {"format", "settings", "seconds", "overall", "strata", "domains", "notes"}
    assert overall.keys() >= RANKING_KEYS | {"marginal_p", "marginal_adjusted_p"}
    assert result["settings"].items() >= {"strategy": "joint", "permutations": 10_000, "seed": 1}.items()
    assert overall["rank"] == {"Crème": 1, "007": 2, "6": 3}
    assert {first: list(row) for first, row in overall["adjusted_p"].items()} == {
        "Crème": ["007", "6"],
        "007": ["6"],
    }
    assert overall["marginal_p"]["Cost"]["Crème"]["6"] < 0.001 < 0.99 < overall["pairwise_p"]["6"]["Crème"]


def test_without_out_the_table_is_printed(rank, data):
    status, out, _ = rank(data, *PLAIN)
    assert status == 0
    assert out.startswith("Crème is the best")
    assert [tuple(line.split()[:2]) for line in out.splitlines() if line[:3] in (" 1s", " 2n", " 3r")] == [
        ("1st", "Crème"),
        ("2nd", "007"),
        ("3rd", "6"),
    ]


def test_default_responses_are_said(ranked, data):
    result = ranked(data, "--group", "Product")
    assert list(result["overall"]["marginal_p"]) == ["Gloss", "Cost"]
    assert "default-responses" in [note["code"] for note in result["notes"]]


def test_every_design_option_reaches_the_study(rank, tmp_path):
    table, study = full_trial()
    rows = [table.names, *([each.text(at) for each in table.columns] for at in range(table.row_count))]
    (tmp_path / "full.csv").write_text(as_csv(rows), encoding="utf-8")
    status, _, err = rank(
        *(tmp_path / "full.csv", "--group", "Product", "--block", "Block", "--stratum", "Site"),
        *("--higher", "Day 5", "Day 1", "Taste", "--target", "pH=7", "--levels", "Taste=Poor<Fair<Good"),
        *("--curve", "Height=Day 1,Day 5", "--domain", "Growth=Height", "--domain", "Quality=ph, taste"),
        *("--weight", "pH=0.5", "--weight", "quality=2", "--statistic", "Taste=ad,multifocus"),
        *("--missing-is-worse", "pH", "--combine", "iterated", "--permutations", 2000, "--seed", 5),
        *("--title", "Simulated trial", "--out", tmp_path / "full.permrank"),
    )
    assert status == 0, err
    built = read_project(tmp_path / "full.permrank").study
    assert built.responses[:2] == study.responses[:2]
    assert set(built.responses) == set(study.responses)
    assert built.to_record() | {"responses": ()} == study.with_settings(strategy="classic").to_record() | {
        "responses": ()
    }


def test_a_project_runs_again_without_its_data_file(ranked, data):
    first = ranked(data, *PLAIN, "--seed", 9, "--out", data.with_suffix(".permrank"))
    data.unlink()
    assert ranked(data.with_suffix(".permrank"), "--threads", 1)["overall"] == first["overall"]
    assert ranked(data.with_suffix(".permrank"), "--seed", 2)["settings"]["seed"] == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "--group"),
        (["--group", "Produkt"], 'Did you mean "Product"'),
        (["--group", "Gloss", "--lower", "Cost"], "only one row"),
        ([*PLAIN, "--block", "Cost"], "two roles"),
        (["--group", "Product", "--covariate", "Gloss", "Cost"], "no response"),
        ([*PLAIN, "--weight", "Cost=much"], "a number"),
        ([*PLAIN, "--weight", "Cost=nan"], "weight"),
        ([*PLAIN, "--weight", "Product=2"], "not a response"),
        ([*PLAIN, "--domain", "A=Cost", "--domain", "B=Cost"], "two domains"),
        ([*PLAIN, "--statistic", "average"], "no statistic"),
        ([*PLAIN, "--levels", "Cost"], "needs a column"),
        (["--group", "Product", "--target", "Cost=low"], "plain number"),
        ([*PLAIN, "--alpha", "5"], "between 0 and 1"),
        ([*PLAIN, "--threads", "0"], "at least 1"),
        ([*PLAIN, "--out", "result.odt"], "known file type"),
        ([*PLAIN, "--out", "nowhere/result.csv"], "folder does not exist"),
    ],
)
def test_bad_input_exits_2_with_its_cause(rank, data, options, cause):
    status, out, err = rank(data, *options)
    assert (status, out) == (2, "")
    assert cause in err


def test_a_missing_file_is_named(rank, tmp_path):
    status, _, err = rank(tmp_path / "absent.csv", *PLAIN)
    assert status == 2
    assert "absent.csv" in err


def test_the_data_file_is_never_overwritten(rank, data):
    before = data.read_bytes()
    assert rank(data, *PLAIN, "--out", data.with_suffix(".permrank"))[0] == 0
    assert rank(data, *PLAIN, "--out", data.parent / "." / data.name)[0] == 2
    assert rank(data.with_suffix(".permrank"), "--out", data)[0] == 2
    assert data.read_bytes() == before


def test_a_file_that_cannot_be_saved_loses_nothing_else(rank, data):
    (data.parent / "taken.csv").mkdir()
    status, out, err = rank(
        data, *PLAIN, "--out", data.parent / "taken.csv", "--out", data.parent / "fine.json"
    )
    assert (status, "taken.csv" in err, "is the best" in out) == (2, True, True)
    assert json.loads((data.parent / "fine.json").read_bytes())["format"] == 1


def test_every_export_works_without_a_display(data):
    outs = [data.with_name(f"out{suffix}") for suffix in (".pdf", ".xlsx", ".csv", ".json", ".permrank")]
    bare = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, Path(__file__).parents[3] / "main.py", "rank", data, *PLAIN, "--out=-"]
    done = subprocess.run(
        [*command, *(f"--out={each}" for each in outs)], env=bare, capture_output=True, check=True
    )
    assert json.loads(done.stdout) == json.loads(outs[3].read_bytes())
    assert [each.read_bytes()[:2] for each in outs] == [b"%P", b"PK", b"\xef\xbb", b'{"', b"PK"]


AWKWARD = [
    "--group",
    "Product",
    "--higher",
    "Gloss",
    "Taste",
    "--lower",
    "Cost",
    "--levels",
    "Taste=Poor<Fair<Good<Excellent",
]


def test_awkward_files_rank_as_the_clean_one_or_are_refused(rank, ranked):
    clean = ranked(shared_file("inputs/clean.csv"), *AWKWARD)
    files = [each for each in shared_file("inputs").iterdir() if each.suffix != ".md"]
    assert len(files) >= 10
    for file in files:
        if file.name.startswith("refuse"):
            status, _, err = rank(file, *AWKWARD)
            assert (status, "row 8" in err) == (2, True)
        else:
            assert ranked(file, *AWKWARD)["overall"] == clean["overall"], file.name


@pytest.mark.parametrize("strategy", ["joint", "classic"])
def test_a_warning_before_the_run_is_said_once_with_its_remedy(rank, data, strategy):
    options = ["--strategy", strategy, "--permutations", "99", "--alpha", "0.001"]
    status, _, said = rank(data, *PLAIN, *options, "--out", data.with_suffix(".json"))
    lines = [line for line in said.splitlines() if "Too little to go on" in line]
    assert (status, len(lines)) == (0, 1)
    assert lines[0].startswith("permrank: Before the run")
    assert "Remedy: --permutations" in lines[0]


def test_dates_can_be_shown_but_are_not_ranked_on_unasked(rank, ranked, tmp_path):
    rows = [["AB"[at % 2], at, f"2026-06-{10 + at // 2 + 10 * (at % 2)}"] for at in range(6)]
    (path := tmp_path / "trial.csv").write_text(as_csv([["Line", "Yield", "Flowering"], *rows]))
    record = ranked(path, "--group", "Line", "--higher", "Yield", "--show", "flowering")
    assert [record["overall"]["means"]["Flowering"][line]["mean"] for line in "AB"] == pytest.approx(
        [162, 172]
    )
    assert "dates" in [note["code"] for note in record["notes"]]
    assert rank(path, "--group", "Line", "--lower", "Flowering")[0] == 2
