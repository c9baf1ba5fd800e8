"""Decides, once, which groups differ on one column, and how each stands against the control.

Verdicts and intervals use the 1 − α quantile of the largest |t| in the draws: over all pairs, as Tukey's do,
or over the comparisons with the control, as Dunnett's do. Where the draws cannot give one, Student's t does,
with Bonferroni's allowance for the number of comparisons.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from engine.methods.transforms import Transform
from engine.permute.joint.maxima import Maxima, reachable, share_reaching
from engine.planning.model.columns import Role
from engine.planning.model.score_model import SCORE, ScoreModel
from engine.result import Difference, Means
from engine.result.means import agreeing_with

_PERFECT_FIT = 1e3  # t² over the degrees of freedom, past which a draw has no residuals to speak of
_CELLS_AT_ONCE = 100_000  # of the matrices of several columns

Key = tuple[int, int, Role]  # a column's response, time and role, which are the same in every set
_Range = tuple[float, float]
_Item = TypeVar("_Item")


class Wins(NamedTuple):
    """A ranking's own verdicts, as [j, h]."""

    beats: np.ndarray
    p: np.ndarray
    sets: np.ndarray  # each group's


class Reading(NamedTuple):
    """How a column's numbers are read."""

    sign: int = 1  # turns the model's column, where larger is better, back to its own numbers
    transform: Transform = Transform()
    margin: float = 0.0  # the difference that matters
    has_verdicts: bool = True
    has_true_zero: bool = False
    wins: Wins | None = None  # its verdicts, if it alone counts


class _Family(NamedTuple):
    """The comparisons that are allowed for at once, as [column, pair]."""

    half_widths: np.ndarray
    differs: np.ndarray
    p: np.ndarray  # NaN unless it was asked for


class _Compared(NamedTuple):
    """Arrays are [column, group] or [column, j, h], in the ranking's order."""

    better: np.ndarray  # the means, turned so that more is better
    errors: np.ndarray
    reach: np.ndarray  # of each mean's own interval
    is_tested: np.ndarray
    beats: np.ndarray
    half_width: np.ndarray
    p: np.ndarray
    against_control: np.ndarray  # [column, part of a _Family, group]


class MeasuredSet:
    """One set of comparable groups, with its draws, and where its groups stand in the ranking.

    Its methods take several of the model's columns, or the SCORE alone.
    """

    def __init__(self, model: ScoreModel, maxima: Maxima, order: dict[str, int], alpha: float) -> None:
        self.model, self.variances, self._maxima, self.alpha = model, maxima.variances, maxima, alpha
        self.places = np.array([order[label] for label in model.labels])

    def compare(self, columns: np.ndarray, control: int | None, out: _Compared) -> None:
        """Writes its own groups' part."""
        from scipy.special import stdtrit

        model, places, errors = self.model, self.places, self.model.errors(columns)
        is_score, df = columns[0] == SCORE, model.df[columns]
        better = model.scores[None] if is_score else model.fitted.means[columns]
        # Scores are centred. In an uneven column each group has its own variance.
        own = (errors.effects if is_score else errors.means) * np.sqrt(self.variances.relative[columns])
        out.better[:, places], out.errors[:, places] = better, own
        out.reach[:, places] = stdtrit(np.maximum(1.0, df), 1 - self.alpha / 2)[:, None] * own
        if not df.any() or len(places) < 2 or (is_score and not model.can_test):
            return
        columns, pair_errors, rows = columns[df > 0], errors.pairs[df > 0], np.flatnonzero(df)[:, None]
        out.is_tested[rows, places] = ~np.isnan(better[df > 0])
        t = self.variances.score_t()[None] if is_score else self.variances.t_values(columns)
        first, second = (places[each] for each in model.pairs)
        half_widths, differs, p = self._family(columns, t, pair_errors, None, bool(out.p.size))
        for way, cells in ((1, (rows, first, second)), (-1, (rows, second, first))):
            out.beats[cells], out.half_width[cells] = differs & (way * t > 0), half_widths
            if out.p.size:
                out.p[cells] = np.where(np.isnan(half_widths), np.nan, p)
        if control in places:
            chosen = (first == control) | (second == control)
            family = self._family(columns, t, pair_errors, chosen, True)
            out.against_control[rows, :, (first + second)[chosen] - control] = np.stack(family, axis=2)

    def _family(
        self, columns: np.ndarray, t: np.ndarray, errors: np.ndarray, chosen: np.ndarray | None, with_p: bool
    ) -> _Family:
        """Of all pairs, or of those `chosen` because they hold the control."""
        from scipy.special import stdtr, stdtrit

        model, variances, drawn = self.model, self.variances, [self._maxima.over_pairs[at] for at in columns]
        factors, least, size = variances.pair_factors(columns), variances.least_pooled_t(columns), np.abs(t)
        df, critical = model.drawn_df[columns, None], self._critical(drawn)
        # Residuals that are mirror images, as with two values in each group, often fit a draw perfectly.
        fits_perfectly = critical > np.sqrt(_PERFECT_FIT * df)
        needs_student = model.is_small_paired | variances.is_mirrored[columns, None] | fits_perfectly
        if chosen is not None:
            drawn = [self._maxima.against_control[at] for at in columns]
            critical = self._critical(drawn)
            errors, factors, least, size = (each[:, chosen] for each in (errors, factors, least, size))
        reached, p = reachable(size), np.full(size.shape, np.nan)
        differs = reached > critical
        if with_p:
            below = np.array([each.searchsorted(own) for each, own in zip(drawn, reached, strict=True)])
            p = share_reaching(len(drawn[0]) - below, len(drawn[0]))
        for at in np.flatnonzero(needs_student).tolist():
            comparisons = max(1, int((~np.isnan(errors[at])).sum()))
            critical[at] = stdtrit(df[at], 1 - self.alpha / 2 / comparisons)
            differs[at] = size[at] > critical[at]
            if with_p:
                p[at] = np.clip(2 * comparisons * stdtr(df[at], -size[at]), 1e-300, 1.0)
        widths = np.maximum(model.from_drawn(critical, columns) * factors, model.from_drawn(least, columns))
        return _Family(errors * widths, differs, p)

    def _critical(self, drawn: list[np.ndarray]) -> np.ndarray:
        """[column, 1], from sorted draws. NaN if they are too few for α."""
        above = int(self.alpha * (1 + 1e-12) * (len(drawn[0]) + 1))
        return np.array([each[-above] if above else np.nan for each in drawn], float)[:, None]


