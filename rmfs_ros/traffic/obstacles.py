"""What lies in a robot's way unknown to the timetable: closures, and robots that are off their routes."""

import math
from collections.abc import Sequence, Set
from itertools import pairwise

from rmfs_ros.messages.floor import Blockage, Lane
from rmfs_ros.roads.locate import AT_WAYPOINT, ON_LANE, distance_from
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.traffic.closures import Closures
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.warehouse.layout import Point

REACTION_TIME = 0.3  # seconds from a halt until the robot brakes


class Obstacles:
    def __init__(self, roadmap: Roadmap, robots: Sequence[TrafficRobot]) -> None:
        self.closures = Closures()
        self._roadmap, self._layout = roadmap, roadmap.layout
        self._robots = robots

    def blockage(self, immobile: Sequence[TrafficRobot]) -> Blockage:
        waypoints = {waypoint for robot in immobile for waypoint in robot.floor}
        barred = self.closures.entrances.union(*(robot.astray.lanes for robot in immobile if robot.astray))
        parts = self.closures.lanes, waypoints, barred, self.closures.waypoints
        return Blockage(*(tuple(sorted(part)) for part in parts))  # type: ignore[arg-type]

    def on_lane(self, robot: TrafficRobot, position: Point, lane: Lane) -> str:
        """Why a robot at this position must not drive on to the head of its lane, if it must not."""
        head, names = self._layout.points[lane.head], self._layout.names
        if lane in self.closures.lanes:
            return f"on the closed lane between {names[lane.tail]} and {names[lane.head]}"
        for zone in self.closures.zones.values():
            if zone.touches(position, head) and not zone.touches(position):
                return f"on a lane into the closed zone {zone.name}"
        for other in self._robots:
            if other is not robot and other.astray and other.astray.is_neared(position, head):
                return f"too close to {other.name}"
        return ""

    def must_be_recalled(self, now: float) -> list[TrafficRobot]:
        """The robots that were released onto floor which is now barred. One that cannot stop short of a closed lane
        drives through it, since it would only come to stand there.
        """
        astray = [robot for robot in self._robots if robot.astray]
        if not (self.closures or astray):
            return []
        barred, found = self.closures.entrances, []
        for robot in self._robots:
            lanes = [Lane(*pair) for pair in pairwise(robot.held or robot.inherited)]
            if robot.recalled or not lanes:
                continue
            others = barred.union(*(other.astray.lanes for other in astray if other.astray and other is not robot))
            if robot.joined and robot.state:
                blocked = bool(self.on_lane(robot, (robot.state.x, robot.state.y), lanes[0]))
                blocked = (blocked and lanes[0] not in self.closures.lanes) or not others.isdisjoint(lanes[1:])
            else:
                blocked = not others.isdisjoint(lanes)
            closed = [lane for lane in lanes if lane in self.closures.lanes]
            moving = robot.joined and robot.state and robot.state.speed and not (robot.down or robot.halted)
            if blocked or (closed and not (moving and closed[-1] in self._within_braking(robot, now))):
                found.append(robot)
        return found

    def cannot_keep_off(self, robot: TrafficRobot, lanes: Set[Lane], now: float) -> bool:
        """Whether it may be on one of these lanes, or come onto one, even if it is halted now."""
        if robot.astray:
            position, points = robot.astray.position, self._layout.points
            if any(distance_from(position, (points[tail], points[head])) <= ON_LANE for tail, head in lanes):
                return True
        unheard = pairwise(robot.held or robot.inherited)
        return not lanes.isdisjoint(self._within_braking(robot, now) if robot.joined else unheard)

    def _within_braking(self, robot: TrafficRobot, now: float) -> list[Lane]:
        """The lanes that the robot may be on, or come onto, if it is halted now."""
        state, limits = robot.state, robot.limits
        if state is None:
            return []
        lanes, position, reach = [], (state.x, state.y), 0.0
        if state.speed or not robot.halted:
            unseen = now - robot.heard_at + REACTION_TIME
            speed = min(limits.max_speed, state.speed + limits.acceleration * unseen)
            reach = (speed if state.speed else speed / 2) * unseen + speed * speed / (2 * limits.acceleration)
        elif math.dist(position, self._layout.points[robot.waypoint]) <= AT_WAYPOINT:
            return []
        for lane in pairwise(robot.held):
            lanes.append(Lane(*lane))
            head = self._layout.points[lane[1]]
            reach, position = reach - math.dist(position, head), head
            if reach <= 0:
                break
        return lanes
