"""Rank-score tests in factorial designs, after Brunner and Puri."""

from rankboot.methods.factorial.anova import rank_anova
from rankboot.methods.factorial.local_power import rank_local_power
from rankboot.methods.factorial.one_way import kruskal_wallis, rank_trend

__all__ = ["kruskal_wallis", "rank_anova", "rank_local_power", "rank_trend"]
