import pytest

from rmfs_ros.assignment.validator import faults
from rmfs_ros.messages.planning import Assignment
from support.periods import period_of


@pytest.mark.parametrize(
    ("method", "takes", "fault"),
    [
        ("timesplit", ["a1sq"], "q does not hold 1 of a"),
        ("timesplit", ["a2sp", "b1sq"], "s has no room for 3"),
        ("timesplit", ["b2sq"], "o is given units that it does not ask for"),
        ("timesplit", ["b0sq"], "o is given 0 of b"),
        ("split", ["a2sp"], "o is split over time"),
        ("integrated", ["a2sp", "b1tq"], "o is split among stations"),
        ("split", ["a2sp", "b1tq"], "packing has no room for 1 more split orders"),
    ],
)
def test_each_broken_rule_is_named(method, takes, fault):
    period = period_of(method, {"s": (2,), "t": (2,)}, {"p": "a", "q": "b"}, {"o": "aab"}, packing_free=0)
    assignments = [Assignment("o", sku, int(units), station, pod) for sku, units, station, pod in takes]
    assert fault in faults(period, assignments)
