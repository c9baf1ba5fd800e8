"""Every refusal comes before the run, and names its cause."""

import numpy as np
import pytest

from engine.common.messages import InputError
from engine.planning import subjects
from engine.planning.planner import make_plan
from engine.study import Response
from tests.studies import labels, layout, rating, study_of, table_of

GROUP, UNIT = layout(g=3, unit=3).values()
COLUMNS = {
    "g": labels(GROUP),
    "y": np.sqrt(np.arange(9)),
    "z": np.sin(np.arange(9)),
    "r": rating(np.arange(9) % 5),
    "colour": np.array(["red", "green", "blue"])[UNIT],
    "row": UNIT,
    "column": (UNIT + GROUP) % 3,
    "greek": (UNIT + 2 * GROUP) % 3,
    "id": np.arange(9),
    "dose": 10 * GROUP,
    "sum": 10 * GROUP + UNIT,
    "same": np.ones(9),
    "empty": np.full(9, np.nan),
    "typo": ["1", "2", "3", "4", "5", "6", "7", "8", "9..5"],
    "vast": np.arange(9) * 1e200,
    "uneven": list("AAAABBBCC"),
    "roaming": [1, 1, 2, 2, 3, 3, 4, 4, 5],
    "jar": [1, 1, 2, 3, 3, 4, 5, 5, 6],
}
SQUARE = {"blocks": ("row", "column")}

