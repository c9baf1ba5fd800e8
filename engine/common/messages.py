"""What the engine tells its user: refusals and notes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class InputError(Exception):
    """Something that the user can put right. The message names the cause, the place and the remedy."""


class Remedy(NamedTuple):
    """A change to the study that answers a warning, named as the command-line option that makes it."""

    option: str
    value: str = ""
    replaces: tuple[str, ...] = ()  # columns that give up their roles


@dataclass(frozen=True)
class Note:
    """A guess or a caution that travels with a table or a result. Programs may rely on `code`."""

    code: str
    text: str
    facts: Mapping[str, Any] = field(default_factory=dict, compare=False)  # what the text says, as JSON data
    remedy: Remedy | None = None
    brief: str = ""  # one line, for a warning whose text is longer


def listing(items: Iterable[object], most: int = 6, joint: str = "and") -> str:
    """'a, b and c', or 'a, b and 12 more' when there are more than `most`."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {joint} {words[-1]}"


def quoted(items: Iterable[object], most: int = 6) -> str:
    """A listing of the user's own names, each in quotes."""
    return listing((f'"{item}"' for item in items), most)


def counted(number: int, noun: str, plural: str = "") -> str:
    """'1 row', '2 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def named(items: Iterable[object], most: int = 6) -> str:
    """As `quoted`, with the typographic quotes of a result's sentences."""
    return listing((f"“{item}”" for item in items), most)


def p_text(p: float, name: str = "") -> str:
    """'0.032' or '< 0.001'; with a name, 'p = 0.032' or 'p < 0.001'. A dash for NaN."""
    if p != p:
        return "–"
    if p < 0.001:
        return f"{name} < 0.001".strip()
    # Just above a usual α, three decimals would look significant.
    digits = 4 if any(alpha < p < alpha + 0.0005 for alpha in (0.01, 0.05, 0.1)) else 3
    return f"{name} = {p:.{digits}f}" if name else f"{p:.{digits}f}"
