"""The result in sentences, written once for the window, the report and the workbook."""

from collections import Counter

import numpy as np

from engine.common.about import CITATION, NAME
from engine.common.messages import Note, counted, listing, named, p_text
from engine.methods.adjustments import ADJUSTMENTS, significant
from engine.methods.combiners import COMBINERS
from engine.methods.rules import RULES
from engine.methods.statistics import statistic_label
from engine.methods.strategies import STRATEGIES
from engine.planning.units import Units
from engine.ranking.causes import leads
from engine.result import Ranking, Result
from engine.study import Study

# Notes that bear on how far the ranking can be trusted, gravest first. The rest describe the data.
WARNING_TITLES = {
    "unreachable": "Too little to go on",
    "not-compared": "Not compared",
    "outlier": "Possible typing error",
    "extreme-values": "Extreme values",
    "gap-code": "Possible code for a gap",
    "summary-as-data": "Possible row of totals",
    "labels-alike": "Similar names",
    "conflict": "Ranks and wins conflict",
    "unequal-spread": "Unequal spread",
    "trade-off": "Trade-off",
    "borderline": "Borderline",
    "global-disagrees": "The global test disagrees",
    "floor": "Evidence was capped",
    "no-values": "Values are lacking",
    "subject-as-block": "Subjects as blocks",
    "subject-in-strata": "Subjects in several strata",
}

HOW_TO_READ = (
    "Groups that share a letter do not differ significantly, even where their ranks differ. The rank range "
    "gives the best and worst place that a group could hold, going by its significant wins and losses."
)
ABOUT_DRIVERS = (
    "Clearest first. “Pairs explained” counts the differing pairs that a response separates by itself. The "
    "global p asks whether any groups differ on it, and is adjusted across the responses."
)
ABOUT_P_VALUES = (
    "A pair’s adjusted p allows for the number of pairs and, with two sides, is doubled. A single response’s "
    "p-values are one-sided, and its adjusted p allows for the number of responses; with two sides, the "
    "response is named as a cause when twice that p is at most α."
)


def split_notes(notes: tuple[Note, ...]) -> tuple[list[Note], list[Note]]:
    """The warnings, and the other notes."""
    warnings = [note for code in WARNING_TITLES for note in notes if note.code == code]
    return warnings, [note for note in notes if note.code not in WARNING_TITLES]


def titled(warning: Note) -> str:
    return f"{WARNING_TITLES[warning.code]}: {warning.text}"


def title_of(result: Result) -> str:
    return result.study.title or f"Ranking of {result.study.group}"


def headline(ranking: Ranking, study: Study) -> str:
    if not ranking.beats.any():
        if ranking.is_unreachable:
            return "This analysis cannot tell the groups apart."
        return "No group is significantly better than another."
    first = np.flatnonzero(ranking.rank == 1)
    names = named((ranking.order[at] for at in first), 4)
    # A bare number would read as a rank.
    if all(len(name) <= 2 or name.replace(".", "").isdigit() for name in ranking.order):
        names = f"{study.group.capitalize() if study.group.islower() else study.group} {names}"
    if len(first) == len(ranking.order):
        return "The groups differ, but none ranks above the others."
    if len(first) > 1:
        return f"{names} share first place."
    if len(rivals := np.flatnonzero(ranking.trade_offs[first[0]])):
        others = _names(ranking, rivals)
        return f"There is no clear winner: {names} ranks first, but trades off against {others}."
    if ranking.wins[first[0]] == len(ranking.order) - 1:
        is_mixed = any(
            leads(ranking, other, first[0], study.settings.sides) for other in range(len(ranking.order))
        )
        return f"{names} is best overall, but not on every response." if is_mixed else f"{names} is best."
    return f"{names} ranks first, but is not clearly better than every other group."


def conclusion(ranking: Ranking, sides: int) -> list[str]:
    """The sentences that follow the headline. Only a win is called a difference."""
    if not ranking.beats.any():
        groups = "Both groups" if len(ranking.order) == 2 else f"All {len(ranking.order)} groups"
        return [f"{groups} share rank 1. That does not show that they are equal.", _global_sentence(ranking)]
    first = np.flatnonzero(ranking.rank == 1)
    sentences = [*_standing(ranking, first), *_reasons(ranking, first, sides), *_defeats(ranking, first)]
    last = np.flatnonzero(ranking.rank == ranking.rank.max())
    if ranking.rank.max() > 1 and len(ranking.order) > 2:
        place = "ranks last" if len(last) == 1 else "share the last place"
        losers = f"{_names(ranking, last)} {place}"
        above = (ranking.beats & ~ranking.trade_offs)[:, last].all(axis=1).sum()
        sentences.append(
            f"{losers}, significantly below {counted(above, 'other group')}." if above else f"{losers}."
        )
    return [*sentences, _global_sentence(ranking)]


