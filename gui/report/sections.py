"""What the report says, and in which order. A large study's detail is left to the workbook."""

import math
from dataclasses import replace

from PySide6.QtGui import QPageSize

from engine.common.messages import counted
from engine.planning.measures import Measure
from engine.presentation import sentences, study_tables, tables
from engine.presentation.descriptives import p_at_each_time, standings
from engine.presentation.tables import ResultTable
from engine.result import Ranking, Result
from engine.table import Table
from gui.charts import maps, plots
from gui.charts.chart import Style
from gui.charts.ranking import CAPTION, ranking_chart
from gui.report.pages import SMALL, Pages, local_page_size
from gui.widgets.parts import in_window_words
from gui.widgets.theme import LIGHT

_STYLE = Style(LIGHT, SMALL, 21)
_MOST_RESPONSES, _MOST_SUMMARY_ROWS, _MOST_CURVES, _MOST_TIMES, _MOST_PARTS, _MOST_PAIRS = (
    20,
    120,
    4,
    30,
    30,
    30,
)
_MOST_PART_ROWS = 100
_SEE_WORKBOOK = "The workbook holds them all."


def report_bytes(result: Result, table: Table, size: QPageSize | None = None) -> bytes:
    pages = Pages(sentences.title_of(result), size or local_page_size())
    measures = {measure.name: measure for measure in result.units.measures}
    clearest = [measures[name] for name in tables.clearest_first(result.overall, result.settings.sides)]
    _answer(pages, result)
    _pairs(pages, result)
    _responses(pages, result, clearest)
    _summaries(pages, result, clearest)
    _parts(pages, result, "Domains", "Domain", result.domains)
    _parts(pages, result, f"Strata of {result.study.stratum}", result.study.stratum, result.strata)
    _curves(pages, result, [measure for measure in clearest if measure.times])
    _methods(pages, result, table.source)
    return pages.pdf_bytes()


def _first_rows(pages: Pages, table: ResultTable, most: int, what: str) -> None:
    if len(table.rows) > most:
        pages.caption(f"These are the first {most} of {len(table.rows):,} {what}. {_SEE_WORKBOOK}")
    pages.table(replace(table, rows=table.rows[:most]))


def _answer(pages: Pages, result: Result) -> None:
    ranking = result.overall
    is_large = len(ranking.order) > 8
    pages.paragraph(sentences.title_of(result), 22, bold=True, colour=LIGHT.accent)
    pages.paragraph(sentences.design_line(result.study, result.units), SMALL, colour=LIGHT.muted)
    pages.paragraph(sentences.directions_line(result.units), SMALL, colour=LIGHT.muted)
    pages.space(8)
    pages.paragraph(sentences.headline(ranking, result.study), 15, bold=True)
    pages.paragraph(" ".join(sentences.conclusion(ranking, result.settings.sides)))
    pages.space(3)
    for note in sentences.split_notes(result.notes)[0]:
        pages.warning(in_window_words(sentences.titled(note)))
    for note in result.notes:
        if note.code == "approximate":
            pages.paragraph(note.text, SMALL, colour=LIGHT.muted)
    pages.space(8)
    pages.caption(sentences.HOW_TO_READ)
    pages.table(tables.ranked_table(ranking, result.study.group), 1.5 if is_large else 6)
    pages.caption(CAPTION)
    pages.chart(ranking_chart(ranking, replace(_STYLE, row_height=15 if is_large else 24)), shrink_to=0.62)


def _pairs(pages: Pages, result: Result) -> None:
    ranking, sides = result.overall, result.settings.sides
    pages.heading("Which pairs differ")
    pages.caption(maps.MATRIX_CAPTION)
    pages.chart(maps.pair_matrix(ranking, sides, _STYLE))
    if ranking.beats.any() and len(ranking.responses) > 1:
        pages.heading("What each difference rests on", 13)
        pages.caption(
            "A response is named only if it stays significant after adjustment across all responses."
        )
        pages.table(tables.causes_table(ranking, sides, _MOST_PAIRS), 3)
        if ranking.beats.sum() > _MOST_PAIRS:
            pages.paragraph(
                f"These are the first {_MOST_PAIRS} of {ranking.beats.sum():,} pairs that differ. "
                f"{_SEE_WORKBOOK}",
                SMALL,
                colour=LIGHT.muted,
            )


