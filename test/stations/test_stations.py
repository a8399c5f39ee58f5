import pytest

from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.stations import PickDone, StationQueue, StationState
from rmfs_ros.stations.picking import Picking
from rmfs_ros.stations.scans import is_code_of
from rmfs_ros.warehouse.products import Product
from support.runs import scenario

THREE, ONE = Pick(1, 1, "o", "a", 3, "p1"), Pick(2, 1, "o", "b", 1, "p1")


def station_with_a_pod():
    sent = []
    picking = Picking(scenario(), sent.append)
    picking.handlers()[StationWork](StationWork("s1", 0, (THREE, ONE)), 0)
    picking.handlers()[StationQueue](StationQueue("s1", 7, "p1", 100, (), 1), 100)
    while picking.wake_at < 1000:
        last = picking.wake_at
        picking.wake(last)
    return picking, sent, last


def test_units_take_13_s_each_and_the_last_is_out_of_the_pod_after_7():
    _, sent, last = station_with_a_pod()
    assert [(done.started_at, done.handled_at) for done in sent if isinstance(done, PickDone)] == [
        (100, 139),
        (139, 152),
    ]
    assert last == 100 + 3 * 13 + 7


def test_the_pod_stays_and_picks_are_repeated_until_the_order_manager_has_them():
    picking, sent, last = station_with_a_pod()
    assert all(state.released == 0 for state in sent if isinstance(state, StationState))
    assert sum(isinstance(message, PickDone) for message in picking.standing(last)) == 2
    picking.handlers()[StationWork](StationWork("s1", 0, (), booked=(1, 2)), last)
    assert sent[-1].released == 7
    assert not any(isinstance(message, PickDone) for message in picking.standing(last))


def test_an_answer_is_repeated_until_it_is_booked_even_if_its_pick_is_no_longer_listed():
    """An order manager that was down can cancel the order before it hears the next repeat."""
    picking, sent, last = station_with_a_pod()
    picking.handlers()[StationWork](StationWork("s1", 0, (), booked=(1,)), last)
    assert [done.pick_id for done in picking.standing(last) if isinstance(done, PickDone)] == [2]
    assert all(state.released == 0 for state in sent if isinstance(state, StationState))


@pytest.mark.parametrize(
    ("scanned", "right"),
    [("tea", True), (" 036000291452 ", True), ("0036000291452", True), ("T-1", True), ("0T-1", False), ("cup", False)],
)
def test_a_scan_is_the_sku_or_one_of_its_barcodes_with_any_leading_zeros(scanned, right):
    assert is_code_of(scanned, "tea", Product("Tea", ("36000291452", "T-1"), "")) == right


def test_a_line_that_was_assigned_anew_is_not_shown_before_its_earlier_answer_is_booked():
    picking, sent, last = station_with_a_pod()
    again = (THREE._replace(pick_id=3),)
    picking.handlers()[StationWork](StationWork("s1", 0, again), last + 60)
    assert not next(picking.standing(last + 60)).shown
    picking.handlers()[StationWork](StationWork("s1", 0, again, booked=(1, 2)), last + 60)
    assert sent[-1].shown == again
