import random

import numpy as np
import pytest

from rmfs_ros.generate.blocks import block_layout
from rmfs_ros.messages.floor import Blockage
from rmfs_ros.roads import landmarks, travel
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.sipp import Start, find_route
from rmfs_ros.traffic.timetable import Timetable
from support.floors import KINDS
from support.runs import rough_run


@pytest.fixture(autouse=True)
def every_floor_is_large(monkeypatch):
    monkeypatch.setattr(travel, "LARGE_FLOOR", 0)
    monkeypatch.setattr(landmarks, "NEAR_LANES", 100)


@pytest.mark.parametrize("loaded", [False, True])
def test_routes_by_the_estimates_are_hardly_longer_and_keep_to_the_same_lanes(loaded):
    layout, rng = block_layout(), random.Random(0)
    times = TravelTimes(layout)
    timetable = Timetable(times.roadmap, lead=0.0)
    robot, arrivals = timetable.add_robot(layout.robot_limits), []
    for start, goal in (rng.sample(layout.places, 2) for _ in range(20)):
        timetable.put(robot, [start], 0.0, stays=True)
        exact, guide = times.after_lane(goal, loaded), times.guide(start, goal, loaded)
        known, *rest = guide
        estimate = np.array([landmarks.estimate(*rest, lane) if time < 0 else time for lane, time in enumerate(known)])
        assert not np.array_equal(estimate, exact)
        assert np.array_equal(np.isinf(estimate), np.isinf(exact)) and np.array_equal(estimate == 0, exact == 0)
        routes = (
            find_route(timetable, robot, Start(start, 0.0, 0.0, 0.0), each, goal, True)
            for each in (landmarks.Guide(exact), guide)
        )
        arrivals.append([route[-1]["arrive"] for route in routes])
    best, found = np.sum(arrivals, axis=0)
    assert found < 1.1 * best


def test_a_goal_that_is_walled_in_is_known_to_be_cut_off():
    layout = block_layout()
    times, (start, other, goal) = TravelTimes(layout), layout.places[::200]
    times.block(Blockage(waypoints=tuple(tail for tail, head in layout.lanes if head == goal)))
    assert [times.leads(start, end, False) for end in (other, goal)] == [True, False]
    assert np.isinf(times.between([start], [other, goal])[:, 0]).tolist() == [False, True]


@pytest.mark.parametrize("kind", KINDS)
def test_every_order_is_picked_without_collision_through_breakdowns_and_closed_lanes(kind):
    assert rough_run(kind, seed=1, incidents=True).orders_open == 0
