"""Checks a period's assignments against the rules, sharing no logic with the solver."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from rmfs_ros.assignment.period import Period
from rmfs_ros.messages.planning import Assignment


def faults(period: Period, assignments: Sequence[Assignment]) -> list[str]:
    """Every rule that the assignments break, in words."""
    return [
        *_stock_faults(period, assignments),
        *_station_faults(period, assignments),
        *_order_faults(period, assignments),
    ]


def _stock_faults(period: Period, assignments: Sequence[Assignment]) -> Iterator[str]:
    taken: Counter[tuple[str, str]] = Counter()
    for assignment in assignments:
        if assignment.quantity < 1:
            yield f"{assignment.order_id} is given {assignment.quantity} of {assignment.sku}"
        taken[assignment.pod, assignment.sku] += assignment.quantity
    for (pod, sku), units in taken.items():
        if units > period.holders.get(sku, {}).get(pod, 0):
            yield f"{pod} does not hold {units} of {sku}"


def _station_faults(period: Period, assignments: Sequence[Assignment]) -> Iterator[str]:
    free = {station.name: station.free for station in period.stations}
    for name in dict.fromkeys(assignment.station for assignment in assignments):
        here = [assignment for assignment in assignments if assignment.station == name]
        load = len({a.order_id for a in here}) if period.counts_orders else sum(a.quantity for a in here)
        if load > free.get(name, 0):
            yield f"{name} has no room for {load}"


def _order_faults(period: Period, assignments: Sequence[Assignment]) -> Iterator[str]:
    orders = {order.order_id: order for order in period.orders}
    given: dict[str, Counter[str]] = defaultdict(Counter)
    stations: dict[str, set[str]] = defaultdict(set)
    for assignment in assignments:
        given[assignment.order_id][assignment.sku] += assignment.quantity
        stations[assignment.order_id].add(assignment.station)
    places = 0
    for name, units in given.items():
        wanted = Counter(dict(orders[name].lines if name in orders else ()))
        if units - wanted:
            yield f"{name} is given units that it does not ask for"
            continue
        over_time, among_stations = units != wanted, len(stations[name]) > 1
        too_large = period.tote_limit is not None and wanted.total() > period.tote_limit
        if not (too_large or orders[name].holds_place):
            if over_time and period.method != "timesplit":
                yield f"{name} is split over time"
            if among_stations and period.method == "integrated":
                yield f"{name} is split among stations"
        places += (over_time or among_stations) and not orders[name].holds_place
    if period.packing_free is not None and places > period.packing_free:
        yield f"packing has no room for {places} more split orders"
