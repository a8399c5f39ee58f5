"""What a client of the order events may rely on."""

import json
from urllib.request import Request, urlopen

from rmfs_ros.journal import NO_JOURNAL
from rmfs_ros.orders.events import EventLog
from support.console import STOCK, Site, body, running_console
from support.runs import order, scenario


def told(page):
    return [(event["order_id"], event["status"]) if event["type"] == "order" else "reset" for event in page["events"]]


def test_each_change_of_status_is_told_once_and_in_order_however_it_is_paged(site, client):
    for each in (body("A", a=1), body("B", a=1), body("C", b=9), body("A", a=1)):
        client.post("/api/orders", json=each)
    site.advance(1)
    client.delete("/api/orders/B")
    site.advance(600)
    events, cursor = [], ""
    while (page := client.get("/api/events", params={"after": cursor, "limit": 2}).json())["events"]:
        events, cursor = events + told(page), page["next"]
    assert page["next"] == cursor
    assert {name: [status for of, status in events if of == name] for name in "ABC"} == {
        "A": ["backlog", "picking", "completed"],
        "B": ["backlog", "picking", "cancelled"],
        "C": ["waiting_for_stock"],
    }


def test_now_skips_what_has_been(client):
    client.post("/api/orders", json=body("old", a=1))
    page = client.get("/api/events?after=now").json()
    client.post("/api/orders", json=body("new", a=1))
    assert told(page) + told(client.get("/api/events", params={"after": page["next"]}).json()) == [("new", "backlog")]


def test_a_cursor_of_another_run_gets_a_reset_and_then_everything(client):
    client.post("/api/orders", json=body("A", a=1))
    cursor = client.get("/api/events").json()["next"]
    with Site(scenario([order("B", b=9)], STOCK)).client() as anew:
        assert told(anew.get("/api/events", params={"after": cursor}).json()) == ["reset", ("B", "waiting_for_stock")]
        assert anew.get("/api/events?after=7").status_code == 422


def test_a_client_that_is_too_far_behind_is_told_so(site, client):
    manager = site.simulation.orders
    manager._events = EventLog(manager.book, NO_JOURNAL, kept=2)
    cursor = client.get("/api/events").json()["next"]
    client.post("/api/orders/batch", json={"orders": [body(name, a=1) for name in "ABC"]})
    assert told(client.get("/api/events", params={"after": cursor}).json()) == [
        *("reset", ("B", "backlog"), ("C", "backlog"))
    ]


def test_the_stream_goes_on_after_the_last_event_id():
    def read(url, count, **headers):
        with urlopen(Request(f"{url}/api/events/stream", headers=headers), timeout=60) as stream:
            events = (json.loads(line[5:]) for line in stream if line.startswith(b"data:"))
            return [next(events) for _ in range(count)]

    with running_console(scenario([order("A", a=1)], STOCK), speed=50) as site:
        (first,) = read(site.url, 1)
        rest = read(site.url, 2, **{"Last-Event-ID": first["id"]})
    assert [event["status"] for event in (first, *rest)] == ["backlog", "picking", "completed"]
