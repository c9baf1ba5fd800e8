"""One pair, or all groups, in one stratum: from the data to the distribution of every statistic."""

from collections.abc import Iterator

import numpy as np

from engine.common.scheduler import Scheduler
from engine.methods.combiners import COMBINERS
from engine.methods.scores import TIE, Sample
from engine.methods.statistics import PRESENCE, STATISTICS, Statistic
from engine.methods.strategies import STRATEGIES
from engine.permute.classic.distributions import Distributions, standardised
from engine.permute.classic.permutations import Permutations
from engine.permute.classic.residual import measure_residuals, ratio_rounding
from engine.permute.classic.summary_statistics import StatisticKernel, measure_summaries
from engine.permute.kernels.counting import count_rows
from engine.permute.kernels.lanes import WIDTH
from engine.planning.classic.plan import ClassicPlan
from engine.planning.classic.strata import Stratum

_STEP_SECONDS = 0.02  # of work between two looks at the cancel flag
_COUNTED_AT_ONCE = 1_000_000
_KEPT_ENTRIES = 4_000_000


class Comparison:
    """Steps 2 and 3: the partial tests of one pair, or with None of all groups (Corain and Salmaso, eq. 4).

    Each leaf's scores[unit] give its statistic by [direction, row], and then the counts behind its levels.
    """

    def __init__(
        self,
        plan: ClassicPlan,
        stratum: Stratum,
        pair: tuple[int, int] | None,
        permutations: Permutations,
        scheduler: Scheduler,
    ) -> None:
        self._plan, self._stratum, self._pair, self.scheduler = plan, stratum, pair, scheduler
        self.permutations = permutations
        self.directions = 2 if pair else 1
        leaves = len(plan.tree.statistics)
        self.effects = np.zeros(leaves)  # each leaf's observed statistic; NaN where it is undefined
        self._share = plan.cost.share(stratum, pair) / leaves

    def leaves(self) -> Iterator[Distributions]:
        """The distributions of the leaves that vary, in order, a few at a time."""
        total, step = len(self.effects), self._plan.cost.leaves_at_once
        is_own = not STRATEGIES[self._plan.settings.strategy].all_groups
        if is_own and total > step and self.permutations.entries <= _KEPT_ENTRIES:
            self.permutations.keep()
        for start in range(0, total, step):
            columns = self._chunk(np.arange(start, min(start + step, total)))
            varies = columns.counts[:, :, 0].min(axis=1) < columns.size
            if not varies.all():
                varies[~varies] = columns.counts[~varies].min(axis=(1, 2)) < columns.size
                columns = columns[varies]
            if len(columns):
                yield columns

    def _chunk(self, leaves: np.ndarray) -> Distributions:
        kinds: dict[tuple[int, int], list[int]] = {}
        for leaf, sign in zip(leaves.tolist(), self._plan.tree.signs[leaves].tolist(), strict=True):
            kinds.setdefault((id(self._plan.tree.statistics[leaf]), sign), []).append(leaf)
        parts = [self._alike(np.array(kind)) for kind in kinds.values()]
        if len(parts) == 1:
            return parts[0]
        standards = [part.standard for part in parts if part.standard is not None]
        return Distributions(
            np.concatenate([part.nodes for part in parts]),
            np.concatenate([part.counts for part in parts]),
            parts[0].size,
            np.concatenate(standards) if standards else None,
        )[np.argsort(np.concatenate(list(kinds.values())))]

    def _alike(self, leaves: np.ndarray) -> Distributions:
        """The distributions of leaves that share a statistic."""
        tree, layout = self._plan.tree, self.permutations.layout
        statistic = tree.statistics[leaves[0]]
        if not self._pair and statistic.overall:
            statistic = STATISTICS[statistic.overall]
        sample = self._sample(leaves, statistic)
        scores = statistic.scores(sample)
        if self._plan.settings.strategy == "residual":
            statistic_kernel = measure_residuals(scores, self._stratum, layout, self._pair)
        else:
            statistic_kernel = measure_summaries(statistic, scores, layout, self._pair)
        values = self._values(statistic_kernel, len(leaves))
        if self._pair and tree.signs[leaves[0]] < 0:
            np.negative(values, out=values)
        values[self._undefined(leaves, statistic, scores), :, 0] = np.nan
        self.effects[leaves] = values[:, 0, 0] - (
            values[:, 1, 0] if statistic_kernel.directions == 2 else 0.0
        )
        # Ratios and sums of squares magnify the data's own rounding.
        magnified = np.sqrt(len(layout.members)) if statistic_kernel.tie > TIE or not self._pair else 1.0
        ties = statistic_kernel.tie + sample.rounding_of(statistic.scores) * magnified
        if self._plan.settings.strategy == "residual":
            ties += ratio_rounding(values[:, 0, 0], bool(self._pair))
        counts = self._counts(values, ties)
        standard = None
        if COMBINERS[self._plan.settings.combine].is_direct:
            standard = self._standard(values, statistic, scores)
        return Distributions(leaves, counts, values.shape[2], standard)

    def _undefined(self, leaves: np.ndarray, statistic: Statistic, scores: np.ndarray) -> np.ndarray:
        """Leaves on which gaps disconnect the pair, or on which one of it has too few values for a spread."""
        undefined = np.zeros(len(leaves), bool)
        if not self._pair or statistic is PRESENCE:
            return undefined
        sets = self._plan.test_sets[self._stratum.index][self._plan.tree.tests[leaves]]
        first, second = map(self._stratum.groups.index, self._pair)
        undefined |= sets[:, first] != sets[:, second]
        if statistic.is_spread:
            for group in self._pair:
                own = scores[:, slice(*self.permutations.layout.spans[group])]
                undefined |= (~np.isnan(own)).sum(axis=1) < 2
        return undefined

    def _sample(self, leaves: np.ndarray, statistic: Statistic) -> Sample:
        oriented, layout = self._plan.values_for(statistic), self.permutations.layout
        tests = self._plan.tree.tests[leaves]
        return Sample(
            oriented.values[tests[:, None], self._stratum.units[layout.members]],
            oriented.rounding[tests],
            oriented.is_ordered[tests],
            [oriented.scales[test] for test in tests.tolist()],
            self._plan.tree.cuts[leaves],
            layout.slots,
            layout.edges,
        )

    def _values(self, statistic_kernel: StatisticKernel, columns: int) -> np.ndarray:
        size, share = self.permutations.size, self._share * columns
        out = np.empty((-(-columns // WIDTH) * WIDTH, statistic_kernel.directions, size))
        steps = int(share * self._plan.cost.seconds / _STEP_SECONDS) + 1
        rows = max(WIDTH, min(-(-size // steps), _KEPT_ENTRIES // len(self.permutations.layout.members)))

        def fill(step: int) -> None:
            start, stop = step * rows, min((step + 1) * rows, size)
            statistic_kernel.fill(self.permutations.rows(start, stop), start, out)
            self.scheduler.advance(share * (stop - start) / size)

        self.scheduler.share(-(-size // rows), fill)
        return out[:columns]

    def _counts(self, values: np.ndarray, ties: np.ndarray) -> np.ndarray:
        counts = np.empty((len(values), self.directions, values.shape[2]), np.uint32)
        shared_out = (
            -(-len(values) // (1 + max(0, self.scheduler.idle))) if values.size > 50_000 else len(values)
        )
        step = max(1, min(_COUNTED_AT_ONCE // values.shape[2], shared_out))

        def count(index: int) -> None:
            part = slice(index * step, (index + 1) * step)
            count_rows(values[part], ties[part], counts[part])

        self.scheduler.share(-(-len(values) // step), count)
        return counts

    def _standard(self, values: np.ndarray, statistic: Statistic, scores: np.ndarray) -> np.ndarray:
        scales = statistic.direct_scale(scores) if statistic.direct_scale and self._pair else None
        standard = standardised(values, None if scales is None else np.where(scales > TIE, scales, 0.0))
        if standard.shape[1] < self.directions:
            return np.concatenate([standard, -standard], axis=1)
        return standard
