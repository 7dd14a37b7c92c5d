"""Random numbers for kernels: SplitMix64, so that a seed means the same on every installation."""

import numpy as np
from numpy.typing import NDArray

from gvrp_core.solvers.jit import inlined

RandomState = NDArray[np.uint64]


def random_state(seed: int, stream: int = 0) -> RandomState:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inlined
def below(state: RandomState, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(state) * limit)
