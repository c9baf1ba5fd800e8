"""The project file: data, design, settings and result in one zip of JSON. See docs/project-file.md."""

import contextlib
import hashlib
import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NoReturn

from engine.common.about import NAME, VERSION
from engine.common.messages import InputError
from engine.export.archive import ZIP_FAULTS, archive_bytes, json_bytes, whole_entries
from engine.export.format_1 import migrated_result, migrated_study
from engine.export.project_checks import Fault, check_result, check_study, check_table
from engine.export.record import result_from_record, stored_record
from engine.planning.units import build_units
from engine.result import Result
from engine.study import Study
from engine.table import Table

FORMAT = 2
SUFFIX = ".permrank"
_HEAD, _DATA, _RESULT = "project.json", "data.json", "result.json"
_JSON_FAULTS = (KeyError, TypeError, ValueError, RecursionError)


@dataclass(frozen=True, eq=False)
class Project:
    table: Table
    study: Study | None = None
    result: Result | None = None  # of exactly this table and study
    source_checksum: str = ""  # of the file that the data came from


class DamagedProject(InputError):
    """`part` is "data", "design" or "result". `rest` holds the parts before it, which are whole."""

    def __init__(self, name: str, part: str, detail: str, rest: Project | None) -> None:
        self.part, self.rest = part, rest
        self.summary = f'"{name}" is damaged: its {part} cannot be read{detail}.'
        remedy = "Open a backup of it, or start again from the data file."
        if rest:
            whole = "data and design" if rest.study else "data"
            remedy = f"Its {whole} are whole: open it in the window to go on with them."
        super().__init__(f"{self.summary} {remedy}")


def project_bytes(project: Project) -> bytes:
    study = project.study.to_record() if project.study else None
    result = stored_record(project.result) if project.result else None
    head = {"program": NAME, "format": FORMAT, "version": VERSION, "study": study}
    checksums = {"source_checksum": project.source_checksum, "checksum": _checksum(study, result)}
    return archive_bytes({_HEAD: head | checksums, _DATA: project.table.to_record(), _RESULT: result})


def source_checksum_in(path: Path) -> str:
    """Without reading the rest of the project."""
    with contextlib.suppress(*_JSON_FAULTS, *ZIP_FAULTS), zipfile.ZipFile(path) as archive:
        return str(json.loads(archive.read(_HEAD))["source_checksum"])
    return ""


def _checksum(study: object, result: object) -> str:
    return hashlib.sha256(json_bytes(study) + json_bytes(result)).hexdigest()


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
    except (FileNotFoundError, ValueError):
        raise InputError(f'There is no file "{path}". Check its name and folder.') from None
    except OSError as error:
        raise InputError(f'"{path}" cannot be opened ({error.strerror}).') from None
    return project_from_bytes(content, path.name)


def project_from_bytes(content: bytes, name: str) -> Project:
    """A design and a result that match their checksum need no closer look."""
    entries = whole_entries(content)
    if not entries.keys() & {_HEAD, _DATA}:
        raise InputError(
            f'"{name}" is damaged, or is not a {NAME} project. Open a backup of it, or start again from '
            "the data file."
        )
    head: dict[str, Any] = {}
    with contextlib.suppress(*_JSON_FAULTS):
        head = {**_parsed(entries[_HEAD])}
    if isinstance(head.get("format"), int) and head["format"] > FORMAT:
        raise InputError(
            f'"{name}" was saved by a newer version of {NAME} (file format {head["format"]}). This '
            f"version, {VERSION}, reads up to format {FORMAT}. Install the newer version to open it."
        )
    with _reading(name, "data", None):
        table = Table.from_record(_parsed(entries[_DATA]))
        check_table(table)
    project = Project(table, source_checksum=str(head.get("source_checksum", "")))
    saved, is_as_saved = None, False
    with contextlib.suppress(*_JSON_FAULTS):
        saved = _parsed(entries[_RESULT])
        is_as_saved = head["checksum"] == _checksum(head["study"], saved)
    with _reading(name, "design", project):
        study = _study(head)
        if study and not is_as_saved:
            check_study(study, table)
    project = replace(project, study=study)
    with _reading(name, "result", project):
        if saved is None and _parsed(entries[_RESULT]) is None:
            return project
        if "checksum" in head and not is_as_saved:
            raise Fault("it or its design was changed after it was saved")
        result = _result(saved, project, head["format"] == 1)
        if not is_as_saved:
            check_result(result)
    return replace(project, result=result)


@contextlib.contextmanager
def _reading(name: str, part: str, rest: Project | None) -> Iterator[None]:
    """A part is rebuilt by the code that uses it, so damage can show as any error."""
    try:
        yield
    except (MemoryError, ImportError):
        raise
    except Exception as error:
        raise DamagedProject(name, part, f" ({error})" * isinstance(error, Fault), rest) from error


def _parsed(entry: bytes) -> Any:
    def refuse(word: str) -> NoReturn:
        raise Fault(f"{word} is not a number")

    return json.loads(entry, parse_constant=refuse)


def _study(head: dict[str, Any]) -> Study | None:
    if head["format"] not in range(1, FORMAT + 1):
        raise Fault('"format" is not valid')
    if head["study"] is None:
        return None
    study = Study.from_record(head["study"])
    return migrated_study(study) if head["format"] == 1 else study


def _result(saved: Any, project: Project, is_format_1: bool) -> Result:
    table, study = project.table, project.study
    assert study is not None
    # A result that was first stored in format 1 also counted the rows without any value.
    units = build_units(study, table, keep_empty_rows=is_format_1)
    if units.checksum() != saved["data_checksum"]:
        units = build_units(study, table, keep_empty_rows=True)
    if units.checksum() != saved["data_checksum"]:
        raise Fault("it belongs to other data")
    return result_from_record(migrated_result(saved, study, units) if is_format_1 else saved, study, units)
