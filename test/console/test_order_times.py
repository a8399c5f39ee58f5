"""Dates, lateness and changes in the order API, and the upload's preview."""

from dataclasses import replace
from datetime import datetime

import pytest

from rmfs_ros.files.results.report import format_report
from rmfs_ros.warehouse.calendar import Calendar
from support.console import STOCK, Site, body
from support.runs import order, scenario

# The clocks go forward in the night after.
CALENDAR = Calendar(datetime.fromisoformat("2027-03-27T12:00+01:00").timestamp(), "Europe/Berlin")
EXPORT = """Order Number,Order Status,Order Date,Due Date,SKU,Item #,Qty
old,Processing,2027-03-26 08:00,2027-03-27,a,1,1
tonight,Processing,2027-03-27 22:00,2027-03-28 12:00,a,1,2
gone,Cancelled,2027-03-26 09:00,,a,1,1
unpaid,On hold,2027-03-26 09:00,,a,1,1
"""


@pytest.fixture
def site():
    return Site(replace(scenario([order("first", a=1)], STOCK), calendar=CALENDAR))


@pytest.fixture
def client(site):
    return site.client()


def get(client, order_id, *fields):
    found = client.get(f"/api/orders/{order_id}").json()
    return tuple(found[field] for field in fields)


@pytest.mark.parametrize(
    ("given", "hours", "shown"),
    [
        (7200, 2, "2027-03-27T14:00:00+01:00"),
        ("2027-03-27T13:00:00Z", 2, "2027-03-27T14:00:00+01:00"),
        ("2027-03-28T12:00", 23, "2027-03-28T12:00:00+02:00"),
        ("2027-03-28", 35 - 1 / 3600, "2027-03-28T23:59:59+02:00"),
    ],
)
def test_a_due_time_is_taken_in_either_form_and_given_in_both(client, given, hours, shown):
    assert client.post("/api/orders", json=body("A", a=1) | {"due_at": given}).status_code == 201
    assert client.patch("/api/orders/first", json={"due_at": given}).status_code == 200
    for name in ("A", "first"):
        assert get(client, name, "due_at", "due_at_iso") == (pytest.approx(3600 * hours), shown)
    assert client.patch("/api/orders/A", json={"due_at": None}).json()["due_at_iso"] is None
    assert client.get("/api/events").json()["events"][-1]["at_iso"] == "2027-03-27T12:00:00+01:00"


@pytest.mark.parametrize(
    "times", [{"due_at": "tomorrow"}, {"due_at": "0001-01-01"}, {"placed_at": 1e300}, {"due_at": 5, "due_in": 5}]
)
def test_a_bad_time_is_refused(client, times):
    assert client.post("/api/orders", json=body("A", a=1) | times).status_code == 422


def test_a_repeat_that_differs_says_that_it_changed_nothing(site, client):
    first = body("A", x=1) | {"due_in": 600}
    client.post("/api/orders", json=first)
    site.advance(30)
    assert client.post("/api/orders", json=first).json()["ignored"] == []
    repeat = client.post("/api/orders", json=first | {"priority": 2, "due_in": 60})
    assert (repeat.status_code, repeat.json()["ignored"]) == (200, ["priority", "due_at"])
    assert "nothing was changed" in repeat.json()["detail"]
    assert get(client, "A", "priority", "due_at") == (0, 600)


def test_an_order_is_changed_held_released_and_finished_short(site, client):
    client.post("/api/orders", json=body("a/b", x=1))
    change = {"priority": 4, "lines": body("", a=2, x=1)["lines"], "held": True}
    assert [client.patch("/api/orders/a%2Fb", json=change).json()["status"] for _ in range(2)] == ["held"] * 2
    assert [each["order_id"] for each in client.get("/api/orders?status=open").json()["orders"]] == ["a/b", "first"]
    assert client.patch("/api/orders/a%2Fb", json={"held": False}).json()["status"] == "waiting_for_stock"
    assert client.post("/api/orders/a%2Fb/finish-short").status_code == 200
    site.advance_until(lambda: get(client, "a%2Fb", "status") == ("completed",))
    assert [(line["picked"], line["short"]) for line in get(client, "a%2Fb", "lines")[0]] == [(2, 0), (0, 1)]
    events = [event for event in client.get("/api/events").json()["events"] if event["order_id"] == "a/b"]
    assert [event["changed"] for event in events if event["changed"]] == [["priority", "lines"], ["short"]]
    bodies = [("a%2Fb", {"priority": 1}), ("nobody", {"priority": 1}), ("first", {"lines": []}), ("first", {})]
    assert [client.patch(f"/api/orders/{name}", json=each).status_code for name, each in bodies] == [409, 404, 422, 422]


