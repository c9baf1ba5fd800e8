"""The result as it is printed."""

import shutil
import textwrap

from engine.presentation import sentences
from engine.presentation.tables import ranked_table
from engine.presentation.text_tables import aligned
from engine.result import Result


def result_text(result: Result) -> str:
    def wrapped(text: str, indent: str = "") -> str:
        width = min(110, max(60, shutil.get_terminal_size((110, 24)).columns - 1))
        return textwrap.fill(
            text, width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
        )

    overall, settings = result.overall, result.settings
    warnings, remarks = sentences.split_notes(result.notes)
    parts = [
        wrapped(sentences.verdict(overall, result)),
        aligned(ranked_table(overall, result.study.group)),
        wrapped(sentences.HOW_TO_READ),
    ]
    for label, rankings in (("Domain", result.domains), ("Stratum", result.strata)):
        for name, ranking in rankings.items():
            cautions = [wrapped(f"- {note.text}", "  ") for note in ranking.notes]
            parts.append(
                "\n".join([f"{label} {name}", aligned(ranked_table(ranking, result.study.group)), *cautions])
            )
    notes = [
        *map(sentences.titled, warnings),
        *(note.text for note in remarks),
        f"Strategy {settings.strategy}, {settings.permutations:,} permutations, seed {settings.seed}. "
        f"{result.reason}",
    ]
    return "\n\n".join([*parts, "\n".join(["Notes", *(wrapped(f"- {text}", "  ") for text in notes)])])
