"""Put walls and the packing shelf."""

import pytest

from rmfs_ros.messages.operations import SetService
from rmfs_ros.messages.orders import CancelOrder, OrderStatus
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stock import PutBack
from rmfs_ros.messages.totes import ConfirmPacked, Destination, LabelTote, PackingShelf, PutWall, SendTote
from rmfs_ros.orders import packing
from support.runs import Refereed, order, scenario
from support.staffed import Staffed

STOCK = {"A": {"tea": 200}}


def cards(site):
    return {box.order_id: box for box in site.last(PackingShelf).boxes}


def is_complete(site, name):
    return lambda: name in cards(site) and cards(site)[name].complete


@pytest.mark.parametrize("room", [{"capacity": 15}, {"capacity": 24, "capacity_unit": "orders"}])
def test_every_open_tote_has_a_slot_of_its_own_and_slots_are_reused(room):
    site = Staffed([order(f"o{number}", tea=1) for number in range(70)], STOCK, room)
    used = set()

    def all_done():
        for station in ("s1", "s2"):
            slots = [tote.slot for tote in site.last(PutWall, station).totes if not tote.destination]
            assert len(slots) == len(set(slots))
            used.update(slots)
        return site.book() == {("A", "tea"): 130}

    site.work_until(all_done)
    assert used == set(range(1, room["capacity"] + 1))


def test_a_tote_is_scanned_in_and_says_where_it_goes_until_it_is_sent_off():
    site = Staffed([order("o", tea=2), order("p", tea=1)], STOCK)
    site.call(SetService("", "s2", False, release=True))
    station, pick = site.next_job()
    other = next(tote for tote in site.last(PutWall, station).totes if tote.tote != pick.tote)
    site.call(LabelTote(pick.tote, "T7"))
    site.call(LabelTote(other.tote, "T7"), Code.CONFLICT)
    site.call(SendTote(pick.tote), Code.CONFLICT)
    site.answer(station, pick)
    site.restart("orders")
    site.wait(2)
    [finished] = [tote for tote in site.last(PutWall, station).totes if tote.destination]
    assert (finished.slot, finished.label, finished.destination) == (pick.slot, "T7", Destination.SHIPPING)
    site.call(SendTote(pick.tote))
    assert [tote.tote for tote in site.last(PutWall, station).totes] == [other.tote]


def test_a_place_belongs_to_its_order_until_it_is_packed_however_long_that_takes():
    site = Staffed([order("one", tea=16), order("two", placed_at=900, tea=16)], STOCK)
    site.work_until(lambda: cards(site))
    site.call(ConfirmPacked("one"), Code.CONFLICT)
    site.work_until(is_complete(site, "one"))
    site.restart("orders", "station")
    site.work_until(is_complete(site, "two"))
    assert {name: box.place for name, box in cards(site).items()} == {"one": 1, "two": 2}
    assert sum(part.picked for part in cards(site)["one"].parts) == 16
    site.call(ConfirmPacked("one"))
    assert {tote.order_id for name in ("s1", "s2") for tote in site.last(PutWall, name).totes} == {"two"}
    site.restart("orders")
    site.call(ConfirmPacked("one"), Code.UNCHANGED)
    assert (list(cards(site)), site.last(PackingShelf).packed) == (["two"], 1)


def test_a_full_shelf_says_so_and_no_order_is_split_until_a_place_is_freed():
    site = Staffed([order("one", priority=1, tea=16), order("two", tea=16)], STOCK, {"packing_capacity": 1})
    site.work_until(is_complete(site, "one"))
    site.wait(400)
    assert (site.last(PackingShelf).full, site.order("two").status) == (True, OrderStatus.BACKLOG)
    site.call(ConfirmPacked("one"))
    site.work_until(is_complete(site, "two"))
    assert cards(site)["two"].place == 1


def test_a_cancelled_order_keeps_its_place_until_its_units_are_put_back():
    site = Staffed([order("o", tea=40)], STOCK)
    site.work_until(lambda: cards(site))
    site.call(CancelOrder("o"))
    site.wait(400)
    assert cards(site)["o"].cancelled
    site.call(PutBack("o"))
    site.work_until(lambda: not cards(site))
    assert site.book() == {("A", "tea"): 200}


def test_a_simulated_packer_holds_nothing_up_and_shares_no_place():
    orders = [order("big", a=40), order("bigger", b=30, c=20), order("small", a=1)]
    run = Refereed(scenario(orders, stations={"packing_capacity": 1}))
    shelves = run.record(PackingShelf)
    run.finish()
    complete = {box.order_id: box for shelf in shelves for box in shelf.boxes if box.complete}
    assert sorted(complete) == ["big", "bigger"]
    assert all(box.totes == box.totes_arrived == len(box.parts) >= 3 for box in complete.values())
    assert {tuple(box.place for box in shelf.boxes) for shelf in shelves} <= {(), (1,)}


def test_cards_beyond_the_listed_keep_their_places_and_come_up_in_turn(monkeypatch):
    monkeypatch.setattr(packing, "LISTED", 1)
    site = Staffed([order("one", priority=1, tea=16), order("two", placed_at=100, tea=16)], STOCK)
    site.work_until(lambda: site.last(PackingShelf).unlisted)
    assert list(cards(site)) == ["one"]
    site.call(ConfirmPacked("one"))
    assert {name: box.place for name, box in cards(site).items()} == {"two": 2}
