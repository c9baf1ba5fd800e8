"""How groups and responses are named, and which groups come first, wherever they are listed."""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.common.messages import counted, listing
from engine.responses.measure import Measure, level_numbers
from engine.result import Across, Ranking, Result

_LONGEST_LIST = 48  # characters
_NOUNS = {"site": "at sites", "year": "in years", "panelist": "for panelists", "lab": "in labs"}


def title_of(result: Result) -> str:
    return result.study.title or f"Ranking of {group_column(result) or 'the groups'}"


def group_column(result: Result) -> str:
    """Its name, unless that says nothing."""
    name = result.study.group_name
    return "" if name.casefold() == "group" else name


def byline(result: Result, source: str, date: str = "") -> str:
    return " · ".join(filter(None, [result.study.author, date, source and f"Data: {source}"]))


def name_of(result: Result, ranking: Ranking, place: int) -> str:
    """As in a sentence, where a bare number would read as a rank and a comma as a list."""
    name, column = ranking.order[place], result.study.group_name
    if name.replace(".", "").replace("-", "").isdigit():
        return f"{column.capitalize() if column.islower() else column} {name}"
    return f"“{name}”" if any(each in name for each in (",", " and ", " or ")) else name


def names_of(result: Result, ranking: Ranking, places: Sequence[int], joint: str = "and") -> str:
    """Empty if they are too many, or too long, to take in at a glance."""
    text = listing((name_of(result, ranking, at) for at in places[:5]), joint=joint)
    return text if len(places) == 1 or (len(places) <= 4 and len(text) <= _LONGEST_LIST) else ""


def few_of(names: Sequence[str]) -> str:
    """'Tea', 'Tea and Rust', or 'Tea and 3 more'."""
    return (
        listing(names, 2)
        if len(listing(names, 2)) <= 28 or len(names) == 1
        else f"{names[0]} and {len(names) - 1:,} more"
    )


def group_labels(ranking: Ranking) -> list[str]:
    """In the ranking's order, with the control marked."""
    control = ranking.estimates.control
    return [
        f"{name} (control)" if name == control and "control" not in name.casefold() else name
        for name in ranking.order
    ]


def control_place(ranking: Ranking) -> int | None:
    return ranking.order.index(ranking.estimates.control) if ranking.estimates.control else None


def has_score(ranking: Ranking) -> bool:
    """The score is made of means, so beside ranks that rest on a spread alone it would mislead."""
    return not any(each.measure.is_spread_only for each in ranking.estimates.scored.values())


def has_chances(ranking: Ranking) -> bool:
    """They come from the means too, and say nothing new where each set has one unbeaten group."""
    is_by_means = all(each.measure.is_by_means for each in ranking.estimates.scored.values())
    if ranking.is_unreachable:
        return False
    return is_by_means and len(ranking.shortlist) > len(set(ranking.sets[ranking.shortlist].tolist()))


def kept(ranking: Ranking) -> list[int]:
    """The groups to keep, the likeliest first."""
    if has_chances(ranking):
        return list(ranking.chances.keep)
    shortlist = set(ranking.shortlist)
    return [at for at in ranking.by_rank if at in shortlist]


def little_tested(ranking: Ranking) -> np.ndarray:
    """Whether each group has far fewer results than most, or was at a site or two of many."""
    few, across = ranking.chances.rests_on_few, ranking.estimates.across
    return few | ((across.counts <= 2) & (3 * across.counts <= across.counts.max())) if across else few


def leader_of(ranking: Ranking) -> int:
    return (kept(ranking) or ranking.by_rank)[0]


def runner_up(ranking: Ranking, leader: int) -> int | None:
    fails = ranking.estimates.fails
    rivals = (at for at in (*kept(ranking), *ranking.by_rank) if at != leader and not fails[at])
    return next((at for at in rivals if ranking.sets[at] == ranking.sets[leader]), None)


def leading(ranking: Ranking, most: int | None) -> list[int]:
    """Places in order of rank: the control, those to keep, and then the first ones."""
    control = control_place(ranking)
    wanted = [*kept(ranking), *ranking.by_rank]
    chosen = set(list(dict.fromkeys(wanted if control is None else [control, *wanted]))[:most])
    return [at for at in ranking.by_rank if at in chosen]


def leading_remark(ranking: Ranking, shown: int) -> str:
    return f"These are {shown:,} of the {len(ranking.order):,} groups." if shown < len(ranking.order) else ""


def mean_title(measure: Measure, time: str = "") -> str:
    """What a response's adjusted mean is the mean of. Without a time, a curve's is over all its times."""
    title = measure.name
    if measure.start:
        return f"{title}, change from {measure.start} to {time}" if time else f"{title}, mean change"
    if time:
        title = f"{title} at {time}"
    elif measure.times:
        title = f"{title}, mean over time"
    if not measure.levels or level_numbers(measure.levels) is not None:
        return title
    if len(measure.levels) == 2:
        return f"{title} (share “{measure.levels[-1]}”)"
    return f"{title} (1–{len(measure.levels)})"


def on_scale(title: str, measure: Measure) -> str:
    """The title of a figure that stays transformed."""
    return f"{title} ({measure.transform.scale})" if measure.transform.name else title


def direction_hint(measure: Measure) -> str:
    """Of the numbers that are shown."""
    if measure.is_shown_only:
        return "not scored"
    if measure.is_spread_only:
        return "not ranked"
    if measure.target_value is not None:
        return f"best near {measure.target_value:.15g}"
    return "higher is better" if measure.sign > 0 else "lower is better"


def requirement_texts(ranking: Ranking) -> dict[str, str]:
    """How each is written, with the time at which it was judged."""
    texts = {}
    for text, each in ranking.estimates.requirements.items():
        written = " ".join(text.replace(">=", " ≥ ").replace("<=", " ≤ ").split())
        texts[text] = f"{written} at {each.time}" if each.time else written
    return texts


def sizes_text(ranking: Ranking) -> str:
    least, most = int(ranking.n.min()), int(ranking.n.max())
    return counted(most, "result") if least == most else f"{least:,} to {most:,} results"


def level_text(ranking: Ranking) -> str:
    return f"{100 * (1 - ranking.alpha):g}%"


def cell_noun(across: Across) -> str:
    """What one column of the table of sites is called. Its plural adds an s."""
    if len(across.columns) > 1:
        return "site-year" if set(across.nouns) == {"site", "year"} else "combination"
    return across.nouns[0] or f"{across.columns[0]} level"


def across_title(across: Across) -> str:
    parts = zip(across.nouns, across.columns, strict=True)
    title = " and ".join(f"{noun}s" if noun else column for noun, column in parts)
    return title[0].upper() + title[1:]


def scope_sentence(ranking: Ranking, notes: Iterable[str]) -> str:
    """What the answer holds for, given the codes of the notes. A `these-only` warning says it instead."""
    across = ranking.estimates.across
    if across is None or "these-only" in notes or (ranking.is_unreachable and not ranking.beats.any()):
        return ""
    parts = [
        f"{_NOUNS.get(noun, f'for {column} levels')} like these {count:,}"
        for noun, column, count in zip(across.nouns, across.columns, across.levels, strict=True)
    ]
    limits = " Limits are judged for these only." if ranking.estimates.requirements else ""
    return f"This holds {' and '.join(parts)}.{limits}"


def shades_of(effect: np.ndarray, least: float = 1.5) -> np.ndarray:
    """Full colour is for an effect of `least`, or for the largest if they are larger."""
    sizes = np.abs(effect[np.isfinite(effect)])
    return effect / max(least, float(np.quantile(sizes, 0.97)) if len(sizes) else 0.0)
