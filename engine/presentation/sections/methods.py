"""The methods paragraph and the tables of settings: enough to repeat the analysis."""

from collections.abc import Mapping

from engine.common.about import CITATION, NAME
from engine.common.messages import counted, listing
from engine.methods.adjustments import ADJUSTMENTS
from engine.methods.combiners import COMBINERS
from engine.methods.rules import RULES
from engine.methods.statistics import statistic_label
from engine.methods.strategies import STRATEGIES
from engine.presentation.differences import margin_text
from engine.presentation.document import Block, Paragraph, Section, sentences
from engine.presentation.naming import group_column, has_chances, level_text, requirement_texts, sizes_text
from engine.presentation.rich_table import Column, RichTable
from engine.presentation.tables import NUMBER, TEXT
from engine.responses.measure import Measure
from engine.result import Result
from engine.table import DATA_CHANGES

_MOST_NAMES = 30
_TRANSFORMED = {"log": "logarithms", "sqrt": "square roots", "angle": "angles (arcsine)"}


def methods_section(result: Result) -> Section:
    blocks: list[Block] = [Paragraph(methods_paragraph(result))]
    blocks += [Paragraph(text, is_small=True) for text in references(result)]
    return Section("methods", "Methods", blocks)


def methods_paragraph(result: Result) -> str:
    ranking, column = result.overall, group_column(result)
    groups = f"{len(ranking.order):,} groups of {column}" if column else f"{len(ranking.order):,} groups"
    opening = (
        f"The {groups} ({sizes_text(ranking)} each) were ranked on "
        f"{counted(len(ranking.estimates.scored), 'response')}, using {NAME} {result.version}."
    )
    tests = _joint_sentences(result) if result.is_joint else _classic_sentences(result)
    return sentences(
        opening, *_response_sentences(result), *_design_sentences(result), *tests, *_size_sentences(result)
    )


def _applying(said: Mapping[str, object]) -> list[str]:
    return [sentence for sentence, applies in said.items() if applies]


def _settings_of(measure: Measure) -> str:
    spec = measure.spec
    facts = {
        measure.wish[0].lower() + measure.wish[1:]: True,
        f"levels {' < '.join(measure.levels)}": measure.levels,
        f"the curve of {listing(measure.columns, 12)}": spec.curve,
        f"analysed as {_TRANSFORMED.get(spec.transform)}": spec.transform,
        f"after adding {measure.transform.offset:g}": measure.transform.offset,
        "; ".join(statistic_label(name).lower() for name in spec.statistics): spec.statistics != ("mean",),
        f"weight {spec.weight:g}": not measure.is_shown_only,
        f"difference that matters {margin_text(measure)}": spec.scale,
        f"domain {spec.domain}": spec.domain,
        "a missing value counts as worse": spec.missing_is_worse,
    }
    return ", ".join(filter(None, _applying(facts)))


def _response_sentences(result: Result) -> list[str]:
    study, alike = result.study, dict[str, list[str]]()
    for measure in result.overall.measures:
        alike.setdefault(_settings_of(measure), []).append(measure.name)
    described = [f"{listing(names, _MOST_NAMES)} ({settings})" for settings, names in alike.items()]
    is_cut = len(described) > _MOST_NAMES or any(len(names) > _MOST_NAMES for names in alike.values())
    weights = listing((f"{name} {weight:g}" for name, weight in study.domain_weights.items()), _MOST_NAMES)
    return _applying(
        {
            f"The responses were: {'; '.join(described[:_MOST_NAMES])}.": True,
            "The workbook lists them all.": is_cut,
            "Each domain’s share was divided among its responses.": result.domains,
            f"Domain weights were {weights}.": weights,
            "The weights or scales were changed after a result had been seen.": study.reweighted,
        }
    )


def _design_sentences(result: Result) -> list[str]:
    study, across = result.study, result.overall.estimates.across
    codes, cells = {note.code for note in result.notes}, listing(across.columns if across else ())
    blocks = [name for name in result.data.blocks if name != study.stratum]
    strata = (
        "was a further block, and each stratum was also ranked by itself"
        if result.is_joint
        else "was a stratum: tests were made within each, and then combined"
    )
    said = {
        f"Labels of {study.subject} were taken to start afresh in each group.": study.subjects_within_groups,
        f"Rows of the same {study.subject} were averaged.": study.subject
        and not study.time
        and "averaged" in codes,
        "Each curve was kept whole, and counts as its mean over the times.": result.overall.times,
        "Curves were taken as the change from their first time.": study.from_start,
        f"The analysis was blocked by {listing(blocks)}.": blocks,
        f"{study.stratum} {strata}.": study.stratum,
        f"Each group was reduced to its adjusted mean in each {cells}, and differences were judged "
        "against how they vary from one to another.": across,
        f"The model allowed for {listing(study.covariates)} by linear regression.": study.covariates,
        "Missing values were not imputed: each response used the rows where it "
        "had a value.": result.data.has_gaps,
    }
    changes = {"rows-left-out", *DATA_CHANGES} - ({"averaged"} if study.subject else set())
    return [*_applying(said), *(note.text for note in result.notes if note.code in changes)]


def _joint_sentences(result: Result) -> list[str]:
    settings = result.settings
    score_decides = any(note.code == "score-decides" for note in result.overall.notes)
    return [
        "Each response was fitted by least squares, and a group’s score is the weighted mean of its "
        "effects, each divided by the response’s standard deviation over all groups, after any blocks and "
        "covariates, or by its difference that matters.",
        "Pairs were compared by the “joint” strategy, an extension of Corain and Salmaso’s nonparametric "
        "combination: the t of the score and those of the single responses were referred to "
        f"{settings.permutations:,} random sign flips or shuffles of whole rows of residuals (seed "
        f"{settings.seed}; Winkler et al., 2016), and adjusted by step-down on the largest statistic "
        f"(Westfall and Young, 1993; α = {settings.alpha:g}). These p-values are approximate.",
        "As the groups had different strengths, the score alone decided each pair." if score_decides else "",
    ]


