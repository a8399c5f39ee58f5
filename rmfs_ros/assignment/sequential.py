"""The paper's baseline: Pod-Match gives orders to stations, and then Demand gives pods to their picks."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import filterfalse

import numpy as np

from rmfs_ros.assignment.backlog import OpenOrder
from rmfs_ros.assignment.snapshot import Decision, Snapshot, StationView
from rmfs_ros.messages.orders import Pick
from rmfs_ros.messages.planning import Assignment


def sequential(snapshot: Snapshot) -> Decision:
    # Demand has its turn in the next decision, when the new picks have their ids.
    return Decision(pod_match(snapshot) or demand(snapshot))


def plain_sequential(snapshot: Snapshot) -> Decision:
    """As published: Pod-Match fills any room at once."""
    return Decision(pod_match(snapshot, waits=False) or demand(snapshot))


class _Shelves:
    """The snapshot's stock, less what this decision has taken."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._contents = snapshot.contents
        self.taken: defaultdict[tuple[str, str], int] = defaultdict(int)

    def left(self, pod: str, sku: str) -> int:
        units = self._contents.get(pod, {}).get(sku, 0)
        return units and units - self.taken.get((pod, sku), 0)

    def supply(self, pods: Iterable[str]) -> dict[str, int]:
        supply: defaultdict[str, int] = defaultdict(int)
        for pod in pods:
            for sku in self._contents.get(pod, ()):
                supply[sku] += self.left(pod, sku)
        return supply

    def take(self, pods: Iterable[str], sku: str, wanted: int) -> list[tuple[str, int]]:
        taken = []
        for pod in pods:
            if units := min(wanted, self.left(pod, sku)):
                self.taken[pod, sku] += units
                wanted -= units
                taken.append((pod, units))
        return taken


def pod_match(snapshot: Snapshot, waits: bool = True) -> tuple[Assignment, ...]:
    """Repeatedly assign the order and station with the most units on pods at or bound for that station.

    The rule was made for slots that take any order. Where capacity counts items, each scrap of room would go to a
    small order that matches nothing. So with `waits`, a working station waits for the room of an average order, and
    while one of its picks waits for Demand it takes only orders that need no further pod.
    """
    backlog, counts_items = snapshot.backlog, snapshot.tote_limit is not None
    room_needed, orders_left, room_left = backlog.room_needed(snapshot.tote_limit)
    stations = [station for station in snapshot.stations if station.free]
    # For each station, the pods of its picks; "" stands for one still to be chosen, unless there is none to fetch.
    coming = {
        station.name: {pick.pod for pick in station.picks if pick.pod or snapshot.holders.get(pick.sku)}
        for station in stations
    }
    free = {station.name: station.free for station in stations}

    def waits_for_room(station: StationView) -> bool:
        return waits and counts_items and free[station.name] * orders_left < room_left and bool(coming[station.name])

    if all(map(waits_for_room, stations)):
        return ()
    shelves, waiting, cut = _Shelves(snapshot), backlog.is_open.copy(), snapshot.must_be_cut()
    places = math.inf if snapshot.packing_free is None else snapshot.packing_free
    # The best row and its score for some pods and room. It holds until that order or some of that stock is taken.
    matches: dict[tuple[tuple[str, ...], float, bool], tuple[int, float] | None] = {}

    def best_match(pods: tuple[str, ...], room: float, no_further_pod: bool) -> tuple[int, float] | None:
        supply = shelves.supply(pods)
        search = (tuple(supply.items()), room, no_further_pod, places > 0, snapshot.tote_limit)
        if search in backlog.fruitless:
            return None
        score = np.minimum(backlog.units_served(supply), room)
        fits = (backlog.size <= room) | (cut if places > 0 else backlog.holds_place)
        if no_further_pod:
            fits &= score == np.minimum(backlog.size, room)
        best = backlog.best((waiting & fits).nonzero()[0], score, 1).tolist()
        if not (best or assignments):
            backlog.fruitless.add(search)
        return (best[0], float(score[best[0]])) if best else None

    assignments: list[Assignment] = []
    while orders_left:
        offers = []
        for station in filterfalse(waits_for_room, stations):
            room = free[station.name] if counts_items else math.inf
            need = (station.pods, room, waits and counts_items and "" in coming[station.name])
            if need not in matches:
                matches[need] = best_match(*need)
            if match := matches[need]:
                row, score = match
                order = backlog.orders[row]
                rank = (-order.priority, -score, order.due_at, order.placed_at, -free[station.name])
                offers.append((rank, row, station))
        if not offers:
            break
        _, row, chosen = min(offers, key=lambda offer: offer[0])
        order, size = backlog.orders[row], int(backlog.size[row])
        units = min(size, free[chosen.name]) if counts_items else size
        tote = _fill_tote(order, units, chosen, shelves)
        assignments += tote
        coming[chosen.name].update(assignment.pod for assignment in tote)
        waiting[row], orders_left, room_left = False, orders_left - 1, room_left - room_needed[row]
        if units < size and not order.holds_place:
            places -= 1
            matches.clear()
        used = {assignment.pod for assignment in tote}
        matches = {
            need: match
            for need, match in matches.items()
            if not match or (match[0] != row and used.isdisjoint(need[0]))
        }
        free[chosen.name] -= units if counts_items else 1
        stations = [station for station in stations if free[station.name]]
    return tuple(assignments)


