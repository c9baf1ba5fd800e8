"""Which group is best, and how sure that is: a headline, and one line under it."""

import numpy as np

from engine.common.messages import listing
from engine.presentation.document import Answer, sentences
from engine.presentation.naming import (
    control_place,
    has_chances,
    kept,
    level_text,
    name_of,
    names_of,
    requirement_texts,
)
from engine.presentation.tables import beside_limit, chance_text
from engine.responses.measure import transform_of
from engine.result import Ranking, Result
from engine.study import parse_requirement

VERY_LIKELY, MOST_LIKELY = 0.95, 0.5  # the latter also takes twice the chance of any other group
_MOST_SETS = 3


def best_answer(result: Result, ranking: Ranking) -> Answer:
    keep, fails = kept(ranking), ranking.estimates.fails
    if ranking.sets.any():
        return _of_sets(result, ranking)
    if fails.all():
        return _of_closest(result, ranking)
    if not keep:
        return Answer("No clear winner", "Every group is beaten by another.")
    if len(ranking.shortlist) == 1:
        return _of_one(result, ranking, keep[0])
    if not ranking.beats.any() and not _differs_from_control(ranking).any():
        return _of_no_wins(result, ranking)
    name, chance = name_of(result, ranking, keep[0]), float(ranking.chances.best[keep[0]])
    among = " of those not ruled out" if fails.any() else ""
    if has_chances(ranking) and chance >= VERY_LIKELY:
        return Answer(f"{name} is very likely the best{among}", _wins_line(result, ranking, keep[0]))
    if has_chances(ranking) and chance > max(MOST_LIKELY, 2 * np.sort(ranking.chances.best)[-2]):
        line = f"Its chance is {chance_text(chance)}. {_keep_sentence(result, ranking)}"
        return Answer(f"{name} is most likely the best{among}", line)
    count = (
        f"these {len(keep):,} of {len(ranking.order):,}"
        if len(keep) < len(ranking.order)
        else f"all {len(keep):,}"
    )
    whom = names_of(result, ranking, keep) or count
    if has_chances(ranking):
        line = (
            f"The best is among them with {level_text(ranking)} certainty. {name} is the likeliest, at "
            f"{chance_text(chance)}."
        )
    else:
        line = f"No group{among} is significantly better than any of them."
    return Answer(f"No clear winner: keep {whom}", line)


def _differs_from_control(ranking: Ranking) -> np.ndarray:
    """In score. That test makes fewer comparisons than the ranking's, and may find more."""
    found = ranking.estimates.score.control
    return np.zeros(len(ranking.order), bool) if found is None else found.sign != 0


def _rivals(ranking: Ranking, leader: int) -> list[int]:
    fails = ranking.estimates.fails
    return [at for at in ranking.by_rank if at != leader and not fails[at]]


def _overall(ranking: Ranking) -> str:
    return " overall" if len(ranking.estimates.scored) > 1 else ""


def _wins_line(result: Result, ranking: Ranking, leader: int) -> str:
    rivals, overall = _rivals(ranking, leader), _overall(ranking)
    unbeaten = [at for at in rivals if not ranking.beats[leader, at]]
    if not unbeaten:
        whom = names_of(result, ranking, rivals) if len(rivals) < 3 else ""
        return f"It is significantly better{overall} than {whom or f'all {len(rivals):,} others'}."
    chance = (
        f"Its chance is {chance_text(float(ranking.chances.best[leader]))}." if has_chances(ranking) else ""
    )
    control, differs, beaten = (
        control_place(ranking),
        _differs_from_control(ranking),
        len(rivals) - len(unbeaten),
    )
    # The control's own test may part it from a group that the ranks do not.
    is_parted = differs[unbeaten].any() if leader == control else control in unbeaten and differs[leader]
    if is_parted or not beaten:
        return chance
    test = "The stricter test of significance" if chance else "The test of significance"
    if beaten > len(unbeaten) and (whom := names_of(result, ranking, unbeaten)):
        return sentences(chance, f"{test} cannot yet tell it from {whom}.")
    return sentences(chance, f"{test} puts it ahead of {beaten:,} of the other {len(rivals):,}.")


