"""What the user asks: the columns' roles, the responses' directions and the method's settings."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from engine.common.messages import InputError
from engine.methods.adjustments import ADJUSTMENTS
from engine.methods.choice import Choice, require_choice
from engine.methods.combiners import COMBINERS
from engine.methods.rules import RULES
from engine.methods.statistics import parse_statistic
from engine.methods.strategies import STRATEGIES
from engine.table import Table

MAX_PERMUTATIONS = 2_000_000
WEIGHT_RANGE = (0.001, 1000.0)

DIRECTIONS = {
    "higher": Choice("Higher is better", "The largest values, or the last level, are best."),
    "lower": Choice("Lower is better", "The smallest values, or the first level, are best."),
    "target": Choice("Closest to a target", "The best value or level is one that you give."),
}


@dataclass(frozen=True)
class Response:
    column: str
    direction: str = "higher"
    target: float | str | None = None  # a number, or the best level
    statistics: tuple[str, ...] = ()  # none: the study's, or else the default for the column's type
    weight: float = 1.0
    domain: str = ""
    curve: str = ""  # columns that share this name are the time points of one response
    missing_is_worse: bool = False


@dataclass(frozen=True)
class Settings:
    strategy: str = "auto"
    combine: str = "fisher"
    adjust: str = "shaffer"
    rule: str = "underline"
    alpha: float = 0.05
    sides: int = 2
    permutations: int | None = None  # None: enough for the number of groups
    seed: int = 1


@dataclass(frozen=True)
class Study:
    group: str
    responses: tuple[Response, ...]
    blocks: tuple[str, ...] = ()
    stratum: str = ""
    subject: str = ""
    time: str = ""
    covariates: tuple[str, ...] = ()
    domain_weights: dict[str, float] = field(default_factory=dict)
    statistics: tuple[str, ...] = ()  # for every response that they suit and that has none of its own
    settings: Settings = Settings()
    title: str = ""

    def roles(self) -> list[tuple[str, str]]:
        """Each column in use, with its role."""
        single = [(self.group, "group"), (self.stratum, "stratum"), (self.subject, "subject")]
        return [
            *((name, role) for name, role in [*single, (self.time, "time")] if name),
            *((name, "block") for name in self.blocks),
            *((name, "covariate") for name in self.covariates),
            *((response.column, "response") for response in self.responses),
        ]

    def with_settings(self, **changes: Any) -> Study:
        return replace(self, settings=replace(self.settings, **changes))

    def with_columns_renamed(self, names: dict[str, str]) -> Study:
        def new(name: str) -> str:
            return names.get(name, name)

        return replace(
            self,
            group=new(self.group),
            responses=tuple(replace(each, column=new(each.column)) for each in self.responses),
            blocks=tuple(map(new, self.blocks)),
            stratum=new(self.stratum),
            subject=new(self.subject),
            time=new(self.time),
            covariates=tuple(map(new, self.covariates)),
        )

    def without_columns(self, names: set[str]) -> Study:
        """Also without the weights of domains that are then empty."""
        study = self.with_columns_renamed(dict.fromkeys(names, "")) if names else self
        responses = tuple(response for response in study.responses if response.column)
        domains = {response.domain for response in responses}
        return replace(
            study,
            responses=responses,
            blocks=tuple(filter(None, study.blocks)),
            covariates=tuple(filter(None, study.covariates)),
            domain_weights={name: weight for name, weight in study.domain_weights.items() if name in domains},
        )

    def to_record(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Study:
        responses = tuple(Response(**_with_tuples(each)) for each in record["responses"])
        parts: dict[str, Any] = {"responses": responses, "settings": Settings(**record["settings"])}
        return cls(**_with_tuples(record) | parts)


def _with_tuples(record: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in record.items()}


def checked_study(study: Study, table: Table) -> Study:
    """Refuse a study that makes no sense, and spell its columns as the table does."""
    if not study.group:
        raise InputError("Choose the column that names the groups to rank (--group).")
    study = study.with_columns_renamed({name: table.column(name).name for name, _ in study.roles()})
    if not study.responses:
        raise InputError(
            "There is no response to rank on. Choose at least one column of numbers or ordered "
            "categories (--higher, --lower or --target)."
        )
    _check_roles(study)
    _check_settings(study.settings)
    for name in study.statistics:
        parse_statistic(name)
    for response in study.responses:
        _check_response(response)
    for domain, weight in study.domain_weights.items():
        _check_weight(domain, weight)
    return study


def _check_roles(study: Study) -> None:
    taken: dict[str, str] = {}
    for name, role in study.roles():
        if taken.get(name) == role:
            raise InputError(f'Column "{name}" is given twice as a {role}. Give it once, in one role.')
        if name in taken:
            raise InputError(f'Column "{name}" has two roles, {taken[name]} and {role}. Keep one of them.')
        taken[name] = role
    if study.time and not study.subject:
        raise InputError(
            f'The times in "{study.time}" need a subject column that says which rows belong to one plant, '
            "animal or sample (--subject). If each time has its own units, make it a block or a stratum."
        )
    if study.time and any(response.curve for response in study.responses):
        raise InputError("Give times either in one column (--time) or as a column each (--curve), not both.")


def _check_settings(settings: Settings) -> None:
    require_choice(settings.strategy, STRATEGIES, "strategy")
    require_choice(settings.combine, COMBINERS, "combining function")
    require_choice(settings.adjust, ADJUSTMENTS, "adjustment")
    require_choice(settings.rule, RULES, "ranking rule")
    if not 0 < settings.alpha < 1:
        raise InputError(f"The significance level (--alpha) must be between 0 and 1, not {settings.alpha:g}.")
    if settings.sides not in (1, 2):
        raise InputError(f"A test has 1 or 2 sides (--sides), not {settings.sides}.")
    if settings.permutations is not None and not 1 <= settings.permutations <= MAX_PERMUTATIONS:
        raise InputError(
            f"The number of permutations (--permutations) must be from 1 to {MAX_PERMUTATIONS:,}, "
            f"not {settings.permutations:,}."
        )
    if settings.seed < 0:
        raise InputError(f"The seed (--seed) must be a whole number from 0 up, not {settings.seed}.")


def _check_response(response: Response) -> None:
    require_choice(response.direction, DIRECTIONS, "direction")
    if response.direction == "target" and response.target in (None, ""):
        raise InputError(f'Response "{response.column}" is best at a target. Give the target value.')
    for name in response.statistics:
        parse_statistic(name)
    _check_weight(response.column, response.weight)


def _check_weight(name: str, weight: float) -> None:
    least, most = WEIGHT_RANGE
    if not least <= weight <= most:
        raise InputError(
            f'The weight of "{name}" must be from {least:g} to {most:g}, not {weight:g}. '
            "To give it no weight, leave it out of the study."
        )
