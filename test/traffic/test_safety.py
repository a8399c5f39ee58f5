import pytest

from rmfs_ros.traffic import timetable
from support.floors import KINDS
from support.runs import rough_run


@pytest.mark.parametrize("incidents", [False, True], ids=["stalls", "breakdowns and closed lanes"])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_all_orders_finish_with_no_collision(kind, seed, incidents):
    assert rough_run(kind, seed, incidents).orders_open == 0


def test_the_referee_sees_robots_that_ignore_each_other(monkeypatch):
    advance = timetable.Timetable.advance

    def blind(self, robot, step, now):
        track = self.tracks[robot]
        track["base"] = track["last"]
        return advance(self, robot, step, now)

    monkeypatch.setattr(timetable.Timetable, "advance", blind)
    with pytest.raises(AssertionError, match="robots collide"):
        rough_run("maze", 0, robots=10, disturb=0.2)


@pytest.mark.parametrize("kind", KINDS)
def test_whca_is_as_safe(kind):
    assert rough_run(kind, 3, incidents=True, traffic={"planner": "whca"}).orders_open == 0