def _fill_tote(order: OpenOrder, room: int, station: StationView, shelves: _Shelves) -> list[Assignment]:
    """Up to `room` units of the order, those on the station's pods first."""
    tote, left = [], dict(order.lines)
    for sku in left:
        for pod, units in shelves.take(station.pods, sku, min(left[sku], room)):
            tote.append(Assignment(order.order_id, sku, units, station.name, pod))
            left[sku] -= units
            room -= units
    for sku, wanted in left.items():
        if units := min(wanted, room):
            tote.append(Assignment(order.order_id, sku, units, station.name, ""))
            room -= units
    return tote


def demand(snapshot: Snapshot) -> tuple[Assignment, ...]:
    """For each free robot, send the pod that is most in demand to the station with the least work coming."""
    uncovered = {station.name: [pick for pick in station.picks if not pick.pod] for station in snapshot.stations}
    wanted: defaultdict[str, int] = defaultdict(int)
    for picks in uncovered.values():
        for pick in picks:
            wanted[pick.sku] += pick.quantity
    if not wanted:
        return ()
    shelves, claimed, robots = _Shelves(snapshot), set(snapshot.claimed), snapshot.free_robots
    pods = {station.name: list(station.pods) for station in snapshot.stations}
    assignments: list[Assignment] = []

    def worth(pod: str) -> int:
        skus = snapshot.contents[pod]
        return sum(min(shelves.left(pod, sku), wanted[sku] + snapshot.backlog.demand(sku)) for sku in skus)

    def cover(station: str) -> None:
        still_uncovered: list[Pick] = []
        at_hand = set[str]().union(*(snapshot.contents.get(pod, ()) for pod in pods[station]))
        for pick in uncovered[station]:
            left = pick.quantity
            for pod, units in shelves.take(pods[station], pick.sku, left) if pick.sku in at_hand else ():
                assignments.append(Assignment(pick.order_id, pick.sku, units, station, pod, pick.pick_id))
                wanted[pick.sku] -= units
                left -= units
            if left:
                still_uncovered.append(pick if left == pick.quantity else pick._replace(quantity=left))
        uncovered[station] = still_uncovered

    for station, picks in uncovered.items():
        if picks:
            cover(station)
    while asking := [name for name, picks in uncovered.items() if picks and (robots or not pods[name])]:
        station = min(asking, key=lambda name: len(pods[name]))
        skus = dict.fromkeys(pick.sku for pick in uncovered[station])
        useful = dict.fromkeys(pod for sku in skus for pod in snapshot.holders.get(sku, ()) if shelves.left(pod, sku))
        unclaimed = [pod for pod in useful if pod not in claimed]
        # A claimed pod needs no further robot, and is asked for only where no other pod will do.
        if not useful or (unclaimed and not robots):
            uncovered[station] = []
            continue
        pod = max(unclaimed or useful, key=worth)
        robots -= pod not in claimed
        claimed.add(pod)
        pods[station].append(pod)
        cover(station)
    return tuple(assignments)
