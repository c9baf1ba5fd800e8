"""From the raw columns to units and oriented tests, with nothing taken from the engine's planning."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.study import Response
from engine.table import Column

RATINGS_ONLY = {"ad", "multifocus", "shannon", "gini"}


@dataclass
class Measure:
    """A response. `tests` has a series by unit for each time, or for "" without times."""

    spec: Response
    levels: tuple
    statistics: tuple
    tests: dict

    def oriented(self, y, is_spread):
        if self.spec.direction != "target":
            return -y if self.spec.direction == "lower" else y
        target = self.levels.index(self.spec.target) + 1 if self.levels else self.spec.target
        return y if is_spread else -np.abs(y - target)

    @property
    def is_rating(self):
        return bool(self.levels or RATINGS_ONLY & {each.partition(":")[0] for each in self.statistics})


def cells(values):
    """Ratings become positions from 1, and an empty text a gap."""
    if isinstance(values, Column):
        position = {level: at + 1.0 for at, level in enumerate(values.levels)}
        return [position.get(values.text(row), np.nan) for row in range(len(values))]
    return pd.Series(values).mask(lambda each: each == "")


def usable_rows(columns, study):
    rows = pd.DataFrame({name: cells(values) for name, values in columns.items()})
    roles = [study.group, study.stratum, study.subject, study.time, *study.blocks, *study.covariates]
    rows = rows.dropna(subset=[name for name in roles if name])
    if not any(each.missing_is_worse for each in study.responses):
        rows = rows.dropna(subset=[each.column for each in study.responses], how="all")
    rows["_stratum"] = rows[study.stratum].map(str) if study.stratum else ""
    rows = rows[rows.groupby("_stratum")[study.group].transform("nunique") > 1]
    keys = ["_stratum", study.group, study.subject]
    return rows.assign(_unit=rows.groupby(keys).ngroup() if study.subject else rows.index)


def chained(members):
    """Merges the sets that overlap."""
    sets = []
    for each in map(set, members):
        sets = [one for one in sets if not one & each] + [each.union(*(one for one in sets if one & each))]
    return sets


class Plan:
    """`units` has a row for each unit, and `unit_of` gives each table row's. Subjects lie within groups."""

    def __init__(self, columns, study):
        self.study, rows = study, usable_rows(columns, study)
        self.unit_of = rows["_unit"]
        self.units = rows.groupby("_unit").first()
        self.group, self.stratum = self.units[study.group].map(str), self.units["_stratum"]
        self.strata = sorted(set(self.stratum))
        cell = self.units.groupby(["_stratum", *study.blocks])
        self.is_additive = len(study.blocks) > 1 and (cell[study.group].transform("nunique") > 1).mean() < 0.5
        self.block = self.units.groupby("_stratum").ngroup() if self.is_additive else cell.ngroup()
        self.measures = {}
        for spec in study.responses:
            levels = getattr(columns[spec.column], "levels", ())
            statistics = spec.statistics or study.statistics or ("ad" if len(levels) > 2 else "mean",)
            measure = self.measures.setdefault(
                spec.curve or spec.column, Measure(spec, levels, statistics, {})
            )
            for time, part in rows.groupby(study.time) if study.time else [("", rows)]:
                means = part.groupby("_unit")[spec.column].mean().reindex(self.units.index)
                measure.tests[spec.column if spec.curve else str(time)] = means
        self.domains = list(dict.fromkeys(each.domain for each in study.responses if each.domain))

    def in_domain(self, domain):
        return {name: each for name, each in self.measures.items() if domain in ("", each.spec.domain)}

    def domain_weight(self, domain):
        weights = [each.spec.weight for each in self.in_domain(domain).values()]
        return self.study.domain_weights.get(domain, weights[0] if len(weights) == 1 else 1)

    def groups(self, strata):
        return sorted(set(self.group[self.stratum.isin(strata)]))

    def sets(self, strata, present=True):
        """The groups that chains of blocks link, through the units marked present."""
        chosen = self.stratum.isin(strata) & present
        return chained(groups for _, groups in self.group[chosen].groupby(self.block[chosen]))

    def links(self, stratum, pair, present=True):
        return any(set(pair) <= each for each in self.sets([stratum], present))

    def has_value(self, domain):
        measures = self.in_domain(domain).values()
        return np.any(
            [y.notna() | m.spec.missing_is_worse for m in measures for y in m.tests.values()], axis=0
        )