def test_late_orders_and_those_at_risk_are_marked_counted_and_named(site, client):
    dues = {"soon": ({"a": 1}, 5), "easy": ({"a": 1}, 9000), "stuck": ({"x": 1}, 2000), "off": ({"x": 1}, 5)}
    for name, (units, due_in) in dues.items():
        client.post("/api/orders", json=body(name, **units) | {"due_in": due_in})
    client.delete("/api/orders/off")

    def named(timing):
        return {each["order_id"] for each in client.get("/api/orders", params={"timing": timing}).json()["orders"]}

    assert (named("late"), named("at_risk")) == (set(), {"soon", "stuck"})
    site.advance(1000)
    assert (named("late"), named("at_risk")) == ({"soon"}, {"stuck"})
    assert get(client, "soon", "status", "timing") == ("completed", "late")
    assert {"rmfs_orders_late 1.0", "rmfs_orders_at_risk 1.0"} <= set(client.get("/metrics").text.splitlines())
    site.advance(1001, repeat=False)
    assert client.get("/api/report").json()["orders_late"] == 2
    assert "1 open order is late" in [alert["text"] for alert in site.live.view.alerts]
    assert "2: stuck, soon" in format_report(site.simulation.report(), site.live.view.totals.late_orders)
    client.patch("/api/orders/stuck", json={"due_at": None})
    assert named("late") == {"soon"}


@pytest.mark.parametrize(("line_time", "timing"), [(0, "on_time"), (1000, "at_risk")])
def test_the_risk_counts_the_time_for_each_line(line_time, timing):
    client = Site(scenario([], STOCK, stations={"line_time": line_time})).client()
    client.post("/api/orders", json=body("A", a=1, b=1) | {"due_in": 1500})
    assert get(client, "A", "timing") == (timing,)


def test_a_preview_stores_nothing_and_an_upload_keeps_its_dates(site, client):
    client.post("/api/orders/batch", json={"orders": [body("gone", x=1), body("unpaid", x=1)]})
    site.advance(600)
    preview = client.post("/ui/upload?name=day.csv&preview=true", content=EXPORT).json()
    assert (preview["created"], preview["cancelled"], preview["columns"]["due_at"]) == (2, ["gone"], "Due Date")
    assert any(note.endswith("still open here: unpaid") for note in preview["notes"])
    assert any("Order Status is 'Cancelled'" in note for note in preview["notes"])
    assert (client.get("/api/orders").json()["total"], *get(client, "gone", "status")) == (3, "waiting_for_stock")

    assert client.post("/ui/upload?name=day.csv", content=EXPORT).json()["created"] == 2
    assert get(client, "old", "placed_at_iso", "due_at") == ("2027-03-26T08:00:00+01:00", 12 * 3600 - 1)
    assert get(client, "tonight", "status", "placed_at", "due_at") == ("scheduled", 10 * 3600, 23 * 3600)
    assert get(client, "gone", "status") == ("cancelled",)
    site.advance(300)
    assert get(client, "old", "status") == ("completed",)
    assert client.get("/api/report").json()["turnover_mean_s"] < 300


def test_a_preview_asks_its_question_with_the_headers_to_choose_from(client):
    text = "Order No,Item #,Item Name,Qty\n7,1,a,2\n7,2,b,1\n"
    asked = client.post("/ui/upload?name=day.csv&preview=true", content=text).json()
    assert asked["question"] == "day.csv, row 1: 'Item #' holds line numbers, not SKUs"
    assert "Item Name" in asked["headers"]
    assert client.post("/ui/upload?column.sku=Item Name", content=text).json()["created"] == 1


def test_an_uploads_times_of_day_are_todays(client):
    client.post("/ui/upload", content="order_id,sku,quantity,due_at\nA,a,1,15:30\n")
    assert get(client, "A", "due_at_iso") == ("2027-03-27T15:30:00+01:00",)


def test_the_openapi_file_declares_the_token(site):
    spec = site.app.openapi()
    assert spec["components"]["securitySchemes"]["token"]["scheme"] == "bearer"
    assert {"token": []} in spec["security"]
