"""Warns where there is less independent evidence than the number of rows suggests."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.common.messages import Note, Remedy, counted, listing, named
from engine.planning.across import could_be_sampled
from engine.planning.label_columns import looks_like_label
from engine.planning.model.least_squares import Design, Fit, totals_by
from engine.planning.model.score_model import ScoreModel
from engine.planning.model.terms import block_columns
from engine.planning.plan import Plan
from engine.planning.rows import Factor, crossed, distinct_within
from engine.planning.subjects import varying_within
from engine.planning.units import Units
from engine.table import Kind
from engine.table.column_names import (
    BLOCKS,
    GROUPS,
    PLOTS,
    REPLICATES,
    SEXES,
    SUBJECTS,
    is_named,
    population_noun,
)

_LEVEL, _TESTS_AT_THAT_LEVEL = 0.01, 3
_REPLICATED = 1.5  # rows of a group in a block, on average
_MOST_COLUMNS, _MOST_PARAMETERS = 200, 1500


def single_values(plan: Plan) -> Iterator[Note]:
    units = plan.units
    labels, sizes = units.group.labels, np.bincount(units.group.codes)
    if len(single := np.flatnonzero(sizes == 1)):
        groups = [labels[at] for at in single]
        whom = named(groups) if len(groups) < 4 else f"{len(groups):,} groups"
        brief = f"{whom} has only one result: repeat it before you rely on its place."
        if len(groups) > 1:
            brief = f"{whom} have only one result each: repeat them before you rely on their places."
        text = (
            f"{brief} The scatter of a single result is taken to be that of the replicated groups, and one "
            "slip can go unnoticed."
        )
        if 2 * len(groups) < len(labels):  # else single results are the design
            text += " Check, too, that no name is a typing error."
        yield Note("single-value", text, {"groups": groups}, brief=brief)
    starts = [measure.value_rows.start for measure in units.measures]
    counts = totals_by(units.group.codes, np.logical_or.reduceat(~np.isnan(units.values), starts), len(sizes))
    is_single = (counts == 1) & (sizes > 1) & (counts.max(axis=1, keepdims=True) > 1)
    cases = [(labels[group], units.measures[at].name) for at, group in np.argwhere(is_single).tolist()]
    if cases:
        places = [f"“{group}” on “{response}”" for group, response in cases]
        brief = f"There is only one value for {listing(places, 2)}."
        text = (
            f"There is only one value for {listing(places)}. One odd result could therefore sway the ranking."
        )
        yield Note(
            "single-value", text, {"groups": list(dict.fromkeys(group for group, _ in cases))}, brief=brief
        )


def _has_replicates(units: Units, block: Factor) -> bool:
    return len(units) >= _REPLICATED * (crossed(units.group.codes, block.codes).max() + 1)


def _levels_of_a_group(units: Units, block: Factor) -> int:
    """The fewest levels that any group with repeats inside them is seen in."""
    spanned = distinct_within(units.group.codes, block.codes)
    return int(spanned.min(where=spanned < np.bincount(units.group.codes), initial=len(block.labels)))


def _sampled_blocks(plan: Plan) -> list[Factor]:
    """Those that the answer could be made to hold across, the likeliest to sample a population first."""
    units = plan.units
    if plan.study.these_only or len(units.across) > min(1, len(plan.study.across)):
        return []
    found = [
        each
        for each in block_columns(units)
        if each.name not in units.across
        and (population_noun(each.name) in ("site", "year") or not units.across)
        and _has_replicates(units, each)
        and could_be_sampled(units, each)
    ]

    def likelihood(block: Factor) -> tuple[bool, bool, bool, bool, int]:
        """That it is neither a mere repeat nor a second treatment."""
        name = block.name
        return (
            bool(population_noun(name)),
            not is_named(name, GROUPS),
            not is_named(name, REPLICATES),
            is_named(name, BLOCKS),
            len(block.labels),
        )

    return sorted(found, key=likelihood, reverse=True)


def few_blocks(plan: Plan) -> Iterator[Note]:
    """With replicates inside sites, years or panelists, their quirks count as the truth."""
    units = plan.units
    if not (block := next((each for each in _sampled_blocks(plan) if not is_named(each.name, SEXES)), None)):
        return
    count = _levels_of_a_group(units, block)
    brief = f"The answer holds for these {count} levels of “{block.name}”, and not for others like them."
    if count < len(block.labels):
        brief = (
            f"Some groups were seen in only {counted(count, 'level')} of “{block.name}”, so the answer may "
            "not hold for others."
        )
    text = (
        f"{brief} Replicates within one “{block.name}” count as separate evidence, although they share its "
        "quirks. To speak of others too, judge the groups across it."
    )
    yield Note(
        "few-blocks", text, {"column": block.name, "levels": count}, Remedy("across", block.name), brief
    )


def these_only(plan: Plan) -> Iterator[Note]:
    for name in dict.fromkeys(name for model in plan.models.overall for name in model.unestimated):
        noun = population_noun(name)
        brief = f"The wins hold for these {f'{noun}s' if noun else f'levels of “{name}”'} only."
        text = (
            f"{brief} Too few groups recur over “{name}” to tell how much their differences change with it."
        )
        yield Note("these-only", text, {"column": name}, brief=brief)


class _Clusters(NamedTuple):
    column: Factor
    remedy: str


def not_independent(plan: Plan) -> Iterator[Note]:
    """Whether rows that share a plot, tank or block and a group are more alike than other rows are."""
    model = max(plan.models.overall, key=lambda each: len(each.rows))
    if not model.score_sd or model.cells:
        return
    units, sampled = model.units, [each.name for each in _sampled_blocks(plan)]
    blocks = {each.name: each for each in units.blocks}
    candidates = [
        *_unused_labels(plan, units),
        *(_Clusters(blocks[name], "across") for name in sampled if name in blocks),
    ]
    level = _LEVEL * min(1.0, _TESTS_AT_THAT_LEVEL / max(1, len(candidates)))
    for column, option in candidates:
        clusters = crossed(units.group.codes, column.codes)
        if (p := _clusters_p(model, clusters)) >= level:
            continue
        if option == "across":
            cause = f"The differences between groups change with “{column.name}”"
            advice, remedy = "Judge the groups across it.", Remedy(option, column.name)
        else:
            cause = f"Rows from one “{column.name}” are not true replicates"
            advice = "Averaging them leaves one result for each."
            remedy = Remedy(option, column.name, varying_within(clusters, block_columns(units)))
        brief = f"{cause}, so the answer looks surer than it is."
        text = (
            f"{brief} Each row counts as independent evidence, yet a group’s rows from one “{column.name}” "
            f"are clearly alike. {advice}"
        )
        yield Note("not-independent", text, {"column": column.name, "p": p}, remedy, brief)
        return


def _unused_labels(plan: Plan, units: Units) -> Iterator[_Clusters]:
    table, used = plan.table, dict(plan.study.roles())
    for column in [each for each in table.columns if each.name not in used][:_MOST_COLUMNS]:
        if not 2 <= column.count_distinct() <= table.row_count / _REPLICATED:
            continue
        codes, labels = column.labels()
        if (codes[units.rows] < 0).any():
            continue
        factor = Factor(column.name, codes, labels).taking(units.rows)
        is_plot = is_named(column.name, PLOTS | SUBJECTS)
        # Measurements can lie within the groups too, but hardly ever in runs of equal length.
        is_even = column.kind is Kind.NUMBER and not np.ptp(np.bincount(factor.codes))
        if (distinct_within(factor.codes, units.group.codes) == 1).all():
            if is_plot or is_even or looks_like_label(column):
                yield _Clusters(factor, "subject")
        elif is_plot:
            yield _Clusters(factor, "subjects-within-groups")


def _clusters_p(model: ScoreModel, clusters: np.ndarray) -> float:
    """The F test for adding the clusters to the model, on the score's residuals."""
    from scipy.special import fdtrc

    terms = [codes for codes in model.terms if (distinct_within(clusters, codes) > 1).any()]
    sizes = [int(codes.max()) + 1 for codes in (clusters, *terms)]
    if sum(sizes) - max(sizes) > _MOST_PARAMETERS:
        return 1.0
    everywhere, residuals = np.ones(len(clusters), bool), np.empty(len(clusters))
    residuals[model.rows] = model.score_residuals
    design = Design(clusters, sizes[0], terms, model.units.covariates)
    fit = Fit(design, everywhere)
    added = Fit(model.design, everywhere).df_resid - fit.df_resid
    if added < 1 or fit.df_resid < 1:
        return 1.0
    within, total = (fit.solve(residuals[None, design.order])[0] ** 2).sum(), (residuals**2).sum()
    ratio = max(0.0, total - within) / added / (max(within, 1e-12 * total) / fit.df_resid)
    return float(fdtrc(added, fit.df_resid, ratio))
