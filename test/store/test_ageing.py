"""A store's history is read only when it is asked for, and version 1 gains its movements."""

import json
import sqlite3
import zlib
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from rmfs_ros.cli.main import main
from rmfs_ros.messages.orders import CancelOrder, OrderStatus, SubmitDelivery, SubmitOrder
from rmfs_ros.messages.queries import FindOrders, ReadOrderEvents
from rmfs_ros.messages.replies import Code
from rmfs_ros.orders import queries
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.store import journal as stored
from rmfs_ros.store.database import FILE_NAME, StoreError
from rmfs_ros.store.initial_state import check_files
from rmfs_ros.store.journal import StoredJournal, check_store
from support.crashing import export
from support.runs import order, scenario

WORLD = scenario([order("file", tea=1)], {"A": {"tea": 9000}}, replenishment={"enabled": True, "stations": ["s1"]})


class Aged:
    """An order manager that has just started on a store with so many cancelled orders, between two open ones."""

    def __init__(self, folder, orders):
        folder.mkdir(exist_ok=True)
        self.journal = StoredJournal(folder, sync=False)
        self.manager = OrderManager(WORLD, lambda message: None, self.journal)
        check_files(WORLD, self.journal, folder)
        for number in range(orders):
            self.call(SubmitOrder(f"old{number}", order("", tea=1).lines))
            self.call(CancelOrder(f"old{number}"))
        self.call(SubmitOrder("new", order("", tea=1).lines))
        self.in_memory, self.steps = len(self.manager.book.orders.values()), 0
        self.journal.commit()
        self.journal._database.set_progress_handler(self._step, 1)
        check_files(WORLD, self.journal, folder)
        self.manager = OrderManager(WORLD, lambda message: None, self.journal)
        self.journal._database.set_progress_handler(None, 1)

    def _step(self):
        self.steps += 1

    def call(self, request):
        return self.manager.services()[type(request)](request, 0.0)

    def found(self, **query):
        reply = self.call(FindOrders(**{"limit": 9, **query}))
        return reply.total, [each.order_id for each in reply.orders]


def test_a_start_reads_no_more_and_memory_holds_no_more_for_ended_orders(tmp_path):
    young, old = Aged(tmp_path / "young", 1), Aged(tmp_path / "old", 200)
    assert (old.steps, old.in_memory) == (young.steps, 2)


def test_ended_orders_are_still_found_listed_counted_and_not_taken_twice(tmp_path):
    aged = Aged(tmp_path, 3)
    assert aged.found() == (5, ["new", "old2", "old1", "old0", "file"])
    assert aged.found(statuses=(OrderStatus.CANCELLED,), offset=1) == (3, ["old1", "old0"])
    assert aged.found(statuses=(OrderStatus.CANCELLED, OrderStatus.BACKLOG), offset=3) == (5, ["old0", "file"])
    assert aged.found(search="OLD1") == aged.found(order_id="old1") == (1, ["old1"])
    assert aged.call(SubmitOrder("old0", order("", tea=1).lines)).code == Code.UNCHANGED
    assert aged.call(SubmitOrder("old0", order("", tea=2).lines)).code == Code.CONFLICT
    assert [event.serial for event in aged.call(ReadOrderEvents(5, 2)).events] == [6, 7]


def test_a_search_that_leaves_old_orders_out_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(queries, "SEARCHED", 2)
    aged = Aged(tmp_path, 3)
    assert aged.found(search="tea") == (3, ["new", "old2", "file"])
    assert aged.found(search="old0") == (1, ["old0"])
    assert "only the newest 2" in aged.call(FindOrders(search="tea")).message


def test_a_delivery_whose_units_all_have_a_put_leaves_memory_and_stays_known(tmp_path):
    aged, delivery = Aged(tmp_path, 0), SubmitDelivery("d", order("", tea=1).lines)
    assert [aged.call(delivery).code for _ in range(2)] == [Code.OK, Code.UNCHANGED]
    assert aged.manager.keeper.inbound.receiving.deliveries.values() == []


def test_damage_to_a_large_stores_history_is_named_when_it_is_read(tmp_path, monkeypatch, capsys):
    Aged(tmp_path, 1).journal.close()
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database, database:
        database.execute("UPDATE records SET crc32 = 0 WHERE key = 'old0'")
    with pytest.raises(StoreError, match="'old0' of orders fails its checksum"):
        check_store(tmp_path)
    monkeypatch.setattr(stored, "_CHECKED_WHOLE", 0)
    check_store(tmp_path)
    for command in (["check"], ["export", "orders"]):
        assert main([*command, "--state", str(tmp_path)]) == 1
        assert "'old0' of orders fails its checksum" in capsys.readouterr().err


@pytest.mark.parametrize("upgraded", [False, True])
def test_the_movements_of_a_version_1_store_add_up_to_its_stock(tmp_path, upgraded):
    """Version 1 has written p3 off after a short pick, and stored a delivery in p5."""
    put = {"pick_id": 9, "station": "in1", "pod": "p5", "order_id": "D", "sku": 'é"', "quantity": 4, "handled_at": 70.0}
    changes = [("stock", "p3", {"units": {"c": 0}}), ("stock", "p5", {"units": {'é"': 4}}), ("restocks", "9", put)]
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database, database:
        database.executescript(Path(__file__).with_name("version_1.sql").read_text())
        for kind, key, text in ((kind, key, json.dumps(record)) for kind, key, record in changes):
            database.execute(
                "REPLACE INTO records VALUES (NULL, ?, ?, ?, ?)", (kind, key, text, zlib.crc32(text.encode()))
            )
    if upgraded:
        StoredJournal(tmp_path).close()
    movements, sums = export("movements", tmp_path), Counter()
    for row in movements:
        sums[row["pod_id"], row["sku"]] += int(row["change"])
    assert sums == Counter(
        {(row["pod_id"], row["sku"]): int(row["quantity"] or 0) for row in export("inventory", tmp_path)}
    )
    assert [row["reason"] for row in movements] == [*["first_stock"] * 4, "pick", "put", "before_upgrade"]
