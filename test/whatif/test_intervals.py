import math
from statistics import stdev

import pytest

from rmfs_ros.batch.runner import Outcome
from rmfs_ros.whatif.intervals import difference, estimate


@pytest.mark.parametrize(("count", "t"), [(2, 12.706), (3, 4.303), (4, 3.182), (5, 2.776), (10, 2.262), (121, 1.980)])
def test_the_interval_is_students(count, t):
    values = list(range(count))
    assert estimate(values).ci95 == pytest.approx(t * stdev(values) / math.sqrt(count), rel=3e-4)


def test_one_value_has_no_interval():
    assert math.isnan(estimate([3.0]).ci95)
    assert not estimate([3.0]).differs_from_zero


def test_a_difference_pairs_the_seeds_and_leaves_out_those_that_either_failed():
    def runs(*values):
        return [Outcome(None, {"x": value}) if value else Outcome(None, {}, "stalled") for value in values]

    assert difference(runs(11, 51, 500, 91), runs(10, 50, None, 90), "x") == (1, 0)
