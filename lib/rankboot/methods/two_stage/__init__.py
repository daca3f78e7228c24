"""Two-stage one-sample tests with a required power: Albers's signed-rank procedures and Stein's."""

from rankboot.methods.two_stage.analysis import two_stage_test
from rankboot.methods.two_stage.plan import TwoStagePlan
from rankboot.methods.two_stage.planning import two_stage_plan

__all__ = ["TwoStagePlan", "two_stage_plan", "two_stage_test"]
