"""The plan for the next trial, in words and as a plot."""

from collections.abc import Sequence

import numpy as np

from engine.common.messages import counted, listing
from engine.presentation.document import Plot, Series, sentences
from engine.presentation.rich_table import Axis, Column, RichTable
from engine.presentation.tables import CHANCE, COUNT, TEXT, ResultTable, chance_text, number_text
from engine.ranking.settling import Settling
from engine.result import Ranking
from engine.result.trial_plan import FEW_DEGREES, MOST_REPLICATES, RANGE_LEVEL, TrialPlan

ABOUT_POWER = (
    "Power is the chance that two groups which differ by that much are found to differ on that response. "
    "It is simulated from the scatter in the present data."
)


def _plural(column: str, noun: str) -> str:
    if not column:
        return "replicates"
    return f"{noun}s" if noun else f"levels of {column}"


def _repeated(ranking: Ranking) -> str:
    """What a new trial would have more of."""
    across = ranking.estimates.across
    return _plural(across.columns[0], across.nouns[0]) if across else "replicates"


def _in_step(ranking: Ranking) -> str:
    across = ranking.estimates.across
    if across is None or len(across.columns) < 2:
        return ""
    return f" (and more {_plural(across.columns[1], across.nouns[1])} in proportion)"


def question(ranking: Ranking) -> str:
    return f"How many {_repeated(ranking)} does the next trial need?"


def _needed(settling: Settling) -> str:
    return f"about {settling.replicates:,}" if settling.replicates else f"over {MOST_REPLICATES:,}"


def settling_phrase(ranking: Ranking, settling: Settling) -> str:
    return f"Settling it takes {_needed(settling)} {_repeated(ranking)}{_in_step(ranking)}"


def settling_sentence(ranking: Ranking, found: Sequence[Settling]) -> str:
    needs = listing((f"{_needed(each)} for {each.group}" for each in found), 5)
    return (
        f"If the differences are as they look, the {_repeated(ranking)} that would settle “unsure” "
        f"are {needs}{_in_step(ranking)}."
    )


def settling_table(ranking: Ranking, found: Sequence[Settling], power: float = 0.8) -> RichTable:
    what = _repeated(ranking)
    columns = [
        Column("Group", TEXT, [each.group for each in found]),
        Column(
            f"{what[0].upper()}{what[1:]} needed",
            COUNT,
            [each.replicates or f"over {MOST_REPLICATES:,}" for each in found],
        ),
        Column("Now", COUNT, [each.now for each in found]),
        Column("Because of", TEXT, [each.response for each in found]),
        Column("It would then", TEXT, ["pass" if each.verdict == "yes" else "fail" for each in found]),
    ]
    caption = (
        f"A new trial with that many for each group{_in_step(ranking)} has a chance of {power:.0%} to settle "
        "that response, if the differences are as they look."
    )
    return RichTable("settling", "What would settle “unsure”", columns, range(len(found)), caption)


def plan_headline(plan: TrialPlan) -> str:
    if plan.within:
        return (
            f"Use {plan.replicates:,} {_plural(plan.across, plan.noun)} in each {plan.within}, over as "
            "many of those as now."
        )
    if plan.across:
        return f"Use {plan.replicates:,} {_plural(plan.across, plan.noun)}."
    return f"Use {plan.replicates:,} {'complete blocks' if plan.has_blocks else 'replicates of each group'}."


def plan_sentence(plan: TrialPlan) -> str:
    goal, what = plan.goal, _plural(plan.across, plan.noun)
    start, scale = "", ""
    if plan.transform.name:
        start, scale = f", starting from {number_text(plan.mean, 3)}", f", on the {plan.transform.scale}"
    said = [
        f"With {goal.groups:,} groups, that gives a chance of {min(plan.power[plan.replicates], 0.99):.0%} "
        f"of finding a difference of {goal.difference:g} in {goal.response}{start}."
    ]
    if plan.as_pilot:
        replicates, difference = plan.as_pilot
        said.append(
            f"With {replicates:,} {what}, as now, the difference would have to be about "
            f"{number_text(difference, 2)}."
        )
        if goal.groups != 2:
            said.append(f"Fewer groups also need fewer {what}.")
    if plan.across:
        said.append("This is for as many results in each as now.")
    return sentences(*said, f"It rests on a residual standard deviation of {number_text(plan.sd, 3)}{scale}.")


def plan_warning(plan: TrialPlan) -> str:
    """Empty unless the pilot is too small to know its own spread."""
    if plan.df_resid >= FEW_DEGREES:
        return ""
    fewest, most = plan.likely_range
    end = f"{most:,}" if most else f"over {MOST_REPLICATES:,}"
    return (
        f"With only {counted(plan.df_resid, 'degree')} of freedom, the pilot’s spread is itself a guess. "
        f"Over its {RANGE_LEVEL:.0%} confidence interval, the number needed runs from {fewest:,} to {end}."
    )


def _count_title(plan: TrialPlan) -> str:
    what = _plural(plan.across, plan.noun)
    return what[0].upper() + what[1:]


def power_table(plan: TrialPlan, most: int = MOST_REPLICATES) -> ResultTable:
    """At most about so many rows, evenly spaced, with the answer among them."""
    step = -(-len(plan.power) // most)
    rows = [(count, power) for count, power in plan.power.items() if not (count - plan.replicates) % step]
    marked = frozenset(at for at, (count, _) in enumerate(rows) if count == plan.replicates)
    return ResultTable([(_count_title(plan), COUNT), ("Power", CHANCE)], list(rows), marked)


def power_plot(plan: TrialPlan) -> Plot:
    counts, powers = np.array(list(plan.power.items()), float).T
    tips = [f"{count:,}: {chance_text(power)}" for count, power in plan.power.items()]
    every = -(-len(counts) // 14)
    ticks = [(count, str(count)) for count in plan.power if not (count - plan.replicates) % every]
    shares = [(share / 100, f"{share}%") for share in range(0, 101, 20)]
    return Plot(
        "power",
        "Power of the next trial",
        Axis(_count_title(plan), ticks=ticks, reference=plan.replicates),
        Axis("Power", ticks=shares, reference=plan.goal.power, includes=(0.0, 1.0)),
        [Series(counts, powers, "Power", tips=tips)],
        ABOUT_POWER,
    )
