"""Turns the evidence of each set of comparable groups into one ranking."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.methods.adjustments import significant
from engine.permute.joint.evidence import JointEvidence
from engine.permute.joint.marginals import Test
from engine.permute.joint.maxima import Maxima
from engine.planning.model.score_model import ScoreModel
from engine.planning.plan import Plan
from engine.ranking.comparisons import Wins
from engine.ranking.estimates import Measured, estimate
from engine.ranking.joint.decide import NO_HINT, Decision, PairEvidence, as_matrix, order_and_ranks
from engine.ranking.joint.notes import ranking_notes
from engine.result import Marginal, Ranking
from engine.result.letters import assign_letters

_ERRORS = 3.0  # binomial standard errors that a p is taken to stay within on a rerun


class SetEvidence(NamedTuple):
    model: ScoreModel
    maxima: Maxima
    evidence: JointEvidence | None  # None where nothing can be tested


class _Judged:
    """One set's decision, and what another seed might make of it. Arrays follow the model's groups."""

    def __init__(self, found: SetEvidence, plan: Plan) -> None:
        self.model, self.evidence = model, evidence = found.model, found.evidence
        self.size, alpha = len(model.labels), plan.settings.alpha
        nothing = Decision(np.ones((self.size,) * 2), np.zeros((self.size,) * 2, np.int8), False)
        self.decision, self.other_seeds = nothing, [nothing] * 2
        if evidence:
            pairs = PairEvidence(evidence, model.scores, model.score_tie)
            shift, hint = (_ERRORS * np.sqrt(p * (1 - p) / plan.permutations) for p in (alpha, NO_HINT))
            self.decision = pairs.decide(alpha)
            self.other_seeds = [pairs.decide(alpha + way * shift, NO_HINT - way * hint) for way in (-1, 1)]
        self.order, self.rank = order_and_ranks(model.scores, self.decision.basis > 0, model.score_tie)

    def marginals(self, tests: list[Test], out: np.ndarray) -> list[tuple[float, float]]:
        """Returns each test's global p, and fills out[test, raw or adjusted, j, h], in its `order`, if any.

        p is 1 where nothing varies, and NaN where there is nothing to test.
        """
        model, known = self.model, self.evidence.marginals if self.evidence else {}
        own = [
            [at for at in model.response_columns[response] if time in (None, model.columns[at].time)]
            for response, time in tests
        ]
        columns, starts = list(itertools.chain(*own)), np.cumsum([0, *map(len, own[:-1])])
        has_values = np.logical_or.reduceat(~np.isnan(model.fitted.means[columns]), starts)
        is_flat = np.logical_and.reduceat(model.is_flat[columns], starts) & has_values.any(axis=1)
        first, second = np.argsort(self.order)[np.array(model.pairs)]
        cells, overall = (np.array([first, second]), np.array([second, first])), []
        for test, pairs, fill in zip(tests, out, np.where(is_flat, 1.0, np.nan).tolist(), strict=True):
            found = known.get(test)
            overall.append((found.global_p, found.global_adjusted) if found else (fill, fill))
            if out.size:
                pairs[:, *cells] = (found.p, found.adjusted) if found else fill
        if out.size:
            lacking = ~has_values[:, None, self.order]
            np.copyto(out, np.nan, where=lacking[..., None] | lacking[..., None, :])
        return overall


def _marginals(sets: list[_Judged], plan: Plan) -> dict[Test, Marginal]:
    tests: list[Test] = [
        (at, time)
        for at in sets[0].model.response_columns
        for time in (None, *range(len(plan.units.measures[at].times)))
    ]
    edges = np.cumsum([0, *(each.size * plan.has_marginals for each in sets)]).tolist()
    pairs = np.full((len(tests), 2, edges[-1], edges[-1]), np.nan)
    spans = itertools.starmap(slice, itertools.pairwise(edges))
    overall = [each.marginals(tests, pairs[..., own, own]) for each, own in zip(sets, spans, strict=True)]
    found = zip(tests, pairs, np.fmin.reduce(overall).tolist(), strict=True)
    return {test: Marginal(p, adjusted, *smallest) for test, (p, adjusted), smallest in found}


def assemble_ranking(plan: Plan, found: Sequence[SetEvidence], whole: Measured | None = None) -> Ranking:
    sets = sorted((_Judged(each, plan) for each in found), key=lambda each: -each.size)
    names = tuple(each.model.labels[group] for each in sets for group in each.order.tolist())
    numbers = np.repeat(np.arange(len(sets)), [each.size for each in sets])

    def by_group(of: Callable[[_Judged], np.ndarray]) -> np.ndarray:
        return np.concatenate([of(each)[each.order] for each in sets])

    def by_pair(matrices: Sequence[np.ndarray], across: float, diagonal: float = np.nan) -> np.ndarray:
        whole, start = np.full((len(names),) * 2, across, matrices[0].dtype), 0
        for each, matrix in zip(sets, matrices, strict=True):
            whole[start : start + each.size, start : start + each.size] = matrix[
                each.order[:, None], each.order
            ]
            start += each.size
        np.fill_diagonal(whole, diagonal)
        return whole

    basis, p = (
        by_pair([each.decision.basis for each in sets], 0, 0),
        by_pair([each.decision.p for each in sets], 1),
    )
    raw_p = [as_matrix(each.evidence.raw_p, each.size) if each.evidence else each.decision.p for each in sets]
    has_win = (basis > 0) | (basis > 0).T
    measures = {at: plan.units.measures[at] for at in sets[0].model.response_columns}
    wins, marginals = Wins(basis > 0, p, numbers), _marginals(sets, plan)
    n, estimates, chances = estimate(plan, names, wins, [each[:2] for each in found], whole)
    ranking = Ranking(
        order=names,
        n=n,
        rank=np.concatenate([each.rank for each in sets]),
        letters=assign_letters(has_win),
        score_p=by_group(lambda each: each.evidence.group_p if each.evidence else np.ones(each.size)),
        global_p=min((float(each.evidence.step_down_p.min()) for each in sets if each.evidence), default=1.0),
        pairwise_p=by_pair(raw_p, 1),
        adjusted_p=p,
        win_p=p,
        basis=basis,
        trade_offs=significant(p, plan.settings.alpha) & ~has_win,
        sets=numbers,
        alpha=plan.settings.alpha,
        responses={each.name: marginals[at, None] for at, each in measures.items()},
        times={
            each.name: {name: marginals[at, time] for time, name in enumerate(each.times)}
            for at, each in measures.items()
            if each.times
        },
        traces={},
        estimates=estimates,
        chances=chances,
    )
    other_seeds = [
        replace(ranking, basis=by_pair([each.other_seeds[way].basis for each in sets], 0, 0))
        for way in range(2)
    ]
    score_decides = any(each.decision.score_decides for each in sets)
    notes = ranking_notes(ranking, plan, [each.model for each in sets], other_seeds, score_decides)
    return replace(ranking, notes=tuple(notes))
