"""Every statistic, computed afresh for each permutation."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

MEANS = ("mean", "ad", "midrank", "multifocus", "presence")
SPREADS = ("sd", "iqr", "shannon", "gini")
HUGE = 1e12


@dataclass
class Frame:
    """The rows being permuted. In permutation b, place p receives the responses of row orders[b, p]."""

    group: np.ndarray
    block: np.ndarray
    terms: np.ndarray  # the linear model's columns, other than the groups'
    orders: np.ndarray


def dummies(codes):
    return (codes[:, None] == np.unique(codes)).astype(float)


def centred(y, block):
    out = y.copy()
    for each in np.unique(block[~np.isnan(y)]):
        out[block == each] -= np.nanmean(y[block == each])
    return out


def anderson_darling(y, categories):
    score = np.where(np.isnan(y), np.nan, 0.0)
    for cut in categories:
        share = np.mean(y[~np.isnan(y)] <= cut)
        if 0 < share < 1:
            score += (y > cut) / np.sqrt(share * (1 - share))
    return score


def scores(name, y, block, is_ordered, categories):
    """What is summarised: one array, or one for each cut point."""
    if name == "presence":
        return [1.0 - np.isnan(y)]
    if np.isnan(y).all():
        return [y]
    if name == "mean" or (name in ("median", "midrank", "ks", "global ks") and not is_ordered):
        y = centred(y, block)
    if name in ("midrank", "ks", "global ks"):
        y = y.round(9)
    if name == "midrank":
        return [rankdata(y, nan_policy="omit")]
    if name in ("ad", "global ks"):
        return [anderson_darling(y, np.unique(y[~np.isnan(y)]) if categories is None else categories)]
    if name == "multifocus":
        return [np.where(np.isnan(y), np.nan, y > cut) for cut in categories[:-1]]
    return [y]


def summary(name, y):
    if len(y) < (2 if name == "sd" else 1):
        return np.nan
    if name in ("shannon", "gini"):
        shares = np.unique(y, return_counts=True)[1] / len(y)
        return -np.sum(shares * np.log(shares)) if name == "shannon" else 1 - np.sum(shares**2)
    if name == "sd":
        return np.std(y, ddof=1)
    if name == "iqr":
        return np.subtract(*np.quantile(y, [0.75, 0.25]))
    if name in ("median", "q1", "q3"):
        return np.quantile(y, {"q1": 0.25, "median": 0.5, "q3": 0.75}[name])
    return y.sum() / len(y)


def difference(name, y, group, pair):
    """That the first of the pair is larger, and that the second is."""
    first, second = (y[(group == each) & ~np.isnan(y)] for each in pair)
    if not len(first) or not len(second):
        return np.nan, np.nan
    if name == "ks":
        cuts = np.unique(y[~np.isnan(y)])[:-1]
        gaps = [np.mean(second <= cut) - np.mean(first <= cut) for cut in cuts] or [0.0]
        return max(gaps), -min(gaps)
    lead = summary(name, first) - summary(name, second)
    if name in MEANS:
        lead /= np.sqrt(1 / len(first) + 1 / len(second))
    return lead, -lead


def between_groups(name, y, group):
    samples = [y[(group == each) & ~np.isnan(y)] for each in np.unique(group)]
    found = np.array([(len(sample), summary(name, sample)) for sample in samples])
    sizes, summaries = found[~np.isnan(found[:, 1])].T
    if len(sizes) < 2:
        return (np.nan,)
    return (np.sum(sizes * (summaries - np.average(summaries, weights=sizes)) ** 2),)


def fit(design, y):
    """The residuals, and their degrees of freedom."""
    present = ~np.isnan(y)
    slopes, _, rank, _ = np.linalg.lstsq(design[present], y[present], rcond=1e-9)
    return y - design @ slopes, present.sum() - rank


def freedman_lane(y, frame, pair):
    """The pair's t, or the groups' partial F, on permuted residuals of the model without that difference."""
    group = frame.group
    merged = np.where(group == pair[1], pair[0], group) if pair else np.zeros(len(group))
    full, reduced = (np.hstack([dummies(codes), frame.terms]) for codes in (group, merged))
    residuals = fit(reduced, y)[0]
    rows = []
    for permuted in residuals[frame.orders]:
        (errors, freedom), (reduced_errors, reduced_freedom) = fit(full, permuted), fit(reduced, permuted)
        error = np.nansum(errors**2)
        explained = np.nansum((reduced_errors - errors) ** 2)
        if freedom == 0 or freedom == reduced_freedom:
            ratio = np.nan
        elif error < 1e-18:
            ratio = HUGE**2 * (explained > 1e-18)
        else:
            ratio = explained / (reduced_freedom - freedom) / (error / freedom)
        if not pair:
            rows.append((ratio,))
            continue
        present = ~np.isnan(permuted)
        slopes = np.linalg.lstsq(full[present], permuted[present], rcond=1e-9)[0]
        first, second = slopes[np.searchsorted(np.unique(group), pair)]
        t = np.sign(first - second) * np.sqrt(ratio)
        rows.append((t, -t))
    return rows


def distribution(statistic, y, frame, pair, by_residuals):
    """By direction and row, for scores y. None if the observed statistic is undefined."""
    name, _, wish = statistic.partition(":")
    if pair and name in SPREADS and min(np.sum((frame.group == each) & ~np.isnan(y)) for each in pair) < 2:
        return None
    if by_residuals:
        rows = freedman_lane(y, frame, pair)
    elif pair:
        y = centred(y, frame.block) if name == "presence" else y
        rows = [difference(name, permuted, frame.group, pair) for permuted in y[frame.orders]]
    else:
        y = centred(y, frame.block) if name == "presence" else y
        rows = [between_groups(name, permuted, frame.group) for permuted in y[frame.orders]]
    values = np.array(rows).T
    if np.isnan(values[0, 0]):
        return None
    values = np.nan_to_num(values)
    return values[::-1] if name in SPREADS and wish != "more" else values
