"""The project file: data, design, settings and result in one zip of JSON. See docs/project-file.md."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.common.about import NAME, VERSION
from engine.common.limits import check_bytes
from engine.common.messages import InputError
from engine.export.format_1 import migrated_result, migrated_study
from engine.export.record import result_from_record, stored_record
from engine.planning.units import build_units
from engine.result import Result
from engine.study import Study
from engine.table import Table

FORMAT = 2
SUFFIX = ".permrank"
_HEAD, _DATA, _RESULT = "project.json", "data.json", "result.json"
_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    RuntimeError,
)


@dataclass(frozen=True, eq=False)
class Project:
    table: Table
    study: Study | None = None
    result: Result | None = None  # of exactly this table and study


def project_bytes(project: Project) -> bytes:
    study = project.study.to_record() if project.study else None
    parts = {
        _HEAD: {"program": NAME, "format": FORMAT, "version": VERSION, "study": study},
        _DATA: project.table.to_record(),
        _RESULT: stored_record(project.result) if project.result else None,
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, part in parts.items():
            archive.writestr(name, json.dumps(part, allow_nan=False))
    return buffer.getvalue()


def is_project(path: Path) -> bool:
    """By its name or, if it was renamed, by its first entry."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            start = file.read(30 + len(_HEAD))
    except (OSError, ValueError):
        return False
    return start.startswith(b"PK") and start.endswith(_HEAD.encode())


def read_project(path: Path) -> Project:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f'There is no file "{path}". Check its name and folder.') from None
    except OSError as error:
        raise InputError(f'"{path}" cannot be opened ({error.strerror}).') from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_bytes(sum(entry.file_size for entry in archive.infolist()))
            head = json.loads(archive.read(_HEAD))
            _check_format(head, path)
            return _project(head, json.loads(archive.read(_DATA)), json.loads(archive.read(_RESULT)))
    except (*_FAULTS, OSError) as error:
        raise InputError(
            f'"{path.name}" is damaged, or is not a {NAME} project. Open a backup of it, or start again from '
            "the data file."
        ) from error


def _check_format(head: dict[str, Any], path: Path) -> None:
    if head["format"] > FORMAT:
        raise InputError(
            f'"{path.name}" was saved by a newer version of {NAME} (file format {head["format"]}). This '
            f"version, {VERSION}, reads up to format {FORMAT}. Install the newer version to open it."
        )
    if head["format"] not in range(1, FORMAT + 1):
        raise ValueError("no such format")


def _project(head: dict[str, Any], data: object, saved: dict[str, Any] | None) -> Project:
    table = Table.from_record(data)
    study = Study.from_record(head["study"]) if head["study"] else None
    is_format_1 = head["format"] == 1
    study = migrated_study(study) if study and is_format_1 else study
    if not study or not saved:
        return Project(table, study)
    # A result that was first stored in format 1 also counted the rows without any value.
    units = build_units(study, table, keep_empty_rows=is_format_1)
    if units.checksum() != saved["data_checksum"]:
        units = build_units(study, table, keep_empty_rows=True)
    if units.checksum() != saved["data_checksum"]:
        raise ValueError("the result belongs to other data")
    saved = migrated_result(saved, study, units) if is_format_1 else saved
    return Project(table, study, result_from_record(saved, study, units))
