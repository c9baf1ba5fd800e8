"""What was compared, and how to read the result, for a reader who was not there."""

from engine.common.messages import listing
from engine.methods.statistics import statistic_label
from engine.presentation.document import Paragraph, Section, sentences
from engine.presentation.naming import (
    group_column,
    has_chances,
    has_score,
    level_text,
    requirement_texts,
    sizes_text,
)
from engine.result import Ranking, Result

_MOST_WAYS, _MOST_NAMES = 6, 8


def design_sentence(result: Result, ranking: Ranking) -> str:
    study, column = result.study, group_column(result)
    groups = f"{len(ranking.order):,} groups ({column})" if column else f"{len(ranking.order):,} groups"
    parts = [f"{groups} with {sizes_text(ranking)} each"]
    if study.subject and study.subject not in result.data.blocks:
        parts.append(f"one for each {study.subject}")
    if across := ranking.estimates.across:
        parts.append(f"across {_with_counts(dict(zip(across.columns, across.levels, strict=True)))}")
    elif ranking is result.overall and (blocks := result.data.blocks):
        parts.append(f"within {_with_counts(blocks)}")
    if study.covariates:
        parts.append(f"adjusted for {listing(study.covariates)}")
    return f"{', '.join(parts)}."


def _with_counts(levels: dict[str, int]) -> str:
    return listing(f"{name} ({count:,})" for name, count in levels.items())


def weights_sentence(ranking: Ranking) -> str:
    scored, alike = ranking.estimates.scored, dict[str, list[str]]()
    for name, each in sorted(scored.items(), key=lambda item: -round(item[1].share, 9)):
        amount = f"{each.share:.0%}" if each.share >= 0.01 else f"{each.share:.2%}"
        alike.setdefault(amount if each.share else "nothing", []).append(name)
    if len(alike) == 1:
        return "The responses weigh alike." if len(scored) > 1 else ""
    parts = [
        f"{listing(names, 4)} {amount} each" if len(names) > 1 else f"{names[0]} {amount}"
        for amount, names in list(alike.items())[:_MOST_WAYS]
    ]
    if len(alike) > _MOST_WAYS:
        parts.append("the others less")
    return f"Shares of the score: {'; '.join(parts)}."


def directions_sentence(ranking: Ranking) -> str:
    """What "better" meant, since the whole answer rests on it."""
    ways: dict[str, list[str]] = {}
    for each in ranking.measures:
        facts = []
        if not (each.is_by_means or each.is_spread_only or each.is_shown_only):
            facts.append(f"by {listing(statistic_label(name).lower() for name in each.spec.statistics)}")
        if each.spec.missing_is_worse:
            facts.append("a gap is bad")
        if each.transform.name:
            facts.append(f"{each.transform.name} scale")
        ways.setdefault(each.wish, []).append(f"{each.name} ({'; '.join(facts)})" if facts else each.name)
    said = [f"{wish}: {listing(names, _MOST_NAMES)}." for wish, names in ways.items()]
    return " ".join(
        said if len(said) <= _MOST_WAYS else [*said[: _MOST_WAYS - 1], "The methods list the others."]
    )


def what_was_compared(result: Result, ranking: Ranking, is_headed: bool = False) -> str:
    """Plain directions are left out if the table `is_headed` by them."""
    requirements = requirement_texts(ranking).values()
    is_plain = all(
        each.is_by_means and not (each.levels or each.transform.name or each.spec.missing_is_worse)
        for each in ranking.measures
    )
    return sentences(
        design_sentence(result, ranking),
        "" if is_headed and is_plain else directions_sentence(ranking),
        weights_sentence(ranking) if result.study.goal == "best" else "",
        f"Required: {listing(requirements)}." if requirements and not is_headed else "",
    )


def score_sentence(result: Result, ranking: Ranking) -> str:
    scaled = [bool(each.measure.margin) for each in ranking.estimates.scored.values()]
    unit = "standard deviations"
    if any(scaled):
        unit = "differences that matter" if all(scaled) else "standard deviations or differences that matter"
    return sentences(
        f"The score is how far a group is above (+) or below (−) the average over all responses, in {unit}.",
        "" if result.is_joint else "The ranks come from pair-by-pair tests, and need not follow it.",
    )


def reading_section(result: Result, ranking: Ranking) -> Section:
    level, blocks = level_text(ranking), [Paragraph(what_was_compared(result, ranking), "Compared")]
    if has_score(ranking):
        blocks.append(Paragraph(score_sentence(result, ranking), "Score"))
    blocks.append(
        Paragraph(
            "1 is best. Groups share a rank if their wins and losses do not part them. Different "
            "ranks need not differ significantly.",
            "Rank",
        )
    )
    if has_chances(ranking) and result.study.goal == "best":
        text = (
            "How likely a group is to be truly the best, allowing for luck. A group that another "
            "beats, or that "
            f"clearly fails a requirement, has none. The fewest whose chances add up to {level} are "
            "those to keep."
        )
        blocks.append(Paragraph(text, "Chance"))
    text = (
        f"A difference too large for chance at the {100 * ranking.alpha:g}% level, allowing for the "
        "number of comparisons. “Not significant” does not mean equal."
    )
    blocks.append(Paragraph(text, "Significant, or clear"))
    if ranking.estimates.no_worse:
        text = (
            "A group passes if, on every response with a margin (a difference that matters), the "
            f"{level} interval of its "
            "difference from "
            "the control rules out a loss of that margin. It fails if one interval lies wholly "
            "beyond the margin."
        )
        blocks.append(Paragraph(text, "No worse"))
    if ranking.estimates.requirements:
        blocks.append(
            Paragraph(
                "“Unsure” is a mean too close to its limit to tell. That group is not ruled out.",
                "Requirements",
            )
        )
    return Section("reading", "How to read this", blocks)
