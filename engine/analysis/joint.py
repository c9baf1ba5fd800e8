"""The tasks of `joint`: two passes over the draws of each model."""

from engine.analysis.rankings import Rankings
from engine.common.scheduler import Scheduler
from engine.permute.joint.draws import Draws
from engine.permute.joint.evidence import joint_evidence
from engine.permute.joint.maxima import draw_maxima, sorted_in_place
from engine.planning.model.cost import model_seconds
from engine.planning.model.score_model import Scope, ScoreModel
from engine.planning.plan import Plan
from engine.ranking.estimates import Measured
from engine.ranking.joint.assemble import SetEvidence, assemble_ranking
from engine.ranking.joint.study_notes import study_notes
from engine.result import Ranking
from engine.study import Settings


def joint_rankings(plan: Plan, scheduler: Scheduler) -> Rankings:
    seconds = plan.seconds_needed()

    def evidence(model: ScoreModel) -> SetEvidence:
        share = model_seconds(model, plan.permutations, 2) / seconds
        draws = Draws(model, plan.settings, plan.permutations, scheduler)
        drawn = draw_maxima(draws, plan.control, share / 2, keep=model.can_test)
        found = joint_evidence(draws, drawn, plan.has_marginals, share / 2) if model.can_test else None
        return SetEvidence(model, sorted_in_place(draws, drawn), found)

    def ranking(scope: Scope, whole: Measured | None = None) -> Ranking:
        return assemble_ranking(plan, [evidence(model) for model in scope], whole)

    overall = [evidence(model) for model in plan.models.overall]
    measured = [(each.model, each.maxima) for each in overall]
    return Rankings(
        overall=assemble_ranking(plan, overall),
        strata={name: ranking(scope) for name, scope in plan.models.strata.items()},
        domains={name: ranking(scope, measured) for name, scope in plan.models.domains.items()},
        notes=tuple(study_notes(measured)),
        is_exact=False,
        measured=measured,
    )


def measure_scope(
    scope: Scope, settings: Settings, count: int, control: str, scheduler: Scheduler
) -> Measured:
    """The first pass alone, which is all that letters and intervals need."""
    each_draws = (Draws(model, settings, count, scheduler) for model in scope)
    return [(draws.model, sorted_in_place(draws, draw_maxima(draws, control, 0.0))) for draws in each_draws]
