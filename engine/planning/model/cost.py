"""Roughly how much time and memory the draws of a model need, from a two-core server."""

from engine.planning.model.score_model import ScoreModel

KEPT_BYTES = 128_000_000  # of the draws' effects, between the two passes over the pairs
# Seconds for each column and draw.
_SIGNED_ROW, _MOVED_ROW, _TERM, _GROUP, _PAIR = 0.04e-9, 0.3e-9, 0.4e-9, 1e-9, 0.15e-9
_SETUP = 3e-3
ALWAYS_IN_PLACE = 30  # rows in the smallest group, from which a draw's rows are never shuffled
MOST_SUMMED = 30  # rows that make up one row of a draw, where most rows have no residual


def _sources(model: ScoreModel) -> int:
    return MOST_SUMMED if model.fewest < 2 or model.is_small_paired else 1


def row_seconds(model: ScoreModel) -> float:
    """To make and refit one draw."""
    design = model.design
    each = _SIGNED_ROW if model.fewest >= ALWAYS_IN_PLACE else _MOVED_ROW * _sources(model) ** 0.8
    columns = len(model.columns) + 2 * len(model.fitted.fits)
    solving = design.parameters * (design.parameters + design.groups) * _PAIR
    return columns * (
        len(model.rows) * (each + _TERM * len(design.places)) + design.groups * _GROUP + solving
    )


def pair_seconds(model: ScoreModel) -> float:
    """For one pass over the pairs of one draw."""
    return len(model.pairs[0]) * (len(model.columns) + 4) * _PAIR


def model_seconds(model: ScoreModel, draws: int, passes: int) -> float:
    return _SETUP + passes * draws * (row_seconds(model) + pair_seconds(model))


def working_bytes(model: ScoreModel, draws: int, threads: int, has_marginals: bool) -> float:
    columns, pairs, rows = len(model.columns), len(model.pairs[0]), len(model.rows)
    each_thread = rows * (128.0 + 6 * _sources(model)) + 64 * (4 * columns * len(model.labels))
    each_thread += pairs * (24 + 16 * columns * has_marginals)
    shared = 24.0 * (columns + 5) * (draws + rows) + pairs * (
        200 + 24 * len(model.fitted.fits) + 140 * columns * has_marginals
    )
    return KEPT_BYTES + shared + threads * each_thread


def result_bytes(model: ScoreModel, has_marginals: bool) -> float:
    return len(model.labels) ** 2 * (40.0 + 16 * len(model.columns) * has_marginals)
