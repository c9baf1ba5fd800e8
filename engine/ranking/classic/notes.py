"""The notes that say what a rank alone hides."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, counted, listing, named, p_text
from engine.methods.adjustments import significant
from engine.planning.classic.attainable_p import blocked_pairs
from engine.planning.plan import more_permutations
from engine.ranking.causes import trade_off_note
from engine.ranking.classic.borderline import doubtful_neighbours, doubtful_pairs
from engine.ranking.classic.pairwise import PairwiseResults
from engine.result import Ranking


def ranking_notes(ranking: Ranking, pairwise: PairwiseResults, order: np.ndarray) -> Iterator[Note]:
    among = np.ix_(order, order)
    differs = ranking.beats | ranking.beats.T | ranking.trade_offs
    reach = pairwise.plan.reach(pairwise.strata, pairwise.domain)
    place = np.argsort(order)
    blocked = blocked_pairs(reach, ranking.alpha) & ~differs[np.ix_(place, place)]
    if blocked.any():
        yield pairwise.plan.unreachable_note(reach, blocked)
    if not pairwise.was_compared.all():
        yield Note(
            "not-compared",
            f"{_pairs(ranking, ~pairwise.was_compared[among])} could not be compared: they share no block or "
            "stratum, or no response that has values and varies. They count as not different.",
        )
    yield from _conflicts(ranking)
    if len(pairs := np.argwhere(np.triu(ranking.trade_offs))):
        yield trade_off_note(ranking, pairs.tolist(), pairwise.plan.settings.sides)
    yield from _borderline(ranking, pairwise, order)
    yield from _floor(ranking, pairwise, ~differs & ~blocked[among] & ~pairwise.is_exact[among])
    yield from _global_disagreement(ranking, differs)


def _pairs(ranking: Ranking, marked: np.ndarray) -> str:
    pairs = np.argwhere(np.triu(marked | marked.T, 1)).tolist()
    names = listing((f"“{ranking.order[j]}”–“{ranking.order[h]}”" for j, h in pairs), 4)
    return f"The pair{'s' * (len(pairs) > 1)} {names}"


def _conflicts(ranking: Ranking) -> Iterator[Note]:
    contradicted = np.argwhere(ranking.beats & (ranking.rank[:, None] >= ranking.rank)).tolist()
    if contradicted:
        cases = listing((f"“{ranking.order[j]}” beats “{ranking.order[h]}”" for j, h in contradicted), 4)
        yield Note(
            "conflict",
            f"The ranks contradict {counted(len(contradicted), 'win')}: {cases}, yet the winner is not "
            "ranked above the loser. Go by the letters and rank ranges, and look at the responses behind "
            "those pairs.",
        )


def _borderline(ranking: Ranking, pairwise: PairwiseResults, order: np.ndarray) -> Iterator[Note]:
    doubts = []
    if (pairs := doubtful_pairs(ranking, pairwise, order)).any():
        doubts.append(
            f"{_pairs(ranking, pairs)} could fall on either side of α = {ranking.alpha:g} with another seed."
        )
    if places := doubtful_neighbours(ranking, pairwise, order):
        swaps = listing((f"“{ranking.order[at]}” with “{ranking.order[at + 1]}”" for at in places), 3)
        doubts.append(f"Another seed could swap {swaps} in the order, and so change the ranks.")
    if doubts:
        yield Note(
            "borderline",
            " ".join([*doubts, "Run again with more permutations to settle it."]),
            remedy=more_permutations(pairwise.plan.settings),
        )


def _floor(ranking: Ranking, pairwise: PairwiseResults, undecided: np.ndarray) -> Iterator[Note]:
    floor = 1 / (pairwise.plan.permutations + 1)
    at_floor = {name: undecided & (marginal.p < floor) for name, marginal in ranking.responses.items()}
    if names := [name for name, pairs in at_floor.items() if pairs.any()]:
        pairs = _pairs(ranking, np.any(list(at_floor.values()), axis=0))
        yield Note(
            "floor",
            f"{pairs} could not be separated, although {named(names, 3)} gave the smallest p that these "
            "permutations allow, which caps what one response can add. More permutations, or fewer "
            "responses, may separate them.",
            {"responses": names},
            more_permutations(pairwise.plan.settings),
        )


def _global_disagreement(ranking: Ranking, differs: np.ndarray) -> Iterator[Note]:
    found, p = bool(significant(ranking.global_p, ranking.alpha)), p_text(ranking.global_p, "p")
    if found and not differs.any():
        yield Note(
            "global-disagrees",
            f"The global test finds that the groups differ ({p}), but no pair could be separated. Their "
            "strengths may lie in different responses, or more replicates are needed.",
        )
    elif differs.any() and not found:
        yield Note(
            "global-disagrees",
            f"Some pairs differ, but the global test finds no difference among the groups ({p}). Take the "
            "ranking as tentative.",
        )
