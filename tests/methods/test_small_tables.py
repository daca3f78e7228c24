"""The short cuts for small tables give what pandas's usual ways give."""

import numpy as np
import pandas as pd
import pytest

from rankboot import InputError, kruskal_wallis, rank_anova
from rankboot.methods import frames
from rankboot.methods.tables import index_of

pytestmark = pytest.mark.filterwarnings("ignore::rankboot.RankbootWarning")

Y = np.arange(24) * 7 % 11
WORDS = ["b", "a10", "a2", None] * 6
GROUPS = {
    "object": pd.array(WORDS, dtype=object),
    "inferred text": WORDS,
    "string": pd.array(WORDS, dtype="string"),
    "category": pd.Categorical(WORDS, ["b", "a2", "a10"]),
    "int": [3, 1, 2] * 8,
    "Int64": pd.array([3, 1, 2, None] * 6, dtype="Int64"),
    "float": [0.5, 1.0, np.nan] * 8,
    "bool": [True, False] * 12,
    "dates": pd.to_datetime(["2020-02-01", "2020-01-01", None] * 8),
    "mixed": [1, "1", 2.5] * 8,
}
RESPONSES = {"int": Y, "float32": Y.astype(np.float32) / 4, "text": Y.astype(str), "object": Y.astype(object)}


@pytest.mark.parametrize("response", RESPONSES)
@pytest.mark.parametrize("group", GROUPS)
def test_a_bare_column_reads_as_its_series_does(group, response, monkeypatch):
    data = pd.DataFrame({"y": RESPONSES[response], "g": GROUPS[group], "subject": np.arange(24) // 4})
    data = data.set_axis([f"row {i}" for i in range(24)])
    quick = kruskal_wallis("y ~ g", data, method="asymptotic")
    monkeypatch.setattr(frames, "FEW_ROWS", 0)
    usual = kruskal_wallis("y ~ g", data, method="asymptotic")
    assert (quick.pvalue, quick.warnings) == (usual.pvalue, usual.warnings)
    pd.testing.assert_frame_equal(quick.effects, usual.effects)


@pytest.mark.parametrize("fault", [np.inf, "n.d."])
def test_a_fault_in_a_bare_column_is_named_by_its_row_label(fault):
    data = pd.DataFrame({"y": [1, 2, fault, 4], "g": list("aabb")}, index=[10, 20, 30, 40])
    with pytest.raises(InputError, match="in row 30"):
        kruskal_wallis("y ~ g", data)


def test_a_table_built_later_ignores_later_changes_to_the_data():
    data = pd.DataFrame({"y": Y.astype(float), "g": [3, 1, 2] * 8})
    expected, late = rank_anova("y ~ g", data).to_dict(), rank_anova("y ~ g", data)
    data.loc[:11, ["y", "g"]] = 1
    assert late.to_dict() == expected


def test_remembered_labels_keep_their_type_and_their_own_name():
    assert [index_of(labels).dtype.kind for labels in ((0, 1), (0.0, 1.0), (False, True))] == ["i", "f", "b"]
    index_of(("a", "b"), "first").name = "changed"
    assert index_of(("a", "b")).name is None
