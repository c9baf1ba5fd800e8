"""What the checks share."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from engine.analysis import analyse
from engine.export.project import Project
from resources.examples import EXAMPLES


class Mismatch(Exception):
    """The program ran, and its answer is wrong."""


def expect(holds: object, complaint: str) -> None:
    if not holds:
        raise Mismatch(complaint)


def expect_close(what: str, found: ArrayLike, known: ArrayLike, within: float = 1e-9) -> None:
    found, known = np.asarray(found, float), np.asarray(known, float)
    expect(
        found.shape == known.shape and np.allclose(found, known, rtol=0, atol=within, equal_nan=True),
        f"{what}: expected {known.round(4).tolist()}, found {found.round(4).tolist()}",
    )


@functools.cache
def ranked_examples() -> dict[str, Project]:
    tables = [(example, example.table()) for example in EXAMPLES]
    return {each.name: Project(table, each.study, analyse(table, each.study)) for each, table in tables}
