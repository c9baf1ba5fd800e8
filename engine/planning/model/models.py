"""The models behind the overall ranking, and behind that of each stratum and domain."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.planning.model.canonical import in_canonical_order
from engine.planning.model.cells import Cells
from engine.planning.model.score_model import Scope, ScoreModel
from engine.planning.model.terms import block_terms, comparable_sets
from engine.planning.units import Units

ComparableSet = tuple[Units, Cells | None]


def disconnected_sets(units: Units) -> list[ComparableSet]:
    """The units of each set of groups that can be compared, with any cells. Usually there is one."""
    units = in_canonical_order(units)
    cells = Cells(units) if units.across else None
    sets = comparable_sets(units.group.codes, [cells.part] if cells else block_terms(units))
    if not sets.any():
        return [(units, cells)]
    parts = (units.taking(np.flatnonzero(sets[units.group.codes] == at)) for at in range(sets.max() + 1))
    return [each for part in parts for each in disconnected_sets(part)]


def scope_of(sets: list[ComparableSet], domain: str, domain_weights: Mapping[str, float]) -> Scope:
    return tuple(ScoreModel(units, domain, domain_weights, cells) for units, cells in sets)


def side_model(units: Units, domain_weights: Mapping[str, float] | None = None) -> ScoreModel:
    """Of one set's units, as they were changed for a side question."""
    return ScoreModel(units, "", domain_weights or {}, Cells(units) if units.across else None)


def alone_in_stratum(units: Units, name: str) -> Units:
    """A column that has one level there stands for nothing."""
    units = units.in_stratum(name)
    return replace(units, across=tuple(each.name for each in units.across_columns if len(each.labels) > 1))


class Models:
    def __init__(self, units: Units, domain_weights: Mapping[str, float]) -> None:
        sets = disconnected_sets(units)
        self.overall = scope_of(sets, "", domain_weights)
        self.domains = {name: scope_of(sets, name, {}) for name in units.domains}
        self.strata = {
            name: scope_of(disconnected_sets(alone_in_stratum(units, name)), "", domain_weights)
            for name in units.stratum.labels
            if len(units.stratum.labels) > 1
        }

    @property
    def all(self) -> list[ScoreModel]:
        scopes = [self.overall, *self.domains.values(), *self.strata.values()]
        return [model for scope in scopes for model in scope]
