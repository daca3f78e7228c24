"""Random streams: one generator for each identity, and counter-based draws for compiled loops.

A counter-based draw is a pure function of a key and a position (SplitMix64; Steele, Lea and Flood, "Fast
splittable pseudorandom number generators"). A loop over positions therefore vectorises, and its results do
not depend on batch sizes or on stopping early.
"""

import hashlib

import numpy as np

from rankboot.core.jit import inline


def stream(seed: int, *identity: object) -> np.random.Generator:
    """Return the generator that belongs to a seed and an identity, whatever ran before.

    Examples
    --------
    >>> stream(1, "table", 3).random() == stream(1, "table", 3).random() != stream(1, "table", 4).random()
    True
    """
    words = np.frombuffer(hashlib.sha256(repr(identity).encode()).digest(), dtype="<u4")
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=words.tolist())))


def new_key(rng: np.random.Generator) -> np.uint64:
    """Draw a key for the counter-based functions."""
    return rng.integers(2**64, dtype=np.uint64)


@inline
def bits(key: np.uint64, position: int) -> np.uint64:
    """Return 64 random bits. They also serve as the key of a sub-stream."""
    z = np.uint64(key) + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def uniform(key: np.uint64, position: int) -> float:
    """Return a uniform draw strictly between 0 and 1."""
    return (np.int64(bits(key, position) >> np.uint64(12)) + 0.5) * 2.0**-52


@inline
def below(key: np.uint64, position: int, n: int) -> int:
    """Return a uniform draw from 0, ..., n - 1."""
    return int(uniform(key, position) * n)
