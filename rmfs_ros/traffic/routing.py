"""Which robot is routed when: new goals, better routes for the delayed, and ways round what is blocked."""

import math

from rmfs_ros.controller import Send
from rmfs_ros.messages.floor import Blockage, Lane
from rmfs_ros.messages.robots import Outcome
from rmfs_ros.messages.tasks import FleetUpdate, PodStatus
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.router import Router
from rmfs_ros.traffic.trips import Trip
from rmfs_ros.traffic.whca import WAIT_STEP, WINDOW

RETRY_AFTER = 1.0  # seconds
TIMES_KEEP = 1.0  # seconds for which the timetable's times are good enough to plan by
FAILURES_BEFORE_MAKING_WAY = 3
SLIP_WORTH_A_SEARCH = 3.0  # seconds
SEARCHES_A_ROUND = 16
ROUTES_AT_ONCE = 10  # so that in a burst the first routes go out before the last are found
MOST_IMPROVEMENTS = 30  # for one goal, so that no robot changes its mind for ever


class Routing:
    def __init__(self, travel: TravelTimes, right_of_way: RightOfWay, send: Send, windowed: bool) -> None:
        self.closed_lanes: set[Lane] = set()
        self.pending: dict[Trip, None] = {}
        self._travel = travel
        self._right_of_way = right_of_way
        self._timetable = right_of_way.timetable
        self._router = Router(travel, right_of_way, windowed)
        self._send = send
        self._stranded: set[Trip] = set()
        self._pod_places: dict[str, int] = {}
        self._all_pods_heard = False

    @property
    def next_try_at(self) -> float:
        return min((trip.retry_at for trip in self.pending), default=math.inf)

    def want_route(self, trip: Trip, now: float) -> None:
        trip.routed, trip.retry_at, trip.failures = False, now, 0
        self.pending[trip] = None

    def note_pods(self, update: FleetUpdate, now: float) -> None:
        """An operator may put a pod on the place where a loaded robot is going to wait."""
        self._pod_places.update((pod.pod, pod.waypoint) for pod in update.pods)
        self._all_pods_heard |= update.whole
        parked = {pod.waypoint for pod in update.pods if pod.status in (PodStatus.PARKED, PodStatus.AWAITING_ROBOT)}
        for trip in list(self.pending):
            if trip.pod and trip.path and not trip.fully_released and trip.path[-1] in parked:
                self._right_of_way.stop_at_base(trip, now)
                self._block(now)

    def route_pending(self, now: float) -> None:
        """Loaded robots go first: they have fewer ways, and a picker is waiting."""
        due = [trip for trip in self.pending if trip.retry_at <= now]
        if due and now - self._timetable.timed_at > TIMES_KEEP:
            self._timetable.retime(now)
        for trip in sorted(due, key=lambda trip: not trip.pod)[:ROUTES_AT_ONCE]:
            if trip.goal is None or trip.down or self._route(trip, trip.goal.waypoint, now):
                self.pending.pop(trip, None)
            else:
                trip.retry_at = now + RETRY_AFTER

    def improve(self, now: float) -> None:
        """Looks for a quicker way for the robots that delays have cost the most; with WHCA*n, whose window is up."""
        self._timetable.retime(now)
        eta = self._timetable.tracks["eta"].tolist()
        trips = [trip for trip in self._right_of_way.trips if trip.routed and trip.improvements < MOST_IMPROVEMENTS]
        if self._router.windowed:
            due = [trip for trip in trips if now - trip.searched_at >= WINDOW - 2 * WAIT_STEP]
        else:
            late = [trip for trip in trips if eta[trip.index] - trip.expected_at > SLIP_WORTH_A_SEARCH]
            due = sorted(late, key=lambda trip: trip.expected_at - eta[trip.index])[:SEARCHES_A_ROUND]
        for trip in due:
            if trip.goal and not trip.fully_released:
                trip.improvements += 1
                self._router.to_goal(trip, trip.goal.waypoint, now, only_if_sooner=True)
            self._note_search(trip, now)

    def _note_search(self, trip: Trip, now: float) -> None:
        trip.searched_at, trip.expected_at = now, float(self._timetable.tracks[trip.index]["eta"])

    def floor_changed(self, now: float) -> None:
        """After a lane was closed or opened, or a robot went down or came back."""
        self._stranded.clear()
        self._block(now)

    def _block(self, now: float) -> None:
        immobile = (trip for trip in self._right_of_way.trips if trip.down or trip in self._stranded)
        waypoints = {waypoint for trip in immobile for waypoint in trip.held + trip.astray}
        blockage = Blockage(tuple(sorted(self.closed_lanes)), tuple(sorted(waypoints)))
        if blockage != self._travel.blockage:
            self._travel.block(blockage)
            self._send(blockage)
            self._right_of_way.set_open_lanes(self._travel.open_lanes, now)
        # A robot that finds no new way stops where it is, which may in turn obstruct others.
        while obstructed := self._timetable.obstructed(self._travel.open_lanes):
            for index in obstructed:
                trip = self._right_of_way.trips[index]
                if not (trip.goal and trip.routed and self._router.to_goal(trip, trip.goal.waypoint, now)):
                    self._right_of_way.stop_at_base(trip, now)
                    self.want_route(trip, now)
                    self._give_up_if_cut_off(trip)
        for trip in self.pending:
            trip.retry_at = min(trip.retry_at, now)

    def _give_up_if_cut_off(self, trip: Trip) -> bool:
        if trip.goal and trip.outcome == Outcome.UNDER_WAY and self._router.cut_off(trip, trip.goal.waypoint):
            self._give_up(trip)
            return True
        return False

    def _give_up(self, trip: Trip) -> None:
        trip.outcome = Outcome.CUT_OFF
        self._send(trip.progress())

    def _route(self, trip: Trip, goal: int, now: float) -> bool:
        if self._give_up_if_cut_off(trip):
            self._right_of_way.stop_at_base(trip, now)
            self._block(now)
        if trip.outcome == Outcome.UNDER_WAY and self._router.to_goal(trip, goal, now):
            self._note_search(trip, now)
            if trip in self._stranded:
                self.floor_changed(now)
            return True
        trip.failures += 1
        if trip.failures >= FAILURES_BEFORE_MAKING_WAY and trip not in self._stranded:
            self._make_way(trip, now)
        return False

    def _make_way(self, trip: Trip, now: float) -> None:
        """A robot that cannot go on yet waits on a storage place that nobody else wants."""
        roadmap = self._travel.roadmap
        wanted = {other.goal.waypoint for other in self._right_of_way.trips if other.goal and other is not trip}
        out_of_the_way = roadmap.is_place[trip.base] and trip.base not in wanted
        in_queue = trip.queue and trip.base in trip.queue.position
        if out_of_the_way or not trip.fully_released or (in_queue and trip.outcome != Outcome.CUT_OFF):
            return
        if trip.pod:
            if not self._all_pods_heard:
                return
            wanted.update(place for pod, place in self._pod_places.items() if pod != trip.pod)
        places = [place for place in roadmap.layout.places if place not in wanted]
        if self._router.to_any(trip, places, now):
            return
        if trip.outcome == Outcome.CUT_OFF:
            self._stranded.add(trip)
            self._block(now)
        elif roadmap.is_place[trip.base]:
            # With no place to spare, two robots cannot trade places. They can trade goals.
            rivals = [other for other in self.pending if other.goal and other.goal.waypoint == trip.base]
            for each in (trip, *rivals):
                if each.fully_released:
                    self._give_up(each)
