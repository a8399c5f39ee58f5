"""Operators' requests that hold robots back: stops, closed lanes and closed zones."""

import math
from collections.abc import Iterable, Set

from rmfs_ros.controller import Send
from rmfs_ros.messages.floor import ClosedZone, ClosedZones, Lane, SetLane, SetZone
from rmfs_ros.messages.limits import fault_in_id
from rmfs_ros.messages.operations import SetStop
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.traffic.closures import Zone
from rmfs_ros.traffic.registry import RobotRegistry, no_such_robot
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.warehouse.layout import outline

MOST_ZONES = MOST_CORNERS = 100
FARTHEST = 1e7  # metres


class FloorControl:
    def __init__(self, roadmap: Roadmap, registry: RobotRegistry, routing: Routing, send: Send) -> None:
        self.fleet_stopped = False
        self.closures = routing.obstacles.closures
        self._roadmap, self._layout = roadmap, roadmap.layout
        self._registry, self._robots, self._routing, self._send = registry, registry.robots, routing, send
        self._announced = ClosedZones()

    def set_stop(self, request: SetStop, now: float) -> Reply:
        """A stop by name outlasts a stop of the fleet, and from then on ends only by name.

        So a request to resume the fleet does no harm if it comes twice.
        """
        robots = self._robots.values()
        before = self.fleet_stopped, [robot.stopped for robot in robots]
        if request.robot and request.robot not in self._robots:
            return no_such_robot(request.robot)
        if request.robot and self.fleet_stopped and not request.stopped:
            return Reply(Code.CONFLICT, "the whole fleet is stopped; resume that")
        if request.robot:
            self._stop_by_name(self._robots[request.robot], request.stopped, now)
        elif request.stopped or self.fleet_stopped:
            self.fleet_stopped = request.stopped
            for robot in robots:
                robot.resumes_by_name = robot.stopped
        else:
            for robot in [robot for robot in robots if robot.stopped and not robot.resumes_by_name]:
                self._stop_by_name(robot, False, now)
        for robot in robots:
            if robot.halted != (halted := robot.stopped or self.fleet_stopped) or robot.name == request.robot:
                robot.halted, robot.moved_at = halted, now
                self._send(robot.route())
        self._routing.recall_those_in_danger(now)
        remark = "" if request.robot else self._remark_on_fleet()
        if before == (self.fleet_stopped, [robot.stopped for robot in robots]):
            return Reply(Code.UNCHANGED, "stopped already" if request.stopped else remark or "not stopped")
        return Reply(Code.OK, remark)

    def _remark_on_fleet(self) -> str:
        present = [robot for robot in self._robots.values() if not robot.removed]
        if not self.fleet_stopped:
            left = _names(robot for robot in present if robot.stopped)
            return left and f"still stopped by name: {left}"
        blind = _names(robot for robot in present if robot.shares_pause and not robot.stopped)
        return blind and (
            f"a pause that is now pressed at {blind} cannot be seen, and ends with this stop; "
            "stop a vehicle by name before anybody works on it"
        )

    def _stop_by_name(self, robot: TrafficRobot, stopped: bool, now: float) -> None:
        robot.stopped = stopped
        robot.resumes_by_name &= stopped
        if stopped and robot.joined and not robot.down and not robot.queue:
            self._routing.hold(robot, now)
        elif not stopped and not robot.routed:
            self._routing.want_route(robot, now)

    def set_lane(self, request: SetLane, now: float) -> Reply:
        for name in (request.start, request.end):
            if name not in self._layout.waypoint_named:
                return Reply(Code.NOT_FOUND, f"there is no waypoint {name!r}")
        start, end = self._layout.waypoint_named[request.start], self._layout.waypoint_named[request.end]
        lanes = {lane for lane in (Lane(start, end), Lane(end, start)) if lane in self._layout.lanes}
        if not lanes:
            return Reply(Code.NOT_FOUND, f"no lane joins {request.start!r} and {request.end!r}")
        before = self.closures.lanes
        self.closures.lanes = before | lanes if request.closed else before - lanes
        if self.closures.lanes == before:
            return Reply(Code.UNCHANGED, f"the lane is {'closed' if request.closed else 'open'} already")
        late = self._cannot_keep_off(lanes, now) if request.closed else []
        self._routing.floor_changed(now)
        return Reply(Code.OK, f"on it, or too close to stop in time: {_names(late)}" if late else "")

    def set_zone(self, request: SetZone, now: float) -> Reply:
        name, zones = request.name, self.closures.zones
        if fault := fault_in_id("zone", name) or _fault_in_corners(request):
            return Reply(Code.INVALID, fault)
        known = zones[name].corners if name in zones else self._layout.zones.get(name, ())
        corners = outline(list(zip(request.x, request.y, strict=True))) or known
        if not corners:
            return Reply(Code.NOT_FOUND, f"the map has no zone {name!r}, and none of that name is closed")
        if not request.closed:
            if zones.pop(name, None) is None:
                return Reply(Code.UNCHANGED, "the zone is open already")
            return self._zones_changed(Reply(), now)
        if known and corners != known:
            return Reply(Code.CONFLICT, f"there is a zone {name!r} with other corners")
        if name in zones:
            return Reply(Code.UNCHANGED, f"the zone is closed already, and {self._state_of(zones[name]).clearance}")
        if len(zones) >= MOST_ZONES:
            return Reply(Code.CONFLICT, f"{MOST_ZONES} zones are closed, which is the limit")
        zone = Zone(name, corners, self._roadmap)
        if not (zone.waypoints or zone.entrances):
            return Reply(Code.INVALID, "no lane comes near this area; its corners are metres on the map")
        zones[name] = zone
        late = self._cannot_keep_off(zone.entrances, now)
        warning = f"; too close to stop in time: {_names(late)}" if late else ""
        return self._zones_changed(Reply(Code.OK, f"it is {self._state_of(zone).clearance}{warning}"), now)

    def closed_zones(self) -> ClosedZones:
        return ClosedZones(tuple(map(self._state_of, self.closures.zones.values())))

    def announce_zones(self) -> bool:
        """If they have changed. Returns whether one is not clear yet."""
        if not (self.closures.zones or self._announced.zones):
            return False
        if (zones := self.closed_zones()) != self._announced:
            self._announced = zones
            self._send(zones)
        return any(zone.robots for zone in zones.zones)

    def _zones_changed(self, reply: Reply, now: float) -> Reply:
        self._routing.floor_changed(now)
        self.announce_zones()
        return reply

    def _state_of(self, zone: Zone) -> ClosedZone:
        def may_be_inside(robot: TrafficRobot) -> bool:
            if robot in self._registry.awaited or (robot.astray and zone.touches(robot.astray.position)):
                return True
            return zone.is_reached_by(robot.held or robot.inherited)

        x, y = zip(*zone.corners, strict=True)
        return ClosedZone(zone.name, x, y, tuple(name for name, robot in self._robots.items() if may_be_inside(robot)))

    def _cannot_keep_off(self, lanes: Set[Lane], now: float) -> list[TrafficRobot]:
        return [robot for robot in self._robots.values() if self._routing.obstacles.cannot_keep_off(robot, lanes, now)]


def _fault_in_corners(request: SetZone) -> str:
    if len(request.x) != len(request.y) or len(request.x) == 1 or len(request.x) > MOST_CORNERS:
        return f"a zone has 2 to {MOST_CORNERS} corners, each with an x and a y"
    if not all(math.isfinite(value) and abs(value) <= FARTHEST for value in (*request.x, *request.y)):
        return f"a zone's corners are metres, up to {FARTHEST:g}"
    return ""


def _names(robots: Iterable[TrafficRobot]) -> str:
    return ", ".join(robot.name for robot in robots)
