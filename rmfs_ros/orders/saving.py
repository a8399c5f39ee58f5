"""The order book as journal records, and back."""

from dataclasses import asdict

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.orders import OrderStatus, pick_from
from rmfs_ros.orders.book import OrderBook, Tally
from rmfs_ros.orders.completions import Completions
from rmfs_ros.orders.records import ENDED, OrderRecord, Tote
from rmfs_ros.orders.stock import Stock
from rmfs_ros.warehouse.scenario import Scenario


def save_changes(book: OrderBook, journal: Journal, counters: Record) -> None:
    """`counters` are the manager's own."""
    for order in (*book.added, *book.changed.values()):
        journal.put("orders", order.order_id, order.record())
    book.orders.forget_retired()
    for pod in dict.fromkeys(pod for pod, _ in book.stock.changed):
        journal.put("stock", pod, book.stock.record(pod))
    for station in book.workload.changed:
        totes = [asdict(tote) for tote in book.workload.totes.values() if tote.station == station]
        journal.put(
            "work", station, {"totes": totes, "picks": [p._asdict() for p in book.workload.work(station).picks]}
        )
    ended = {status.name.lower(): book.counts[status] for status in ENDED}
    totals = {"tally": asdict(book.tally), "last_id": book.workload.last_id, "ended": ended, **counters}
    journal.put("controllers", "order_manager", totals)
    if book.completions.unsaved:
        journal.put("controllers", "completions", book.completions.record())
        book.completions.unsaved = False


def restore(book: OrderBook, scenario: Scenario, journal: Journal) -> Record:
    """Into an empty book. Ended orders stay in the journal. Returns the manager's counters."""
    _restore_stock(book.stock, scenario, journal)
    totals = journal.get("controllers", "order_manager") or {}
    for status, name in ((status, status.name.lower()) for status in ENDED):
        book.counts[status] = totals["ended"][name] if "ended" in totals else journal.count("orders", name)
    for record in journal.scan("orders", [status.name.lower() for status in OrderStatus if status not in ENDED]):
        book.reopen(OrderRecord.of(record))
    for station, record in journal.load("work").items():
        if record["totes"] and station not in book.workload.stations:
            raise InputError(f"the stored state has open work at station {station!r}, which the map lacks")
        picks = list(map(pick_from, record["picks"]))
        book.workload.reopen([Tote(**tote) for tote in record["totes"]], picks)
        for pick in picks:
            book.stock.promise({pick.sku: pick.quantity})
            if pick.pod:
                book.stock.reserve(pick.pod, pick.sku, pick.quantity)
    book.completions = Completions(journal.get("controllers", "completions"))
    if totals:
        book.tally, book.workload.last_id = Tally(**totals["tally"]), totals["last_id"]
    return totals


def _restore_stock(stock: Stock, scenario: Scenario, journal: Journal) -> None:
    """The files add only the stock of pods that the journal lacks, and the bins that it lacks."""
    stored = journal.load("stock")
    for pod, record in stored.items():
        stock.restore(pod, record)
    for pod, contents in scenario.inventory.items():
        for sku, units in () if pod in stored else contents.items():
            stock.move(pod, sku, units, "first_stock")
    for slot, name in scenario.bins.items():
        if slot not in stock.bins:
            stock.set_bin(*slot, name)
