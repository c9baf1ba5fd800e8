"""Which groups are no worse than the control, and where the others fail."""

import numpy as np

from engine.common.messages import counted, listing
from engine.presentation.differences import (
    amount_text,
    by_means,
    contrast,
    kind_of,
    margin_text,
    standardised,
)
from engine.presentation.document import Answer, Fact
from engine.presentation.naming import (
    control_place,
    few_of,
    kept,
    level_text,
    name_of,
    names_of,
)
from engine.presentation.next_trial import settling_phrase
from engine.presentation.sections.ruled_out import ruled_out
from engine.presentation.tables import cell_text
from engine.ranking.settling import replicates_to_settle
from engine.result import Ranking, ResponseEstimates, Result

_GRAVITY = {"worse": 0, "unsure": 1, "no-worse": 2, "better": 3, "": 4}


def asks_no_worse(result: Result, ranking: Ranking) -> bool:
    return result.study.goal == "no-worse" and ranking.estimates.no_worse is not None


def with_margins(ranking: Ranking) -> list[ResponseEstimates]:
    return [each for each in by_means(ranking) if each.measure.margin and each.shown.compared.control]


def groups_judged(ranking: Ranking, verdict: str) -> list[int]:
    """Those with that verdict, "yes", "no" or "unsure", in order of rank."""
    control, verdicts = control_place(ranking), ranking.estimates.no_worse or ()
    return [at for at in ranking.by_rank if at != control and verdicts[at] == verdict]


def chosen(result: Result, ranking: Ranking) -> list[int]:
    """The groups that answer the user's question: those that pass, or those to keep."""
    return groups_judged(ranking, "yes") if asks_no_worse(result, ranking) else kept(ranking)


def weakest_first(ranking: Ranking) -> list[list[ResponseEstimates]]:
    """For each group, the responses with a margin: by verdict, then by how far it lies behind."""
    responses, control = with_margins(ranking), control_place(ranking)
    gravity, behind = (np.zeros((len(responses), len(ranking.order))) for _ in range(2))
    for at, each in enumerate(responses):
        found = each.shown.compared.control
        assert found is not None and control is not None
        gravity[at] = [_GRAVITY[verdict] for verdict in found.verdicts]
        behind[at] = np.nan_to_num(standardised(each, control, found.difference))
    return [[responses[at] for at in order] for order in np.lexsort([behind, gravity], axis=0).T.tolist()]


def verdict_sentence(result: Result, ranking: Ranking, place: int) -> str:
    control, verdict = (
        ranking.order.index(ranking.estimates.control),
        (ranking.estimates.no_worse or ())[place],
    )
    name, base = name_of(result, ranking, place), name_of(result, ranking, control)
    if verdict == "yes":
        return f"{name} passes: it is no worse than {base}."
    if verdict == "unsure":
        return f"It is unsure whether {name} is no worse than {base}."
    failed = [
        each.measure.name
        for each in with_margins(ranking)
        if contrast(ranking, each, place, control).margin_verdict == "worse"
    ]
    return f"{name} fails: it is worse than {base} by more than the margin on {listing(failed, 4)}."


def no_worse_answer(result: Result, ranking: Ranking) -> Answer:
    control = control_place(ranking)
    assert control is not None
    passed, failed, unsure = (groups_judged(ranking, verdict) for verdict in ("yes", "no", "unsure"))
    others, base = len(ranking.order) - 1, name_of(result, ranking, control)
    if len(passed) == 1 and unsure:
        headline = f"Only {name_of(result, ranking, passed[0])} is shown to be no worse than {base}"
    elif len(passed) == 1:
        headline = (
            f"{'Only ' if others > 1 else ''}{name_of(result, ranking, passed[0])} is no worse than {base}"
        )
    elif passed:
        count = f"All {others:,}" if len(passed) == others else f"{len(passed):,} of {others:,}"
        headline = f"{names_of(result, ranking, passed) or f'{count} groups'} are no worse than {base}"
    elif others == 1 and failed:
        headline = f"{name_of(result, ranking, failed[0])} is worse than {base}"
    elif others == 1:
        headline = f"It is unsure whether {name_of(result, ranking, unsure[0])} is no worse than {base}"
    elif unsure:
        headline = f"No group is shown to be no worse than {base}"
    else:
        headline = f"Every group is worse than {base} on something"
    facts = _facts(result, ranking, control)
    if fact := ruled_out(result, ranking, passed, "No worse, but ruled out", -1):
        facts.insert(0, fact)
    return Answer(headline, _margin_sentence(ranking), tuple(facts[:3]))