def _keep_sentence(result: Result, ranking: Ranking) -> str:
    keep, level = kept(ranking), level_text(ranking)
    if len(keep) == 1:
        return "No other group need be kept."
    if len(keep) == len(ranking.order):
        return (
            f"To be {level} sure of having the best, keep "
            f"{'both' if len(keep) == 2 else f'all {len(keep):,}'}."
        )
    others = names_of(result, ranking, keep[1:]) or f"the other {len(keep) - 1:,} marked"
    return f"To be {level} sure of having the best, also keep {others}."


def _of_one(result: Result, ranking: Ranking, leader: int) -> Answer:
    name, rivals = name_of(result, ranking, leader), _rivals(ranking, leader)
    is_sure = all(each.verdicts[leader] == "yes" for each in ranking.estimates.requirements.values())
    if not rivals:
        headline = (
            f"Only {name} meets the requirements" if is_sure else f"Only {name} may meet the requirements"
        )
        return Answer(headline, "Every other group clearly fails one.")
    line = _wins_line(result, ranking, leader)
    if not ranking.beats[leader, rivals].all():
        return Answer(f"{name} is the only group that no other beats", line)
    if ranking.estimates.fails.any():
        return Answer(f"{name} is the best of those not ruled out", line)
    return Answer(f"{name} is the best", line)


def _of_no_wins(result: Result, ranking: Ranking) -> Answer:
    if ranking.is_unreachable:
        return Answer("This analysis cannot tell the groups apart", "That does not show that they are equal.")
    if ranking.trade_offs.any():
        headline = "The groups differ, but none is better overall"
    else:
        headline = f"No group is significantly better than another{_overall(ranking)}"
    if not has_chances(ranking):
        return Answer(headline, "That does not show that they are equal.")
    leader = kept(ranking)[0]
    chance = float(ranking.chances.best[leader])
    if np.ptp(ranking.score[ranking.shortlist]) < 1e-9:
        return Answer(headline, "Their scores are the same.")
    likeliest = f"{name_of(result, ranking, leader)} has the best chance, {chance_text(chance)}."
    return Answer(headline, f"{likeliest} {_keep_sentence(result, ranking)}")


def _of_closest(result: Result, ranking: Ranking) -> Answer:
    """Names the group whose shortfalls, each over the range of the means as fitted, add up to least."""
    requirements, shortfall = ranking.estimates.requirements, np.zeros(len(ranking.order))
    for text, each in requirements.items():
        name, is_minimum, limit = parse_requirement(text)
        forward = transform_of(name, (each.measure for each in ranking.estimates.responses.values())).forward
        means = forward(each.mean)
        low, high = np.fmin.reduce(means), np.fmax.reduce(means)
        misses = np.maximum((np.clip(forward(limit), low, high) - means) * (1 if is_minimum else -1), 0.0)
        spread = np.nan_to_num(high - low)
        shortfall += np.where(np.isnan(misses), np.fmax.reduce(misses, initial=0.0), misses) / (spread or 1.0)
    at, written = int(shortfall.argmin()), requirement_texts(ranking)
    missed = [
        f"{beside_limit(each.mean[at], parse_requirement(text).limit, 4)} where {written[text]} is asked"
        for text, each in requirements.items()
        if each.verdicts[at] == "no"
    ]
    line = f"{name_of(result, ranking, at)} comes closest, with {listing(missed, 2)}."
    return Answer("No group meets the requirements", line)


def _of_sets(result: Result, ranking: Ranking) -> Answer:
    count, keep, said = int(ranking.sets.max()) + 1, kept(ranking), []
    for number in range(min(count, _MOST_SETS)):
        best = [at for at in keep if ranking.sets[at] == number]
        unbeaten = [at for at in ranking.shortlist if ranking.sets[at] == number]
        whom = names_of(result, ranking, best) or f"the {len(best):,} marked"
        if not best:
            said.append(f"Set {number + 1} has no winner.")
        elif (ranking.sets == number).sum() == 1:
            said.append(f"{whom} is alone in set {number + 1}.")
        elif len(unbeaten) == 1:
            said.append(f"{whom} is the best of set {number + 1}.")
        else:
            said.append(f"Of set {number + 1}, keep {whom}.")
    return Answer(f"The groups form {count:,} sets that cannot be compared", " ".join(said))
