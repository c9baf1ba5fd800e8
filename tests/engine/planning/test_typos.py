import numpy as np
import pytest

from engine import Response, Study
from engine.planning.planner import make_plan
from engine.table import Column, Table


def notes_on(values, **response):
    table = Table(
        (
            Column.from_texts("Group", ["ABC"[at % 3] for at in range(len(values))]),
            Column.from_numbers("y", values),
        )
    )
    return [note.text for note in make_plan(table, Study("Group", (Response("y", **response),))).units.notes]


def test_a_misplaced_decimal_point_is_named():
    values = np.random.default_rng(0).uniform(8, 10, 18).round(2)
    values[[4, 9]] = 86.5, 0.09
    (text,) = notes_on(values)
    assert text.startswith('"86.5" in row 5 of "y" and "0.09" in row 10 of "y"')


@pytest.mark.parametrize("draw", ["normal", "exponential", "poisson"])
def test_ordinary_data_seldom_raise_the_alarm(draw):
    random = getattr(np.random.default_rng(1), draw)
    assert sum(bool(notes_on(random(1, size=24))) for _ in range(200)) <= 4
