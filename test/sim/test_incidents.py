"""A quick subset of `benchmarks/incidents.py`."""

import pytest

from rmfs_ros.traffic.obstacles import Obstacles
from support.incidents.script import Incident, Script, draw_script, play, shrink, verdict


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_whatever_happens_nothing_collides_and_all_orders_finish(first):
    for seed in range(first, first + 25):
        assert not (failure := verdict(draw_script(seed))), failure


def test_loaded_robots_get_past_each_other_on_the_full_floor_where_release_763b5e4_locked_up():
    stops = Incident(5.7, "stop_robot", 24, 531), Incident(76.4, "stop_robot", 45, 1)
    closures = Incident(27.6, "close_lane", 45, 602), Incident(68.6, "close_lane", 12, 502)
    assert not (failure := verdict(Script(1294, "two wings", 8, 8, 12, "sequential", stops + closures))), failure


def test_a_planner_that_takes_no_release_back_is_caught_and_the_script_is_shrunk(monkeypatch):
    monkeypatch.setattr(Obstacles, "must_be_recalled", lambda self, now: [])
    script, failure = next((each, found) for each in map(draw_script, range(500)) if (found := play(each)))
    shrunk, still = shrink(script, failure)
    assert still.kind == failure.kind
    assert len(shrunk.incidents) < len(script.incidents)