def verdict(ranking: Ranking, result: Result) -> str:
    """The headline and the conclusion, as one paragraph."""
    return " ".join([headline(ranking, result.study), *conclusion(ranking, result.settings.sides)])


def _names(ranking: Ranking, places: np.ndarray) -> str:
    return named((ranking.order[at] for at in ranking.by_rank if at in places), 5)


def _standing(ranking: Ranking, first: np.ndarray) -> list[str]:
    subject = "It" if len(first) == 1 else "Each of them"
    others = np.setdiff1d(np.arange(len(ranking.order)), first)
    beaten = others[(ranking.beats & ~ranking.trade_offs)[np.ix_(first, others)].all(axis=0)]
    rivals = others[(ranking.trade_offs | ranking.trade_offs.T)[np.ix_(first, others)].any(axis=0)]
    alike = others[~(ranking.beats | ranking.beats.T)[np.ix_(first, others)].any(axis=0)]
    sentences = []
    if len(first) > 1 and not ranking.beats[np.ix_(first, first)].any():
        sentences.append("They do not differ significantly from each other.")
    if len(beaten):
        whom = (
            f"all {len(others)} other groups" if len(beaten) == len(others) > 2 else _names(ranking, beaten)
        )
        sentences.append(f"{subject} is significantly better than {whom}.")
    if len(rivals):
        sentences.append(
            f"Against {_names(ranking, rivals)} the evidence runs about equally both ways, on different "
            "responses."
        )
    if len(alike):
        sentences.append(
            f"{'It' if len(first) == 1 else 'They'} cannot be told apart from {_names(ranking, alike)}."
        )
    return sentences


def _defeats(ranking: Ranking, first: np.ndarray) -> list[str]:
    beats = ranking.beats & ~ranking.trade_offs
    above = np.flatnonzero(beats[:, first].any(axis=1))
    sentences = []
    for winner in above[:2].tolist():
        losers = first[beats[winner, first]]
        sentences.append(
            f"However, “{ranking.order[winner]}” is significantly better than {_names(ranking, losers)}."
        )
    return sentences


def _reasons(ranking: Ranking, first: np.ndarray, sides: int) -> list[str]:
    if len(ranking.responses) < 2 or len(first) > 1:
        return []
    best = int(first[0])
    beaten = np.flatnonzero((ranking.beats & ~ranking.trade_offs)[best]).tolist()
    strengths = Counter(name for other in beaten for name in leads(ranking, best, other, sides))
    weaknesses = Counter(name for other in beaten for name in leads(ranking, other, best, sides))
    sentences = []
    if strengths:
        names = named([name for name, _ in strengths.most_common() if name not in weaknesses][:3], 3)
        sentences += [f"Its lead is clearest on {names}."] * bool(names)
    if weaknesses:
        names = named((name for name, _ in weaknesses.most_common()), 3)
        sentences.append(f"It is significantly worse than some of those groups on {names}.")
    return sentences


def _global_sentence(ranking: Ranking) -> str:
    finds = (
        "that the groups differ"
        if significant(ranking.global_p, ranking.alpha)
        else "no difference among the groups"
    )
    return f"The global test finds {finds} ({p_text(ranking.global_p, 'p')})."


def pair_sentence(ranking: Ranking, first: int, second: int, sides: int) -> str:
    if ranking.beats[second, first]:
        first, second = second, first
    one, other, p = (
        ranking.order[first],
        ranking.order[second],
        p_text(ranking.win_p[first, second], "adjusted p"),
    )
    if not ranking.beats[first, second]:
        return f"“{one}” and “{other}” do not differ significantly ({p})."
    text = f"“{one}” is significantly better than “{other}” ({p})."
    if ranking.trade_offs[first, second]:
        text = (
            f"“{one}” and “{other}” differ ({p}), about equally both ways. “{one}” is counted as the winner."
        )
    if len(ranking.responses) > 1:
        better, worse = leads(ranking, first, second, sides), leads(ranking, second, first, sides)
        text += f" It is better on {named(better)}." if better else " No single response explains it."
        text += f" It is worse on {named(worse)}." * bool(worse)
    return text


