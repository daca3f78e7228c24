"""Randomized block designs: the Mack-Skillings test, and its power and sample size from a pilot."""

from rankboot.methods.blocks.power import block_power
from rankboot.methods.blocks.rank_test import mack_skillings
from rankboot.methods.blocks.sample_size import block_sample_size

__all__ = ["block_power", "block_sample_size", "mack_skillings"]
