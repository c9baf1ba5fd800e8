"""What a view of a result is given."""

from collections.abc import Callable
from typing import NamedTuple

from engine.result import Ranking, Result
from engine.study import Study


class Commands(NamedTuple):
    """What a view can ask of the window."""

    rerun: Callable[[Callable[[Study], Study]], None]  # with this change to the study, which can be undone
    open_wizard: Callable[[int], None]
    show_tab: Callable[[str], None]
    show_ranking: Callable[[Ranking], None]


class ViewContext(NamedTuple):
    """The result, the one of its rankings that is on show, and the name of the data file."""

    result: Result
    ranking: Ranking
    source: str
    commands: Commands
