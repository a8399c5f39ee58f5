"""Tries one robot through the interface of every driver: a move, a turn and the way back, a lift and a lowering."""

import math
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple, Protocol

from rmfs_ros.messages.robots import Action, Activity, Fault, RobotState, Route
from rmfs_ros.warehouse.robots import Robot

_GLANCE, _REPEAT = 0.05, 0.5  # seconds
_PATIENCE = 15.0  # seconds beyond what the robot's limits allow for
ON_TARGET = 0.08  # metres
_POD = "trial"


class TrialError(Exception):
    """What is wrong with the robot, in a sentence."""


class Finding(NamedTuple):
    ok: bool
    text: str


class Stop(NamedTuple):
    waypoint: int
    x: float
    y: float


class Rig(Protocol):
    """A driver with one robot, and no warehouse."""

    @property
    def state(self) -> RobotState | None:
        """The latest."""

    def follow(self, route: Route) -> None: ...

    def wait(self, seconds: float) -> None:
        """Lets the driver work."""

    def now(self) -> float: ...

    def findings(self) -> Iterator[Finding]:
        """The driver's own checks, which come first."""

    def course(self, state: RobotState) -> tuple[Stop, Stop]:
        """Where the robot stands, and where it may drive to."""


class Trial:
    """`watch` is called at every glance, and may raise to break the trial off. A stop may miss by `on_target`."""

    def __init__(
        self,
        rig: Rig,
        robot: Robot,
        session: int,
        watch: Callable[[], None] = lambda: None,
        on_target: float = ON_TARGET,
    ) -> None:
        self._on_target = on_target
        self._rig, self._limits, self._watch = rig, robot.limits, watch
        self._route = Route(robot.name, session, 0, 0, 0, (), (), (), 0, Action.NONE, "", "")

    def findings(self) -> Generator[Finding, None, None]:
        """Ends with the first bad one. However it ends, the robot is halted."""
        try:
            for finding in self._rig.findings():
                yield finding
                self._watch()
                if not finding.ok:
                    return
            yield from (Finding(True, text) for text in self._exercise())
        except TrialError as error:
            yield Finding(False, str(error))
        finally:
            self._halt()

    def _exercise(self) -> Iterator[str]:
        limits = self._limits
        state = self._await("answer", 0.0, lambda state: state.session == self._route.session)
        if state.pod:
            raise TrialError("the robot carries a pod; set it down first")
        home, away = self._rig.course(state)
        metres = math.dist(home[1:], away[1:])
        seconds = 2 * (metres / limits.max_speed + limits.max_speed / limits.acceleration + limits.full_turn_time)
        yield f"move: drove {metres:.2f} m and stopped {self._drive('move', (home, away), seconds)}"
        yield f"turn: turned round, drove back and stopped {self._drive('turn', (away, home), seconds)}"
        for action, verb, done in ((Action.LIFT, "lift", "raised"), (Action.LOWER, "lower", "set down")):
            began = self._rig.now()
            state = self._reach_goal(verb, (home,), action, 20 * limits.lift_time + _PATIENCE)
            if bool(state.pod) != (action == Action.LIFT):
                raise TrialError(f"{verb}: failed: {state.detail or 'the driver gives no cause'}")
            yield f"{verb}: {done} the pod in {self._rig.now() - began:.1f} s (lift_time is {limits.lift_time:g})"

    def _drive(self, verb: str, stops: tuple[Stop, Stop], seconds: float) -> str:
        state = self._reach_goal(verb, stops, Action.NONE, seconds)
        off = math.dist((state.x, state.y), stops[-1][1:])
        if off > self._on_target + 1e-6:
            raise TrialError(f"{verb}: the robot reports arrival {off:.2f} m from the target")
        return f"{100 * off:.1f} cm from the target"

    def _reach_goal(self, verb: str, stops: tuple[Stop, ...], action: Action, seconds: float) -> RobotState:
        last = self._route
        waypoints, x, y = zip(*stops)
        self._route = last._replace(
            serial=last.serial + 1,
            first_step=last.released,
            released=last.released + len(stops) - 1,
            waypoints=waypoints,
            x=x,
            y=y,
            goal_id=last.goal_id + 1,
            action=action,
            pod="" if action == Action.NONE else _POD,
        )
        return self._await(verb, seconds, lambda state: state.goal_done == self._route.goal_id)

    def _await(self, verb: str, seconds: float, done: Callable[[RobotState], bool]) -> RobotState:
        rig, began, sent_at = self._rig, self._rig.now(), -math.inf
        while True:
            if rig.now() - sent_at >= _REPEAT:
                sent_at = rig.now()
                rig.follow(self._route)
            rig.wait(_GLANCE)
            self._watch()
            state, late = rig.state, rig.now() - began > seconds + _PATIENCE
            if state and state.activity == Activity.ERROR:
                if late or (state.session == self._route.session and state.fault != Fault.CONTROLLER_SILENT):
                    raise TrialError(f"{verb}: the robot stopped with {state.fault.name}: {state.detail}")
            elif state and done(state):
                return state
            if late:
                doing = f"it is {state.activity.name} at ({state.x:.2f}, {state.y:.2f})" if state else "it is silent"
                raise TrialError(f"{verb}: not done after {seconds + _PATIENCE:.0f} s; {doing}")

    def _halt(self) -> None:
        rig = self._rig
        if rig.state is None or rig.state.session != self._route.session:
            return
        rig.follow(self._route._replace(serial=self._route.serial + 1, halt=True))
        end = rig.now() + self._limits.max_speed / self._limits.acceleration + 1
        rig.wait(_REPEAT)
        while rig.state and rig.state.speed and rig.now() < end:
            rig.wait(_GLANCE)
