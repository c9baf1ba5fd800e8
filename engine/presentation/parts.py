"""The rankings of the domains and of the strata, in brief."""

from collections.abc import Sequence

from engine.presentation.tables import TEXT, Cell, ResultTable
from engine.presentation.verdict import headline
from engine.presentation.warnings import WARNING_TITLES, split_notes
from engine.result import Ranking, Result


def verdicts_table(result: Result, kind: str, parts: dict[str, Ranking]) -> ResultTable:
    """A line for each domain or stratum."""
    rows: list[Sequence[Cell]] = []
    for name, ranking in parts.items():
        warnings = dict.fromkeys(WARNING_TITLES[note.code] for note in split_notes(ranking.notes)[0])
        rows.append([name, headline(result, ranking), "; ".join(warnings) or "–"])
    return ResultTable([(kind, TEXT), ("Conclusion", TEXT), ("Warnings", TEXT)], rows)
