"""The notes that say what a rank alone hides."""

from collections.abc import Iterator

import numpy as np

from engine.common.messages import Note, counted, listing, named, p_text
from engine.methods.adjustments import adjust_pairs, significant
from engine.planning.attainable_p import blocked_pairs, more_permutations
from engine.ranking.classic.borderline import doubtful_neighbours, doubtful_pairs
from engine.ranking.classic.pairwise import PairwiseResults
from engine.result import Ranking

_MOST_TRADE_OFFS = 3


def ranking_notes(ranking: Ranking, pairwise: PairwiseResults, order: np.ndarray) -> Iterator[Note]:
    among = np.ix_(order, order)
    differs = ranking.beats | ranking.beats.T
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
    yield from _trade_offs(ranking, pairwise)
    yield from _borderline(ranking, pairwise, order)
    yield from _toss_ups(ranking, ~pairwise.is_exact[among])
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


def _trade_offs(ranking: Ranking, pairwise: PairwiseResults) -> Iterator[Note]:
    settings, p = pairwise.plan.settings, ranking.pairwise_p
    # The losers' directions are a family of their own, since clear wins say nothing about them.
    reverse = adjust_pairs(np.fmax(p, p.T), settings.adjust, settings.sides)
    reverse = np.where(np.tri(len(p)), np.fmin(reverse, ranking.adjusted_p), reverse)
    pairs = np.argwhere(ranking.beats & significant(reverse, settings.alpha)).tolist()
    for j, h in pairs[:_MOST_TRADE_OFFS]:
        yield Note("trade-off", _trade_off_text(ranking, j, h, settings.sides))
    if rest := pairs[_MOST_TRADE_OFFS:]:
        marked = np.zeros(p.shape, bool)
        marked[tuple(np.array(rest).T)] = True
        yield Note(
            "trade-off",
            f"{_pairs(ranking, marked)} also {'differ' + 's' * (len(rest) == 1)} in both directions.",
        )


def _trade_off_text(ranking: Ranking, j: int, h: int, sides: int) -> str:
    mixed = [
        name
        for name, marginal in ranking.responses.items()
        if significant(sides * marginal.adjusted[[j, h], [h, j]], ranking.alpha).all()
    ]
    leads = [
        [name for name in ranking.causes(*pair, sides) if name not in mixed] for pair in ((j, h), (h, j))
    ]
    vague = "in some respects" if mixed else "on some responses taken together"
    first, second = (f"on {named(names, 3)}" if names else vague for names in leads)
    changes = f" On {named(mixed, 3)} the lead depends on the stratum, time or statistic." if mixed else ""
    return (
        f"“{ranking.order[j]}” is better than “{ranking.order[h]}” {first}, but worse {second}.{changes} "
        "Which one to prefer depends on what matters to you; weights can say so."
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


def _toss_ups(ranking: Ranking, is_estimated: np.ndarray) -> Iterator[Note]:
    if (pairs := ranking.toss_ups & is_estimated).any():
        yield Note(
            "borderline",
            f"{_pairs(ranking, pairs)} gave about equally strong evidence both ways, so another seed could "
            "swap winner and loser. Do not rely on their order; set weights, or compare them response by "
            "response.",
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
