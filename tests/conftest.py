import os

import pytest
from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def results_folder(tmp_path_factory):
    """An output folder that the tests share, so that each study is simulated once."""
    return tmp_path_factory.mktemp("reports")
