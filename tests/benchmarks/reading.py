"""Whether the time and memory of reading grow in proportion to the file.

    python -m tests.benchmarks.reading [FILE.csv]

Reads the file (by default pisa.csv, from beside the checkout) and a copy with its rows ten times over.
Each reading has a process of its own, so that its peak memory is its own. Linux and macOS only.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

from engine.reading import read_table
from tests.shared_files import SHARED

FACTOR = 10
REPEATS = 3


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def measure(path: Path) -> tuple[float, float, int]:
    """Processor seconds, megabytes added to the peak, and rows."""
    memory, start = peak_megabytes(), time.process_time()
    rows = read_table(path).row_count
    return time.process_time() - start, peak_megabytes() - memory, rows


def report(path: Path) -> tuple[float, float]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        seconds, memory, rows = min(pool.apply(measure, (path,)) for _ in range(REPEATS))
    size = path.stat().st_size / 1e6
    print(f"{rows:>9,} rows  {size:6.1f} MB file  {seconds:6.2f} s  {memory:6.0f} MB memory")
    return seconds, memory


def main() -> None:
    path = Path(sys.argv[1]) if sys.argv[1:] else SHARED / "data" / "pisa.csv"
    if not path.is_file():
        sys.exit(f"There is no file {path}. Name a CSV file of a few megabytes.")
    with tempfile.TemporaryDirectory() as folder:
        larger = Path(folder) / path.name
        with path.open("rb") as source, larger.open("wb") as copy:
            copy.write(source.readline())
            start = source.tell()
            for _ in range(FACTOR):
                source.seek(start)
                copy.writelines(line.rstrip(b"\r\n") + b"\n" for line in source)
        (small_time, small_memory), (large_time, large_memory) = report(path), report(larger)
    print(
        f"{FACTOR} times the rows: {large_time / small_time:.1f} times the time, "
        f"{large_memory / max(small_memory, 1):.1f} times the memory"
    )


if __name__ == "__main__":
    main()
