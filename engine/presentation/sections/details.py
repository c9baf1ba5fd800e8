"""What stands behind the answer: the whole ranking, the notes, the parts, and the classic charts."""

from collections.abc import Sequence

import numpy as np

from engine.methods.combiners import COMBINERS
from engine.presentation.differences import control_remark
from engine.presentation.document import Block, Caution, Paragraph, Plot, Section, Series, sentences
from engine.presentation.naming import (
    control_place,
    has_chances,
    has_score,
    leading,
    leading_remark,
    name_of,
    shades_of,
)
from engine.presentation.rich_table import Axis, Column, RichTable, Spans
from engine.presentation.sections.answer import headline_of
from engine.presentation.sections.means import MOST_LETTERED
from engine.presentation.sections.no_worse import asks_no_worse, chosen
from engine.presentation.sections.scorecard import chance_column, name_columns, score_format
from engine.presentation.tables import COUNT, TEXT, Cell, P, cell_text, range_text
from engine.presentation.warnings import WARNING_TITLES, notes_of, split_notes
from engine.result import Ranking, Result


def notes_section(result: Result, ranking: Ranking) -> Section:
    warnings, remarks = split_notes(notes_of(result, ranking))
    blocks: list[Block] = [Caution(note, WARNING_TITLES[note.code], note.text) for note in warnings]
    blocks += [Paragraph(note.text, is_small=True, note=note) for note in remarks]
    return Section("notes", "Warnings and notes" if warnings else "Notes", blocks)


def has_ranking_letters(ranking: Ranking) -> bool:
    """Past about 20 groups, only if they stay short. Past one alphabet nobody can read them."""
    is_short = len(ranking.order) <= MOST_LETTERED or max(map(len, ranking.letters)) <= 4
    is_legible = all(letters.isascii() and letters.islower() for letters in ranking.letters)
    return is_short and is_legible and not ranking.sets.any()


def ranking_table(result: Result, ranking: Ranking, most: int | None = None) -> RichTable:
    names, kind, score = (
        name_columns(result, ranking, has_rank=True),
        score_format(ranking),
        ranking.estimates.score,
    )
    ranges = [range_text(*span) for span in ranking.rank_range.tolist()]
    columns, caption = (
        [Column("Rank range", COUNT, ranges)],
        "The rank range is the best and worst place that the wins and losses leave open.",
    )
    if has_ranking_letters(ranking):
        columns.append(Column("Letters", TEXT, ranking.letters))
        caption += " Of two groups that share a letter, neither wins, allowing for all pairs."
    columns += [
        Column("Wins", COUNT, ranking.wins),
        Column("Losses", COUNT, ranking.losses),
        Column("Results", COUNT, ranking.n),
    ]
    if has_score(ranking):
        columns += [
            Column("Score", kind, score.mean),
            Column("Standard error", kind.lstrip("+"), score.se),
            Column("Expected score", kind, ranking.chances.expected_score),
        ]
        caption += " The expected score allows for luck, the more so the less a group was tested."
    if has_chances(ranking) and not asks_no_worse(result, ranking):
        columns.append(chance_column(ranking))
    if not result.is_joint:
        columns.append(Column("Score p", P, ranking.score_p))
        caption += " The score p is one-sided, and asks whether a group is better than the others."
    rows = leading(ranking, most)
    return RichTable(
        "ranking",
        "Ranks, wins and losses",
        [*names, *columns],
        rows,
        sentences(caption, control_remark(ranking), leading_remark(ranking, len(rows))),
        names=len(names),
        strong=frozenset(chosen(result, ranking)),
        pinned=control_place(ranking),
    )


def tests_table(ranking: Ranking) -> RichTable:
    """Each response's part in the score and its global test; under a curve, those of its times."""
    rows: list[Sequence[Cell]] = []
    for name, each in ranking.estimates.scored.items():
        test = ranking.responses[name]
        rows.append((name, each.measure.wish, each.share, test.global_p, test.global_adjusted))
        rows += [
            (f"{name} at {time}", "", "", test.global_p, test.global_adjusted)
            for time, test in ranking.times.get(name, {}).items()
        ]
    heads = (
        ("Response", TEXT),
        ("Direction", TEXT),
        ("Share of the score", ".1%"),
        ("Global p", P),
        ("Adjusted for all responses", P),
    )
    columns = [Column(*head, cells) for head, cells in zip(heads, zip(*rows, strict=True), strict=True)]
    caption = "A global p asks whether any groups differ. It decides nothing about a given pair."
    return RichTable("tests", "Global tests", columns, range(len(rows)), caption)


