"""Takes the set-up from an earlier project."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from engine.common.messages import InputError
from engine.export.project import SUFFIX, read_project
from engine.planning.carry_over import CarriedOver, carry_over, declared_gaps
from engine.reading import ReadOptions, options_like, read_table
from engine.reading.options import LAYOUT_OPTIONS
from engine.table import Table
from gui.state import preferences

DataFile = tuple[Path, ReadOptions]  # where an unedited table came from, and how it was read


def ask_for_project(parent: QWidget, picked: Callable[[Path], None]) -> None:
    folder = str(preferences.folder("open"))
    name, _ = QFileDialog.getOpenFileName(
        parent, "Use the set-up of an earlier project", folder, f"PermRank project (*{SUFFIX})"
    )
    if name:
        picked(Path(name))


def earlier_setup(path: Path, table: Table, file: DataFile | None) -> CarriedOver:
    """The file is read again where the earlier one had another layout, or spellings of gaps of its own."""
    project = read_project(path)
    if not project.study:
        raise InputError(f'"{path.name}" holds only data, and no set-up. Choose a project that was ranked.')
    gaps = declared_gaps(project.table)
    if file and (gaps or project.table.is_reshaped):
        source, options = file
        options = replace(options, gap_texts=(*options.gap_texts, *gaps))
        if project.table.is_reshaped:
            like = options_like(project.table)
            options = replace(options, **{name: getattr(like, name) for name in LAYOUT_OPTIONS})
        with suppress(InputError):  # the table as it is then shows what does not match
            table = read_table(source, options)
    carried = carry_over(project.study, project.table, table)
    if not carried.study.group and not carried.study.responses:
        raise InputError(f'"{path.name}" has neither its groups nor any response in common with this table.')
    return carried
