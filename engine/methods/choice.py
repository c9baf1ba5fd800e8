"""An entry in one of the tables from which the wizard and the command line take their options."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.common.messages import InputError, listing


@dataclass(frozen=True)
class Choice:
    label: str
    help: str


def require_choice(name: str, table: Mapping[str, Choice], what: str) -> None:
    if name not in table:
        raise InputError(f'There is no {what} called "{name}". The choices are {listing(table, 20)}.')
