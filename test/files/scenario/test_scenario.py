import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import build_scenario, load_scenario
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.orders import Order, OrderLine
from rmfs_ros.warehouse.robots import Robot


def load(**overrides):
    return load_scenario(load_settings(None, overrides))


def small(**changes):
    return replace(read_map("small"), **changes)


def test_the_default_is_the_papers_warehouse():
    scenario = load()
    assert (len(scenario.layout.places), len(set(scenario.pods.values())), len(scenario.orders)) == (504, 428, 60)
    assert [(station.capacity, len(station.queue)) for station in scenario.layout.stations] == [(15, 12)] * 4
    assert [robot.name for robot in scenario.robots] == [f"r{number}" for number in range(1, 9)]
    assert len({robot.waypoint for robot in scenario.robots} & set(scenario.pods.values())) == 8


def test_settings_apply_over_the_map():
    scenario = load(map="small", robots=5, robot={"max_speed": 0.5}, stations={"capacity": 4})
    assert [robot.limits.max_speed for robot in scenario.robots] == [0.5] * 5
    assert [(station.capacity, station.pick_time) for station in scenario.layout.stations] == [(4, 7)] * 2


def test_the_maps_15_items_are_6_orders():
    assert load(map="small", stations={"capacity_unit": "orders"}).layout.stations[0].capacity == 6


def test_without_inventory_every_sku_is_stocked_for_all_demand():
    order = Order("o", (*(OrderLine(f"sku{n}", 1) for n in range(100)), OrderLine("sku0", 5000)))
    inventory = build_scenario(Settings(), small(), [order], None).inventory
    levels = {level for stock in inventory.values() for level in stock.items()}
    assert levels == {("sku0", 5001)} | {(f"sku{n}", 1000) for n in range(1, 100)}


def test_empty_pods_fill_up_and_more_pods_fit_while_places_last():
    scenario = build_scenario(Settings(), small(), [], {"p2": {"a": 1}})
    assert len(scenario.pods) == len(scenario.inventory) == 24
    assert {pod: stock for pod, stock in scenario.inventory.items() if stock} == {"p2": {"a": 1}}
    assert len(set(build_scenario(Settings(), small(), [], {f"x{n}": {} for n in range(32)}).pods.values())) == 32
    with pytest.raises(InputError, match=r"33 pods.*32 storage places"):
        build_scenario(Settings(), small(), [], {f"x{n}": {} for n in range(33)})


def test_inventory_pods_take_the_positions_of_numbered_pods_but_not_of_named_ones():
    first, second = small().places[:2]
    stock = {"1": {}, "shelf": {}}
    numbered = build_scenario(Settings(), small(pods={"0": first, "1": second}, pod_count=2), [], stock)
    assert numbered.pods == {"shelf": first, "1": second}
    named = build_scenario(Settings(), small(pods={"A": first, "1": second}, pod_count=2), [], stock)
    assert (named.pods["A"], named.pods["1"], len(named.pods)) == (first, second, 3)


def test_the_maps_own_robots_come_first():
    robots = build_scenario(Settings(), small(robots=(Robot("r2", 0),)), [], None).robots
    assert [robot.name for robot in robots] == ["r2", "r1", "r3"]


def test_a_fault_stops_the_run():
    with pytest.raises(InputError, match="more than the floor can hold"):
        load(map="small", robots=100)


def test_only_the_seed_decides():
    code = (
        "from rmfs_ros.files.scenario.loader import *; from rmfs_ros.generate.instances import draw_orders;"
        "s = build_scenario(Settings(seed={}), read_map('small'), draw_orders(9, 9), None);"
        "print(s.pods, s.robots, s.inventory)"
    )

    def start(seed, hash_seed):
        env = {**os.environ, "PYTHONHASHSEED": hash_seed}
        return subprocess.check_output(
            [sys.executable, "-c", code.format(seed)], env=env, cwd=Path(__file__).parents[3]
        )

    assert start(1, "1") == start(1, "2") != start(2, "1")