class Comparisons:
    """Builds the `Means` of any columns of some sets."""

    def __init__(self, sets: Sequence[MeasuredSet], control: int | None, keeps_pairs: bool) -> None:
        self.sets, self._control, self._keeps_pairs = sets, control, keeps_pairs
        self.size = sum(len(each.places) for each in sets)
        self._rivals = self.gathered([np.full(len(each.places), len(each.places)) for each in sets])

    def gathered(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        """From an array for each set to one in the ranking's order."""
        whole = np.empty(self.size, parts[0].dtype)
        for each, part in zip(self.sets, parts, strict=True):
            whole[each.places] = part
        return whole

    def of_score(self, reading: Reading) -> Means:
        return next(self._means([[SCORE]] * len(self.sets), [reading]))

    def of_columns(self, readings: Mapping[Key, Reading]) -> dict[Key, Means]:
        found: dict[Key, Means] = {}
        for keys in in_batches(list(readings), self.size):
            columns = [[each.model.index[key] for key in keys] for each in self.sets]
            found.update(zip(keys, self._means(columns, [readings[key] for key in keys]), strict=True))
        return found

    def _compare(self, columns: list[list[int]]) -> _Compared:
        count, size = len(columns[0]), self.size
        better, errors, reach = np.empty((3, count, size))
        found = _Compared(
            better,
            errors,
            reach,
            is_tested=np.zeros((count, size), bool),
            beats=np.zeros((count, size, size), bool),
            half_width=np.full((count, size, size), np.nan, np.float32),
            p=np.full((count, size, size) if self._keeps_pairs else (count, 0, 0), np.nan),
            against_control=np.full((count, 3, size), np.nan),
        )
        for each, own in zip(self.sets, columns, strict=True):
            each.compare(np.array(own), self._control, found)
        return found

    def _means(self, columns: list[list[int]], readings: list[Reading]) -> Iterator[Means]:
        """`columns` says which ones are meant in each set."""
        found = self._compare(columns)
        smallest, largest = (each.reduce(found.half_width, (1, 2)).tolist() for each in (np.fmin, np.fmax))
        least = list(zip(smallest, largest, strict=True))
        for at, wins in enumerate(each.wins for each in readings):
            if wins:
                least[at] = self._follow(wins, found, at, least[at])
        own = np.array([each.sign for each in readings])[:, None] * without_dust(found.better) + 0.0
        lows, highs = own - found.reach, own + found.reach
        ranges = np.stack([1 + found.beats.sum(axis=1), self._rivals - found.beats.sum(axis=2)], axis=2)
        can_be_uniform = np.logical_and.reduce(found.is_tested, axis=1) & (len(self.sets) == 1)
        for at, reading in enumerate(readings):
            transform, beats, half_width = reading.transform, found.beats[at], found.half_width[at]
            yield Means(
                mean=transform.back(own[at]),
                se=found.errors[at] * transform.slope(own[at]),
                low=transform.back(lows[at]),
                high=transform.back(highs[at]),
                sign=reading.sign,
                beats=beats,
                is_tested=found.is_tested[at],
                rank_range=ranges[at],
                p=found.p[at],
                transform=transform,
                transformed=own[at],
                half_width=np.array(half_width[0, 1])
                if can_be_uniform[at] and _is_single(least[at])
                else half_width,
                least_difference=least[at],
                control=self._against_control(own[at], beats, found.against_control[at], reading),
            )

    def _follow(self, wins: Wins, found: _Compared, at: int, least: _Range) -> _Range:
        """Gives that column the ranking's verdicts, and returns the least differences that go with them."""
        lead, (_, differs, p) = found.better[at, :, None] - found.better[at], found.against_control[at]
        # A test of something else than these means, such as their ranks, can favour the smaller one.
        if not (lead[wins.beats] > 0).all():
            return least
        found.beats[at] = wins.beats
        if self._keeps_pairs:
            found.p[at] = wins.p
        if self._control is not None:
            is_decided = (wins.beats | wins.beats.T)[self._control] | (self._rivals == 2)
            differs[is_decided] = 0.0
            has_p = is_decided & ((self._rivals == 2) | ~(p < wins.p[self._control]))
            p[has_p] = wins.p[self._control, has_p]
        return _least_that_agrees(least, lead, wins.beats)

    def _against_control(
        self, own: np.ndarray, beats: np.ndarray, against: np.ndarray, reading: Reading
    ) -> Difference | None:
        control, back, (half_width, differs, p) = self._control, reading.transform.back, against
        if control is None:
            return None
        is_compared = self.gathered([np.full(len(each.places), control in each.places) for each in self.sets])
        is_compared[control] = False
        base, own = back(own[control]), np.where(is_compared, own, np.nan)
        difference = back(own) - base
        sign = beats[:, control].astype(int) - beats[control]
        sign = np.where(differs == 1, reading.sign * np.where(difference > 0, 1, -1), sign)
        low, high = agreeing_with(
            sign * reading.sign, back(own - half_width) - base, back(own + half_width) - base
        )
        verdicts = control_verdicts(sign, reading.sign * np.array([low, high]), reading.margin)
        verdicts[control if reading.has_verdicts else slice(None)] = ""
        share = np.full(len(own), np.nan)
        if reading.has_true_zero and base > 1e-13 * np.fmax.reduce(np.abs(difference), initial=0.0):
            share = np.where(difference >= -base, difference / base, np.nan)
        p = np.where(np.isnan(difference), np.nan, p)
        return Difference(difference, low, high, p, sign, tuple(verdicts.tolist()), share)


def without_dust(means: np.ndarray) -> np.ndarray:
    """The fit leaves a mean of zeros a rounding error away from 0. Groups are along the last axis."""
    return np.where(np.abs(means) < 1e-14 * np.fmax.reduce(np.abs(means), axis=-1, keepdims=True), 0.0, means)


def control_verdicts(sign: np.ndarray, ends: np.ndarray, margin: float) -> np.ndarray:
    """`ends` are those of the intervals, turned so that more is better."""
    is_worse = ends.max(axis=0) < -margin if margin else sign < 0
    return np.select(
        [sign > 0, ends.min(axis=0) > -margin, is_worse], ["better", "no-worse", "worse"], "unsure"
    )


def in_batches(columns: list[_Item], groups: int) -> Iterator[list[_Item]]:
    """Few groups are quicker with many columns at a time, and many groups need the room."""
    step = max(1, _CELLS_AT_ONCE // groups**2)
    return (columns[start : start + step] for start in range(0, len(columns), step))


def _is_single(least: _Range) -> bool:
    return least[1] - least[0] <= 1e-6 * least[1]


def _least_that_agrees(least: _Range, lead: np.ndarray, beats: np.ndarray) -> _Range:
    """No significant gap is below the smallest least difference, and no other above the largest."""
    smallest_win = float(lead[beats].min(initial=np.inf))
    largest_tie = float(np.fmax.reduce(lead[~beats], initial=0.0))
    if _is_single(least) and largest_tie < smallest_win:
        single = float(np.clip(least[1], largest_tie, smallest_win))
        return single, single
    return min(least[0], smallest_win), max(least[1], largest_tie)
