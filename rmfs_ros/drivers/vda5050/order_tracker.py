"""One session of one vehicle: its routes become orders, and its states become steps and finished goals."""

import math
from collections.abc import Sequence

from shapely import LineString, Point

from rmfs_ros.drivers.vda5050.cargo import Cargo
from rmfs_ros.drivers.vda5050.incoming import Position, State
from rmfs_ros.drivers.vda5050.order import Node, Order
from rmfs_ros.drivers.vda5050.status import VehicleStatus
from rmfs_ros.messages.robots import Action, Activity, Fault, Route

_CLUTTER_AT_CHARGER = 2000  # action states; the order that would clear them interrupts the charging
_SKIPPED = 2.0  # seconds for which an action may wait on a node that has been reached


class Derailed(Exception):
    """The vehicle's order and the route have parted, so the session cannot go on."""


class OrderTracker:
    def __init__(self, status: VehicleStatus, names: Sequence[str], cargo: Cargo, state: State) -> None:
        self._status, self._channel, self._style = status, status.channel, status.style
        self._names, self._cargo = names, cargo
        self.step = self.goal_done = 0
        self.route: Route | None = None
        self._order: Order | None = None
        self._vehicles_order_id = state.order_id
        self._sent_at = -math.inf
        self._acting: Route | None = None
        self._failed_goal = self._failures = 0
        self._failure = ""

    @property
    def activity(self) -> Activity:
        if self._acting:
            return Activity.LIFTING if self._acting.action == Action.LIFT else Activity.LOWERING
        # STANDING tells the path planner that no pick or drop will begin, so one that is put off must not show so.
        return Activity.DRIVING if self._has_work else Activity.STANDING

    @property
    def may_drive(self) -> bool:
        """Whether the vehicle has, or may yet get, an order that takes it somewhere."""
        return self._order is not None and not self._acting

    @property
    def awaits_answer(self) -> bool:
        return bool(self._order and self._order.unconfirmed)

    @property
    def at_charger(self) -> bool:
        route = self.route
        return bool(route and route.action == Action.CHARGE and 0 != route.goal_id == self.goal_done)

    def needs_order(self, state: State) -> bool:
        return self._order is not None or self._has_work or self._is_cluttered(state)

    @property
    def _has_work(self) -> bool:
        return bool(self.route and (self.step < self.route.released or self._lift_is_due(self.route)))

    def _is_at_goal(self, route: Route) -> bool:
        return self.step == route.first_step + len(route.waypoints) - 1 and route.goal_id not in (0, self.goal_done)

    def _changes_load(self, route: Route) -> bool:
        return route.action == (Action.LOWER if self._cargo.pod else Action.LIFT)

    def _lift_is_due(self, route: Route) -> bool:
        return self._is_at_goal(route) and self._changes_load(route) and not self.given_up

    def _is_cluttered(self, state: State) -> bool:
        if self.at_charger or state.battery_state.charging:
            return len(state.action_states) > _CLUTTER_AT_CHARGER
        return len(state.action_states) > self._status.most_actions

    @property
    def given_up(self) -> str:
        """Why the last pick or drop failed for good, if it did."""
        return self._failure if self._failures >= self._style.profile.lift_attempts else ""

    def trouble(self, state: State, now: float) -> tuple[Fault, str] | None:
        if self.given_up and self._cargo.pod:
            return Fault.LIFT_FAILED, self.given_up
        if (order := self._order) is None:
            return None
        if self._is_overdue(order.waiting_since, now):
            return Fault.VEHICLE, f"it does not accept its order: {state.last_error}"
        if order.unconfirmed or state.driving:
            return None
        status = state.status_of(order.action["actionId"]) if order.action else None
        if status == "RETRIABLE" or (status == "WAITING" and self._is_overdue(order.stuck_since + _SKIPPED, now)):
            return Fault.VEHICLE, f"it leaves its pick or drop {status}: {state.last_error}"
        # Such an error may stay listed until the next order, so it counts only while it holds up this one.
        critical = next((error for error in state.errors if error.error_level == "CRITICAL"), None)
        if critical and any(node.released for node in state.node_states):
            return Fault.VEHICLE, f"it cannot go on with its order: {critical}"
        return None

    def _is_overdue(self, since: float, now: float) -> bool:
        return now - since > self._style.profile.silent_after

    def off_lane(self, position: Position) -> bool:
        if not self.route:
            return False
        points = [(node.x, node.y) for node in self._nodes(self.route, self.step, self.route.released)]
        lanes = LineString([points[0], *points])
        return bool(lanes.distance(Point(position.x, position.y)) > self._style.profile.lane_tolerance)

    def follow(self, route: Route) -> None:
        order = self._order
        end = order.end if order else self.step
        if not route.first_step <= self.step <= end <= route.released < route.first_step + len(route.waypoints):
            raise Derailed(f"its route does not hold steps {self.step} to {end}, which are released")
        if self.route and self._nodes(route, self.step, end) != self._nodes(self.route, self.step, end):
            raise Derailed("its route changes what was released")
        self.route = route
        if route.goal_id not in (0, self._failed_goal):
            self._failures = 0

    def hear(self, state: State, now: float) -> None:
        order = self._order
        if order and state.order_id == order.order_id:
            self._vehicles_order_id = order.order_id
            order.hear(state)
            if self._is_overdue(order.waiting_since, now):
                raise Derailed(f"it does not accept an update of its order: {state.last_error}")
            self._progress(order, state)
        elif state.order_id != self._vehicles_order_id:
            raise Derailed("it has restarted, or taken somebody else's order")
        if not self._acting:
            self._cargo.hear(state)

    def hold(self, now: float) -> None:
        """While no order may be sent, the vehicle cannot be blamed for not taking it."""
        if self._order:
            self._order.stuck_since = math.inf
            if self._order.unconfirmed:
                self._order.waiting_since = now

    def advance(self, state: State, position: Position, now: float) -> None:
        """Sends what the vehicle lacks."""
        since = now - self._sent_at
        if not self.route or since < self._status.limits.timing.min_order_interval:
            return
        if self._order and self._order.unconfirmed:
            if since < self._style.profile.resend_after:
                return
        elif not self._order:
            self._begin(self.route, state, position, now)
        elif not self._acting:
            released, horizon = self._ahead(self.route, self._order.end)
            if released or horizon != self._order.horizon:
                self._order.extend(released, horizon, now)
        else:
            self._watch_action(self._order, state, now)
        if self._order and self._order.unconfirmed:
            self._sent_at = now
            self._channel.publish("order", self._order.unconfirmed)

    def _progress(self, order: Order, state: State) -> None:
        reached = order.reached(state)
        if reached is not None:
            self.step = max(self.step, reached)
        if state.node_states:
            return
        if reached != order.confirmed_end:
            raise Derailed("its order was cancelled at the vehicle")
        if order.unconfirmed:
            return
        if self._acting:
            if (finished := order.outcome(state)) is None:
                return
            if order.withdrawn and not finished:
                self._acting = None
            else:
                self._acted(self._acting, finished, state)
        self._order = None

    def _watch_action(self, order: Order, state: State, now: float) -> None:
        """Some vehicles take a first node that they have passed before as done, and skip its action."""
        if not order.action or state.node_states or state.status_of(order.action["actionId"]) != "WAITING":
            order.stuck_since = math.inf
            return
        order.stuck_since = min(order.stuck_since, now)
        if order.repeats_last_node and now - order.stuck_since > _SKIPPED:
            order.withdrawn = self._status.skips_repeated_node = True
            self._channel.ask("cancelOrder", state, now)

    def _acted(self, route: Route, finished: bool, state: State) -> None:
        lifting, self._acting = route.action == Action.LIFT, None
        self._cargo.conclude(route.pod if lifting else "", finished, state)
        if lifting == bool(self._cargo.pod):
            self.goal_done, self._failures = route.goal_id, 0
            return
        self._failed_goal, self._failures = route.goal_id, self._failures + 1
        self._failure = f"its {'pick' if lifting else 'drop'} failed: {state.last_error}"
        if lifting and self.given_up:
            self.goal_done = route.goal_id

    def _begin(self, route: Route, state: State, position: Position, now: float) -> None:
        order_id, (waypoint,) = self._channel.new_id("order"), self._nodes(route, self.step, self.step)
        start, repeated = waypoint, (state.last_node_id, state.last_node_sequence_id) == (waypoint.name, 0)
        aside = math.dist((position.x, position.y), (waypoint.x, waypoint.y)) > self._style.profile.deviation
        if aside or (repeated and self._status.skips_repeated_node and self._lift_is_due(route)):
            start = Node(f"{order_id}-start", position.x, position.y)  # the standard's temporary node
        order = Order(order_id, self._style, self.step, [start])
        if self.step < route.released:
            order.extend(*self._ahead(route, self.step), now)
        elif self._must_act(route, state):
            # An order of its own: an action in the base could not be withdrawn, nor added to a released node.
            profile, lifting = self._style.profile, route.action == Action.LIFT
            parameters = profile.pick_parameters if lifting else profile.drop_parameters
            named = {"loadId": route.pod} if profile.load_ids and route.pod else {}
            order.action = self._channel.action("pick" if lifting else "drop", "HARD", {**parameters, **named})
            approach = [] if start == waypoint else [waypoint]
            order.origin, order.repeats_last_node = order.origin - len(approach), repeated and not approach
            order.extend(approach, [], now)
            self._acting = route
            self._cargo.expect(order.action["actionId"], route.pod if lifting else "")
        elif self._is_cluttered(state):
            order.extend([], [], now)
        else:
            return
        self._order = order

    def _must_act(self, route: Route, state: State) -> bool:
        """Finishes a goal that needs no action."""
        if state.driving or not self._is_at_goal(route):
            return False
        if not self._changes_load(route):
            self.goal_done, self._failures = route.goal_id, 0
            return False
        return not self.given_up

    def _ahead(self, route: Route, end: int) -> tuple[list[Node], list[Node]]:
        """The nodes after step `end` that fit into one message: those released, and the horizon."""
        last, most = route.released + self._style.profile.horizon, self._status.limits.max_array_lens
        for start, node_limit, edge_limit in (
            (end, most.order_nodes, most.order_edges),
            (self.step, most.base_nodes, most.base_edges),
        ):
            if node_limit:
                last = min(last, start + max(node_limit - 1, 1))
            if edge_limit:
                last = min(last, start + edge_limit)
        nodes = self._nodes(route, end + 1, last)
        return nodes[: route.released - end], nodes[route.released - end :]

    def _nodes(self, route: Route, first: int, last: int) -> list[Node]:
        indices = range(first - route.first_step, min(last - route.first_step + 1, len(route.waypoints)))
        return [Node(self._names[route.waypoints[index]], route.x[index], route.y[index]) for index in indices]
