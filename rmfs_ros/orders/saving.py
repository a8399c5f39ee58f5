"""The order book as journal records, and back."""

import math
from dataclasses import asdict

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.orders import OrderStatus, Pick
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.orders.book import OrderBook, Tally
from rmfs_ros.orders.completions import Completions
from rmfs_ros.orders.records import OrderRecord, Tote


def save_changes(book: OrderBook, journal: Journal, counters: Record) -> None:
    """`counters` are the manager's own."""
    for order in (*book.added, *book.changed.values()):
        due_at = order.due_at if order.due_at < math.inf else None
        journal.put("orders", order.order_id, {**asdict(order), "status": order.status.name.lower(), "due_at": due_at})
    for pod in dict.fromkeys(pod for pod, _ in book.stock.changed):
        journal.put("stock", pod, {"units": book.stock.contents(pod)})
    for station in book.workload.changed:
        totes = [asdict(tote) for tote in book.workload.totes.values() if tote.station == station]
        journal.put(
            "work", station, {"totes": totes, "picks": [p._asdict() for p in book.workload.work(station).picks]}
        )
    withdrawn = [pick._asdict() for pick in book.withdrawn.values()]
    totals = {"tally": asdict(book.tally), "last_id": book.workload.last_id, "withdrawn": withdrawn, **counters}
    journal.put("controllers", "order_manager", totals)
    if book.completions.unsaved:
        journal.put("controllers", "completions", book.completions.record())
        book.completions.unsaved = False


def save_pick(done: PickDone, journal: Journal) -> None:
    journal.put("picks", str(done.pick_id), done._asdict())


def restore(book: OrderBook, journal: Journal) -> Record:
    """Into a book with no orders. Returns the manager's counters."""
    for pod, record in journal.load("stock").items():
        book.stock.set_contents(pod, record["units"])
    for record in journal.load("orders").values():
        due_at = math.inf if record["due_at"] is None else record["due_at"]
        book.reopen(OrderRecord(**{**record, "status": OrderStatus[record["status"].upper()], "due_at": due_at}))
    for station, record in journal.load("work").items():
        if record["totes"] and station not in book.workload.stations:
            raise InputError(f"the stored state has open work at station {station!r}, which the map lacks")
        picks = [Pick(**pick) for pick in record["picks"]]
        book.workload.reopen([Tote(**tote) for tote in record["totes"]], picks)
        for pick in picks:
            book.stock.promise({pick.sku: pick.quantity})
            if pick.pod:
                book.stock.reserve(pick.pod, pick.sku, pick.quantity)
    book.completions = Completions(journal.load("controllers").get("completions"))
    totals = journal.load("controllers").get("order_manager", {})
    if totals:
        book.tally, book.workload.last_id = Tally(**totals["tally"]), totals["last_id"]
        book.withdrawn = {pick["pick_id"]: Pick(**pick) for pick in totals["withdrawn"]}
    return totals
