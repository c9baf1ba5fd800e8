"""The first screen and page 1: the answer, the gravest warnings and the scorecard."""

import itertools
from collections.abc import Sequence

from engine.common.messages import Note
from engine.presentation.document import Answer, Block, Caution, Figure, Paragraph, Section, sentences
from engine.presentation.naming import control_place, kept, leader_of, runner_up, scope_sentence
from engine.presentation.rich_table import RichTable
from engine.presentation.sections.columns import by_importance
from engine.presentation.sections.compare import control_table, pair_table, shaded
from engine.presentation.sections.facts import leader_facts
from engine.presentation.sections.headline import best_answer
from engine.presentation.sections.no_worse import asks_no_worse, no_worse_answer
from engine.presentation.sections.response import curves
from engine.presentation.sections.scorecard import SCREEN, Room, scorecard
from engine.presentation.warnings import WARNING_TITLES, brief, notes_of, split_notes
from engine.result import Ranking, Result
from engine.table import DATA_CHANGES

MOST_WORDS, _MOST_FACTS, _MOST_WARNINGS = 69, 3, 2
_FEW_ON_SCREEN, _FEW_ON_PAGE = 5, 8  # groups, which leave room under the scorecard


def answer_section(result: Result, ranking: Ranking, room: Room = SCREEN) -> Section:
    card = scorecard(result, ranking, room)
    answer, cautions = brief_answer(result, ranking)
    blocks: list[Block] = [answer, *cautions]
    if changes := [brief(note) for note in result.notes if note.code in DATA_CHANGES]:
        blocks.append(Paragraph(" ".join(changes), is_small=True))
    return Section("answer", "Answer", [*blocks, card, *_beside(result, ranking, card, room)])


def headline_of(result: Result, ranking: Ranking) -> Answer:
    """The headline and its line. Under the goal `no-worse`, with its facts too."""
    answer = (
        no_worse_answer(result, ranking) if asks_no_worse(result, ranking) else best_answer(result, ranking)
    )
    scope = scope_sentence(ranking, [note.code for note in result.notes])
    return answer._replace(line=sentences(answer.line, scope))


def word_count(answer: Answer, cautions: Sequence[Caution]) -> int:
    return len(" ".join([answer.text, *(f"{each.title} {each.text}" for each in cautions)]).split())


def brief_answer(result: Result, ranking: Ranking) -> tuple[Answer, list[Caution]]:
    """Within so many words. The second warning's text gives way first, and then the last facts."""
    answer = headline_of(result, ranking)
    if unfit := _unfit_response(result, ranking):
        answer = Answer(f"No answer yet: {unfit} needs another scale", f"As it stands: {answer.headline}.")
    elif not asks_no_worse(result, ranking):
        answer = answer._replace(facts=tuple(itertools.islice(leader_facts(result, ranking), _MOST_FACTS)))
    notes = _up_front(ranking, split_notes(notes_of(result, ranking))[0], asks_no_worse(result, ranking))
    # The facts are worth less than the place of a slip that made their group the leader.
    for_slip = [(1, 1), (0, 1)] if notes and notes[0].facts.get("changes_first") else []
    for facts, spelled_out in ((3, 2), (3, 1), (2, 1), *for_slip, (2, 0), (1, 0), (0, 0)):
        shorter = answer._replace(facts=answer.facts[:facts])
        cautions = [
            Caution(note, WARNING_TITLES[note.code], brief(note) if at < spelled_out else "")
            for at, note in enumerate(notes)
        ]
        if word_count(shorter, cautions) <= MOST_WORDS:
            break
    return shorter, cautions


def _unfit_response(result: Result, ranking: Ranking) -> str:
    """One that carries most of the score, and whose uneven scatter may be all that hides the winner."""
    if len(ranking.shortlist) < 2:
        return ""
    scored = ranking.estimates.scored
    names = (
        note.facts.get("response") for note in notes_of(result, ranking) if note.code == "needs-transform"
    )
    return next((name for name in names if name in scored and scored[name].share > 0.5), "")


def _up_front(ranking: Ranking, warnings: Sequence[Note], is_about_all: bool) -> list[Note]:
    """The gravest that bear on the leaders, each of another kind."""
    leaders = {ranking.estimates.control, *(ranking.order[at] for at in kept(ranking))}
    chosen: list[Note] = []
    for note in warnings:
        is_repeat = any(
            note.code == each.code or (note.remedy and note.remedy == each.remedy) for each in chosen
        )
        if not is_repeat and (is_about_all or _bears_on(note, ranking.order[leader_of(ranking)], leaders)):
            chosen.append(note)
    return chosen[:_MOST_WARNINGS]


def _bears_on(note: Note, leader: str, leaders: set[str]) -> bool:
    if note.code == "borderline" and note.facts:
        pairs = (*note.facts.get("pairs", ()), *note.facts.get("swaps", ()))
        return leader in note.facts.get("groups", ()) or any(leader in pair for pair in pairs)
    if note.code == "trade-off":
        return any(leader in pair and leaders.issuperset(pair) for pair in note.facts.get("pairs", ()))
    if note.code in ("single-value", "no-values") and (groups := note.facts.get("groups")):
        return not leaders.isdisjoint(groups)
    return True


def _beside(result: Result, ranking: Ranking, card: RichTable, room: Room) -> list[Figure]:
    """The weightiest curve; or, under a few groups, the responses that the scorecard could not hold."""
    for each in by_importance(result, ranking) if ranking.times else ():
        if each.times:
            return [curves(result, ranking, each)]
    shown = {column.link[1] for column in card.columns if column.link[0] == "response"}
    few = _FEW_ON_PAGE if room.groups else _FEW_ON_SCREEN
    if len(ranking.order) > few or len(shown) == len(ranking.estimates.responses):
        return []
    leader, control = leader_of(ranking), control_place(ranking)
    other = runner_up(ranking, leader) if control in (None, leader) else control
    if asks_no_worse(result, ranking):
        table = control_table(result, ranking)
        if len(ranking.order) > 4:
            table = shaded(table)
    elif other is not None and ranking.sets[other] == ranking.sets[leader]:
        table = pair_table(result, ranking, leader, other, is_brief=True)
    else:
        return []
    return [table.first_rows(room.groups - len(ranking.order) + 2, "responses") if room.groups else table]
