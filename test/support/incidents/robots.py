"""Simulated robots that fail as real ones do, under pods that really stand somewhere."""

import math

from rmfs_ros.messages.robots import Action, Activity, Fault
from rmfs_ros.sim.fleet import SimulatedFleet
from rmfs_ros.sim.robot import SimulatedRobot

FIELD = "it waits for its protective field"  # the one trouble that is no error


class FallibleRobot(SimulatedRobot):
    def __init__(self, robot, point, pods):
        super().__init__(robot, point, 0.0, 0)
        self.trouble = ""  # it stands, and reports this as its error
        self.silent = self.weak = self.off_floor = False
        self.moved_by_hand_at = -math.inf
        self.hand_speed = 0.0
        self._pods, self._told_to_halt, self._failed_goal = pods, False, 0

    @property
    def at_rest(self):
        return not (self._profile or self._turn or self._acting)

    def state(self, now):
        state = super().state(now)
        if self.trouble == FIELD:
            return state._replace(activity=Activity.DRIVING, fault=Fault.VEHICLE, detail=FIELD)
        if self.trouble:
            speed = state.speed or self.hand_speed
            return state._replace(activity=Activity.ERROR, fault=Fault.VEHICLE, detail=self.trouble, speed=speed)
        return state._replace(fault=Fault.LIFT_FAILED) if 0 != self._failed_goal == self._goal_done else state

    def follow(self, route, now):
        if self.silent:
            return False
        self._told_to_halt = route.halt
        return super().follow(route._replace(halt=True) if self.trouble else route, now)

    def put(self, placement, now):
        if self.silent or placement.session <= self._placed_in:
            return False
        self.moved_by_hand_at = now
        return super().put(placement, now)

    def set_trouble(self, trouble, now):
        self.trouble, self._halted = trouble, bool(trouble) or self._told_to_halt
        if self._halted:
            self._brake(now)
        if self.event_at == math.inf:
            self._start_next(now)

    def forget_route(self):
        """As after a boot. It must be at rest."""
        self._route, self._session, self._next_session, self._step, self._goal_done = None, 0, 0, 0, 0

    def proceed(self, now):
        before = self.pod
        news = super().proceed(now)
        if before and not self.pod:
            self._pods[before] = self.x, self.y
        return news

    def _act(self, route, now):
        if route.action == Action.LIFT and not self.pod and route.goal_id not in (0, self._goal_done):
            above = [pod for pod, point in self._pods.items() if math.dist(point, (self.x, self.y)) < 0.1]
            if self.weak or not above:
                self._goal_done = self._failed_goal = route.goal_id
                return True
            assert above == [route.pod], f"{self.name} lifts {above[0]} for {route.pod}"
            del self._pods[route.pod]
        return super()._act(route, now)


class FallibleFleet(SimulatedFleet):
    """`pods` has the position of each pod that stands on the floor."""

    def __init__(self, scenario, send):
        self.pods = {pod: scenario.layout.points[place] for pod, place in scenario.pods.items()}
        super().__init__(scenario, lambda state: self.robots[state.robot].silent or send(state))

    def standing(self, now):
        return [state for state in super().standing(now) if not self.robots[state.robot].silent]

    def changed(self, robot, now):
        self._schedule(robot)
        self.send(robot.state(now))

    def _build(self, robot):
        return FallibleRobot(robot, self._scenario.layout.points[robot.waypoint], self.pods)
