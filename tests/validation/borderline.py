"""Checks the `borderline` note against reruns of simulated studies with other seeds.

python -m tests.validation.borderline [--studies N] [--seed S]
"""

import argparse

import numpy as np

from engine.study import Response
from tests.studies import by_name, note_text, one_way, run_classic

RUNS = 12


def simulated(seed, number):
    """A table, its responses and its settings. The groups range from nearly equal to far apart."""
    rng = np.random.default_rng([seed, number])
    groups, responses = rng.choice([3, 4, 6]), rng.choice([1, 3, 10, 25])
    replicates = rng.choice([4, 12])
    step = rng.choice([0.5, 1, 2, 4, 12]) / np.sqrt(replicates) / responses**0.3
    means = step * (np.arange(groups)[:, None] + rng.choice([0, 1]) * rng.normal(size=(groups, responses)))
    options = {"combine": rng.choice(["fisher"] * 7 + ["liptak", "tippett", "direct"])}
    if options["combine"] == "tippett":
        options["permutations"] = 20_000
    columns = one_way(means, replicates, responses, rng)
    curve = "y" * (rng.random() < 0.15)
    return columns, [Response(f"y{at}", curve=curve) for at in range(responses)], options


def outcome(result):
    """The ranks, and which group beats which."""
    ranking = result.overall
    return np.append(by_name(ranking, ranking.rank), by_name(ranking, ranking.beats))


def reruns(seed, number):
    """For each run, whether it has the note, and the share of the other runs with another outcome."""
    columns, responses, options = simulated(seed, number)
    results = [run_classic(columns, *responses, seed=other, **options) for other in range(RUNS)]
    outcomes = np.array([outcome(result) for result in results])
    flips = (outcomes[:, None] != outcomes).any(axis=2).sum(axis=1) / (RUNS - 1)
    return [bool(note_text(result, "borderline")) for result in results], flips


def report(noted, flips):
    """Both are indexed by study and run."""
    steady = ~flips.any(axis=1)
    shares = {
        "Runs with the note": noted.mean(),
        "Flips that the note foretold": flips[noted].sum() / flips.sum(),
        "Chance of a flip after the note": flips[noted].mean(),
        "Chance of a flip without it": flips[~noted].mean(),
        f"Runs with the note in studies that never flipped in {RUNS} runs": noted[steady].mean(),
    }
    print(f"{len(noted)} studies, of which {(~steady).sum()} flipped")
    for name, share in shares.items():
        print(f"{name}: {share:.1%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--studies", type=int, default=200)
    parser.add_argument("--seed", type=int, default=2, help="the note was calibrated on seed 1")
    options = parser.parse_args()
    noted, flips = zip(*(reruns(options.seed, number) for number in range(options.studies)), strict=True)
    report(np.array(noted), np.array(flips))


if __name__ == "__main__":
    main()