def _margin_sentence(ranking: Ranking) -> str:
    responses = with_margins(ranking)
    margins = {margin_text(each.measure) for each in responses}
    margin = f"the margin of {margins.pop()}" if len(margins) == 1 else "its margin"
    where = (
        f"any of {len(responses):,} responses"
        if len(responses) > 2
        else listing((each.measure.name for each in responses), joint="or")
    )
    return f"“No worse” means {level_text(ranking)} sure not to lose more than {margin} on {where}."


def _facts(result: Result, ranking: Ranking, control: int) -> list[Fact]:
    """One for each group that does not pass, or for each verdict if they are many; then those that pass."""
    failed, unsure, passed = (groups_judged(ranking, verdict) for verdict in ("no", "unsure", "yes"))
    weakest, facts = weakest_first(ranking), list[Fact | None]()
    for label, places, tone in (("Worse", failed, -1), ("Unsure", unsure, 0)):
        if len(places) == 1 or len(failed) + len(unsure) <= 3:
            facts += [_of_group(result, ranking, at, control, weakest[at]) for at in places]
        elif places:
            names = [weakest[at][0].measure.name for at in places]
            each = [
                f"{name_of(result, ranking, at)} on {name}"
                for at, name in zip(places[:4], names, strict=False)
            ]
            detail = f"Worst: {listing(each)}" if tone and len(places) <= 4 else _commonest(names)
            facts.append(Fact("no-worse", label, counted(len(places), "group"), detail, tone))
    facts += [
        _of_passing(result, ranking, at, control) for at in passed[:3] if not ranking.estimates.fails[at]
    ]
    return [fact for fact in facts if fact]


def _commonest(names: list[str]) -> str:
    return f"On {names[0]}" if len(set(names)) == 1 else f"Most often on {max(names, key=names.count)}"


def _of_passing(result: Result, ranking: Ranking, place: int, control: int) -> Fact | None:
    """Where it differs significantly from the control all the same."""
    name, signs = (
        name_of(result, ranking, place),
        {each: contrast(ranking, each, place, control).sign for each in by_means(ranking)},
    )
    worse, better = ([each for each in signs if signs[each] == way] for way in (-1, 1))
    if without := [each.measure.name for each in worse if not each.measure.margin]:
        return Fact(
            "no-worse", f"{name} passes, but", f"Worse on {few_of(without)}", "No margin was given there", -1
        )
    if worse:
        names = few_of([each.measure.name for each in worse])
        return Fact("no-worse", f"{name} passes", f"Slightly worse on {names}", "Within the margin")
    if better:
        value = f"Clearly better on {len(better):,} of {len(signs):,}" if len(signs) > 1 else "Clearly better"
        return Fact("no-worse", f"{name} passes", value, "", 1)
    return None


def _of_group(
    result: Result, ranking: Ranking, place: int, control: int, weakest: list[ResponseEstimates]
) -> Fact:
    name, fails = name_of(result, ranking, place), (ranking.estimates.no_worse or ())[place] == "no"
    found = {each: contrast(ranking, each, place, control) for each in weakest}
    names = [
        each.measure.name for each in found if found[each].margin_verdict == ("worse" if fails else "unsure")
    ]
    if np.isnan(found[first := weakest[0]].low) or not names:
        return Fact("no-worse", f"{name} is unsure", "Too few values")
    if fails:
        amount, means = amount_text(first, found[first]), first.shown
        if means.distance and first.measure.transform.name:  # then not in the margin's units
            amount = " against ".join(cell_text(means.mean[at], kind_of(means)) for at in (place, control))
        detail = f"{first.measure.name} {amount}; the margin is {margin_text(first.measure)}"
        return Fact("no-worse", f"{name} fails", f"Worse on {few_of(names)}", detail, -1)
    return Fact("no-worse", f"{name} is unsure", f"On {few_of(names)}", _settling(ranking, place))


def _settling(ranking: Ranking, place: int) -> str:
    found = next(each for each in replicates_to_settle(ranking) if each.group == ranking.order[place])
    return settling_phrase(ranking, found)
