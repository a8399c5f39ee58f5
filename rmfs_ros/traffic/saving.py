"""What outlives the path planner: operators' decisions, and the floor that each robot may occupy.

Routes are not kept: robots say where they are, and are routed anew. Waypoints are stored by name.
"""

from collections.abc import Iterable
from itertools import pairwise

from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.floor import Lane
from rmfs_ros.messages.robots import Placement
from rmfs_ros.roads.locate import Footprint
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.traffic.closures import Closures, Zone
from rmfs_ros.traffic.robots import TrafficRobot

STEPS_AHEAD = 6  # stored beyond what is released, so that not every release costs a write


class TrafficSaver:
    def __init__(self, roadmap: Roadmap, journal: Journal) -> None:
        self.decisions = journal.load("controllers").get("path_planner", {})
        self._floors = journal.load("robot_floors")
        self._roadmap, self._layout, self._journal = roadmap, roadmap.layout, journal

    def save_decisions(
        self, session: int, fleet_stopped: bool, closures: Closures, robots: Iterable[TrafficRobot]
    ) -> None:
        record = {
            "session": session,
            "fleet_stopped": fleet_stopped,
            "closed_lanes": [self._names(lane) for lane in sorted(closures.lanes)],
            "closed_zones": {name: zone.corners for name, zone in closures.zones.items()},
            "robots": {
                robot.name: {flag: getattr(robot, flag) for flag in ("halted", "stopped", "resumes_by_name", "removed")}
                for robot in robots
            },
        }
        self._journal.put("controllers", "path_planner", record)

    def restore_closures(self, closures: Closures) -> None:
        closures.lanes = {Lane(*ends) for ends in map(self._waypoints, self.decisions.get("closed_lanes", ())) if ends}
        for name, corners in self.decisions.get("closed_zones", {}).items():
            closures.zones[name] = Zone(name, corners, self._roadmap)

    def save_floor(self, robot: TrafficRobot) -> None:
        """Called before anybody hears of a change to the robot."""
        stored, first = self._floors.get(robot.name), robot.step - robot.first_step
        way = robot.path[first : first + len(robot.held) + STEPS_AHEAD] or robot.inherited
        record: Record = {
            "way": self._names(way),
            "astray": robot.astray and list(robot.astray.position),
            "placement": robot.placement and list(robot.placement[2:]),
            "pod": robot.pod,
            "lost": robot.down and robot.accounted_for,
        }
        if stored and len(way) > 1 and not robot.down:
            held = self._names(robot.held)
            if held[0] in stored["way"] and set(pairwise(held)) <= set(pairwise(stored["way"])):
                record["way"] = stored["way"]
        if record != stored:
            self._floors[robot.name] = record
            self._journal.put("robot_floors", robot.name, record)

    def restore_floor(self, robot: TrafficRobot) -> bool:
        """Returns whether the robot was lost already, so that there is no use in waiting for it."""
        record = self._floors.get(robot.name)
        if record is None:
            return False
        robot.inherited, robot.pod = self._waypoints(record["way"]), record["pod"]
        if record["astray"]:
            robot.astray = Footprint(self._roadmap, *record["astray"])
        if record["placement"] and robot.inherited:
            robot.placement = Placement(robot.name, robot.session, *record["placement"])
        return bool(record["lost"])

    def _names(self, waypoints: Iterable[int]) -> list[str]:
        return [self._layout.names[waypoint] for waypoint in waypoints]

    def _waypoints(self, names: list[str]) -> tuple[int, ...]:
        """None of them if the map has lost one."""
        named = self._layout.waypoint_named
        return tuple(named[name] for name in names) if named.keys() >= set(names) else ()