def parts_section(result: Result, id: str, most: int | None = None) -> Section:
    """The rankings of the "domains" or of the "strata": in short, and side by side."""
    kind, parts = ("domain", result.domains) if id == "domains" else (result.study.stratum, result.strata)
    shown = dict(list(parts.items())[:most])
    columns = [
        Column(kind[0].upper() + kind[1:], TEXT, list(shown)),
        Column("Answer", TEXT, [headline_of(result, part).headline for part in shown.values()]),
    ]
    titles = ((WARNING_TITLES[note.code] for note in split_notes(part.notes)[0]) for part in shown.values())
    if any(warnings := ["; ".join(dict.fromkeys(each)) for each in titles]):
        columns.append(Column("Warnings", TEXT, warnings))
    fewer = f"These are the first {len(shown):,} of {len(parts):,}." if len(shown) < len(parts) else ""
    in_short = RichTable(id, f"Each {kind} by itself", columns, range(len(shown)), fewer)
    title = "Domains" if id == "domains" else f"Each {kind}"
    return Section(id, title, [in_short, _side_by_side(result, id, kind, shown, most)])


def _side_by_side(
    result: Result, id: str, kind: str, parts: dict[str, Ranking], most: int | None
) -> RichTable:
    """Ranks; or scores, where no group wins anywhere and every rank would be 1."""
    overall, has_wins = result.overall, any(part.beats.any() for part in parts.values())
    names, columns = name_columns(result, overall, has_rank=True), []
    for name, part in parts.items():
        place = {group: at for at, group in enumerate(part.order)}
        places = np.array([place.get(group, -1) for group in overall.order])
        values = np.where(places < 0, np.nan, (part.rank if has_wins else part.score)[places])
        shades = (part.wins - part.losses) / (len(part.order) - 1) if has_wins else shades_of(part.score)
        shades = np.where(places < 0, 0.0, shades[places])
        columns.append(Column(name, ".0f" if has_wins else "+.2f", values, shades=shades, link=(id, name)))
    rows = leading(overall, most)
    return RichTable(
        f"{id}-ranks",
        f"{'Rank' if has_wins else 'Score'} in each {kind}",
        [*names, *columns],
        rows,
        leading_remark(overall, len(rows)),
        "Blue is better there, and orange worse.",
        len(names),
        pinned=control_place(overall),
    )


def has_strata_section(result: Result) -> bool:
    """The table of sites says it better, unless some site has wins of its own."""
    across = result.overall.estimates.across
    if across and result.study.stratum in across.columns:
        return any(part.beats.any() for part in result.strata.values())
    return bool(result.strata)


def underlining_table(result: Result, ranking: Ranking) -> RichTable:
    """The classic procedure's chart: Tukey's lines beside each group's rank and rank range."""
    within_sets = ([at for at in line if ranking.sets[at] == ranking.sets[line[0]]] for line in ranking.lines)
    names, places = name_columns(result, ranking), np.arange(len(ranking.order))
    best, worst = ranking.rank_range.T.astype(float)
    spans = Spans(
        ranking.rank.astype(float),
        best,
        worst,
        1 * np.isin(places, ranking.shortlist),
        Axis(ticks=[(at + 1, str(at + 1)) for at in places.tolist()]),
    )
    columns = [Column("Rank and its range", COUNT, ranking.rank, spans=spans)]
    for line in (line for line in within_sets if len(line) > 1):
        cells = ["○" if at == line[0] else "●" if at in line else "" for at in places.tolist()]
        columns.append(Column("", TEXT, cells, shades=0.5 * np.isin(places, line)))
    caption = "Each narrow column joins the group at its ring to the later groups that it does not beat."
    return RichTable(
        "underlining", "Tukey’s underlining", [*names, *columns], ranking.by_rank, caption, names=len(names)
    )


def rounds_plot(result: Result, ranking: Ranking, one: int, other: int) -> Plot:
    """Of the iterated combination. A pair with one test to combine has one round."""
    trace = ranking.traces.get((ranking.order[one], ranking.order[other]))
    p = np.array(trace or [[ranking.pairwise_p[one, other]] * 3])
    rounds, series = np.arange(1.0, len(p) + 1), []
    for at, name in enumerate(COMBINERS["iterated"].iterates):
        tips = [f"{COMBINERS[name].label}: {cell_text(each, P)}" for each in p[:, at].tolist()]
        series.append(Series(rounds, p[:, at], COMBINERS[name].label, tips=tips))
    return Plot(
        "rounds",
        f"Is {name_of(result, ranking, one)} better than {name_of(result, ranking, other)}?",
        Axis("Round", ticks=[(each, f"{each:.0f}") for each in rounds.tolist()]),
        Axis("Raw p", is_log=True),
        series,
        "The raw p by each function. The rounds stop when the three agree, or after 20.",
    )
