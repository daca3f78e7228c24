"""A pytest plugin that has nbval compare a table's text, and not its HTML."""


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
