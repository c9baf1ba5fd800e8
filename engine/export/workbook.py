"""The result as an Excel workbook, with the full detail."""

import io
from collections.abc import Iterator

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from engine.presentation import sentences, study_tables, tables
from engine.presentation.tables import COUNT, NUMBER, TEXT, Cell, P, ResultTable
from engine.presentation.text_tables import widest
from engine.result import Result

_FORMATS = {COUNT: "0", P: "[<0.0001]0.0E+00;0.0000", NUMBER: "General", TEXT: "General"}
_SHEET_ROWS = 1_000_000
_WIDEST_COLUMN = 90
_LONGEST_TEXT = 32_767


def workbook_bytes(result: Result, source: str = "") -> bytes:
    workbook = Workbook(write_only=True)
    workbook.properties.title = ILLEGAL_CHARACTERS_RE.sub(" ", sentences.title_of(result))
    workbook.properties.creator = None
    for name, table in _sheets(result, source):
        for part, start in enumerate(range(0, len(table.rows), _SHEET_ROWS)):
            rows = table.rows[start : start + _SHEET_ROWS]
            _write_sheet(workbook, f"{name} {part + 1}" if part else name, ResultTable(table.columns, rows))
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _sheets(result: Result, source: str) -> Iterator[tuple[str, ResultTable]]:
    overall, sides = result.overall, result.settings.sides
    yield "Ranking", tables.ranked_table(overall, split_range=True)
    yield "Conclusion", _conclusion_table(result)
    yield "Pairs", tables.pairs_table(overall, sides)
    yield "Responses", tables.drivers_table(result, overall)
    yield "Response p-values", tables.response_pairs_table(overall)
    yield "Group summaries", study_tables.summary_table(result.units, overall, result.units.measures)
    yield "Times", tables.times_table(overall, sides)
    yield "Time p-values", tables.time_pairs_table(overall)
    for plural, label, parts in (("Domains", "Domain", result.domains), ("Strata", "Stratum", result.strata)):
        if parts:
            yield (
                plural,
                tables.stacked(
                    label, {name: tables.ranked_table(each, split_range=True) for name, each in parts.items()}
                ),
            )
            yield (
                f"{label} pairs",
                tables.stacked(
                    label, {name: tables.pairs_table(each, sides) for name, each in parts.items()}
                ),
            )
    if result.strata:
        details = {name: tables.response_pairs_table(each) for name, each in result.strata.items()}
        yield "Stratum p-values", tables.stacked("Stratum", details)
    yield "Settings", study_tables.settings_table(result, source)
    yield "Response settings", study_tables.responses_table(result.units)


def _conclusion_table(result: Result) -> ResultTable:
    warnings, remarks = sentences.split_notes(result.notes)
    rows = [
        ("Title", sentences.title_of(result)),
        ("Conclusion", sentences.verdict(result.overall, result)),
        *((f"Warning: {sentences.WARNING_TITLES[note.code]}", note.text) for note in warnings),
        *(("Note", note.text) for note in remarks),
        ("How to read the ranking", sentences.HOW_TO_READ),
        ("How to read the p-values", sentences.ABOUT_P_VALUES),
    ]
    for label, parts in (("Domain", result.domains), ("Stratum", result.strata)):
        for name, ranking in parts.items():
            rows.append((f"{label} {name}", sentences.verdict(ranking, result)))
            rows += [(f"{label} {name}: warning", note.text) for note in ranking.notes]
    rows += [
        ("Methods", sentences.methods_paragraph(result)),
        *(("Reference", text) for text in sentences.references(result)),
    ]
    return ResultTable([("Topic", TEXT), ("Text", TEXT)], list(rows))


def _write_sheet(workbook: Workbook, name: str, table: ResultTable) -> None:
    sheet = workbook.create_sheet(name)
    sheet.freeze_panes = "A2"
    heads, cells = [], []
    for at, (header, kind) in enumerate(table.columns):
        needed = (
            widest([header, *{str(row[at]) for row in table.rows}])
            if kind == TEXT
            else max(len(header), 12 * (kind != COUNT))
        )
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(1.1 * needed + 3, _WIDEST_COLUMN)
        side = "left" if kind == TEXT else "right"
        head, cell = WriteOnlyCell(sheet), WriteOnlyCell(sheet)
        head.font, head.fill = Font(bold=True), PatternFill("solid", fgColor="E3EAF2")
        head.alignment = Alignment(side)
        cell.number_format = _FORMATS[kind]
        cell.alignment = Alignment(side, "top", wrap_text=1.1 * needed + 3 > _WIDEST_COLUMN)
        heads.append(_filled(head, header))
        cells.append(cell)
    sheet.append(heads)
    # Each row is written out at once, so its cells can be filled again.
    for row in table.rows:
        sheet.append([_filled(cell, value) for cell, value in zip(cells, row, strict=True)])


def _filled(cell: WriteOnlyCell, value: Cell) -> WriteOnlyCell:
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)[:_LONGEST_TEXT]
        cell.data_type = "s"  # never a formula or an error code
    else:
        cell.value = value if value == value else None
    return cell
