"""What a state began with, so that files which contradict it are refused rather than mixed into it."""

import hashlib
import json
from collections import Counter
from pathlib import Path

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal, Record
from rmfs_ros.orders.records import units_by_sku
from rmfs_ros.tasks.pod_list import stored_pod_changes
from rmfs_ros.warehouse.scenario import Scenario


def check_files(scenario: Scenario, journal: Journal, folder: Path) -> bool:
    """Whether there is a state to go on from. If there is none, this scenario is put as its beginning."""
    initial = journal.load("run").get("beginning")
    if initial is None:
        journal.put("run", "beginning", _initial_state(scenario))
        return False
    if fault := _floor_fault(scenario, journal, initial) or _book_fault(scenario, journal, initial):
        raise InputError(
            f"{folder}: the files contradict the stored state: {fault}. "
            "Use the files that it began with, or start anew in another --state folder"
        )
    return True


def _initial_state(scenario: Scenario) -> Record:
    return {
        "hardware": scenario.hardware,
        "waypoints": _waypoints_digest(scenario),
        "robots": [robot.name for robot in scenario.robots],
        "inventory": scenario.inventory,
    }


def _waypoints_digest(scenario: Scenario) -> str:
    layout = scenario.layout
    waypoints = [(name, f"{x:.3f}", f"{y:.3f}") for name, (x, y) in zip(layout.names, layout.points, strict=True)]
    return hashlib.sha256(json.dumps(waypoints).encode()).hexdigest()


def _floor_fault(scenario: Scenario, journal: Journal, initial: Record) -> str:
    if initial["hardware"] != scenario.hardware:
        return "it is that of real robots" if initial["hardware"] else "it is that of a simulation"
    # Real robots say where they are, so their map may grow. Simulated ones are stored by their waypoints' numbers.
    if not scenario.hardware and initial["waypoints"] != _waypoints_digest(scenario):
        return f"map {scenario.layout.name} has other waypoints"
    robots = {robot.name for robot in scenario.robots}
    known = {*initial["robots"], *journal.load("simulated_robots")}
    if not scenario.settings.fleet and not set(initial["robots"]) <= robots <= known:
        return f"it began with {len(initial['robots'])} robots, not {len(robots)}; `rmfs robot` changes the fleet"
    changed = stored_pod_changes(journal)
    for pod, record in journal.load("pods").items():
        if pod not in scenario.pods and pod not in changed:
            return f"it has a pod {pod!r}, which neither the map nor the inventory has"
        if record["waypoint"] and record["waypoint"] not in scenario.layout.waypoint_named:
            return f"pod {pod!r} is at {record['waypoint']!r}, which the map lacks"
    return ""


def _book_fault(scenario: Scenario, journal: Journal, initial: Record) -> str:
    settings = scenario.settings
    # A shop's next export may well show an order otherwise. In a file without dates, its id was probably used again.
    for order in () if scenario.order_clock.kind == "dates" else scenario.orders:
        stored = journal.get("orders", order.order_id)
        if stored and units_by_sku(order.lines) not in (stored["lines"], stored.get("first_lines")):
            return f"order {order.order_id!r} has other lines in {settings.orders or 'the bundled orders'}"
    for pod, record in journal.load("stock").items() if settings.inventory else ():
        # The first inventory will do, and so will a fresh export.
        first, given = initial["inventory"].get(pod), scenario.inventory.get(pod, {})
        if first and +Counter(given) not in (+Counter(first), +Counter(record["units"])):
            return f"{settings.inventory} gives pod {pod!r} neither the stock that it began with nor what it has now"
    return ""
