"""How long a picker stands idle for the sake of the plan: for room, for a late pod, or for more orders."""

import math

from rmfs_ros.assignment.lookahead.calls import Call, CalledVisits
from rmfs_ros.assignment.lookahead.compiled import has_open_portions, is_ripe
from rmfs_ros.assignment.lookahead.pace import Pace
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.store import PlanStore

MAKING_WAY = 5.0  # seconds before the next pod is expected


class Waits:
    def __init__(self, store: PlanStore, calls: CalledVisits, pace: Pace, parameters: Parameters) -> None:
        self.next_at = math.inf  # when a wait ends
        self._store, self._calls, self._pace, self._parameters = store, calls, pace, parameters
        self._now, self._picked_at = 0.0, -math.inf
        self._lingering: set[str] = set()  # stations

    def watch(self, now: float) -> None:
        """Marks the visits that are given up, and those whose pods are waited for no longer."""
        self._now, self.next_at, visits = now, math.inf, self._store.plan.visits
        if self._pace.at_work:
            self._picked_at = now
        for station, calls in self._calls.at.items():
            if calls and station in self._calls.idle_since:
                self._give_up(calls, self._calls.idle_since[station])
            for call in calls:
                visits["overdue"][call.visit] = overdue = call.given_up or station in self._pace.away
                ready = 0.0 if call.presented else max(call.expected_at - now, 0.0)
                visits["ready"][call.visit] = self._parameters.stuck if overdue else ready

    def gathers(self, station: str, visit: int) -> bool:
        """A visit waits for more orders, but not for long once its picker has no other pod."""
        until = self._calls.ended_at.get(station, -math.inf) + self._parameters.linger_busy
        return bool(self._calls.at[station] or self._now < until) and not is_ripe(self._store.plan, visit)

    def linger(self, robot_to_spare: bool) -> None:
        """A pod that new orders are likely to want stays at an idle picker, unless it is in demand or in the way."""
        plan, given, self._lingering = self._store.plan, self._parameters, set()
        for station, calls in self._calls.at.items():
            if not (robot_to_spare and calls and calls[0].presented):
                continue
            seconds = given.linger_busy if self._store.line_count or len(calls) > 1 else given.linger
            until = self._calls.idle_since.get(station, self._now) + seconds
            until = min(until, calls[1].expected_at - MAKING_WAY) if len(calls) > 1 else until
            pod = plan.pods[plan.visits["pod"][calls[0].visit]]
            if self._now < until and pod["expected"] >= given.likely and not plan.visits["next"][pod["first_visit"]]:
                self._lingering.add(station)
                self.next_at = min(self.next_at, until)

    def wanted(self, station: str) -> tuple[str, ...]:
        """The pods still to come, after the one at the picker if it is to stay."""
        plan, lingers = self._store.plan, station in self._lingering
        calls = (c for c in self._calls.at[station] if not c.presented or lingers or has_open_portions(plan, c.visit))
        return tuple(dict.fromkeys(call.pod for call in calls))

    def is_holding(self, station: str) -> bool:
        """Whether its pod stays at an idle picker for new orders, or for room that other pickers are making."""
        idle = station in self._calls.idle_since and any(call.presented for call in self._calls.at[station])
        return idle and (station in self._lingering or bool(self._pace.at_work))

    def _give_up(self, calls: list[Call], idle_since: float) -> None:
        visits, given = self._store.plan.visits, self._parameters
        # Other pickers make the room, so it is worth a longer wait while they work. Under `timesplit` it is not: an
        # order that is planned again can use later visits anywhere.
        if calls[0].presented and not self._store.plan.state["over_time"][0]:
            idle_since = min(max(idle_since, self._picked_at), idle_since + given.wait_for_room - given.wait)
        for call in calls:
            if calls[0].presented and call.pod != calls[0].pod:
                return
            if self._now < (limit := max(idle_since, call.expected_at) + given.wait):
                self.next_at = min(self.next_at, limit)
                return
            if calls[0].presented:
                visits["leaving"][call.visit] = True
            else:
                call.given_up = True
