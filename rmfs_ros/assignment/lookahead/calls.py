"""The visits whose pods are on their way or at the picker: following them, and calling the next ones."""

import math
from collections.abc import Callable, Set
from dataclasses import dataclass

from rmfs_ros.assignment.lookahead.compiled import adopt, schedule_head
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.snapshot import Snapshot
from rmfs_ros.messages.tasks import PodStatus

LEARNING = 0.1  # the weight of the latest pod


@dataclass(slots=True)
class Call:
    visit: int
    pod: str
    expected_at: float
    presented: bool = False
    given_up: bool = False  # it is so late that the picker goes on with the next


class CalledVisits:
    def __init__(self, store: PlanStore, parameters: Parameters) -> None:
        self.at: dict[str, list[Call]] = {name: [] for name in store.stations}  # in the order of the visits
        self.next_at = math.inf  # when there is something to do although nothing has changed
        self.idle_since: dict[str, float] = {}  # of pickers who have a pod called, and nothing to pick
        self.ended_at: dict[str, float] = {}  # each station's last visit
        self._store, self._parameters = store, parameters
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
                self.idle_since.pop(name, None)
                self.ended_at[name] = snapshot.now
            if name in snapshot.news.closed:
                continue
            if pod and not (calls and calls[0].presented):
                if calls and calls[0].pod == pod and name in self.idle_since:
                    self._learn(snapshot.now - calls[0].expected_at)
                # Of a pod's calls, the first is the one that is adopted. Any other is made again in its turn.
                for rank, call in enumerate([call for call in calls if call.pod == pod]):
                    if rank:
                        self._end(name, call)
                    else:
                        calls.remove(call)
                calls.insert(0, Call(self._adopt(pod, name, snapshot, True), pod, snapshot.now, True))
                self.idle_since.pop(name, None)
            for other in snapshot.news.coming.get(name, ()):
                if all(call.pod != other for call in calls):
                    calls.append(Call(self._adopt(other, name, snapshot, False), other, snapshot.now))
            if pod in station.pods or not calls:
                self.idle_since.pop(name, None)
            else:
                self.idle_since.setdefault(name, snapshot.now)

    def put_off(self, away: Set[str], snapshot: Snapshot) -> None:
        """Keeps the head of the plan clear of the stations whose pickers are away, and of the pods that stand there."""
        plan, coming = self._store.plan, snapshot.news.coming
        if not (away or plan.state["put_off"][0]):
            return
        stuck = {pod for name in away for pod in (snapshot.presented[name], *coming.get(name, ()))}
        for name, calls in self.at.items():
            for call in [call for call in calls if not call.presented and call.pod not in coming.get(name, ())]:
                if name in away or call.pod in stuck:
                    self._end(name, call)
        plan.state["put_off"] = bool(away)
        for table, numbers in (
            (plan.stations, [self._store.stations[name] for name in away]),
            (plan.pods, [self._store.pod(pod, snapshot) for pod in stuck]),
        ):
            table["back_at"] = 0
            table["back_at"][numbers] = int(self._parameters.head * len(self.at))

    def _drop_needless(self, snapshot: Snapshot) -> None:
        visits = self._store.plan.visits
        for name, calls in self.at.items():
            coming = snapshot.news.coming.get(name, ())
            for call in [call for call in calls if not (call.presented or visits["picks"][call.visit])]:
                if call.pod not in coming:
                    self._end(name, call)

    def call_next(self, snapshot: Snapshot, gathers: Callable[[str, int], bool]) -> bool:
        """Calls the pods whose time has come, in the plan's order. Returns whether a robot is left over."""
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
            if name in waiting or plan.stations["back_at"][station] or plan.pods["back_at"][number]:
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
            if needs_robot and (robots <= 0 or gathers(name, visit)):
                continue
            robots -= needs_robot
            lead = 0.0 if earlier else float(plan.state["fetch"][0] + plan.trips[number, station])
            call = Call(visit, pod, now + lead)
            self.at[name].append(call)
            called[pod] = (name, call)
            plan.visits["called"][visit], plan.visits["ready"][visit] = True, lead
            plan.stations["floor"][station] = visit
            waiting.remove(name)
        return robots > 0

    def pods(self, station: str = "") -> set[str]:
        """Those called or presented, at one station or at any."""
        return {call.pod for calls in ([self.at[station]] if station else self.at.values()) for call in calls}

    def _learn(self, late: float) -> None:
        """Traffic, long ways and real robots take longer than scheduled, so pods are called that much sooner."""
        state, given = self._store.plan.state[0], self._parameters
        late = min(late + state["fetch"] - given.fetch, 2 * (given.fetch + state["trip"]))  # an incident is no rule
        self._lateness += LEARNING * (late - self._lateness)
        state["fetch"] = given.fetch + max(self._lateness - given.early, 0.0)

    def _adopt(self, pod: str, station: str, snapshot: Snapshot, presented: bool) -> int:
        number = self._store.pod(pod, snapshot)
        return adopt(self._store.plan, number, self._store.stations[station], presented)

    def _end(self, station: str, call: Call) -> None:
        self.at[station].remove(call)
        for flag in ("called", "presented", "overdue", "leaving"):
            self._store.plan.visits[flag][call.visit] = False
