"""A fault that lasts lets nothing pile up, and ends by itself all the same."""

import gc
from collections import deque

from rmfs_ros.messages.floor import SetLane
from support.incidents.floor import set_trouble
from support.incidents.script import Script, scenario_of
from support.incidents.site import Site


def items_held(controllers):
    """The length of every container that they can reach through containers and the product's own objects."""
    total, seen, todo = 0, set(), list(controllers)
    while todo:
        each = todo.pop()
        container = isinstance(each, list | tuple | dict | set | deque)
        if id(each) not in seen and (container or type(each).__module__.startswith("rmfs_ros")):
            seen.add(id(each))
            total += len(each) if container else 0
            todo += gc.get_referents(each)
    return total


def test_an_hour_with_a_dead_robot_a_weak_lift_and_a_closed_lane():
    site = Site(scenario_of(Script(0, "one-way ring", 4, 4, 7, "sequential", ())), 0)
    network, robots = site.network, site.fleet.robots
    network.run(6)
    set_trouble(site, robots["r1"], "its emergency stop is on")
    robots["r2"].weak = True
    site.ask(SetLane("x0y3", "x0y2", True))
    sizes = []
    for until in (600, 3600):
        network.run(until)
        sizes.append(items_held(network.nodes.values()) + len(str(site.journal.tables)) // 10)
    assert site.totals.open
    assert sizes[1] < sizes[0] + 50
    set_trouble(site, robots["r1"], "")
    robots["r2"].weak = False
    site.ask(SetLane("x0y3", "x0y2", False))
    network.run(4200)
    assert not site.totals.open
