import re
from dataclasses import replace

import numpy as np
import pytest

from engine.presentation.pairs import pair_sentence, pairs_table
from engine.presentation.ranked import ranked_table
from engine.presentation.verdict import verdict
from engine.study import Response
from tests.lopsided import MEANS, STUDY, lopsided
from tests.studies import labels, layout, one_way, run
from tests.trials import analysed, as_csv, plain_trial

each_strategy = pytest.mark.parametrize("strategy", ["joint", "classic"])


def names_in(text):
    return re.findall(r"“(G\d)”", text)


def said(result):
    return verdict(result, result.overall)


@each_strategy
@pytest.mark.parametrize("seed", range(25))
def test_sentences_never_contradict_the_table(seed, strategy):
    random = np.random.default_rng(seed)
    effects = random.normal(0, random.choice([0.3, 1.0, 2.0]), (5, 3))
    rows = [
        [f"G{group}", *(effects[group] + random.normal(size=3)).round(2).tolist()]
        for group in range(5)
        for _ in range(9)
    ]
    result = analysed(as_csv([["Group", "a", "b", "c"], *rows]), permutations=4000, strategy=strategy)[1]
    ranking, (headline, points) = result.overall, said(result)
    table = [
        dict(zip(ranked_table(result, ranking).headers, row, strict=True))
        for row in ranked_table(result, ranking).texts()
    ]
    letters, marked = (
        {row["Group"]: set(row["Letters"]) for row in table},
        [row["Group"] for row in table if row["Best?"]],
    )
    assert names_in(headline) == (marked if len(marked) < 5 else [])
    assert marked == [row["Group"] for row in table if row["Rank range"].split("–")[0] == "1"]
    if "is best" in headline:
        assert table[0]["Group"] == marked[0]
        assert not any(letters[marked[0]] & letters[name] for name in letters if name != marked[0])
    for sentence in points.get("How sure", "").split(". "):
        shares = [
            bool(letters[marked[0]] & letters[name]) for name in names_in(sentence) if name != marked[0]
        ]
        if "is significantly better" in sentence:
            assert not any(shares)
        if "could be chance" in sentence or "told apart" in sentence:
            assert all(shares)
    for j, h in zip(*np.triu_indices(5, 1), strict=True):
        text = pair_sentence(result, ranking, j, h)
        assert ("do not differ" in text or "neither is better" in text) == bool(
            letters[ranking.order[j]] & letters[ranking.order[h]]
        )


def test_a_clear_winner_is_named():
    headline, points = said(analysed(plain_trial())[1])
    assert headline == "“Spelt” is best."
    assert points["Weak spot"] == "There is none: no group does better than “Spelt” on any response."


def test_a_few_that_could_be_the_best_are_named_and_many_are_counted():
    def ranked(*means):
        columns = one_way(means, 8)
        return said(run(columns | {"y0": np.repeat(means, 8) + np.tile([-1.0, 1.0], 4 * len(means))}))

    headline, points = ranked(0, 10.2, 10, 5)
    assert headline == "G “B” or “C” could be the best."
    assert (
        points["How sure"] == "“B” has the highest score, but its lead over “C” could be chance. "
        "It is significantly better than “D” and “A”."
    )
    assert (
        ranked(0, 10.1, 10.2, 10.3, 10.5, 10.4).headline
        == "G “E” leads, but 4 others could still be the best."
    )
    headline, points = ranked(10.1, 10.3, 10.2)
    assert headline == "No group is significantly better than another."
    assert "does not show that the groups are equal" in points["How sure"]


def test_a_hopeless_design_is_not_called_a_tie():
    assert (
        "cannot tell the groups apart"
        in said(analysed(plain_trial(replicates=3), strategy="pip")[1]).headline
    )


