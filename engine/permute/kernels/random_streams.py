"""Random numbers that depend on the seed and on what they are for, never on the thread that draws them."""

import numpy as np

from engine.permute.compiler import inner

STEP = np.uint64(0x9E3779B97F4A7C15)


@inner
def mixed(state: np.uint64) -> np.uint64:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inner
def row_stream(key: np.uint64, row: int) -> np.uint64:
    return mixed(key + np.uint64(row) * STEP)


@inner
def below(state: np.uint64, limit: int | np.uint64) -> np.uint64:
    """A whole number under `limit`, which must be under 2**24."""
    return ((mixed(state) >> np.uint64(24)) * np.uint64(limit)) >> np.uint64(40)


def stream_key(seed: int, *identity: int) -> np.uint64:
    return np.random.SeedSequence(seed, spawn_key=identity).generate_state(1, np.uint64)[0]
