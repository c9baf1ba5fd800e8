"""The file types. Each is recognised by its content, whatever the file is called."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.reading import delimited, html_tables, labelled
from engine.reading.grid import Source
from engine.reading.options import ReadOptions
from engine.reading.workbooks import loading as workbook


@dataclass(frozen=True)
class FileType:
    label: str
    suffixes: tuple[str, ...]  # with the dot; only for the filter of a file dialog
    recognises: Callable[[bytes], bool]
    load: Callable[[bytes, ReadOptions], Source]


# The first that recognises a file reads it, so text comes last.
FILE_TYPES = (
    FileType("OpenDocument spreadsheet", (".ods",), workbook.is_ods, workbook.load),
    FileType("Excel workbook", (".xlsx", ".xlsm", ".xlsb", ".xls"), workbook.is_excel, workbook.load),
    FileType("SPSS data", (".sav", ".zsav"), labelled.is_spss, labelled.load),
    FileType("Stata data", (".dta",), labelled.is_stata, labelled.load),
    FileType("HTML or XML table", (".html", ".htm", ".xml"), html_tables.is_markup, html_tables.load),
    FileType("Text table", (".csv", ".tsv", ".txt", ".tab", ".dat"), lambda _: True, delimited.load_text),
)


def file_type_of(data: bytes) -> FileType:
    return next(file_type for file_type in FILE_TYPES if file_type.recognises(data))
