"""Every placement of a few robots on a floor with a pod for each place, and whether the fleet recovers from it."""

import itertools
import re
from dataclasses import replace
from typing import NamedTuple

from rmfs_ros.messages.robots import Progress
from rmfs_ros.sim.run import Simulation
from rmfs_ros.warehouse.robots import Robot
from support.floors import drawn
from support.runs import order, scenario

FLOORS = {
    "corridor": drawn("""\
P P
| |
.-.-.-S
|   |
P   P
"""),
    "ring": drawn("""\
P-.<.-P
  v ^
P-.>.-S
    |
    P
"""),
    "queue": drawn("""\
P S<q P
| v ^ |
.-.-.-.
|     |
P     P
"""),
}
PATIENCE = 250.0


class Placement(NamedTuple):
    floor: str
    loaded: tuple[int, ...]
    unloaded: tuple[int, ...]
    empty: tuple[int, ...]  # the places whose pods are being carried


def placements(floor, most=4):
    layout = FLOORS[floor]
    for count in range(1, most + 1):
        for spots in itertools.combinations(range(len(layout.points)), count):
            for loads in itertools.product([False, True], repeat=count):
                loaded = tuple(itertools.compress(spots, loads))
                for empty in itertools.combinations(layout.places, len(loaded)):
                    if all(spot in empty for spot in loaded if spot in layout.places):
                        yield Placement(floor, loaded, tuple(spot for spot in spots if spot not in loaded), empty)


def has_way_out(placement):
    """Whether all robots can get to places, one lane and one robot at a time. It shares no code with the product.

    A loaded robot enters only empty places, and may lower its pod there.
    """
    layout = FLOORS[placement.floor]
    places = set(layout.places)
    todo = [tuple(map(frozenset, placement[1:]))]
    seen = set(todo)
    while todo:
        loaded, unloaded, empty = todo.pop()
        if places >= loaded | unloaded:
            return True
        options = [(loaded - {place}, unloaded | {place}, empty - {place}) for place in loaded & places]
        for tail, head in (lane for lane in layout.lanes if lane[1] not in loaded | unloaded):
            if tail in unloaded:
                options.append((loaded, unloaded ^ {tail, head}, empty))
            elif tail in loaded and head not in places - empty:
                options.append((loaded ^ {tail, head}, unloaded, empty))
        todo += set(options) - seen
        seen.update(options)
    return False


def start(placement):
    """One order wants a unit from the first carried pod and from the first parked one."""
    layout = FLOORS[placement.floor]
    fleet = tuple(Robot(f"r{spot}", spot) for spot in placement.loaded + placement.unloaded)
    pods = {f"p{place}": place for place in layout.places}
    wanted = [*placement.empty[:1], *[place for place in layout.places if place not in placement.empty][:1]]
    world = scenario(
        [order("o", **{f"p{place}": 1 for place in wanted})],
        {pod: {pod: 1} for pod in pods},
        replace(layout, pods=pods, robots=fleet, robot_count=len(fleet)),
        stations={"pick_time": 1, "handling_time": 1},
    )
    run = Simulation(replace(world, layout=layout))  # the same layout keeps its travel tables
    for spot, place in zip(placement.loaded, placement.empty):
        run.fleet.robots[f"r{spot}"].pod = f"p{place}"
    return run


def recover(placement):
    """`recovered` if the fleet does its work and parks, `named` if it names a robot to move where there is no way out,
    or else what is wrong.
    """
    run, reasons = start(placement), {}
    layout, robots = FLOORS[placement.floor], run.fleet.robots.values()
    places = {layout.points[place] for place in layout.places}
    run.loop.listen(Progress, lambda progress, now: reasons.update({progress.robot: progress.reason}))
    while run.loop.now < PATIENCE:
        run.loop.run(run.loop.now + 10)
        if run.settled() and all(not robot.pod and (robot.x, robot.y) in places for robot in robots):
            return "recovered"
    if has_way_out(placement):
        return f"there is a way out, and the fleet stands: {reasons}"
    return "named" if re.search(r"move r\d+ by hand", str(reasons)) else "there is no way out, and no robot is named"