def _classic_sentences(result: Result) -> list[str]:
    settings = result.settings
    count = f"{settings.permutations:,} random permutations (seed {settings.seed})"
    count = (
        f"all distinct permutations of each pair enumerated and {count} elsewhere"
        if result.is_exact
        else count
    )
    sides = "doubled, as the data chose their direction," if settings.sides == 2 else "left one-sided"
    adjusted = (
        "not adjusted"
        if settings.adjust == "none"
        else f"adjusted by {ADJUSTMENTS[settings.adjust].label}’s method"
    )
    return [
        "Each pair of groups was compared in both directions on each response, by permutation tests and "
        "their nonparametric combination (Corain and Salmaso).",
        f"Rows were permuted {STRATEGIES[settings.strategy].phrase}, with {count}.",
        f"Tests were combined by the {COMBINERS[settings.combine].label} function, with the weights above.",
        f"Pairwise p-values were {sides} and {adjusted} (α = {settings.alpha:g}), and ranks were assigned by "
        f"{RULES[settings.rule].label.lower()}.",
    ]


def _size_sentences(result: Result) -> list[str]:
    ranking, estimates = result.overall, result.overall.estimates
    limits = listing(requirement_texts(ranking).values(), _MOST_NAMES)
    uneven = listing((name for name, each in estimates.responses.items() if each.is_uneven), 8)
    return _applying(
        {
            "Means are least-squares means, and their letters use the resampled largest t "
            "over all pairs.": True,
            f"Intervals against the control “{estimates.control}” use the largest over the "
            "comparisons with it.": estimates.control,
            f"In {uneven}, each group had its own variance.": uneven,
            "Transformed means are shown transformed back, and the interval of such a difference takes the "
            "second group’s mean as given.": any(each.transform.name for each in ranking.measures),
            "The chance of being the best comes from a normal model that shrinks each score towards "
            "the average, the more so the less certain it is.": has_chances(ranking),
            f"A group was no worse than the control if every {level_text(ranking)} interval ruled out "
            "a loss of the difference that matters.": estimates.no_worse,
            f"A group failed a requirement ({limits}) if the confidence interval of its mean lay "
            "wholly beyond the limit.": limits,
        }
    )


def references(result: Result) -> list[str]:
    cited: dict[str, object] = {
        CITATION: True,
        "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance levels. "
        "Journal of Business & Economic Statistics 1, 292–298.": result.settings.strategy == "residual",
        "Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.": result.is_joint,
        "Winkler, A. M. et al. (2016). Non-parametric combination and related permutation tests for "
        "neuroimaging. Human Brain Mapping 37, 1486–1511.": result.is_joint,
    }
    return _applying(cited)


def responses_table(result: Result) -> RichTable:
    measures = result.overall.measures
    columns = [
        Column("Response", TEXT, [each.name for each in measures]),
        Column(
            "Direction",
            TEXT,
            [f"{each.wish} ({' < '.join(each.levels)})" if each.levels else each.wish for each in measures],
        ),
        Column(
            "Statistic", TEXT, ["; ".join(map(statistic_label, each.spec.statistics)) for each in measures]
        ),
        Column("Gaps", TEXT, ["count as worse" if each.spec.missing_is_worse else "" for each in measures]),
        Column("Transform", TEXT, [each.spec.transform for each in measures]),
        Column("Weight", TEXT, ["" if each.is_shown_only else each.spec.weight for each in measures]),
        Column("Difference that matters", NUMBER, [margin_text(each) for each in measures]),
        Column("Domain", TEXT, [each.spec.domain for each in measures]),
    ]
    return RichTable(
        "response-settings", "Responses", [each for each in columns if any(each.cells)], range(len(measures))
    )


def settings_table(result: Result, source: str = "") -> RichTable:
    study, settings, across = result.study, result.settings, result.overall.estimates.across
    rows = {
        "Data file": source,
        "Author": study.author,
        "Groups": study.group_name,
        "Control": result.overall.estimates.control,
        "Requirements": "; ".join(requirement_texts(result.overall).values()),
        "Across": ", ".join(across.columns) if across else "",
        "Blocks": ", ".join(study.blocks),
        "Stratum": study.stratum,
        "Subject": f"{study.subject}, numbered within groups"
        if study.subjects_within_groups
        else study.subject,
        "Time": study.time,
        "Curves": "Change from the start" if study.from_start else "",
        "Covariates": ", ".join(study.covariates),
        "Domain weights": "; ".join(f"{name}: {weight:g}" for name, weight in study.domain_weights.items()),
        "Strategy": f"{STRATEGIES[settings.strategy].label}. {result.reason}",
    }
    if not result.is_joint:
        rows |= {
            "Combining function": COMBINERS[settings.combine].label,
            "Adjustment": ADJUSTMENTS[settings.adjust].label,
            "Ranking rule": RULES[settings.rule].label,
            "Sides": str(settings.sides),
            "Pairwise p-values": "Exact" if result.is_exact else "Estimated from random permutations",
        }
    rows |= {
        "Significance level (α)": f"{settings.alpha:g}",
        "Permutations": str(settings.permutations),
        "Seed": str(settings.seed),
        "Program": f"{NAME} {result.version}",
        "Data checksum (SHA-256)": result.data.checksum,
    }
    rows = {name: value for name, value in rows.items() if value}
    columns = [Column("Setting", TEXT, list(rows)), Column("Value", TEXT, list(rows.values()))]
    return RichTable("settings", "Settings", columns, range(len(rows)))
