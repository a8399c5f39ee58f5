"""An assignment rule of one's own, compared with the built-in ones: python examples/own_rule.py"""

from rmfs_ros.api import Assignment, Decision, Snapshot, simulate


def oldest_first(snapshot: Snapshot) -> Decision:
    """The oldest order goes to the emptiest station, and takes what it can from the pods that are coming anyway."""
    station = max(snapshot.stations, key=lambda station: station.free)
    for order in sorted(snapshot.orders, key=lambda order: order.placed_at)[:1]:
        room, assignments = station.free, []
        for sku, wanted in order.lines:
            holders = snapshot.holders.get(sku, {})
            for pod in sorted(holders, key=lambda pod: pod not in station.pods):
                if units := min(wanted, room, holders[pod]):
                    assignments.append(Assignment(order.order_id, sku, units, station.name, pod))
                    wanted, room = wanted - units, room - units
        return Decision(tuple(assignments))
    return Decision()


if __name__ == "__main__":
    reports = {"oldest first": simulate(rule=oldest_first)}
    reports |= {method: simulate(method=method) for method in ("sequential", "integrated", "split", "timesplit")}
    for name, report in reports.items():
        print(f"{name:13} {report.visits_per_order:.2f} visits an order, {report.orders_per_hour:.0f} orders an hour")
