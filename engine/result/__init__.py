"""What every view and export reads."""

from engine.result.ranking import BASES, Marginal, Ranking, Result
from engine.result.sizes import Difference, Means, Requirement, ResponseSizes, Sizes

__all__ = [
    "BASES",
    "Difference",
    "Marginal",
    "Means",
    "Ranking",
    "Requirement",
    "ResponseSizes",
    "Result",
    "Sizes",
]
