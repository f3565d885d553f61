"""The rules for claims, against counting every way to pick runs."""

from itertools import pairwise, product
from statistics import median

import numpy as np
import pytest
from hypothesis import given, strategies as st

from wigglewell.workflow.studies.judging import about, above, alike, printed, rising

RUNS = st.lists(st.integers(1, 9), min_size=1, max_size=4)


def test_a_number_holds_if_the_range_reaches_it_and_a_lone_outlier_does_not_count():
    runs = np.linspace(100, 200, 101)
    assert [printed("", paper, runs).holds for paper in ("103", "104", "150", "196", "197")] == [0, 1, 1, 1, 0]
    found = about("", 240, runs)
    assert (found.holds, found.ours, found.range, found.share) == (True, "150", "105 to 195", pytest.approx(9 / 101))
    assert not about("", 1000, [*runs, 1000]).holds
    assert "105 to 195, which lies below 1000" in about("", 1000, runs).reason


@given(RUNS, RUNS, RUNS)
def test_an_order_is_that_of_the_medians(first, second, third):
    found = above("", first, second, third)
    assert found.holds == (median(first) > max(median(second), median(third)))
    assert found.share == pytest.approx(np.mean([a > max(b, c) for a, b, c in product(first, second, third)]))


@given(st.lists(RUNS, min_size=1, max_size=4))
def test_a_trend_is_that_of_the_medians(series):
    found = rising("", list(map(np.array, series)))
    assert found.holds == all(median(a) < median(b) for a, b in pairwise(series))
    assert found.share == pytest.approx(np.mean([all(a < b for a, b in pairwise(pick)) for pick in product(*series)]))


def test_a_likeness_is_that_of_the_medians():
    assert not alike("", np.array([10, 13, 14]), np.array([10])).holds
    assert alike("", np.array([10, 11, 14]), np.array([10])).share == pytest.approx(2 / 3)
