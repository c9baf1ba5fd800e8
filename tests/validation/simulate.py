"""How often each strategy splits equal groups, and how often it finds the true ranking.

python -m tests.validation.simulate [--short] [--cells FILE]
"""

import argparse
import json
import sys
from pathlib import Path

import numpy as np
from scipy.stats import binom

from engine.methods.rules import lowest_ranks
from tests.studies import by_name, run
from tests.validation.scenarios import ALPHA, SCENARIOS
from tests.validation.tukey import tukey

TRUTHS = ("equal", "clusters")
STUDIES = 1000
SHORT_STUDIES = 400
SHORT = ("4 × 4", "4 × 4, skewed", "4 × 4, ratings", "4 × 4, 10% gaps", "4 × 4, blocks", "4 × 8")
CHANCE_OF_FALSE_ALARM = 0.01  # that a method whose rate is exactly α fails the check


def decided(scenario, method, truth, number):
    """Which pairs differ, the ranks, and whether the result warns of unequal spread."""
    study = scenario.simulate(truth, number)
    if method == "tukey":
        return *tukey(*study, ALPHA), False
    is_default = method == scenario.strategies[0]
    result = run(
        scenario.columns(*study),
        blocks=("block",) * scenario.has_blocks,
        strategy="auto" if is_default else method,
        permutations=scenario.permutations,
        alpha=ALPHA,
        seed=number,
    )
    assert result.settings.strategy == method
    ranking, warns = result.overall, any(note.code == "unequal-spread" for note in result.notes)
    return by_name(ranking, ranking.beats), by_name(ranking, ranking.rank), warns


def cell(scenario, method, truth, studies):
    """Numbers of studies."""
    levels, outcomes = scenario.levels(truth), []
    alike = levels == levels[:, None]
    for number in range(studies):
        differs, ranks, warns = decided(scenario, method, truth, number)
        split = differs[alike].any()
        apart, found = (ranks != ranks[:, None])[alike].any(), (ranks == lowest_ranks(-levels)).all()
        outcomes.append((split, found, apart, warns, split and not warns))
    names = "split", "found", "ranked apart", "warned", "split unwarned"
    return dict(zip(names, np.sum(outcomes, axis=0).tolist(), strict=True))


class Cells:
    """Computes each cell once, and keeps it in a file so that a stopped run can go on."""

    def __init__(self, studies, file):
        self.studies, self._file = studies, file
        self._counts = json.loads(file.read_text()) if file and file.exists() else {}

    def counts(self, scenario, method, truth):
        key = f"{scenario.name} | {method} | {truth} | {self.studies}"
        if key not in self._counts:
            self._counts[key] = cell(scenario, method, truth, self.studies)
            if self._file:
                self._file.write_text(json.dumps(self._counts, indent=1))
        return self._counts[key]

    def percent(self, scenario, method, truth, outcome):
        return f"{100 * self.counts(scenario, method, truth)[outcome] / self.studies:.1f}"


def print_row(*entries):
    print("|", " | ".join(entries), "|", flush=True)


def print_table(cells, scenarios, default_only):
    outcomes = [
        ("equal", "split"),
        ("clusters", "split"),
        ("clusters", "found"),
        ("clusters", "ranked apart"),
    ]
    print_row("Study", "Method", "Split: equal", "Split: clusters", "Found", "Ranked apart", "Spread note")
    print_row("---", "---", *["--:"] * 5)
    for scenario in scenarios:
        for at, method in enumerate([*scenario.strategies[: 1 if default_only else None], "tukey"]):
            shares = [cells.percent(scenario, method, *outcome) for outcome in outcomes]
            warned = " / ".join(cells.percent(scenario, method, truth, "warned") for truth in TRUTHS)
            label = "Tukey" if method == "tukey" else method if at else f"**{method}**"
            print_row("" if at else scenario.name, label, *shares, "" if method == "tukey" else warned)


def excesses(cells, scenarios):
    """Where the default splits equal groups more often than α and simulation error allow."""
    checked = [(scenario, truth) for scenario in scenarios if scenario.meets_assumptions for truth in TRUTHS]
    most = binom.isf(CHANCE_OF_FALSE_ALARM / len(checked), cells.studies, ALPHA)
    for scenario, truth in checked:
        if (splits := cells.counts(scenario, scenario.strategies[0], truth)["split"]) > most:
            yield f"{scenario.name} ({truth}): {splits} false splits in {cells.studies}, above {most:.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--short", action="store_true", help="the default strategy in a few scenarios")
    parser.add_argument("--cells", type=Path, help="a JSON file that keeps finished cells")
    options = parser.parse_args()
    scenarios = [each for each in SCENARIOS if each.name in SHORT or not options.short]
    cells = Cells(SHORT_STUDIES if options.short else STUDIES, options.cells)
    print_table(cells, scenarios, options.short)
    sys.exit("\n".join(excesses(cells, scenarios)) or 0)


if __name__ == "__main__":
    main()
