"""Bickel and Ren's bootstrap tests: the general recipe, one test for each example, and the censored NPMLE."""

from rankboot.methods.bootstrap.censored_gof import censored_gof_test
from rankboot.methods.bootstrap.change_point import change_point_test
from rankboot.methods.bootstrap.composite_gof import composite_gof_test
from rankboot.methods.bootstrap.density import density_test
from rankboot.methods.bootstrap.endpoint import endpoint_test
from rankboot.methods.bootstrap.general import bootstrap_test
from rankboot.methods.bootstrap.gof import gof_test
from rankboot.methods.bootstrap.location import location_test
from rankboot.methods.bootstrap.npmle import censored_npmle
from rankboot.methods.bootstrap.ustat import u_statistic_test

__all__ = [
    "bootstrap_test",
    "censored_gof_test",
    "censored_npmle",
    "change_point_test",
    "composite_gof_test",
    "density_test",
    "endpoint_test",
    "gof_test",
    "location_test",
    "u_statistic_test",
]
