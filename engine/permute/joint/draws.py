"""Step 5 of `joint`: tables without group effects, made from the model's own residuals and refitted.

Sign flips and shuffles of whole rows follow Winkler et al. (2016), so the columns keep their dependence.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from engine.common.scheduler import Scheduler
from engine.permute.joint.refitter import DRAW_STREAM, Refitter
from engine.permute.joint.spread import spread_of
from engine.permute.joint.variances import PRIOR_DF, Variances, model_scatter
from engine.permute.kernels.lanes import DRAWS, aligned_lanes
from engine.permute.kernels.pair_evidence import Columns, Pairs
from engine.permute.kernels.random_streams import stream_key
from engine.permute.kernels.refitting import OwnVariances, Scratch, draw_effects
from engine.planning.model import cost
from engine.planning.model.score_model import ScoreModel
from engine.study import Settings

_TASK_SECONDS, _TASK_BYTES, _FEWEST_TASKS = 0.02, 1_000_000, 4
_FRESH_BYTE = 1.5e-9  # seconds to get new memory from the system, and to read it again


class Draws:
    """The draws of one model. `columns` are the model's in the kernels' order: the tested ones first."""

    def __init__(self, model: ScoreModel, settings: Settings, count: int, scheduler: Scheduler) -> None:
        self.model, self.count, self.scheduler = model, count, scheduler
        self.refitter, scatter = Refitter(model), model_scatter(model)
        self.columns = self.refitter.columns
        self.tested = self.columns[: model.is_tested.sum()]
        self.spread = spread = spread_of(self.refitter, scatter, scheduler)
        self.scheme = self.refitter.scheme(stream_key(settings.seed, DRAW_STREAM), spread.in_place)
        self.variances = Variances(model, scatter, spread.is_uneven, spread.in_place, settings.alpha)
        self.own_variances = self._own_variances()
        self.width = len(self.columns) + 1 + int(spread.is_uneven.sum())  # a group's lanes in a batch
        self._kept: dict[int, np.ndarray] = {}

        # Columns with the same gaps share their errors, if both are even or both uneven.
        order = np.append(self.columns, len(self.columns))
        pattern = np.append(model.fitted.pattern, len(model.fitted.fits))[order]
        _, first, errors = np.unique(2 * pattern + spread.is_uneven[order], True, True)
        self._error_columns = order[first]
        weights = model.weights[self.tested].astype(np.float32)
        slots = self.own_variances.slots
        is_plain = len(model.fitted.fits) == 1 and not spread.is_uneven.any()
        self.kernel_columns = Columns(errors.astype(np.uint32), slots.astype(np.uint32), weights, is_plain)

    def _own_variances(self) -> OwnVariances:
        """Asks the kernels for v / n, with the observed κ."""
        variances, scatter = self.variances, self.variances.scatter
        slopes = 1 / ((scatter.df + PRIOR_DF) * np.where(scatter.sizes > 0, scatter.sizes, 1.0))
        offsets = PRIOR_DF * scatter.kappa[:, None] * slopes
        return self.refitter.own_variances(variances.is_uneven, slopes, offsets)

    def kernel_pairs(self, chosen: np.ndarray | slice = slice(None)) -> Pairs:
        return Pairs(*(each[chosen] for each in self._all_pairs))

    @cached_property
    def _all_pairs(self) -> Pairs:
        model, fitted, (first, second) = self.model, self.model.fitted, self.model.pairs
        precisions = np.empty((len(first), len(self._error_columns)), np.float32)
        for at, column in enumerate(self._error_columns.tolist()):
            is_score = column == len(self.columns)
            errors = model.score_pair_errors if is_score else fitted.pair_errors[fitted.pattern[column]]
            precision = np.nan_to_num(errors**-2.0)
            if self.variances.is_uneven[column]:
                sizes = self.variances.scatter.sizes[column]
                pooled = 1 / np.where(sizes > 0, sizes, 1.0)
                precision *= pooled[first] + pooled[second]
            precisions[:, at] = precision
        return Pairs(
            (first * self.width).astype(np.uint32), (second * self.width).astype(np.uint32), precisions
        )

    def each_task(
        self, work: Callable[[int, np.ndarray], None], share_of_run: float, keep: bool = False
    ) -> None:
        """Call work(first draw, effects) for all draws, a few batches at a time, on any thread.

        With `keep`, effects that are dearer to make again than to store are kept for the next call.
        """
        model, batches = self.model, -(-self.count // DRAWS)
        size = 4 * DRAWS * len(model.labels) * self.width
        seconds = DRAWS * (cost.row_seconds(model) + cost.pair_seconds(model))
        step = max(1, min(int(_TASK_SECONDS / seconds), _TASK_BYTES // size, -(-batches // _FEWEST_TASKS)))
        keep = (
            keep
            and batches * size <= cost.KEPT_BYTES
            and DRAWS * cost.row_seconds(model) > _FRESH_BYTE * size
        )
        spare: list[tuple[Scratch, np.ndarray]] = []

        def task(index: int) -> None:
            first, count = index * step, min(step, batches - index * step)
            try:
                scratch, buffer = spare.pop()
            except IndexError:
                scratch, buffer = self.refitter.scratch(self.scheme), aligned_lanes(step, size // (4 * DRAWS))
            if (effects := self._kept.pop(index, None)) is None:
                effects = aligned_lanes(count, buffer.shape[1]) if keep else buffer[:count]
                draw_effects(
                    self.scheme, self.refitter.kernel_model, self.own_variances, first, scratch, effects
                )
            if keep:
                self._kept[index] = effects
            work(first * DRAWS, effects)
            spare.append((scratch, buffer))
            self.scheduler.advance(share_of_run * count / batches)

        self.scheduler.share(-(-batches // step), task)
