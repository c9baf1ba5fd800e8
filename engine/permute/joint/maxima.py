"""The first pass over the draws: the largest t over the pairs, for each column and for the score."""

from typing import NamedTuple

import numpy as np

from engine.permute.joint.draws import Draws
from engine.permute.joint.variances import Variances
from engine.permute.kernels.lanes import DRAWS, aligned_lanes
from engine.permute.kernels.pair_evidence import Columns, largest_evidence

_SORTED_AT_ONCE = 16  # columns


class Drawn(NamedTuple):
    """[column, draw]: the largest |t| of the kernels' columns and of the score, then of √(Σ w max(t, 0)²)."""

    over_pairs: np.ndarray
    against_control: np.ndarray | None = None


class Maxima(NamedTuple):
    """The same draws in rising order, for each of the model's columns and last for the score."""

    over_pairs: list[np.ndarray]
    against_control: list[np.ndarray]  # empty without a control
    variances: Variances


def draw_maxima(
    draws: Draws, control: str, share_of_run: float, keep: bool = False, columns: Columns | None = None
) -> Drawn:
    model, columns = draws.model, columns or draws.kernel_columns
    families = [draws.kernel_pairs()]
    if control in model.labels:
        families.append(
            draws.kernel_pairs((np.array(model.pairs) == model.labels.index(control)).any(axis=0))
        )
    width = len(columns.errors) + 1
    maxima = [aligned_lanes(width, -(-draws.count // DRAWS)) for _ in families]

    def work(first: int, effects: np.ndarray) -> None:
        scratch = aligned_lanes(1, width)[0]
        for pairs, out in zip(families, maxima, strict=True):
            largest_evidence(effects, first // DRAWS, pairs, columns, scratch, out)

    draws.each_task(work, share_of_run, keep)
    return Drawn(*(each.reshape(width, -1)[:, : draws.count] for each in maxima))


def sorted_in_place(draws: Draws, drawn: Drawn) -> Maxima:
    """Nothing in `drawn` then lines up by draw any more."""

    def rising(maxima: np.ndarray | None) -> list[np.ndarray]:
        if maxima is None:
            return []
        parts = np.array_split(maxima[:-1], -(-len(maxima) // _SORTED_AT_ONCE))
        draws.scheduler.share(len(parts), lambda index: parts[index].sort(axis=1))
        return [maxima[at] for at in (*np.argsort(draws.columns), len(draws.columns))]

    return Maxima(rising(drawn.over_pairs), rising(drawn.against_control), draws.variances)


def reachable(observed: np.ndarray) -> np.ndarray:
    """What a draw must reach to count as reaching `observed`: those that tie differ by float32's rounding."""
    return (observed - 1e-5 * (1 + np.abs(observed))).astype(np.float32)


def signed_squares(t: np.ndarray) -> np.ndarray:
    """As the kernels hold t values."""
    return t * np.abs(t)


def share_reaching(counts: np.ndarray, draws: int) -> np.ndarray:
    """The observed table counts as one more draw, so no p is 0."""
    return (1 + counts) / (draws + 1)


def p_among(observed: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    """Of each observed value, against one row of draws."""
    return share_reaching(len(drawn) - np.searchsorted(np.sort(drawn), reachable(observed)), len(drawn))
