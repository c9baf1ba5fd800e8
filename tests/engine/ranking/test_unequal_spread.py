"""The warning where a ranking cannot allow for unequal spread, and the note where it has."""

import numpy as np
import pytest

from engine.common.limits import MAX_CLASSIC_GROUPS
from engine.permute.joint.variances import Variances, model_scatter
from engine.planning.planner import make_plan
from engine.presentation.warnings import split_notes
from engine.ranking.unequal_spread import joint_spread_notes, unequal_spread
from tests.studies import layout, note_text, one_way, run, run_classic, study_of, table_of


def with_scattered(replicates, sd):
    """The spread is unequal on y1 alone."""
    means = np.zeros(len(sd))
    return one_way(means, replicates, seed=1) | {"y1": one_way(means, replicates, seed=4, sd=sd)["y0"]}


def only(result, code):
    (note,) = [each for each in result.notes if each.code == code]
    return note


def test_a_group_with_its_own_variance_gets_a_note_and_no_warning():
    result = run(with_scattered(10, [1, 1, 25, 1]))
    note = only(result, "own-variance")
    assert note.text.startswith("On “y1”, “C” scatters much more than the other groups.")
    assert note in split_notes(result.notes)[1]
    assert not note_text(result, "unequal-spread")


def test_a_scattered_group_of_two_is_a_warning():
    result = run(with_scattered(2, [1, 1, 40, 1, 1, 1, 1, 1]))
    note = only(result, "unequal-spread")
    assert note.brief == "On “y1”, “C” scatters much more than the other groups."
    assert (note.facts["responses"], note.facts["groups"]) == (["y1"], ["C"])
    assert note.facts["sd_ratio"] > 10
    assert not note_text(result, "own-variance")


def test_small_groups_that_scatter_more_than_a_large_control_are_a_warning():
    note = only(run(with_scattered([30, 3, 3, 3, 3], [1, 3, 3, 3, 3])), "unequal-spread")
    assert (note.facts["responses"], sorted(note.facts["groups"])) == (["y1"], ["B", "C", "D", "E"])


def test_skewed_values_of_unreplicated_entries_are_a_warning():
    group = np.append(np.repeat(np.arange(4), 25), np.arange(4, 40))
    values = np.random.default_rng(0).exponential(size=len(group))
    values[-1] = 9
    note = only(run({"g": np.char.add("G", group.astype(str)), "y0": values}), "unequal-spread")
    assert "“y0” are skewed" in note.text and "“G39”" in note.text


def test_under_the_classic_procedure_one_scattered_group_is_a_warning():
    note = only(run_classic(with_scattered([10, 10, 5, 10], [1, 1, 25, 1])), "unequal-spread")
    assert (note.facts["responses"], note.facts["groups"]) == (["y1"], ["C"])


@pytest.mark.parametrize(
    ("groups", "blocks", "errors", "studies"),
    [
        (4, 3, "normal", 40),
        (6, 2, "coarse", 40),
        (8, 2, "heavy", 300),
        (100, 3, "normal", 40),
        (500, 2, "normal", 40),
        (500, 2, "heavy", 40),
    ],
)
def test_sound_studies_seldom_get_the_warning(groups, blocks, errors, studies):
    warned = np.zeros(2)
    for seed in range(studies):
        columns = layout(g=groups, b=blocks)
        rng, shape = np.random.default_rng(seed), (3, groups * blocks)
        values = rng.standard_t(3, shape) if errors == "heavy" else rng.normal(size=shape)
        responses = dict(
            zip(("y0", "y1", "y2"), values.round() if errors == "coarse" else values, strict=True)
        )
        (model,) = make_plan(
            table_of(**columns, **responses), study_of(*responses, blocks=("b",))
        ).models.overall
        variances = Variances(model, model_scatter(model), np.zeros(4, bool), False, 0.05)
        warned[0] += len([*joint_spread_notes([(model, variances)])])
        if groups <= MAX_CLASSIC_GROUPS:
            warned[1] += len([*unequal_spread([model])])
    assert warned.max() <= 0.05 * studies
