"""How many replicates the next trial needs, simulated from the present one as a pilot.

Power is the chance that two groups which differ by a given amount get different letters on one response:
that their |t| passes the 1 − α quantile of the largest |t| over all pairs.
"""

import math
import threading
from collections.abc import Callable, Iterator

import numpy as np

from engine.analysis.pilot import Pilot, pilot_of
from engine.common.limits import MAX_GROUPS
from engine.common.messages import InputError
from engine.common.scheduler import Cancelled
from engine.planning.margins import transformed_step
from engine.planning.planner import make_plan
from engine.ranking.outliers import pilot_outliers
from engine.result.trial_plan import MOST_REPLICATES, RANGE_LEVEL, Goal, TrialPlan
from engine.study import Settings, Study
from engine.table import Table
from engine.table.column_names import population_noun

_VALUES, _TRIALS = 60_000_000, (1000, 100_000)  # to simulate in all, and the fewest and most trials


def plan_trial(
    table: Table,
    study: Study,
    goal: Goal,
    progress: Callable[[float], None] | None = None,
    cancel: threading.Event | None = None,
) -> TrialPlan:
    from scipy.special import chdtri, ndtri

    plan = make_plan(table, study)
    across, within = (*plan.models.overall[0].source.across, "", "")[:2]
    groups, settings = len(plan.units.group.labels) if goal.groups is None else goal.groups, plan.settings
    _check(goal, groups)
    pilot = pilot_of(plan, goal.response)
    step, transform, mean = _step(pilot, goal.difference), pilot.measure.transform, pilot.own_mean
    tail = (1 - RANGE_LEVEL) / 2
    # The difference over the pilot's SD, and over the ends of that SD's confidence interval.
    sizes = step / pilot.sd * np.sqrt([1, *chdtri(pilot.df_resid, [tail, 1 - tail]) / pilot.df_resid])
    sizes = sizes.clip(1e-6, 1e6)
    # Bonferroni's quantile gives a rough answer, which is a little too large.
    z = max(0.0, ndtri(1 - settings.alpha / groups / (groups - 1)) + ndtri(goal.power))
    rough = 2 * (z / sizes) ** 2 + 2
    steps = MOST_REPLICATES if pilot.lasting else min(MOST_REPLICATES, max(rough[2], 1.25 * rough[0] + 3))
    trials = int(np.clip(_VALUES / (groups * steps), *_TRIALS))
    curve, enough, as_pilot = {}, np.zeros(3, int), None
    floor = z * math.sqrt(pilot.lasting)
    if rough[0] < 2 * MOST_REPLICATES and floor < 1.5 * step:
        for replicates, chance, least in _trials(pilot, groups, settings, trials):
            if cancel and cancel.is_set():
                raise Cancelled
            if progress:
                progress(min(1.0, replicates / steps))
            powers = np.array([(np.abs(chance + replicates * size) > least).mean() for size in sizes])
            enough[(enough == 0) & (powers >= goal.power)] = replicates
            if replicates == pilot.replicates and not enough[0]:
                found = float(np.quantile(least - chance, goal.power)) / replicates * pilot.sd
                as_pilot = replicates, _in_own_units(pilot, found)
            if not enough[0] or replicates <= 1.25 * enough[0] + 3:
                curve[replicates] = float(powers[0])
            elif enough.all():
                break
    if not enough[0] and floor > 0.5 * step:
        raise InputError(
            f'The groups change too much from one "{within}" to another for more of "{across}" alone to find '
            f'a difference of {goal.difference:g} in "{pilot.name}". It takes more of "{within}", or a '
            "larger difference."
        )
    if not enough[0]:
        start, scale = (f", from {mean:.4g},", f" on the {transform.scale}") if transform.name else ("", "")
        raise InputError(
            f'A difference of {goal.difference:g} in "{pilot.name}"{start} is too small to find with a power '
            f"of {goal.power:.0%} and up to {MOST_REPLICATES:,} replicates: single results scatter by "
            f"{pilot.sd:.3g}{scale}. Ask for a larger difference, less power or fewer groups."
        )
    best, fewest, most = enough.tolist()
    return TrialPlan(
        goal=goal._replace(response=pilot.name, groups=groups),
        replicates=best,
        power=curve,
        likely_range=(fewest, most or None),
        sd=pilot.sd,
        df_resid=pilot.df_resid,
        has_blocks=pilot.has_blocks,
        as_pilot=as_pilot,
        transform=transform,
        mean=mean,
        across=across,
        noun=population_noun(across),
        within=within,
        notes=(*pilot_outliers(plan, pilot.response), *plan.units.notes),
    )


def _step(pilot: Pilot, difference: float) -> float:
    """The difference on the scale that is analysed: under a transform, from the pilot's mean."""
    measure, levels = pilot.measure, pilot.measure.level_values
    if len(levels) and difference > np.ptp(levels):
        advice = " Give a share, such as 0.2 for 20 points." if len(levels) == 2 else ""
        raise InputError(
            f'"{pilot.name}" runs from {levels.min():g} to {levels.max():g}, so two groups cannot differ by '
            f"{difference:g} in it.{advice}"
        )
    return transformed_step(measure, pilot.own_mean, difference)


def _in_own_units(pilot: Pilot, step: float) -> float:
    if not (transform := pilot.measure.transform).name:
        return step
    return float(abs(transform.back(pilot.mean - pilot.measure.sign * step) - pilot.own_mean))


def _check(goal: Goal, groups: int) -> None:
    if not 0 < goal.difference < math.inf:
        raise InputError(
            f"The difference to find (--detect) must be a number above 0, not {goal.difference:g}."
        )
    if not 0 < goal.power < 1:
        raise InputError(f"The power (--power) must be between 0 and 1, such as 0.8, not {goal.power:g}.")
    if not 2 <= groups <= MAX_GROUPS:
        raise InputError(f"The number of groups (--groups) must be from 2 to {MAX_GROUPS:,}, not {groups:,}.")


def _trials(
    pilot: Pilot, groups: int, settings: Settings, trials: int
) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Adds one replicate at a time to every simulated trial. With blocks, that is a complete block.

    Yields the chance differences of two groups' totals, as [pair, trial], and the least that is significant.
    """
    random = np.random.Generator(np.random.PCG64(settings.seed))
    totals, squares = np.zeros((groups, trials)), np.zeros(trials)
    lasting, judged = np.zeros((groups, 1)), np.zeros(1)
    if variance := pilot.lasting / pilot.sd**2:
        lasting = random.normal(0, math.sqrt(variance / 2), totals.shape)
        judged = variance * random.chisquare(pilot.lasting_df, trials) / pilot.lasting_df
    for replicates in range(1, MOST_REPLICATES + 1):
        errors = pilot.residuals[random.integers(len(pilot.residuals), size=totals.shape)]
        if pilot.has_blocks:
            errors -= errors.mean(axis=0)
        totals += errors
        squares += np.einsum("gt,gt->t", errors, errors)
        if replicates == 1:
            continue
        within = np.maximum(squares - np.einsum("gt,gt->t", totals, totals) / replicates, 1e-12)
        df_resid = (groups - pilot.has_blocks) * (replicates - 1)
        # Of a difference of two totals.
        error = np.sqrt(2 * replicates * within / df_resid + replicates**2 * judged)
        seen = totals + replicates * lasting if variance else totals
        least = np.quantile(np.ptp(seen, axis=0) / error, 1 - settings.alpha) * error
        # Any two groups can stand for the pair that differs, so several are averaged.
        yield replicates, np.diff(seen[:8], axis=0), least
