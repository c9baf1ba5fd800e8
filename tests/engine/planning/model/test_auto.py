"""When `auto` is `joint`, and the exceptions, each with its reason."""

import json

import numpy as np
import pytest

from engine import InputError
from engine.planning.planner import make_plan
from engine.study import Response
from main import main
from tests.studies import one_way, rating, study_of, table_of
from tests.trials import plain_trial

THREE = one_way([0, 1, 2], 8, 2) | {"liking": rating(np.arange(24) % 5)}


def two_groups(blocks):
    return one_way([0, 1], blocks) | {"b": np.tile(range(blocks), 2)}


def planned(columns, *responses, **options):
    return make_plan(table_of(**columns), study_of(*responses or ["y0"], **options))


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        (THREE, {"responses": ["y0", "liking"]}),
        (THREE, {"responses": [Response("liking", statistics=("ad",))]}),
        (THREE, {"statistics": ("midrank",), "alpha": 0.1, "seed": 3}),
        (two_groups(3), {}),
        (two_groups(8), {"blocks": ("b",)}),
        (one_way([0, 1, 2], 3) | {"b": np.tile(range(3), 3)}, {"blocks": ("b",)}),
        (THREE | {"y1": np.ones(24)}, {"responses": ["y0", "y1"]}),
    ],
)
def test_auto_is_joint(columns, options):
    others = {name: value for name, value in options.items() if name != "responses"}
    assert planned(columns, *options.get("responses", ()), **others).settings.strategy == "joint"


EXCEPTIONS = {
    "another statistic": (THREE, {"statistics": ("median",)}, False),
    "several statistics": (THREE, {"statistics": ("mean", "midrank")}, False),
    "combine": (THREE, {"combine": "liptak"}, True),
    "adjust": (THREE, {"adjust": "holm"}, True),
    "rule": (THREE, {"rule": "wins"}, True),
    "sides": (THREE, {"sides": 1}, True),
    "two groups in 7 blocks": (two_groups(7), {"blocks": ("b",)}, True),
    "two groups in strata": (one_way([0, 1], 6) | {"b": np.arange(12) % 2}, {"stratum": "b"}, True),
    "a constant": (THREE | {"y0": np.ones(24)}, {}, False),
    "3 degrees of freedom": (one_way([0, 1, 2], 2), {}, False),
    "no residuals": (one_way([0, 1, 2], 8, sd=0.0), {}, False),
}


@pytest.mark.parametrize("name", EXCEPTIONS)
def test_auto_is_classic_and_says_why(name):
    columns, options, can_be_joint = EXCEPTIONS[name]
    auto, classic = (planned(columns, strategy=strategy, **options) for strategy in ("auto", "classic"))
    assert auto.settings == classic.settings
    assert auto.settings.strategy != "joint"
    assert auto.reason.partition(". ")[0] not in classic.reason
    if can_be_joint:
        assert planned(columns, strategy="joint", **options).settings.strategy == "joint"
    else:
        with pytest.raises(InputError):
            planned(columns, strategy="joint", **options)


@pytest.mark.parametrize("option", ["--combine=fisher", "--adjust=shaffer", "--rule=underline", "--sides=2"])
def test_a_classic_setting_on_the_command_line_means_classic_even_at_its_default(option, tmp_path, capsys):
    (data := tmp_path / "trial.csv").write_text(plain_trial(), encoding="utf-8")
    assert main(["rank", str(data), "--group", "Product", "--higher", "Gloss", option, "--out", "-"]) == 0
    assert json.loads(capsys.readouterr().out)["settings"]["strategy"] == "pip"


@pytest.mark.parametrize(("alpha", "draws"), [(0.1, 10_000), (0.05, 10_000), (0.01, 50_000)])
def test_the_number_of_draws_follows_alpha(alpha, draws):
    assert planned(THREE, alpha=alpha).permutations == draws


def test_a_covariate_that_the_groups_and_blocks_determine_is_refused():
    block = np.tile(range(8), 3)
    columns = THREE | {"b": block, "dose": block + np.repeat([0.0, 1.0, 5.0], 8)}
    with pytest.raises(InputError, match="dose"):
        planned(columns, blocks=("b",), covariates=("dose",))
