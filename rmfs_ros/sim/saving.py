"""Simulated robots as journal records. They stand for the physical world, which no crash resets."""

import math

from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.robots import Action, Route
from rmfs_ros.sim.profile import Profile
from rmfs_ros.sim.robot import SimulatedRobot

_PLAIN = {
    name.lstrip("_"): name
    for name in (
        *("x", "y", "theta", "pod", "odometer", "_session", "_next_session", "_placed_in", "_step", "_goal_done"),
        *("_origin", "_next_mark", "_turn", "_stall", "_stalled", "_halted"),
    )
}
_NO_WAY: Record = {"waypoints": (), "x": (), "y": ()}


def stored_until(journal: Journal) -> float:
    """Where a restarted simulation, and its trace, go on from."""
    return max((record["at"] for record in journal.load("simulated_robots").values()), default=0.0)


class RobotSaver:
    """A route's waypoints would be most of each record and seldom change, so they have a table of their own."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._ways = journal.load("simulated_ways")

    def save(self, robot: SimulatedRobot, now: float) -> None:
        fields = vars(robot)
        route, profile = fields["_route"], fields["_profile"]
        if route and (way := {name: getattr(route, name) for name in _NO_WAY}) != self._ways.get(robot.name):
            self._ways[robot.name] = way
            self._journal.put("simulated_ways", robot.name, way)
        record = {
            **{key: fields[name] for key, name in _PLAIN.items()},
            **{key: fields[f"_{key}"] and fields[f"_{key}"]._asdict() | _NO_WAY for key in ("route", "acting")},
            "profile": profile and [profile.began, profile.start, profile.speed, profile.stop],
            "battery": robot.battery and robot.battery.level,
            "event_at": None if robot.event_at == math.inf else robot.event_at,
            "at": now,
        }
        self._journal.put("simulated_robots", robot.name, record)

    def restore(self, robot: SimulatedRobot, record: Record) -> None:
        fields = vars(robot)
        fields.update({name: record[key] for key, name in _PLAIN.items()})
        way = self._ways.get(robot.name, {})  # a store of version 1 has it in the route
        for key in ("route", "acting"):
            route = record[key]
            fields[f"_{key}"] = route and Route(**{**route, **way, "action": Action(route["action"])})
        fields["_profile"] = record["profile"] and Profile(robot.limits, *record["profile"])
        if robot.battery and record["battery"] is not None:
            robot.battery.level = record["battery"]
        robot.event_at = math.inf if record["event_at"] is None else record["event_at"]
