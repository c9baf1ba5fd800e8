"""How many replicates, sites or panelists the next trial needs."""

from dataclasses import dataclass
from typing import NamedTuple

from engine.common.messages import Note
from engine.methods.transforms import Transform

MOST_REPLICATES = 1000
FEW_DEGREES = 20  # of freedom: with fewer, the pilot's SD can easily be a fifth off
RANGE_LEVEL = 0.8


class Goal(NamedTuple):
    response: str
    difference: float  # in the response's own units
    groups: int | None = None  # None: as many as in the pilot. A plan's own goal has the number
    power: float = 0.8


@dataclass(frozen=True)
class TrialPlan:
    goal: Goal
    replicates: int  # the fewest that are enough
    power: dict[int, float]  # for each number of replicates
    likely_range: tuple[int, int | None]  # of `replicates`, given the doubt about the SD; None past the limit
    sd: float  # on the transformed scale
    df_resid: int
    has_blocks: bool
    # The pilot's replicates, if they are too few, and the difference that they would find.
    as_pilot: tuple[int, float] | None
    transform: Transform
    mean: float  # in the response's own units; under a transform, the difference is a step from it
    across: str  # the column whose levels the replicates are, each with as many rows as in the pilot
    noun: str  # for those levels: "site", "year", "panelist" or "lab"; "" if its name does not say
    within: str  # a second such column, which is taken to keep the pilot's levels
    notes: tuple[Note, ...]  # on the pilot
