"""What was compared, and how to read the table, for a reader who was not there."""

from engine.common.messages import counted, listing
from engine.planning.measures import Measure
from engine.planning.model.terms import block_columns
from engine.planning.weights import domain_members
from engine.presentation.groups import has_letters, measures_of
from engine.presentation.ranked import SHORTLIST_MARK, requirement_text, score_format
from engine.presentation.tables import cell_text
from engine.ranking.sensitivity import Scoring
from engine.result import Ranking, Result

ABOUT_P_VALUES = (
    "A pair’s adjusted p allows for the number of pairs. A single response’s p-values are one-sided, and its "
    "adjusted p allows for the number of responses; the response is named as a cause when that p, doubled "
    "for two "
    "sides, is at most α. A group’s score p is one-sided, and asks whether it is better than the others."
)
_MOST_WAYS = 6


def title_of(result: Result) -> str:
    return result.study.title or f"Ranking of {result.study.group_name}"


def byline(result: Result, source: str, date: str = "") -> str:
    return " · ".join(filter(None, [result.study.author, date, source and f"Data: {source}"]))


def sizes_text(ranking: Ranking) -> str:
    least, most = int(ranking.n.min()), int(ranking.n.max())
    return counted(most, "result") if least == most else f"{least:,} to {most:,} results"


def what_was_compared(result: Result, ranking: Ranking) -> str:
    """The groups and the design; each direction and weight; any requirements."""
    study, units = result.study, result.units
    within = [each.name for each in block_columns(result.units_of(ranking))]
    design = [
        f"{len(ranking.order):,} groups of {study.group_name}, with {sizes_text(ranking)} each",
        *[f"one for each {study.subject}"] * bool(study.subject and study.subject not in within),
        *[f"compared within {listing(within)}"] * bool(within),
        *["with every time counting equally"] * any(each.times for each in units.measures),
        *["as the change from the start"] * study.from_start,
        *[f"allowing for {listing(study.covariates)}"] * bool(study.covariates),
    ]
    required = [f"Required: {listing(map(requirement_text, study.requirements))}."] * bool(study.requirements)
    return " ".join([f"{', '.join(design)}.", directions_line(result, ranking), *required])


def directions_line(result: Result, ranking: Ranking, most: int = 14) -> str:
    """What "better" meant, and what each response weighs, since the whole answer rests on them."""
    scoring = Scoring(result, ranking)
    shares = scoring.effective_shares().tolist()
    is_even = max(shares) - min(shares) < 1e-9

    def described(measure: Measure, share: float) -> str:
        weight = f"weight {measure.spec.weight:g}, " * (measure.spec.weight != 1)
        facts = [f"{weight}{_percent(share)}" if share else "not in the score"] * (not is_even)
        facts += [f"{measure.spec.scale:g} matters"] if measure.spec.scale else []
        facts += ["gaps count against"] * measure.spec.missing_is_worse
        return measure.name + f" ({'; '.join(facts)})" * bool(facts)

    ways: dict[str, list[str]] = {}
    for measure, share in sorted(
        zip(scoring.measures, shares, strict=True), key=lambda each: -round(each[1], 9)
    ):
        ways.setdefault(measure.wish, []).append(described(measure, share))
    lines = [f"{wish}: {listing(names, most)}." for wish, names in ways.items()]
    lines = (
        lines
        if len(lines) <= _MOST_WAYS
        else [*lines[: _MOST_WAYS - 1], "The methods list the other directions."]
    )
    if len(shares) == 1:
        return " ".join(lines)
    has_domains = any(1 < len(members) < len(shares) for members in domain_members(scoring.measures))
    weights = (
        "All responses weigh the same."
        if is_even
        else "Percentages are shares of the score" + ", divided by domain" * has_domains + "."
    )
    return " ".join([*lines, weights])


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else f"{share:.2%}"


def about_score(result: Result, ranking: Ranking) -> str:
    measures = measures_of(result, ranking)
    scaled = [each.spec.scale is not None for each in measures]
    unit = (
        "differences that matter"
        if all(scaled)
        else "standard deviations" + " or differences that matter" * any(scaled)
    )
    over = "averaged over the responses by their weights and " * (len(measures) > 1)
    classic = "; the ranks come from pair-by-pair tests, and need not follow it" * (not result.is_joint)
    return (
        f"The score is how much better (+) or worse (−) than the average group one is, {over}counted in "
        f"{unit}{classic}."
    )


def how_to_read(result: Result, ranking: Ranking, has_marks: bool = True) -> str:
    level = f"at the {100 * ranking.alpha:g}% level"
    if has_letters(ranking) and not ranking.sets.any():
        differ = f"Of two groups that share a letter, neither is significantly better {level}."
    else:
        low, high = (
            cell_text(each, score_format(ranking).lstrip("+"))
            for each in ranking.sizes.score.least_difference
        )
        least = low if low == high else f"{low} to {high}, depending on the pair"
        differ = f"The least significant difference in score {level} is {least}." * (low != "–")
    marks = (
        f"{SHORTLIST_MARK} marks the groups that could be the best. " * has_marks
        + "The rank range is the best and worst place that the evidence allows."
    )
    return " ".join(filter(None, [about_score(result, ranking), marks, differ]))
