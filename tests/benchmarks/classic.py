"""Times the classic procedure beside plain NumPy: python -m tests.benchmarks.classic [PART...]"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from engine.methods.combiners import COMBINERS
from engine.methods.statistics import STATISTICS
from engine.permute.kernels.counting import count_rows
from engine.planning.planner import make_plan
from tests.benchmarks.baseline import rank_plainly
from tests.benchmarks.timing import (
    PERMUTATIONS,
    best_time,
    engine_time,
    run_parts,
    simulate,
    study_of,
    time_and_memory,
)

FIRST = (8, 30, 25)


def work_in(shape, permutations=PERMUTATIONS):
    return shape[0] * (shape[0] - 1) / 2 * shape[2] * permutations


def against_baseline():
    for shape in (FIRST, (12, 30, 60)):
        values, group = simulate(*shape)
        baseline = best_time(lambda data=(values, group): rank_plainly(*data, PERMUTATIONS), 2)
        engine = engine_time(study_of(shape))
        print(f"{shape}: {engine:.3f} s, baseline {baseline:.1f} s, {baseline / engine:.1f} times as fast")


def large_studies():
    first = engine_time(study_of(FIRST))
    seconds, peak = time_and_memory(study_of, (20, 30, 200))
    ratio = seconds / work_in((20, 30, 200)) / (first / work_in(FIRST))
    print(f"(20, 30, 200): {seconds:.2f} s, {ratio:.2f} times the first per pair and response, {peak:.0f} MB")


def variants():
    def ratings(values):
        return np.clip(values.round(), -2, 2)

    def outliers(values):
        return values * np.where(np.arange(len(values)) % 30 == 0, 1e6, 1)[:, None]

    def gaps(values):
        return np.where(np.random.default_rng(1).random(values.shape) < 0.1, np.nan, values)

    cases = {"8 x 4 x 25, residual": study_of((8, 4, 25), strategy="residual")}
    for name, statistic in STATISTICS.items():
        cases[name] = study_of(FIRST, None if statistic.for_numbers else ratings, name)
    cases |= {name: study_of(FIRST, strategy=name) for name in ("npip", "pcsp", "pusp", "residual")}
    cases |= {name: study_of(FIRST, combine=name) for name in COMBINERS}
    cases |= {each.__name__: study_of(FIRST, each) for each in (ratings, outliers, gaps)}
    cases["gaps, residual"] = study_of(FIRST, gaps, strategy="residual")
    for name, case in cases.items():
        distributions = len(make_plan(*case).tree.statistics) / FIRST[2]
        first, own = (engine_time(each, repeats=4) for each in (cases["mean"], case))
        print(f"{name}: {own / distributions / first:.1f} times the first")


def hardware_ceiling():
    """What two threads gain on this computer when they share nothing and never return to Python."""
    values, ties = np.random.default_rng(0).normal(size=(2, 100, 1, 10_001)), np.zeros(100)
    counts = np.empty((2, 100, 2, 10_001), np.uint32)

    def seconds(threads):
        with ThreadPoolExecutor(threads) as pool:
            return best_time(
                lambda: list(
                    pool.map(lambda at: [count_rows(values[at], ties, counts[at]) for _ in range(8)], (0, 1))
                ),
                3,
            )

    one, two = np.min([[seconds(1), seconds(2)] for _ in range(5)], axis=0)
    print(f"one kernel alone: two threads are {one / two:.2f} times as fast as one")


def two_threads():
    hardware_ceiling()
    for shape in (FIRST, (12, 30, 60), (3, 30, 25), (3, 30, 200), (3, 3000, 8)):
        case = study_of(shape)
        one, two = np.min([[engine_time(case, threads, 3) for threads in (1, 2)] for _ in range(4)], axis=0)
        print(f"{shape}: two threads are {one / two:.2f} times as fast as one ({one:.3f} s)")


def scaling():
    first, first_peak = time_and_memory(study_of, FIRST)
    print(f"{FIRST}: {first:.3f} s, {first_peak:.0f} MB")
    for label, shape, permutations in (
        ("pairs", (24, 30, 25), PERMUTATIONS),
        ("responses", (8, 30, 250), PERMUTATIONS),
        ("permutations", FIRST, 10 * PERMUTATIONS),
    ):
        seconds, peak = time_and_memory(study_of, shape, permutations=permutations)
        factor = work_in(shape, permutations) / work_in(FIRST)
        print(f"{factor:.1f} times the {label}: {seconds / first:.1f} times the time, {peak:.0f} MB")


PARTS = {part.__name__: part for part in (against_baseline, large_studies, variants, two_threads, scaling)}

if __name__ == "__main__":
    run_parts(PARTS, __doc__)