@each_strategy
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_an_even_trade_off_has_no_winner(seed, strategy):
    noise = np.tile([-1.0, 1.0], 21)
    columns = {
        "g": np.repeat(["Oat", "Rye", "Spelt"], 14),
        "y0": np.repeat([10, 0, -20], 14) + noise,
        "y1": np.repeat([0, 10, -20], 14) + noise,
    }
    result = run(columns, seed=seed, strategy=strategy)
    headline, points = said(result)
    assert sorted(re.findall("“(.*?)”", headline)) == ["Oat", "Rye"]
    assert headline.endswith("could be the best.")
    assert "is significantly better than “Spelt”." in points["How sure"]
    assert [row[2] for row in pairs_table(result, result.overall).rows][1:] == ["First is better"] * 2


@each_strategy
@pytest.mark.parametrize(
    ("requirements", "headline", "marked", "more"),
    [
        (
            ["Cost<=35"],
            "“Alder” is the best of the groups that meet the requirements.",
            ["Alder"],
            "rule out 2 groups",
        ),
        (
            ["Cost>=25"],
            "“Birch” is the best of the groups that meet the requirements.",
            ["Birch"],
            "“Alder” comes earlier in the ranking, but fails Cost ≥ 25.",
        ),
        (["Protein>=13.6"], "Only “Birch” meets the requirements.", ["Birch"], "“Alder” comes earlier"),
        (
            ["Protein>=14"],
            "Only “Birch” may meet the requirements.",
            ["Birch"],
            "It is not certain that “Birch” meets Protein ≥ 14: its mean is 14.",
        ),
        (
            ["Protein>=15", "Cost<=35"],
            "No group meets the requirements; “Birch” comes closest.",
            [],
            "“Birch” has 14.00 where Protein ≥ 15 is asked.",
        ),
    ],
)
def test_requirements_change_the_shortlist_and_never_the_ranks(
    requirements, headline, marked, more, strategy
):
    result = lopsided(replace(STUDY, requirements=tuple(requirements)).with_settings(strategy=strategy))
    rows = ranked_table(result, result.overall).texts()
    assert said(result).headline == headline
    assert more in said(result).text
    assert [row[1] for row in rows if row[2]] == marked
    dimmed = {at for at, row in enumerate(rows) if any(cell.startswith("no") for cell in row)}
    assert ranked_table(result, result.overall).dimmed == dimmed != set()
    assert [row[:2] for row in rows[:2]] == [["1", "Alder"], ["2", "Birch"]]


def test_the_lead_says_which_differences_could_be_chance():
    close = {"Birch": (8.9, 12.9, 30.0), "Check": (8.95, 12.95, 20.5)}
    points = said(
        lopsided(means=MEANS | close | {"Dogwood": (8.9, 13.0, 50.0)}, study=replace(STUDY, control="Birch"))
    ).points
    assert re.search(
        r"by 0\.\d\d in score \(p = 0\.[3-9]\d\d\)\. It is ahead on Yield.* None of these is",
        points["By how much"],
    )
    assert "only Cost differs significantly." in points["The control"]


@pytest.mark.parametrize(
    ("leads", "ending"),
    [
        ([9, 9, 9, 9, 9], " and 3 more. Each of these differences is significant."),
        ([9, 9, 9, 9, 9, -0.2], "(-0.20 against 0.00). Of these, all but y5 differ significantly."),
        ([9, 0.2, 0.2, 0.2, 0.2, -4, -3], " and 1 more. Of these, only y0, y5 and y6 differ significantly."),
        ([9] * 45, " and others. Each of those named is significant."),
    ],
)
def test_the_lead_accounts_for_the_responses_that_it_does_not_name(leads, ending):
    columns = one_way([0, 0], 10, len(leads))
    for at, lead in enumerate(leads):
        noise = columns[f"y{at}"].reshape(2, 10)
        columns[f"y{at}"] = (noise - noise.mean(axis=1, keepdims=True) + [[lead], [0]]).ravel()
    responses = [Response(f"y{at}", weight=5 if at == 0 else 1) for at in range(len(leads))]
    assert said(run(columns, *responses)).points["By how much"].replace("−", "-").endswith(ending)


