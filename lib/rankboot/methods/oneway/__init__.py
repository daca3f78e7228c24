"""Comparisons of independent groups whose spreads may differ."""

from rankboot.methods.oneway.means import games_howell
from rankboot.methods.oneway.ranks import steel_dwass
from rankboot.methods.oneway.robust import robust_anova

__all__ = ["games_howell", "robust_anova", "steel_dwass"]
