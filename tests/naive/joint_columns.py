"""Step 1 of `joint`: from the raw columns of a table to oriented, weighted columns."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import rankdata

from tests.naive.statistics import anderson_darling


@dataclass
class Variable:
    response: str  # or the curve
    time: int | None  # its place in a curve
    measured: np.ndarray
    oriented: np.ndarray
    weight: float  # of the response, within its domain
    domain: str
    scale: float | None
    sign: int = 1
    is_presence: bool = False


@dataclass
class Sheet:
    """One row for each unit."""

    origins: list  # each unit's rows in the table
    group: np.ndarray
    blocks: list
    covariates: list
    variables: list

    def only(self, rows):
        return Sheet(
            [self.origins[at] for at in np.flatnonzero(rows)],
            self.group[rows],
            [each[rows] for each in self.blocks],
            [each[rows] for each in self.covariates],
            [replace(v, measured=v.measured[rows], oriented=v.oriented[rows]) for v in self.variables],
        )

    def with_values(self):
        return self.only(np.any([~np.isnan(each.oriented) for each in self.variables], axis=0))


def mean_present(values):
    return np.nan if np.isnan(values).all() else np.nanmean(values)


def oriented(y, response, statistic, is_rating):
    if response.direction == "target":
        y = -np.abs(y - response.target)
    elif response.direction == "lower":
        y = -y
    if statistic == "midrank":
        return rankdata(y.round(9), nan_policy="omit")
    if statistic == "ad" and is_rating:
        return anderson_darling(y, np.unique(y[~np.isnan(y)]))
    return y


def sheet_of(raw, study, ratings=()):
    """`raw` holds an array for each column: numbers, with NaN at a gap, or labels."""
    group = raw[study.group]
    keys = list(zip(group, raw[study.subject], strict=True)) if study.subject else list(range(len(group)))
    origins = [np.array([at for at, key in enumerate(keys) if key == unit]) for unit in dict.fromkeys(keys)]
    first = np.array([rows[0] for rows in origins])
    blocks = [raw[name][first] for name in study.blocks]
    if study.subject and len(set(raw[study.subject])) < len(origins):
        blocks.append(raw[study.subject][first])
    if study.stratum:
        blocks.append(raw[study.stratum][first])
    covariates = [np.array([raw[name][rows].mean() for rows in origins]) for name in study.covariates]

    curves = {}
    for response in study.responses:
        y = np.asarray(raw[response.column], float)
        times = [raw[study.time] == time for time in np.unique(raw[study.time])] if study.time else [None]
        for at_time in times:
            kept = y if at_time is None else np.where(at_time, y, np.nan)
            column = np.array([mean_present(kept[rows]) for rows in origins])
            curves.setdefault(response.curve or response.column, []).append((response, column))
    variables = [each for name, parts in curves.items() for each in _variables(name, parts, study, ratings)]
    return Sheet(origins, group[first], blocks, covariates, variables).with_values()


def _variables(name, parts, study, ratings):
    is_curve, lead = len(parts) > 1, parts[0][0]
    shared = lead.weight, lead.domain
    for time, (response, y) in enumerate(parts):
        statistic = (*response.statistics, *study.statistics, "mean")[0]
        values = oriented(y, response, statistic, response.column in ratings)
        sign = -1 if response.direction == "lower" else 1
        yield Variable(name, time if is_curve else None, y, values, *shared, response.scale, sign)
    present = np.mean([~np.isnan(y) for _, y in parts], axis=0)
    if lead.missing_is_worse and np.ptp(present):
        yield Variable(name, None, present, present, *shared, None, is_presence=True)


def weights(variables, domain_weights):
    """A domain's share is divided among its responses, and a response's among its columns."""
    domains = {}
    for each in variables:
        domains.setdefault(each.domain or (each.response,), {})[each.response] = each.weight
    found = []
    for each in variables:
        members = domains[each.domain or (each.response,)]
        share = domain_weights.get(each.domain, each.weight if len(members) == 1 else 1.0)
        columns = sum(other.response == each.response for other in variables)
        found.append(share * each.weight / sum(members.values()) / columns)
    return np.array(found) / sum(found)
