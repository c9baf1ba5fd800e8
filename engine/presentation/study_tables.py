"""The tables that describe the study and its data, as opposed to its tests."""

from collections.abc import Sequence

from engine.common.about import NAME
from engine.common.messages import listing
from engine.methods.adjustments import ADJUSTMENTS
from engine.methods.combiners import COMBINERS
from engine.methods.rules import RULES
from engine.methods.statistics import statistic_label
from engine.methods.strategies import STRATEGIES
from engine.planning.measures import Measure
from engine.planning.units import Units
from engine.presentation.descriptives import summarise
from engine.presentation.sentences import WARNING_TITLES, headline, split_notes
from engine.presentation.tables import COUNT, NUMBER, TEXT, Cell, P, ResultTable, number_text
from engine.result import Ranking, Result


def summary_table(units: Units, ranking: Ranking, measures: Sequence[Measure]) -> ResultTable:
    groups, has_times = ranking.ranked_names, any(measure.times for measure in measures)
    rows: list[Sequence[Cell]] = []
    for measure in measures:
        figures = [each.tolist() for each in summarise(units, measure, groups)]
        for at, time in enumerate(measure.times or [""]):
            names: list[Cell] = [measure.name, time] if has_times else [measure.name]
            rows += [
                [*names, group, *(each[at][place] for each in figures)] for place, group in enumerate(groups)
            ]
    columns = [("Response", TEXT), *[("Time", TEXT)] * has_times, ("Group", TEXT), ("Values", COUNT)]
    return ResultTable([*columns, ("Mean", NUMBER), ("SD", NUMBER), ("Median", NUMBER)], rows)


def means_table(units: Units, ranking: Ranking, measures: Sequence[Measure]) -> ResultTable:
    """A column for each response; for a curve, its last time."""
    groups, headers, columns = ranking.ranked_names, [units.group.name], []
    for measure in measures:
        n, means, sds, _ = (each[-1].tolist() for each in summarise(units, measure, groups))
        headers.append(f"{measure.name} at {measure.times[-1]}" if measure.times else measure.name)
        columns.append([_mean_text(*each) for each in zip(n, means, sds, strict=True)])
    return ResultTable([(header, TEXT) for header in headers], list(zip(groups, *columns, strict=True)))


def _mean_text(n: int, mean: float, sd: float) -> str:
    if n < 2:
        return f"{number_text(mean)} ({n})"
    spread = number_text(sd, 2)
    shown = number_text(mean) if not sd or "e" in spread else f"{mean:.{len(spread.partition('.')[2])}f}"
    return f"{shown} ± {spread} ({n:,})"


def responses_table(units: Units, merged: bool = False) -> ResultTable:
    """With `merged`, responses that have the same settings share a row."""
    alike: dict[tuple[Cell, ...], list[str]] = {}
    for each in units.measures:
        aspects = [
            *map(statistic_label, each.spec.statistics),
            *["gaps are worse"] * each.spec.missing_is_worse,
        ]
        wish = each.wish + (f" ({' < '.join(each.levels)})" if each.levels else "")
        key = (
            "" if merged else each.name,
            wish,
            "; ".join(aspects),
            each.spec.weight,
            each.spec.domain,
        )
        alike.setdefault(key, []).append(each.name)
    headers = ["Response", "Direction", "Statistic", "Weight", *["Domain"] * bool(units.domains)]
    rows: list[Sequence[Cell]] = [
        [listing(names, 20), *key[1 : len(headers)]] for key, names in alike.items()
    ]
    return ResultTable([(header, TEXT) for header in headers], rows)


def settings_table(result: Result, source: str = "") -> ResultTable:
    study, settings = result.study, result.settings
    weights = (f"{name}: {study.domain_weights.get(name, 1):g}" for name in result.units.domains)
    rows: list[Sequence[Cell]] = [
        ("Data file", source),
        ("Groups", study.group),
        ("Blocks", ", ".join(study.blocks)),
        ("Stratum", study.stratum),
        ("Subject", study.subject),
        ("Time", study.time),
        ("Covariates", ", ".join(study.covariates)),
        ("Domains and weights", "; ".join(weights)),
        ("Strategy", f"{STRATEGIES[settings.strategy].label}. {result.reason}"),
        ("Combining function", COMBINERS[settings.combine].label),
        ("Adjustment", ADJUSTMENTS[settings.adjust].label),
        ("Ranking rule", RULES[settings.rule].label),
        ("Significance level (α)", settings.alpha),
        ("Sides", settings.sides),
        ("Permutations", settings.permutations or 0),
        ("Pairwise p-values", "Exact" if result.is_exact else "Estimated from random permutations"),
        ("Seed", str(settings.seed)),
        ("Program", f"{NAME} {result.version}"),
        ("Data checksum (SHA-256)", result.units.checksum()),
    ]
    return ResultTable([("Setting", TEXT), ("Value", TEXT)], [row for row in rows if row[1] != ""])


def verdicts_table(result: Result, kind: str, parts: dict[str, Ranking]) -> ResultTable:
    """A line for each domain or stratum."""
    rows: list[Sequence[Cell]] = []
    for name, ranking in parts.items():
        warnings = dict.fromkeys(WARNING_TITLES[note.code] for note in split_notes(ranking.notes)[0])
        rows.append([name, headline(ranking, result.study), "; ".join(warnings), ranking.global_p])
    return ResultTable([(kind, TEXT), ("Conclusion", TEXT), ("Warnings", TEXT), ("Global p", P)], rows)
