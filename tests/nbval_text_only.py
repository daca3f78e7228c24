"""A pytest plugin that has nbval compare a table's text, and not its HTML."""

from rankboot.report.startup import skip_slow_imports

skip_slow_imports()


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
