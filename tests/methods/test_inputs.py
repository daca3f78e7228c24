import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rankboot import InputError, kruskal_wallis
from rankboot.core.decimals import decimal_difference, restore_decimals
from rankboot.core.ranks import mid_distribution, midranks
from rankboot.methods.columns import read_factor, read_sample
from rankboot.methods.formula import parse_formula


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("y~a+b", ["a", "b"]),
        ("y ~ a*b + c", ["a", "b", "c", "a:b"]),
        ("y ~ a:b * c", ["c", "a:b", "a:b:c"]),
        ("y ~ a / b", ["a", "a:b"]),
        ("y (mg) ~ `a|b` | c", ["a|b"]),
    ],
)
def test_formulas_expand_as_in_r(text, terms):
    assert [":".join(term) for term in parse_formula(text).terms] == terms


@pytest.mark.parametrize(
    "text", ["", "y", "y ~", "~ a", "y ~ a *", "y ~ y", "y ~ a ~ b", "y ~ a/b*c", "y ~ `a", "y ~ a|a"]
)
def test_a_malformed_formula_is_quoted(text):
    with pytest.raises(InputError, match="Cannot read the formula"):
        parse_formula(text)


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=30))
def test_ranks_are_scipys(values):
    x = np.array(values, dtype=float)
    assert midranks(x) == pytest.approx(stats.rankdata(x))
    weights = np.arange(1.0, len(x) + 1)
    plain = [weights @ ((x < value) + (x == value) / 2) / weights.sum() for value in x]
    assert mid_distribution(x, weights) == pytest.approx(plain)


@given(st.lists(st.tuples(st.integers(0, 10**5), st.integers(-50, 50)), min_size=1, max_size=20))
def test_differences_of_decimals_are_decimals(pairs):
    before, change = np.array([*pairs, (0, -50), (0, 50)]).T
    after, before = (before + change) / 100, before / 100
    assert decimal_difference(after, before).tolist() == (change / 100).tolist()
    assert restore_decimals(after - before).tolist() == (change / 100).tolist()


@pytest.mark.parametrize("offset", [0, 1e3, 1e6, 1e9])
@pytest.mark.parametrize("scale", [1e-12, 1e-6, 1])
def test_measurements_are_never_rounded(offset, scale):
    values = offset + scale * np.random.default_rng(0).normal(size=20)
    assert restore_decimals(values).tolist() == values.tolist()


def test_levels_sort_by_their_numbers():
    factor, _ = read_factor(pd.Series(["day 10", "day 2", "Day 1"]), "g")
    assert (factor.levels, factor.codes.tolist()) == (("Day 1", "day 2", "day 10"), [2, 1, 0])


def test_a_sample_names_its_bad_and_missing_rows():
    with pytest.raises(InputError, match="'<0.5' in row 2"):
        read_sample([1, 2, "<0.5"])
    values, warnings = read_sample(np.ma.array([1, 2, 3], mask=[0, 1, 0]))
    assert values.tolist() == [1, 3] and "row 1" in warnings[0]


@pytest.mark.filterwarnings("ignore::rankboot.RankbootWarning")
def test_results_give_strict_json_and_escaped_html():
    result = kruskal_wallis("y ~ g", {"y": range(7), "g": ["<script>"] * 6 + ["b"]})
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["effects"][1]["se"] is None
    assert "<script>" not in result._repr_html_() and "&lt;script&gt;" in result._repr_html_()
