"""What calamine does not tell about an xls workbook: error values, formats and hidden rows.

The file is a chain of sectors ([MS-CFB]) that holds a stream of records ([MS-XLS]).
"""

import struct
from collections.abc import Iterator

from engine.reading.grid import SheetDetails
from engine.reading.number_formats import telling_format

_WORKBOOK_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_BEGIN, _END, _SHEET, _FORMULA, _CONSTANT, _ROW = 0x809, 0x0A, 0x85, 0x06, 0x205, 0x208
_FORMAT, _STYLE, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS = 0x41E, 0xE0, 0x203, 0x27E, 0xBD
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_NO_SECTOR = 0xFFFFFFFA  # and above


def scan(data: bytes) -> dict[str, SheetDetails]:
    """Nothing for the formats before Excel 97. Whether a file is damaged is for calamine to say."""
    try:
        stream = _workbook_stream(data)
        book = list(_records(stream, 0))
        formats = _formats(book)
        return {
            _sheet_name(body): _scan_sheet(stream, int.from_bytes(body[:4], "little"), formats)
            for kind, body in book
            if kind == _SHEET
        }
    except (struct.error, IndexError, UnicodeError):
        return {}


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << min(data[30], 12)
    sectors = [data[start : start + size] for start in range(size, len(data), size)]
    first = next((at for at, sector in enumerate(sectors) if sector.startswith(_WORKBOOK_START)), None)
    if first is None:
        return b""
    table_sectors, more = _numbers(data[76:512]), _numbers(data[68:72])[0]
    while more < _NO_SECTOR and len(table_sectors) < len(sectors):
        *listed, more = _numbers(sectors[more])
        table_sectors += listed
    following = _numbers(b"".join(sectors[at] for at in table_sectors[: len(sectors)] if at < _NO_SECTOR))
    chain = [first]
    while following[chain[-1]] < _NO_SECTOR and len(chain) < len(sectors):
        chain.append(following[chain[-1]])
    return b"".join(sectors[at] for at in chain)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """As far as the end of the part that begins at `at`; a chart is a part within a part."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _sheet_name(body: bytes) -> str:
    return body[8:].decode("utf-16-le" if body[7] & 1 else "latin-1")[: body[6]]


def _formats(book: list[tuple[int, bytes]]) -> dict[int, str | None]:
    """By the number of the cell's style."""
    declared = {
        int.from_bytes(body[:2], "little"): body[5:].decode(
            "utf-16-le" if body[4] & 1 else "latin-1", "replace"
        )
        for kind, body in book
        if kind == _FORMAT
    }
    numbers = (int.from_bytes(body[2:4], "little") for kind, body in book if kind == _STYLE)
    return {style: telling_format(number, declared) for style, number in enumerate(numbers)}


def _scan_sheet(stream: bytes, start: int, formats: dict[int, str | None]) -> SheetDetails:
    details = SheetDetails()
    for kind, body in _records(stream, start):
        if kind in (_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA):
            row, first = struct.unpack_from("<HH", body)
            # Several numbers in one record take six bytes each, of which the style is the first two.
            for column, at in enumerate(range(4, len(body) - 2, 6) if kind == _SHORT_NUMBERS else [4], first):
                details.mark_format(row + 1, column, formats.get(int.from_bytes(body[at : at + 2], "little")))
        if kind == _ROW and body[12] & 0x20:
            details.hidden_rows.append(int.from_bytes(body[:2], "little") + 1)
        elif kind == _CONSTANT and body[7]:
            _lose(details, body, body[6])
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            _lose(details, body, body[8])
    return details


def _lose(details: SheetDetails, body: bytes, error: int) -> None:
    row, column = struct.unpack_from("<HH", body)
    details.lose(row + 1, column, ERRORS.get(error, "#ERROR!"))
