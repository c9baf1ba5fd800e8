import re

import numpy as np
import pytest

from engine import analyse
from engine.presentation import sentences
from engine.presentation.descriptives import standings
from tests.trials import analysed, as_csv, full_trial, plain_trial


def names_in(text):
    return re.findall(r"“(G\d)”", text)


@pytest.mark.parametrize("seed", range(25))
def test_sentences_never_contradict_the_letters(seed):
    random = np.random.default_rng(seed)
    effects = random.normal(0, random.choice([0.3, 1.0, 2.0]), (5, 3))
    rows = [
        [f"G{group}", *(effects[group] + random.normal(size=3)).round(2).tolist()]
        for group in range(5)
        for _ in range(9)
    ]
    result = analysed(as_csv([["Group", "a", "b", "c"], *rows]), permutations=4000)[1]
    ranking = result.overall
    letters = dict(zip(ranking.order, map(set, ranking.letters), strict=True))
    first = [name for name, rank in zip(ranking.order, ranking.rank, strict=True) if rank == 1]
    headline = sentences.headline(ranking, result.study)
    others_differ = all(not letters[first[0]] & letters[name] for name in letters if name != first[0])
    assert ("is best" in headline) <= others_differ
    assert ("No group" in headline) == all(
        one & other for one in letters.values() for other in letters.values()
    )
    for sentence in sentences.conclusion(ranking, 2):
        shares = [bool(letters[top] & letters[name]) for top in first for name in names_in(sentence)]
        if sentence.startswith(("It is significantly better", "Each of them")):
            assert not any(shares)
        if "told apart" in sentence:
            assert all(shares)
    for j, h in zip(*np.triu_indices(5, 1), strict=True):
        share = bool(letters[ranking.order[j]] & letters[ranking.order[h]])
        assert ("do not differ" in sentences.pair_sentence(ranking, j, h, 2)) == share


def test_a_clear_winner_is_named():
    result = analysed(plain_trial())[1]
    assert sentences.headline(result.overall, result.study) == "“Spelt” is best."


def test_a_winner_with_a_weakness_is_not_simply_best():
    random = np.random.default_rng(1)
    means = {"A": (4, -4, -4, 4), "B": (0, 0, 0, 0)}
    rows = [[name, *random.normal(mean).round(2).tolist()] for name, mean in means.items() for _ in range(12)]
    result = analysed(as_csv([["Group", "a", "b", "c", "Cost"], *rows]))[1]
    assert (
        sentences.headline(result.overall, result.study)
        == "Group “A” is best overall, but not on every response."
    )
    assert "worse than some of those groups on “Cost”" in sentences.verdict(result.overall, result)


def test_a_hopeless_design_is_not_called_a_tie():
    result = analysed(plain_trial(replicates=3), strategy="pip")[1]
    assert "cannot tell the groups apart" in sentences.headline(result.overall, result.study)


def test_the_methods_paragraph_follows_the_study():
    text = sentences.methods_paragraph(analyse(*full_trial()))
    for fact in (
        "blocked by Block",
        "stratum of Site",
        "2,000 random",
        "seed 5",
        "weighted Iterated",
        "Shaffer",
    ):
        assert fact in text


def test_the_heat_map_is_oriented_so_that_more_is_better():
    units = analysed(plain_trial())[1].units
    assert (np.diff(standings(units, ["Oat", "Rye", "Spelt"])) > 0.5).all()
