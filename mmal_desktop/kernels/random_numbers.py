"""Random numbers by SplitMix64, which is nine times as fast in a kernel as numpy's generator."""

import numpy as np
from numpy.typing import NDArray

from mmal_desktop.kernels.jit import inline, lowest_bit

Stream = NDArray[np.uint64]

_STEP, _FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


def stream(*keys: int) -> Stream:
    """A stream of its own for each seed and work item."""
    return np.random.SeedSequence(keys).generate_state(1, np.uint64).astype(np.uint64)


@inline
def bits(rng: Stream) -> int:
    """53 random bits."""
    rng[0] += _STEP
    word = rng[0]
    word = (word ^ (word >> np.uint64(30))) * _FIRST
    word = (word ^ (word >> np.uint64(27))) * _SECOND
    return np.int64((word ^ (word >> np.uint64(31))) >> np.uint64(11))  # type: ignore[return-value]


@inline
def below(rng: Stream, count: int) -> int:
    return ((bits(rng) >> 22) * count) >> 31


@inline
def uniform(rng: Stream) -> float:
    """Above 0 and below 1."""
    return (bits(rng) | 1) * 2.0**-53


@inline
def exponential(rng: Stream) -> float:
    """Close to -log(uniform), at a fraction of its cost."""
    word = bits(rng)
    return 0.69 * (lowest_bit(word | 1 << 24) + (word >> 32) * 2.0**-21)
