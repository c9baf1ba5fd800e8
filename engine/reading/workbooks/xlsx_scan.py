"""What calamine does not tell about an xlsx workbook: error values, unsaved results, hidden rows, size."""

import html
import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from engine.common.limits import MAX_BYTES, MAX_CELLS, is_too_large
from engine.reading.grid import SheetDetails
from engine.reading.options import column_index

_PIECE = 4_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>(?!</)')
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_PLACE = re.compile(rb'\br="([A-Z]+)([0-9]+)"')
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)")
_MAY_BE_LOST = re.compile(rb't="e"|f>\s*<(?!(?:\w+:)?v>[^<])')
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+[0-9]+:([A-Z]+)([0-9]+)"')
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_SHARED_CELL = re.compile(rb't="s"[^>]*>\s*<(?:\w+:)?v>([0-9]+)')
_LONG_TEXT = 100
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row ([^>]*\bhidden="(?:1|true)"[^>]*)')


def scan(archive: ZipFile) -> dict[str, SheetDetails]:
    long_texts = _long_texts(archive)
    return {name: _scan_sheet(archive, member, long_texts) for name, member in _members(archive).items()}


def _long_texts(archive: ZipFile) -> dict[bytes, int]:
    """Their lengths, by number. The file holds such a text once, but calamine copies it into each cell."""
    if "xl/sharedStrings.xml" not in archive.namelist():
        return {}
    texts = re.split(rb"<(?:\w+:)?si\b", archive.read("xl/sharedStrings.xml"))[1:]
    return {b"%d" % number: len(text) for number, text in enumerate(texts) if len(text) > _LONG_TEXT}


def _members(archive: ZipFile) -> dict[str, str]:
    """The file of each sheet; none in a binary workbook."""
    names = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    members = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        member = posixpath.normpath(targets.get(link, "")).lstrip("/")
        if member in names:
            members[sheet.get("name", "")] = member
    return members


def _scan_sheet(archive: ZipFile, member: str, long_texts: dict[bytes, int]) -> SheetDetails:
    details = SheetDetails()
    letters: set[bytes] = set()
    for piece in _whole_rows(archive, member):
        if places := _FILLED_CELL.findall(piece):
            letters.update(letter for letter, _ in places)
            details.height = max(details.height, int(places[-1][1]))
            details.width = 1 + max(column_index(letter.decode()) for letter in letters)
            _look_ahead(piece, len(places) * archive.getinfo(member).file_size // len(piece), details)
        else:  # a cell need not say where it is
            widths = [len(_CELL_END.findall(row)) for row in _ROW_END.split(piece)]
            details.height += sum(map(bool, widths))
            details.width = max(details.width, *widths)
        if long_texts:
            details.text_bytes += sum(long_texts.get(number, 0) for number in _SHARED_CELL.findall(piece))
        if is_too_large(details.height, details.width) or details.text_bytes > MAX_BYTES:
            break
        if b"hidden=" in piece:
            numbers = (re.search(rb'\br="([0-9]+)"', row) for row in _HIDDEN_ROW.findall(piece))
            details.hidden_rows += [int(number[1]) for number in numbers if number]
        if _MAY_BE_LOST.search(piece):
            _find_lost_cells(piece, details)
    return details


def _look_ahead(piece: bytes, likely_cells: int, details: SheetDetails) -> None:
    """The declared size also counts cells that are merely formatted. Believe it if the file is that full."""
    declared = _DIMENSION.search(piece, 0, 5_000)
    if declared and likely_cells > MAX_CELLS:
        height, width = int(declared[2]), column_index(declared[1].decode()) + 1
        if width == details.width:
            details.height = height


def _whole_rows(archive: ZipFile, member: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(member) as stream:
        while piece := stream.read(_PIECE):
            rows, end, rest = (rest + piece).rpartition(b"row>")
            yield rows + end
            rest = rest[-8 * _PIECE :]  # no real row is longer
    yield rest


def _find_lost_cells(piece: bytes, details: SheetDetails) -> None:
    for attributes, content in _CELL.findall(piece):
        value, formula = _VALUE.search(content), _FORMULA.search(content)
        if value and b't="e"' in attributes:
            text = value[1]
        elif formula and not value and b'tr"' not in attributes:  # t="str" may rightly be empty
            text = b"=" + formula[1]
        else:
            continue
        if place := _PLACE.search(attributes):
            details.lose(int(place[2]), column_index(place[1].decode()), html.unescape(text.decode()))
