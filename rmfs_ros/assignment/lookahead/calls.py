"""The visits whose pods are on their way or at the picker: following them, and calling the next ones."""

import math
from dataclasses import dataclass

from rmfs_ros.assignment.lookahead.compiled import adopt, has_open_portions, is_ripe, schedule_head
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.snapshot import Snapshot
from rmfs_ros.messages.tasks import PodStatus

LEARNING = 0.1  # the weight of the latest pod
MAKING_WAY = 5.0  # seconds before the next pod is expected


@dataclass(slots=True)
class Call:
    visit: int
    pod: str
    expected_at: float
    presented: bool = False
    lingers: bool = False


class CalledVisits:
    def __init__(self, store: PlanStore, parameters: Parameters) -> None:
        self.at: dict[str, list[Call]] = {name: [] for name in store.stations}  # in the order of the visits
        self.next_at = math.inf  # when there is something to do although nothing has changed
        self._store, self._parameters = store, parameters
        self._idle_since: dict[str, float] = {}
        self._ended_at: dict[str, float] = {}  # each station's last visit
        self._lateness = 0.0  # of pods that a picker waited for, against an empty floor

    def follow(self, snapshot: Snapshot) -> None:
        """Ends the visits that are over, and takes in pods that come in another order, or uncalled."""
        self.next_at = math.inf
        for station in snapshot.stations:
            name, calls = station.name, self.at[station.name]
            pod = snapshot.presented.get(name, "")
            for call in [
                call for call in calls if (call.presented and call.pod != pod) or name in snapshot.news.closed
            ]:
                self._end(name, call)
                self._idle_since.pop(name, None)
                self._ended_at[name] = snapshot.now
            if name in snapshot.news.closed:
                continue
            if pod and not (calls and calls[0].presented):
                if calls and calls[0].pod == pod and name in self._idle_since:
                    self._learn(snapshot.now - calls[0].expected_at)
                # Of a pod's calls, the first is the one that is adopted. Any other is made again in its turn.
                for rank, call in enumerate([call for call in calls if call.pod == pod]):
                    if rank:
                        self._end(name, call)
                    else:
                        calls.remove(call)
                calls.insert(0, Call(self._adopt(pod, name, snapshot, True), pod, snapshot.now, True))
                self._idle_since.pop(name, None)
            for other in snapshot.news.coming.get(name, ()):
                if all(call.pod != other for call in calls):
                    calls.append(Call(self._adopt(other, name, snapshot, False), other, snapshot.now))
            self._watch(name, pod in station.pods, snapshot.now)

    def _drop_needless(self, snapshot: Snapshot) -> None:
        visits = self._store.plan.visits
        for name, calls in self.at.items():
            coming = snapshot.news.coming.get(name, ())
            for call in [call for call in calls if not (call.presented or visits["picks"][call.visit])]:
                if call.pod not in coming:
                    self._end(name, call)

    def call_next(self, snapshot: Snapshot) -> None:
        """Calls the pods whose time has come, in the plan's order, as far as there are robots."""
        self._drop_needless(snapshot)
        plan, names, now = self._store.plan, list(self.at), snapshot.now
        called = {call.pod: (name, call) for name, calls in self.at.items() for call in calls if call.presented}
        called |= {call.pod: (name, call) for name, calls in self.at.items() for call in calls if not call.presented}
        # Robots on other errands count as free, so that the task allocator weighs a call against their next errand.
        parking = {pod for pod in snapshot.news.with_robot if snapshot.pods[pod].status == PodStatus.TO_STORAGE}
        robots = max(snapshot.news.robots - len(parking.union(called)), 0 if called else min(snapshot.news.robots, 1))
        head = plan.sequence[1 : schedule_head(plan)]
        head = head[(plan.visits["picks"][head] > 0) & ~plan.visits["called"][head]]
        waiting, early = set(snapshot.news.closed), float(plan.state["early"][0])
        for visit, (number, station, call_in) in zip(
            head.tolist(), plan.visits[head][["pod", "station", "call_in"]].tolist()
        ):
            name, pod = names[station], self._store.pod_names[number]
            if name in waiting:
                continue
            waiting.add(name)
            at, earlier = called.get(pod, ("", None))
            # A pod is promised to one station at a time: the next may call it once it is at the picker.
            if earlier and not earlier.presented:
                continue
            # It stays for a further visit only if nothing comes between, and it has not been sent off.
            if earlier and at == name and (self.at[name][-1] is not earlier or plan.visits["leaving"][earlier.visit]):
                continue
            if call_in > early and at != name:
                self.next_at = min(self.next_at, now + call_in - early + 1)
                continue
            needs_robot = not earlier and pod not in parking
            if needs_robot and (robots <= 0 or self._gathers(name, visit, now)):
                continue
            robots -= needs_robot
            lead = 0.0 if earlier else float(plan.state["fetch"][0] + plan.trips[number, station])
            call = Call(visit, pod, now + lead)
            self.at[name].append(call)
            called[pod] = (name, call)
            plan.visits["called"][visit], plan.visits["ready"][visit] = True, lead
            plan.stations["floor"][station] = visit
            waiting.remove(name)
        self._linger(robots > 0, now)

    def _gathers(self, station: str, visit: int, now: float) -> bool:
        """A visit waits for more orders, but not for long once its picker has no other pod."""
        until = math.inf if self.at[station] else self._ended_at.get(station, -math.inf) + self._parameters.linger_busy
        return now < until and not is_ripe(self._store.plan, visit)

    def _linger(self, robot_to_spare: bool, now: float) -> None:
        """A pod that new orders are likely to want stays at an idle picker, unless it is in demand or in the way."""
        plan, given = self._store.plan, self._parameters
        for name, calls in self.at.items():
            if not (calls and calls[0].presented):
                continue
            seconds = given.linger_busy if self._store.line_count or len(calls) > 1 else given.linger
            pod, until = plan.pods[plan.visits["pod"][calls[0].visit]], self._idle_since.get(name, now) + seconds
            until = min(until, calls[1].expected_at - MAKING_WAY) if len(calls) > 1 else until
            likely = robot_to_spare and now < until and pod["expected"] >= given.likely
            calls[0].lingers = likely and not plan.visits["next"][pod["first_visit"]]
            if calls[0].lingers:
                self.next_at = min(self.next_at, until)

    def pods(self, station: str = "") -> set[str]:
        """Those called or presented, at one station or at any."""
        return {call.pod for calls in ([self.at[station]] if station else self.at.values()) for call in calls}

    def wanted(self, station: str) -> tuple[str, ...]:
        """The pods still to come, after the one at the picker if it is to stay."""
        plan = self._store.plan
        calls = (c for c in self.at[station] if not c.presented or c.lingers or has_open_portions(plan, c.visit))
        return tuple(dict.fromkeys(call.pod for call in calls))

    def _watch(self, station: str, picking: bool, now: float) -> None:
        """A picker waits only so long: for room for the pod at hand, or for a pod that is late."""
        calls, visits, wait = self.at[station], self._store.plan.visits, self._parameters.wait
        for call in calls:
            visits["ready"][call.visit] = 0.0 if call.presented else max(call.expected_at - now, 0.0)
        if picking or not calls:
            self._idle_since.pop(station, None)
            return
        since = self._idle_since.setdefault(station, now)
        for call in calls:
            if calls[0].presented and call.pod != calls[0].pod:
                return
            if now < (limit := max(since, call.expected_at) + wait):
                self.next_at = min(self.next_at, limit)
                return
            visits["leaving" if calls[0].presented else "overdue"][call.visit] = True

    def _learn(self, late: float) -> None:
        """Traffic, long ways and real robots take longer than scheduled, so pods are called that much sooner."""
        state, given = self._store.plan.state[0], self._parameters
        late = min(late + state["fetch"] - given.fetch, 2 * (given.fetch + state["trip"]))  # an incident is no rule
        self._lateness += LEARNING * (late - self._lateness)
        state["fetch"] = given.fetch + max(self._lateness - given.early, 0.0)

    def _adopt(self, pod: str, station: str, snapshot: Snapshot, presented: bool) -> int:
        number = self._store.pod(pod, snapshot)
        visit = adopt(self._store.plan, number, self._store.stations[station], presented)
        self._store.plan.visits["overdue"][visit] = False
        return visit

    def _end(self, station: str, call: Call) -> None:
        self.at[station].remove(call)
        for flag in ("called", "presented", "overdue", "leaving"):
            self._store.plan.visits[flag][call.visit] = False