def design_line(study: Study, units: Units) -> str:
    parts = [
        counted(len(units.group.labels), "group"),
        counted(len(units), "unit"),
        counted(len(units.measures), "response"),
        *([f"blocks: {listing(block.name for block in units.blocks)}"] if units.blocks else []),
        *(
            [f"{counted(len(units.stratum.labels), 'stratum', 'strata')} of {study.stratum}"]
            if study.stratum
            else []
        ),
        *([f"subject: {study.subject}"] if study.subject else []),
        *([f"time: {study.time}"] if study.time else []),
        *([f"covariates: {listing(study.covariates)}"] if study.covariates else []),
        *([counted(len(units.domains), "domain")] if units.domains else []),
        f"α = {study.settings.alpha:g}",
    ]
    return " · ".join(parts)


def directions_line(units: Units) -> str:
    """What "better" meant, since the whole answer rests on it."""
    ways: dict[str, list[str]] = {}
    for measure in units.measures:
        ways.setdefault(measure.wish, []).append(measure.name)
    lines = [f"{wish}: {listing(names, 8)}." for wish, names in ways.items()]
    return " ".join(lines if len(lines) <= 6 else [*lines[:5], "The settings list the other directions."])


def methods_paragraph(result: Result) -> str:
    study, settings, units = result.study, result.settings, result.units
    statistics = dict.fromkeys(name for measure in units.measures for name in measure.spec.statistics)
    sizes = sorted({*result.overall.n.tolist()})
    each = f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"
    count = f"{settings.permutations:,} random permutations (seed {settings.seed})"
    is_weighted = any(
        weight != 1 for weight in (*study.domain_weights.values(), *(r.weight for r in study.responses))
    )
    sentences = [
        f"The {len(units.group.labels)} groups of {study.group} ({each} units each) were ranked on "
        f"{counted(len(units.measures), 'response')} by permutation tests and their nonparametric "
        f"combination (Corain and Salmaso), using {NAME} {result.version}.",
        f"Each pair of groups was compared in both directions on each response (test statistic"
        f"{'s' * (len(statistics) > 1)}: {'; '.join(map(statistic_label, statistics))}).",
        *_design_sentences(result),
        f"Units were permuted {STRATEGIES[settings.strategy].phrase}, with "
        + (
            f"all distinct permutations of each pair enumerated and {count} elsewhere."
            if result.is_exact
            else f"{count}."
        ),
        f"Tests were combined by the {'weighted ' * is_weighted}{COMBINERS[settings.combine].label} function"
        + (f", first within {counted(len(units.domains), 'domain')}." if units.domains else "."),
        "Pairwise p-values were "
        f"{'doubled, as the data chose their direction,' if settings.sides == 2 else 'left one-sided'}"
        + (
            " and not adjusted"
            if settings.adjust == "none"
            else f" and adjusted by {ADJUSTMENTS[settings.adjust].label}’s method"
        )
        + f" (α = {settings.alpha:g}), and ranks were assigned by {RULES[settings.rule].label.lower()}.",
    ]
    return " ".join(sentences)


def _design_sentences(result: Result) -> list[str]:
    study, units = result.study, result.units
    informative = [measure.name for measure in units.measures if measure.spec.missing_is_worse]
    has_times = any(measure.times for measure in units.measures)
    said = {
        f"Rows of the same {study.subject} were averaged.": study.subject
        and not study.time
        and any(note.code == "averaged" for note in result.notes),
        "Each subject’s profile was kept whole, with one test at each time.": has_times,
        f"The analysis was blocked by {listing(block.name for block in units.blocks)}.": units.blocks,
        f"Tests were made within each stratum of {study.stratum}, and then combined.": study.stratum,
        f"The model allowed for {listing(study.covariates)} by linear regression.": study.covariates,
        "Missing values stayed with their units, and none was imputed.": np.isnan(units.values).any(),
        f"A missing value of {listing(informative)} counted as a worse outcome.": informative,
    }
    return [sentence for sentence, applies in said.items() if applies]


def references(result: Result) -> list[str]:
    cited = [CITATION]
    if result.settings.strategy == "residual":
        cited.append(
            "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance "
            "levels. Journal of Business & Economic Statistics 1, 292–298."
        )
    return cited
