"""What a warning's remedy is called, and how it changes the study."""

from collections.abc import Callable
from typing import NamedTuple

from engine.common.messages import Remedy
from engine.study import Study


class _Change(NamedTuple):
    label: Callable[[str], str]
    apply: Callable[[Study, str], Study]


_CHANGES = {
    "permutations": _Change(
        lambda count: f"Run with {int(count):,} permutations",
        lambda study, count: study.with_settings(permutations=int(count)),
    ),
    "strategy": _Change(
        lambda _: "Run with the automatic strategy", lambda study, name: study.with_settings(strategy=name)
    ),
}


def remedy_label(remedy: Remedy) -> str:
    return _CHANGES[remedy.option].label(remedy.value)


def with_remedy(study: Study, remedy: Remedy) -> Study:
    return _CHANGES[remedy.option].apply(study, remedy.value)
