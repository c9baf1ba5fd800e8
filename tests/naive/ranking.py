"""From p-values to ranks. Groups are numbered in their order by score."""

import itertools

import numpy as np
from scipy.stats import rankdata


def partitions(total, largest):
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1):
        yield from ((first, *rest) for rest in partitions(total - first, first))


def factor(method, groups, step):
    pairs = groups * (groups - 1) // 2
    if method != "shaffer":
        return {"holm": pairs - step + 1, "bonferroni": pairs, "none": 1}[method]
    equalities = (sum(size * (size - 1) // 2 for size in sizes) for sizes in partitions(groups, groups))
    return max(count for count in equalities if count <= pairs - step + 1)


def adjust(p, method, sides):
    adjusted, highest = np.full(p.shape, np.nan), 0.0
    pairs = sorted(itertools.combinations(range(len(p)), 2), key=lambda pair: p[pair])
    for step, (j, h) in enumerate(pairs, 1):
        highest = max(highest, sides * p[j, h] * factor(method, len(p), step))
        adjusted[j, h] = adjusted[h, j] = min(1.0, highest)
    return adjusted


def underlining_scores(adjusted, alpha):
    groups, lines = range(len(adjusted)), {}
    for j in groups:
        line = {j} | {h for h in groups if h > j and adjusted[j, h] > alpha + 1e-12}
        if not any(line <= earlier for earlier in lines.values()):
            lines[j + 1] = line
    return [np.mean([number for number, line in lines.items() if j in line]) for j in groups]


def verdicts(p, settings):
    """Who beats whom, and which pairs are significant both ways."""
    smaller, larger, in_order = (
        adjust(each, settings.adjust, settings.sides) <= settings.alpha + 1e-12
        for each in (np.minimum(p, p.T), np.maximum(p, p.T), p)
    )
    beats, trade_offs = np.zeros((2, *p.shape), bool)
    for j, h in itertools.combinations(range(len(p)), 2):
        if not smaller[j, h]:
            continue
        if p[j, h] == p[h, j] or larger[j, h] or (p[h, j] < p[j, h] and in_order[j, h]):
            trade_offs[j, h] = trade_offs[h, j] = True
        else:
            beats[(j, h) if p[j, h] < p[h, j] else (h, j)] = True
    return beats, trade_offs


def ranks(p, settings):
    if settings.rule == "underline":
        scores = underlining_scores(adjust(p, settings.adjust, settings.sides), settings.alpha)
    else:
        beats = verdicts(p, settings)[0]
        scores = (rankdata(len(p) - beats.sum(axis=1), "min") + 1 + beats.sum(axis=0)) / 2
    return rankdata(scores, "min")
