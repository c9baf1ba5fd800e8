"""`permrank rank`: from a data file or a project to a printed or saved result."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from engine.cli.failures import BAD_INPUT, exit_status
from engine.cli.loading import load
from engine.cli.options import rank_parser
from engine.cli.progress import interruption, progress_bar
from engine.cli.terminal import result_text
from engine.common.messages import InputError, Note
from engine.export.files import REPORTS, OutputType, ReportWriter, check_target, export, output_types
from engine.export.origin import Origin
from engine.export.record import result_json
from engine.planning.plan import Plan
from engine.planning.planner import make_plan
from engine.presentation.document import ReportOptions
from engine.presentation.warnings import for_command_line, split_notes
from engine.project import is_project, read_project, source_checksum_in
from engine.result import Result
from engine.table import DATA_CHANGES, Table

ReadLogo = Callable[[Path], bytes]


def run_rank(arguments: Sequence[str], write_report: ReportWriter, read_logo: ReadLogo) -> int:
    options = rank_parser().parse_args(arguments)
    return exit_status(lambda: _rank(options, write_report, read_logo))


def _rank(options: Namespace, write_report: ReportWriter, read_logo: ReadLogo) -> int:
    table, study, notes = load(options)
    origins = _origins(options, table)
    types = output_types(write_report, origins[-1], _report_options(options, read_logo))
    for name in options.out:
        if name != "-":
            check_target(Path(name), types, origins)
    if options.new_data and "-" in options.out:  # where no other warning is printed
        for note in notes:
            _say(f"permrank: {for_command_line(note)}")
    plan = make_plan(table, study)
    for note in (said := plan.warnings()):
        _say(f"permrank: Before the run: {for_command_line(note)}")
    result = _run(plan, options.threads)
    return _deliver(replace(result, notes=(*result.notes, *notes)), table, options.out, types, said)


def _origins(options: Namespace, table: Table) -> list[Origin]:
    """The files that were opened, and those that a project's data came from. The table's own is last."""
    origins = []
    for opened in map(Path, filter(None, [options.data, options.new_data])):
        origins.append(Origin(opened))
        if is_project(opened):
            source = read_project(opened).table.source if options.new_data else table.source
            origins.append(Origin(name=source, checksum=source_checksum_in(opened)))
    return origins


def _report_options(options: Namespace, read_logo: ReadLogo) -> ReportOptions:
    has_report = any(Path(name).suffix.lower() in REPORTS for name in options.out)
    if (options.logo or options.appendix) and not has_report:
        _say("permrank: --logo and --appendix change only a report. Add --out with a .pdf or .docx file.")
    logo = read_logo(Path(options.logo)) if options.logo else b""
    return ReportOptions(_conclusion(options), logo, options.appendix)


def _conclusion(options: Namespace) -> str:
    if options.conclusion is not None:
        return str(options.conclusion).strip()
    path = Path(options.data)
    saved = read_project(path).conclusion if options.out and is_project(path) else ""
    if saved and options.new_data:
        _say("permrank: The project's conclusion is about its own data, so it is left out. See --conclusion.")
        return ""
    return saved


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _run(plan: Plan, threads: int | None) -> Result:
    from engine.analysis import run_plan  # numba is slow to load, so refusals come first

    with interruption() as cancel, progress_bar() as progress:
        return run_plan(plan, threads=threads, progress=progress, cancel=cancel)


def _deliver(
    result: Result, table: Table, targets: list[str], types: dict[str, OutputType], said: list[Note]
) -> int:
    """One file that cannot be saved does not stop the others, and the ranking is then printed."""
    failed = False
    for name in dict.fromkeys(targets):
        try:
            if name == "-":
                sys.stdout.write(result_json(result).decode())
            else:
                export(Path(name), types, result, table)
        except InputError as error:
            _say(f"permrank: {error}")
            failed = True
    if not targets or (failed and "-" not in targets):
        print(result_text(result))
    elif "-" not in targets:
        for note in split_notes([each for each in result.notes if each not in said])[0]:
            _say(f"permrank: {for_command_line(note)}")
        for note in result.notes:
            if note.code in DATA_CHANGES:
                _say(f"permrank: {DATA_CHANGES[note.code]}: {note.text}")
    return BAD_INPUT if failed else 0