def _responses(pages: Pages, result: Result, clearest: list[Measure]) -> None:
    ranking, units = result.overall, result.units
    pages.heading("Which responses drive the differences")
    pages.caption(sentences.ABOUT_DRIVERS)
    _first_rows(pages, tables.drivers_table(result, ranking), _MOST_RESPONSES, "responses")
    shown, groups = clearest[:_MOST_RESPONSES], ranking.ranked_names
    if len(shown) > 1:
        leads = standings(units, groups)[[units.measures.index(measure) for measure in shown]]
        pages.caption(maps.HEAT_CAPTION)
        pages.chart(maps.heat_map([measure.name for measure in shown], groups, leads, _STYLE))


def _summaries(pages: Pages, result: Result, clearest: list[Measure]) -> None:
    ranking = result.overall
    shown = clearest[: min(12, max(1, _MOST_SUMMARY_ROWS // len(ranking.order)))]
    pages.heading("Group summaries")
    text = "Mean ± standard deviation (number of values), in the original units, ignoring any blocks."
    if any(measure.levels for measure in shown):
        text += " Levels that are words count as 1, 2, 3 and so on."
    if len(shown) < len(clearest):
        text += f" These are the {len(shown)} clearest of {len(clearest):,} responses. {_SEE_WORKBOOK}"
    pages.caption(text)
    across = math.ceil(len(shown) / math.ceil(len(shown) / 4))
    for start in range(0, len(shown), across):
        pages.table(study_tables.means_table(result.units, ranking, shown[start : start + across]), 3)
    pages.caption(f"The data of the clearest response. {plots.RAW_CAPTION}")
    pages.chart(plots.raw_data(result.units, clearest[0], ranking.ranked_names, _STYLE))


def _parts(pages: Pages, result: Result, title: str, kind: str, parts: dict[str, Ranking]) -> None:
    if not parts:
        return
    shown = dict(list(parts.items())[:_MOST_PARTS])
    more = f" These are the first {len(shown)} of {len(parts):,}. {_SEE_WORKBOOK}" * (len(shown) < len(parts))
    pages.heading(title)
    pages.caption(maps.RANKS_CAPTION + more)
    pages.chart(maps.ranks_across(result.overall, shown, _STYLE))
    detailed = list(shown.items())[: max(1, min(8, _MOST_PART_ROWS // len(result.overall.order)))]
    for name, ranking in detailed:
        pages.heading(f"{kind}: {name}", 13)
        pages.caption(sentences.verdict(ranking, result))
        pages.table(tables.ranked_table(ranking, result.study.group), 3)
        for note in sentences.split_notes(ranking.notes)[0]:
            pages.warning(in_window_words(sentences.titled(note)))
    if len(detailed) < len(parts):
        pages.paragraph(
            f"The workbook holds {counted(len(parts) - len(detailed), 'more ranking')}, with any warnings.",
            SMALL,
            colour=LIGHT.muted,
        )


def _curves(pages: Pages, result: Result, measures: list[Measure]) -> None:
    ranking, settings = result.overall, result.settings
    if measures:
        pages.heading("Curves")
    if len(measures) > _MOST_CURVES:
        pages.caption(f"These are the {_MOST_CURVES} clearest of {len(measures):,} curves. {_SEE_WORKBOOK}")
    for measure in measures[:_MOST_CURVES]:
        p = p_at_each_time(ranking, measure.name, settings.sides)
        pages.caption(
            f"{measure.name}. {plots.CURVES_CAPTION} It tests whether any groups differ at that time."
        )
        pages.chart(plots.curves(result.units, measure, ranking.ranked_names, p, settings.alpha, _STYLE))
        _first_rows(pages, tables.times_table(ranking, settings.sides, [measure.name]), _MOST_TIMES, "times")


def _methods(pages: Pages, result: Result, source: str) -> None:
    if remarks := sentences.split_notes(result.notes)[1]:
        pages.heading("Notes")
        for note in remarks:
            pages.paragraph(in_window_words(note.text), SMALL)
    pages.heading("Methods")
    pages.paragraph(sentences.methods_paragraph(result))
    pages.heading("To cite", 13)
    for reference in sentences.references(result):
        pages.paragraph(reference, SMALL)
    pages.heading("Settings")
    _first_rows(
        pages,
        study_tables.responses_table(result.units, merged=True),
        3 * _MOST_RESPONSES,
        "sets of responses",
    )
    pages.table(study_tables.settings_table(result, source), 3)
