"""From the options to a table and a study, of a data file or of a project."""

from argparse import Namespace
from pathlib import Path

from engine.cli.reading_options import has_reading_options, table_from, with_declared_types
from engine.cli.study_options import DESIGN_OPTIONS, study_from, with_additions
from engine.common.messages import InputError, Note
from engine.export.project import is_project, read_project
from engine.study import Study
from engine.table import Table


def load(options: Namespace) -> tuple[Table, Study, list[Note]]:
    path, saved = Path(options.data), None
    if is_project(path):
        if has_reading_options(options):
            raise InputError(
                "A project's data are already read, so options such as --sheet do not apply to it."
            )
        project = read_project(path)
        table, saved = project.table, project.study
    else:
        table = table_from(path, options)
    table = with_declared_types(table, options)
    notes: list[Note] = []
    if saved and not options.group:
        if given := [name for name in DESIGN_OPTIONS if getattr(options, name)]:
            raise InputError(
                f"--{given[0].replace('_', '-')} would change the project's design. Give --group and the "
                "whole design to replace it, or change only settings such as --seed."
            )
        study = saved
    else:
        study, notes = study_from(table, options)
    return table, with_additions(study, table, options), notes
