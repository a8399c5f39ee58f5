"""Stand-in bases under the real controllers, at the CPU's speed. benchmarks/base_incidents.py runs more seeds."""

import math

import pytest

from rmfs_ros.messages.robots import Activity
from support.base_floor import INCIDENTS, BaseFloor


def test_four_ordinary_bases_finish_twenty_orders_with_no_error(tmp_path):
    floor = BaseFloor(tmp_path, seed=0)
    assert floor.run()
    assert floor.closest > 2 * floor.site.layout.loaded_radius
    working = [state for state in floor.states if state.odometer]
    assert {state.detail for state in working if state.activity == Activity.ERROR} == set()
    assert any("collision monitor" in state.detail for state in working)


def test_a_driver_that_restarts_just_before_a_station_is_not_barred_by_its_own_pod(tmp_path):
    floor = BaseFloor(tmp_path, seed=0, correction=0)
    bench, layout = floor.benches["r2"], floor.site.layout
    stations = [layout.points[station.waypoint] for station in layout.stations]
    floor.loop.run(120, lambda: any(math.dist(bench.base.pose.point, point) < 1.2 for point in stations))
    bench.base.held, bench.driver_runs = True, False
    floor.loop.run(floor.loop.now + 10)
    bench.base.held, bench.driver_runs = False, True
    bench.restart_driver()
    floor.loop.run(floor.loop.now + 10)
    assert floor.reasons["r2"] == ""


@pytest.mark.parametrize("seed", range(2))
def test_all_orders_finish_after_every_kind_of_incident(tmp_path, seed):
    floor = BaseFloor(tmp_path, seed)
    for incident in floor.random.sample(INCIDENTS, len(INCIDENTS)):
        floor.loop.run(floor.loop.now + 5)
        floor.loop.run(floor.loop.now + 300, lambda: len(floor.under_way) < len(floor.benches))
        floor.begin(incident, floor.random.choice(sorted(floor.benches.keys() - floor.under_way.keys())))
    assert floor.run(), floor.story
    assert floor.closest > 2 * floor.site.layout.loaded_radius, floor.story
