"""Times `joint` beside the classic procedure: python -m tests.benchmarks.speed [PART...]

Every figure is a ratio within this run, on two threads. Peak memory is that of a fresh process.
"""

import numpy as np

from tests.benchmarks.timing import carrots, engine_time, pisa, run_parts, study_of, time_and_memory, under
from tests.shared_files import SHARED


def against_pip():
    """The two take turns, so that both meet the computer's quiet and busy spells."""
    for shape in ((8, 30, 25), (12, 30, 60)):
        cases = [study_of(shape, strategy=name) for name in ("joint", "pip")]
        times = np.array([[engine_time(case, repeats=3) for case in cases] for _ in range(20)])
        (joint, pip), typical = times.min(axis=0), np.median(times[:, 1] / times[:, 0])
        print(
            f"{shape}: {joint:.3f} s, pip {pip:.3f} s, {pip / joint:.1f} times as fast (median {typical:.1f})"
        )


def against_residual():
    residual = engine_time(study_of((30, 3, 8), strategy="residual", permutations=None), repeats=1)
    joint = engine_time(study_of((30, 3, 8), strategy="joint"))
    print(f"(30, 3, 8): {joint:.3f} s, residual {residual:.1f} s, {residual / joint:.0f} times as fast")
    for groups in (500, 1000):
        seconds, peak = time_and_memory(study_of, (groups, 3, 8), strategy="joint")
        print(
            f"({groups}, 3, 8): {seconds:.1f} s, {seconds / residual:.2f} times residual on 30, {peak:.0f} MB"
        )


def uneven():
    """Every fourth group has four times the SD, on every response."""
    for shape in ((8, 30, 25), (12, 30, 60), (500, 3, 8)):
        sd = np.repeat(np.where(np.arange(shape[0]) % 4, 1, 4), shape[1])[:, None]
        even, scattered = (
            engine_time(study_of(shape, change, strategy="joint"), repeats=2 if shape[0] > 100 else 15)
            for change in (None, sd.__mul__)
        )
        print(f"{shape}: {scattered:.3f} s if uneven, {scattered / even:.2f} times as long as if even")


def real_data():
    for make in (pisa, carrots) if (SHARED / "data").exists() else ():
        (joint, peak), (classic, _) = (time_and_memory(under, make, name) for name in ("joint", "classic"))
        print(
            f"{make.__name__}: {joint:.3f} s, {classic / joint:.1f} times as fast as classic, {peak:.0f} MB"
        )


def scaling():
    for label, small, large in (
        ("rows", (8, 300, 25), (8, 3000, 25)),
        ("columns", (8, 30, 100), (8, 30, 1000)),
        ("pairs", (127, 3, 8), (400, 3, 8)),
    ):
        (first, before), (seconds, peak) = (
            time_and_memory(study_of, each, strategy="joint") for each in (small, large)
        )
        print(
            f"ten times the {label}: {seconds / first:.1f} times the time ({first:.2f} s), {before:.0f} to "
            f"{peak:.0f} MB"
        )


if __name__ == "__main__":
    run_parts(
        {part.__name__: part for part in (against_pip, against_residual, uneven, real_data, scaling)}, __doc__
    )
