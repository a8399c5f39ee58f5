from dataclasses import replace

from rmfs_ros.assignment import prefilter
from rmfs_ros.assignment.snapshot import Decision, StationView
from support.planning import Desk, order


def shortlisted(orders, size, method="split"):
    """s1 has room for three items and pod p; s2 is full and has pod q."""
    seen = []
    inventory = {"p": {"a": 999}, "q": {"b": 999}, "r": {"c": 999}}
    Desk(orders, inventory, rule=lambda snapshot: seen.append(snapshot) or Decision()).settle()
    snapshot = replace(seen[0], stations=(StationView("s1", 3, ("p",)), StationView("s2", 0, ("q",))))
    return [o.order_id for o in prefilter.shortlist(snapshot, prefilter.assignable(snapshot, method), size)]


def test_it_keeps_the_n_orders_with_the_largest_share_of_lines_on_pods_at_any_station():
    orders = [order("none", c=1), order("half", a=1, c=1), order("most", a=1, b=1, c=1), order("all", b=1)]
    assert shortlisted(orders, 1) == ["all"]
    assert set(shortlisted(orders, 2)) == {"all", "most"}
    assert len(shortlisted(orders, "auto")) == 4


def test_orders_that_cannot_fit_take_no_place_on_the_list():
    orders = [order("too_large", a=4), order("fits", c=1)]
    assert shortlisted(orders, 1) == ["fits"]
    assert shortlisted(orders, 1, "timesplit") == ["too_large"]


def test_auto_shortens_a_long_backlog_to_what_suits_the_stations_with_room():
    orders = [*(order(f"o{n}", b=1) for n in range(300)), order("suits", a=1, c=1)]
    chosen = shortlisted(orders, "auto")
    assert "suits" in chosen
    assert len(chosen) == prefilter.AUTO_SHORTLIST
    assert len(shortlisted(orders, "none")) == 301
