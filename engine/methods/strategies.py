"""The ways to permute, and what each one needs."""

from dataclasses import dataclass

from engine.methods.choice import Choice


@dataclass(frozen=True)
class Strategy(Choice):
    phrase: str = ""  # completes "Rows were permuted ..." in the methods paragraph
    all_groups: bool = False  # a pair's permutations move the other groups' rows too
    shared: bool = False  # every pair uses the same permutations
    equal_sizes: bool = False


STRATEGIES = {
    "auto": Strategy("Automatic", "One score where the study allows it, otherwise pair by pair; says why."),
    "joint": Strategy(
        "One score (joint)",
        "Ranks on a weighted score, with one verdict for each pair, so that ranks and wins always agree.",
    ),
    "classic": Strategy(
        "Pair by pair (classic)",
        "Corain and Salmaso’s procedure, with the permutations that suit the design.",
    ),
    "pip": Strategy(
        "Each pair by itself (PIP)",
        "Shuffles the rows of two groups at a time. Assumes least, but needs about 8 replicates or more.",
        "independently for each pair of groups (PIP)",
    ),
    "npip": Strategy(
        "All groups together (NPIP)",
        "Shuffles all rows at once. Works with few replicates, but finds only large differences.",
        "across all groups, once for all pairs (NPIP)",
        all_groups=True,
        shared=True,
    ),
    "pcsp": Strategy(
        "Same swaps in every pair (PCSP)",
        "Swaps the same positions in every pair. Needs groups of equal size.",
        "by constrained synchronised permutations of each pair (PCSP)",
        shared=True,
        equal_sizes=True,
    ),
    "pusp": Strategy(
        "As many swaps in every pair (PUSP)",
        "Swaps the same number of units in every pair. Needs groups of equal size.",
        "by unconstrained synchronised permutations of each pair (PUSP)",
        equal_sizes=True,
    ),
    "residual": Strategy(
        "Model residuals (Freedman–Lane)",
        "For few replicates, covariates and Latin squares. Approximate; assumes similar spread in all "
        "groups.",
        "as residuals of an additive linear model in which the pair is merged (Freedman and Lane, 1983)",
        all_groups=True,
        shared=True,
    ),
}
