"""The notes on one ranking of `joint`."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.common.messages import Note, counted, named
from engine.planning.model.score_model import LEAST_DF, ScoreModel
from engine.planning.plan import Plan, more_permutations
from engine.ranking.causes import trade_off_note
from engine.ranking.disconnected import disconnected_notes
from engine.result import Ranking


def ranking_notes(
    ranking: Ranking,
    plan: Plan,
    models: Sequence[ScoreModel],
    other_seeds: Sequence[Ranking],
    score_decides: bool,
) -> Iterator[Note]:
    yield from disconnected_notes(ranking)
    yield from plan.warnings()
    if untested := [
        label for model in models if not model.can_test and len(model.labels) > 1 for label in model.labels
    ]:
        whom = "No groups can" if len(untested) == len(ranking.order) else f"{named(untested)} cannot"
        brief = f"{whom} be separated: no response both varies and has enough replicates."
        text = (
            f"{brief} A test needs {LEAST_DF} degrees of freedom, so equal ranks do not mean that "
            "groups are alike."
        )
        yield Note("unreachable", text, {"groups": untested}, brief=brief)
    if score_decides:
        yield Note(
            "score-decides",
            "The groups have different strengths, so a lead on one response says little about the whole. The "
            "score alone decides each pair, and the weights therefore matter.",
        )
    if len(pairs := np.argwhere(np.triu(ranking.trade_offs))):
        yield trade_off_note(ranking, pairs.tolist(), plan.settings.sides)
    doubtful = {at for other in other_seeds for at in set(other.shortlist) ^ set(ranking.shortlist)}
    if doubtful and not plan.warnings():
        groups = [ranking.order[at] for at in sorted(doubtful)]
        brief = f"It is a close call whether any group significantly beats {named(groups, 3)}."
        text = (
            f"{brief} Another run of {counted(plan.permutations, 'random draw')} could decide it the other "
            "way; more permutations may settle it."
        )
        yield Note("borderline", text, {"groups": groups}, more_permutations(plan.settings), brief)
