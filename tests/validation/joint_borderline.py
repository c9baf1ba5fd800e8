"""Checks `joint`'s `borderline` note against reruns of simulated studies with other seeds.

python -m tests.validation.joint_borderline [--studies N] [--seed S]
"""

import argparse

import numpy as np

from tests.studies import note_text, one_way, run

RUNS = 6


def simulated(seed, number):
    """The groups range from nearly equal to well apart, and in half the studies have their own strengths."""
    rng = np.random.default_rng([seed, number])
    groups, responses, replicates = rng.choice([3, 6, 12]), rng.choice([1, 3, 10]), rng.choice([3, 12])
    step = rng.choice([0.3, 0.6, 1.2]) / np.sqrt(replicates)
    means = step * (np.arange(groups)[:, None] + rng.choice([0, 2]) * rng.normal(size=(groups, responses)))
    return one_way(means, replicates, responses, rng)


def reruns(seed, number):
    """For each run, whether it has the note, and the share of the other runs with another shortlist."""
    results = [run(simulated(seed, number), seed=other) for other in range(RUNS)]
    lists = [result.overall.shortlist for result in results]
    flips = [sum(other != own for other in lists) / (RUNS - 1) for own in lists]
    return [bool(note_text(result, "borderline")) for result in results], flips


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--studies", type=int, default=800)
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    noted, flips = np.hstack([reruns(options.seed, number) for number in range(options.studies)])
    print(f"The note appeared in {noted.mean():.1%} of runs, and foretold {noted @ flips / flips.sum():.1%}")
    print(f"of the changes. Chance of one after it: {flips[noted == 1].mean():.1%};", end=" ")
    print(f"without it: {flips[noted == 0].mean():.2%}.")


if __name__ == "__main__":
    main()