def test_a_control_that_nothing_beats():
    points = said(lopsided(means=MEANS | {"Check": (12.0, 15.0, 10.0)})).points
    assert points["The control"] == "No group scores significantly higher than the control “Check”."


@each_strategy
def test_the_lead_is_in_adjusted_means(strategy):
    site = np.repeat([0, 1, 0, 1], [16, 4, 4, 16])
    group = np.repeat([0, 1], 20)
    columns = {"g": labels(group), "site": site, "y0": 12 - 2 * group + 20 * site + np.tile([-0.5, 0.5], 20)}
    text = said(run(columns, stratum="site", strategy=strategy)).points["By how much"]
    assert text.endswith("is ahead on y0 (22.00 against 20.00, +10%). That difference is significant.")


def test_a_lead_in_spread_is_given_as_spreads():
    columns = {
        "g": np.repeat(["Steady", "Wild"], 12),
        "y0": 7 + np.tile([-1, 0, 1], 8) * np.repeat([0.2, 2.0], 12),
    }
    text = said(run(columns, statistics=("sd",))).points["By how much"]
    assert text == "Against “Wild”, “Steady” is ahead on the standard deviation of y0 (0.17 against 1.71)."


def test_a_lead_on_a_target_is_given_as_distances():
    columns = {
        "g": np.repeat(["Near", "Far"], 12),
        "y0": np.repeat([7.5, 4.0], 12) + np.tile([-0.2, 0.2], 12),
    }
    text = said(run(columns, Response("y0", "target", 7))).points["By how much"]
    assert text.startswith(
        "“Near” leads “Far” by 1.93 in score (p < 0.001). It is ahead on the distance of y0 "
    )
    assert "from 7 (0.50 against 3.00)." in text


@each_strategy
def test_crossing_curves_say_when_each_group_leads(strategy):
    columns = layout(g=2, plant=10, day=5)
    lead = np.array([6, 6, 6, 0, -3])[columns["day"]] * (columns["g"] == 0)
    noise = np.random.default_rng(0).normal(0, 0.5, 100).reshape(2, 10, 5)
    height = 20 + lead + (noise - noise.mean(axis=1, keepdims=True)).ravel()
    columns = columns | {
        "g": np.array(["Early", "Late"])[columns["g"]],
        "plant": columns["plant"] + 10 * columns["g"],
        "y0": height,
    }
    result = run(columns, subject="plant", time="day", strategy=strategy)
    text = pair_sentence(result, result.overall, 0, 1)
    assert "“y0” at 0 to 2" in text
    assert "“y0” at 4" in text
    assert text.index("at 0 to 2") < text.index("worse on") < text.index("at 4")
    assert re.search(
        r"is ahead on y0 at [012] \(26\.0+ against 20\.0+, \+30%\), "
        r"but behind on y0 at 4 \(17\.0+ against 20\.0+, −15%\)\.",
        said(result).points["By how much"],
    )


@each_strategy
def test_disconnected_sets_are_said_first_and_answered_one_by_one(strategy):
    columns = layout(g=4, block=10)
    noise = np.random.default_rng(0).normal(0, 0.3, 40)
    columns = {
        "g": labels(columns["g"]),
        "block": columns["block"] + 10 * (columns["g"] > 1),
        "y0": np.array([0, 3, 53, 50])[columns["g"]] + noise,
    }
    result = run(columns, blocks=("block",), strategy=strategy)
    headline, points = said(result)
    assert headline == "The groups form 2 sets that cannot be compared with each other."
    assert "Among “A” and “B”, “B” is significantly the best." in points["In each set"]
    assert "Among “C” and “D”, “C” is significantly the best." in points["In each set"]
    across = [result.overall.order.index(name) for name in "AC"]
    assert "cannot be compared" in pair_sentence(result, result.overall, *across)
