"""How many replicates would settle an "unsure" against the control, if the differences are as they look."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.result import Ranking, ResponseEstimates
from engine.result.trial_plan import MOST_REPLICATES


class Settling(NamedTuple):
    group: str
    replicates: int | None  # of each group, or sites or panelists, in a new trial; None past the limit
    now: int
    response: str  # that needs so many
    verdict: str  # "yes" or "no": what it would then be


def replicates_to_settle(ranking: Ranking, power: float = 0.8) -> list[Settling]:
    """For each group whose verdict is "unsure", in the order of rank.

    A group passes once every margin is cleared, and fails as soon as one is clearly missed.
    """
    estimates, found = ranking.estimates, []
    # Across two columns, the first is counted and the second is taken to grow in step with it.
    across = estimates.across
    now = across.counts * across.levels[0] / len(across.cells) if across else ranking.n
    for group in ranking.by_rank:
        if not estimates.no_worse or estimates.no_worse[group] != "unsure":
            continue
        needs: dict[str, list[tuple[float, str]]] = {"yes": [], "no": []}
        for name, each in estimates.scored.items():
            control = each.shown.compared.control
            if each.measure.margin and control and control.verdicts[group] == "unsure":
                lead, sd = _lead_over_margin(ranking, each, group, now)
                needs["no" if lead < 0 else "yes"].append((_replicates(ranking, abs(lead), sd, power), name))
        verdict = "no" if needs["no"] else "yes"
        count, name = min(needs["no"]) if needs["no"] else max(needs["yes"])
        replicates = int(count) if np.isfinite(count) else None
        found.append(Settling(ranking.order[group], replicates, max(1, round(now[group])), name, verdict))
    return found


def _lead_over_margin(
    ranking: Ranking, response: ResponseEstimates, group: int, now: np.ndarray
) -> tuple[float, float]:
    """As transformed; and the SD that a difference would have with one replicate of each."""
    means, measure = response.shown.compared, response.measure
    both = [group, ranking.order.index(ranking.estimates.control)]
    margin = (measure.step if response.shown.distance else measure.margin) or 0.0
    limit = means.transform.forward(means.mean[both[1]] - means.sign * margin)
    # At the end of a transform's range a mean has lost its standard error, and takes the smallest other.
    slopes = means.transform.slope(means.transformed)
    errors = means.se / np.where(slopes > 0, slopes, np.nan)
    errors = np.where(slopes[both] == 0, np.fmin.reduce(errors), errors[both])
    return float(means.sign * (means.transformed[group] - limit)), float(np.sqrt(errors**2 @ now[both]))


def _replicates(ranking: Ranking, lead: float, sd: float, power: float) -> float:
    is_enough = sd * _reach(len(ranking.order) - 1, ranking.alpha, power) <= lead
    return float(2 + is_enough.argmax()) if is_enough.any() else np.inf


@lru_cache(maxsize=8)
def _reach(others: int, alpha: float, power: float) -> np.ndarray:
    """The lead that is enough, in SDs, from 2 replicates up: by Student's t with Bonferroni's allowance."""
    from scipy.special import stdtrit

    counts = np.arange(2, MOST_REPLICATES + 1)
    df = others * (counts - 1)
    return (stdtrit(df, 1 - alpha / 2 / others) + stdtrit(df, power)) / np.sqrt(counts)