REFUSALS = [
    ("Choose the column that names the groups", ["y"], {"group": ""}),
    ('no column "yy". Did you mean "y"', ["yy"], {}),
    ("no response to rank on", [], {}),
    ('"y" is given twice as a response', ["y", "Y "], {}),
    ('"g" has two roles, group and block', ["y"], {"blocks": ("g",)}),
    ("need a subject column", ["y"], {"time": "row"}),
    ("not both", [Response("y", curve="c")], {"time": "row", "subject": "id"}),
    ('no strategy called "x"', ["y"], {"strategy": "x"}),
    ('no combining function called "x"', ["y"], {"combine": "x"}),
    ('no adjustment called "x"', ["y"], {"adjust": "x"}),
    ('no ranking rule called "x"', ["y"], {"rule": "x"}),
    ('no direction called "x"', [Response("y", "x")], {}),
    ('no statistic called "x"', ["y"], {"statistics": ("x",)}),
    ("Only a spread takes", [Response("y", statistics=("mean:more",))], {}),
    ("between 0 and 1, not 5", ["y"], {"alpha": 5}),
    ("between 0 and 1, not nan", ["y"], {"alpha": np.nan}),
    ("1 or 2 sides", ["y"], {"sides": 3}),
    ("from 1 to 2,000,000, not 0", ["y"], {"permutations": 0}),
    ("from 0 up, not -1", ["y"], {"seed": -1}),
    ("Give the target value", [Response("y", "target")], {}),
    ('weight of "y" must be from', [Response("y", weight=0)], {}),
    ('weight of "d" must be from', [Response("y", domain="d")], {"domain_weights": {"d": -1}}),
    ('domain "d", which holds no response', ["y"], {"domain_weights": {"d": 2}}),
    ('"empty" has no values', ["empty"], {}),
    ('"9..5" in row 9', ["typo"], {}),
    ('"9..5" in row 9', ["y"], {"covariates": ("typo",)}),
    ("in row 2, which is too large", ["vast"], {}),
    ("in row 2, which is too large", ["y"], {"covariates": ("vast",)}),
    ('"ad" is for ordered categories, and "y" holds measurements', [Response("y", statistics=("ad",))], {}),
    ('"sd" is for numbers, and "r" holds ordered', [Response("r", statistics=("sd",))], {}),
    ('"gini" is for ordered categories .* does not suit "y"', ["y"], {"statistics": ("gini",)}),
    ('"colour" holds text .* with no known order', ["colour"], {}),
    ('"pink" is not one of the levels of "colour"', [Response("colour", "target", "pink")], {}),
    ('must be a plain number such as 1250.5, not "1,250"', [Response("y", "target", "1,250")], {}),
    ('must be a plain number such as 1250.5, not "nan"', [Response("y", "target", "nan")], {}),
    ('"y" names both a curve and a response', ["y", Response("z", curve="y")], {}),
    ("need the same type, direction", [Response("y", curve="c"), Response("z", "lower", curve="c")], {}),
    ('No rows are left to rank. 9 rows with no value in "empty"', ["y"], {"blocks": ("empty",)}),
    ('"same" holds only one group, "1"', ["y"], {"group": "same"}),
    ("Is this column an ID", ["y"], {"group": "id"}),
    ('only one subject \\("dose"\\)', ["y"], {"subject": "dose"}),
    ('No stratum of "dose" holds two groups', ["y"], {"stratum": "dose"}),
    ('covariate must hold numbers, and "colour" does not', ["y"], {"covariates": ("colour",)}),
    ('"dose" has one value in each group', ["y"], {"covariates": ("dose",)}),
    ('belong to one group, but "2" can be found in several', ["y"], {"subject": "roaming"}),
    ('"jar" is in several blocks of "row"', ["y"], {"subject": "jar", "blocks": ("row",)}),
    ('"z" changes over time', ["y"], {"subject": "jar", "time": "row", "covariates": ("z",)}),
    ('Every block of "dose" holds only one group', ["y"], {"blocks": ("dose",)}),
    ('"pip" has nothing to permute. Choose the strategy "residual"', ["y"], SQUARE | {"strategy": "pip"}),
    ('Latin square.* cannot use the statistic "median"', ["y"], SQUARE | {"statistics": ("median",)}),
    ("leaves no degrees of freedom", ["y"], {"blocks": ("row", "column", "greek")}),
    (
        'Only the strategy "residual" can allow for covariates',
        ["y"],
        {"covariates": ("z",), "strategy": "npip"},
    ),
    ('statistic "ks" of "y".* or the strategy "pip"', ["y"], {"statistics": ("ks",), "strategy": "residual"}),
    (
        '"pcsp" needs groups of equal size, but "C" has 2 .* "A" has 4',
        ["y"],
        {"group": "uneven", "strategy": "pcsp"},
    ),
    ('"pusp" needs .* in one block', ["y"], {"group": "uneven", "blocks": ("row",), "strategy": "pusp"}),
    ('Every block of "dose" holds only', ["y"], {"blocks": ("dose", "row")}),
    ('control "Z" is not among the groups of "g". The groups are "A", "B" and "C"', ["y"], {"control": "Z"}),
    ('"colour>=2" needs numbers, and column "colour" holds text', ["y"], {"requirements": ("colour>=2",)}),
    ('limit in the requirement "z>=low" must be a plain number', ["y"], {"requirements": ("z>=low",)}),
    ('"z>3" needs a column, >= or <=, and a number', ["y"], {"requirements": ("z>3",)}),
    ('no column "zz"', ["y"], {"requirements": ("zz<=3",)}),
    ('"empty", which has no values', ["y"], {"requirements": ("empty<=3",)}),
    ('"9..5" in row 9', ["y"], {"requirements": ("typo<=3",)}),
    ('for "y" \\(--scale\\) must be a number above 0, not 0', [Response("y", scale=0)], {}),
    ("must be a number above 0, not -2", [Response("y", scale=-2)], {}),
    ("have no units, so it cannot take", [Response("y", statistics=("midrank",), scale=1)], {}),
    ("--from-start\\) needs a curve", ["y"], {"from_start": True}),
    ('"c" has only one time', [Response("y", curve="c")], {"from_start": True}),
    ("within groups only if a column names them", ["y"], {"subjects_within_groups": True}),
    ('"g" is given twice as a group', ["y"], {"cross": ("g",)}),
    ('compared by median.* "joint" cannot rank', ["y"], {"statistics": ("median",), "strategy": "joint"}),
    ('No response both varies .* "joint" cannot rank', ["same"], {"strategy": "joint"}),
    ('The groups determine "sum"', ["y"], {"blocks": ("row",), "covariates": ("sum",)}),
]


@pytest.mark.parametrize(("message", "responses", "options"), REFUSALS, ids=[each[0] for each in REFUSALS])
def test_refusal(message, responses, options):
    with pytest.raises(InputError, match=message):
        make_plan(table_of(**COLUMNS), study_of(*responses, **options))


@pytest.mark.parametrize(
    ("role", "message"), [("group", "limit of 1,000 groups"), ("stratum", "limit of 1,000 strata")]
)
def test_too_many_labels(role, message):
    table = table_of(g=np.arange(2002) % 2, many=np.arange(2002) // 2, y=np.arange(2002))
    with pytest.raises(InputError, match=message):
        make_plan(table, study_of("y", **{role: "many"}))


def test_the_classic_procedure_keeps_its_limit_of_groups():
    table = table_of(g=np.arange(202) // 2, y=np.sin(np.arange(202)))
    assert make_plan(table, study_of("y")).settings.strategy == "joint"
    with pytest.raises(InputError, match="101 groups, past the classic procedure's limit of 100"):
        make_plan(table, study_of("y", strategy="pip"))


def test_too_many_times(monkeypatch):
    monkeypatch.setattr(subjects, "MAX_CELLS", 50)
    with pytest.raises(InputError, match='9 different times in "id"'):
        make_plan(table_of(**COLUMNS), study_of("y", subject="jar", time="id"))
