import itertools

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.generate.blocks import SIDES, BlockPlan, block_layout
from rmfs_ros.generate.sizing import sized_plan
from rmfs_ros.roads.faults import find_faults


@pytest.mark.parametrize(
    ("two_way", "clockwise", "open_hall", "lanes"), list(itertools.product(*[(False, True)] * 3, (1, 2)))
)
def test_every_style_works_with_stations_on_all_sides(two_way, clockwise, open_hall, lanes):
    style = {"two_way": two_way, "clockwise": clockwise, "open_hall": open_hall, "aisle_lanes": lanes}
    plan = BlockPlan(columns=3, rows=3, stations=dict.fromkeys(SIDES, 1), replenishment_stations={}, **style)
    layout = block_layout(plan)
    assert (len(layout.places), [len(station.queue) for station in layout.stations]) == (72, [12] * 4)
    assert find_faults(layout, 8) == []


@pytest.mark.parametrize("two_way", [False, True])
def test_roads_are_two_way_only_if_asked(two_way):
    layout = block_layout(BlockPlan(two_way=two_way))
    roads = {lane for lane in layout.lanes if not set(lane) & set(layout.places)}
    assert any(lane[::-1] in roads for lane in roads) == two_way


def test_one_way_aisles_need_an_odd_number_of_blocks():
    with pytest.raises(InputError, match="odd number of blocks"):
        block_layout(BlockPlan(columns=4))


@pytest.mark.parametrize(("robots", "stations"), [(1, 4), (100, 13), (500, 63)])
def test_a_floor_is_sized_for_its_fleet(robots, stations):
    layout = block_layout(sized_plan(BlockPlan(robots=robots), replenishment_stations=2))
    assert (len(layout.stations), len(layout.replenishment_stations)) == (stations, 2)
    assert len(layout.places) >= 16 * robots


def test_too_many_stations_for_the_blocks():
    with pytest.raises(InputError, match="room for 4 stations, not 5"):
        sized_plan(BlockPlan(), (3, 3), 5)
