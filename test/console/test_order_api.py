"""Orders, stock, deliveries and figures over HTTP."""

import json
from urllib.parse import quote

import pytest
from prometheus_client.parser import text_string_to_metric_families

from rmfs_ros.bundled import bundled_path
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.report import Report
from support.console import Site, body


def status_of(client, order_id):
    return client.get(f"/api/orders/{order_id}").json()["status"]


def test_an_order_is_stored_once_and_picked_to_completion(site, client):
    assert client.post("/api/orders", json=body("A1", a=2, b=1)).status_code == 201
    assert client.post("/api/orders", json=body("A1", b=1, a=2)).status_code == 200
    other = client.post("/api/orders", json=body("A1", a=3))
    assert (other.status_code, other.json()) == (409, {"detail": "order 'A1' exists with other lines"})

    site.advance_until(lambda: status_of(client, "A1") == "completed")
    assert [(line["sku"], line["picked"]) for line in client.get("/api/orders/A1").json()["lines"]] == [
        ("a", 2),
        ("b", 1),
    ]
    again = client.post("/api/orders", json=body("A1", a=2, b=1))
    assert (again.status_code, again.json()["status"]) == (200, "completed")
    assert client.delete("/api/orders/A1").status_code == 409
    report = client.get("/api/report").json()
    assert tuple(report) == Report._fields
    assert (report["orders_completed"], report["items_picked"]) == (1, 3)


def test_cancelling_frees_the_stock_for_an_order_that_waits(client):
    client.post("/api/orders", json=body("first", b=3))
    client.post("/api/orders", json=body("second", b=2))
    waiting = client.get("/api/orders/second").json()
    assert (waiting["status"], waiting["reason"]) == ("waiting_for_stock", "needs 2 of 'b', 0 available")
    for _ in range(2):
        cancelled = client.delete("/api/orders/first")
        assert (cancelled.status_code, cancelled.json()["status"]) == (200, "cancelled")
    assert status_of(client, "second") == "backlog"


@pytest.mark.parametrize("order_id", ["a/b", "/a/", "why?", "50%", "%2F", "a#b c+d", "訂單-é", "007", "batch", "<b>"])
def test_any_id_is_found_again_at_its_location(client, order_id):
    location = client.post("/api/orders", json=body(order_id, a=1)).headers["location"]
    assert location == f"/api/orders/{quote(order_id, safe='')}"
    if order_id == "%2F":  # the test client decodes paths twice
        location = quote(location)
    assert client.get(location).json()["order_id"] == order_id
    assert client.delete(location).json()["status"] == "cancelled"


@pytest.mark.parametrize("path", ["A2", "A1%00x", "", "x" * 300])
def test_an_unknown_order_is_not_found_and_no_other_is_touched(client, path):
    client.post("/api/orders", json=body("A1", a=1))
    assert client.get(f"/api/orders/{path}").status_code == client.delete(f"/api/orders/{path}").status_code == 404
    assert status_of(client, "A1") == "backlog"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (body("A", a=0), "lines[0].quantity: input should be greater than or equal to 1, not 0"),
        (body("A", a=1.5), "lines[0].quantity: input should be a valid integer, not 1.5"),
        (body("A", a=True), "not True"),
        (body("A", a=2**40), "less than or equal to 1000000000"),
        (body("A", a=10**9, b=10**9), "2000000000 units in all"),
        (body("A"), "lines: list should have at least 1 item"),
        (body(" ", a=1), "order_id is empty"),
        (body("..", a=1), "order_id cannot stand in a URL"),
        (body("a\0b", a=1), "control character"),
        (body("\ud800", a=1), "order_id"),
        (body(7, a=1), "order_id: input should be a valid string, not 7"),
        ({"lines": []}, "order_id is missing"),
        ({**body("A", a=1), "prio": 1}, "prio is no known field"),
        ({**body("A", a=1), "due_in": float("nan")}, "due_in: input should be a finite number"),
        ([], "expected a JSON object"),
        (b'{"order_id": ', "the body is not JSON"),
        (b"\xff\xfe\xfd", "the body is not JSON"),
        pytest.param(b"[" * 100_000, "the body is not JSON", id="deep"),
    ],
)
def test_an_invalid_order_gets_the_cause_and_is_not_stored(client, content, cause):
    raw = content if isinstance(content, bytes) else json.dumps(content)
    refusal = client.post("/api/orders", content=raw, headers={"Content-Type": "application/json"})
    assert refusal.status_code == 422
    assert cause in refusal.json()["detail"]
    assert client.get("/api/orders").json()["total"] == 0


def test_a_form_is_told_which_content_type_is_needed(client):
    assert "Content-Type: application/json" in client.post("/api/orders", data={"a": "1"}).json()["detail"]


def test_each_order_of_a_batch_has_its_own_result(client):
    orders = [body("A", a=1), body("B", a=0), body("A", a=1), "nonsense", body("A", a=2), body("C", b=1)]
    outcome = client.post("/api/orders/batch", json={"orders": orders}).json()
    assert [(result["order_id"], result["status"]) for result in outcome["results"]] == [
        *(("A", 201), ("B", 422), ("A", 200)),
        *((None, 422), ("A", 409), ("C", 201)),
    ]
    assert (outcome["created"], outcome["unchanged"], outcome["refused"]) == (2, 1, 3)


def test_a_batch_has_a_limit(client):
    orders = [body(f"o{number}", a=1) for number in range(1001)]
    assert client.post("/api/orders/batch", json={"orders": orders}).status_code == 422
    assert client.post("/api/orders/batch", json={"orders": orders[1:]}).json()["created"] == 1000


def test_orders_are_listed_newest_first_by_search_and_status(client):
    for order in (body("Alpha", a=1), body("beta", b=9), body("gamma", **{"<b>x</b>": 1})):
        client.post("/api/orders", json=order)
    client.delete("/api/orders/Alpha")

    def listed(**query):
        page = client.get("/api/orders", params=query).json()
        return page["total"], [order["order_id"] for order in page["orders"]]

    assert listed(offset=1, limit=1) == (3, ["beta"])
    assert listed(search="ALPH") == (1, ["Alpha"])
    assert listed(search="<b>") == (1, ["gamma"])
    assert listed(status="open") == (2, ["gamma", "beta"])
    assert listed(status="waiting_for_stock") == (1, ["beta"])
    assert client.get("/api/orders?status=done").status_code == 422


def test_stock_is_given_by_sku_and_pod_with_what_is_not_promised(client):
    client.post("/api/orders", json=body("A", a=4))
    by_sku = client.get("/api/stock?sku=a").json()
    assert [(level["pod"], level["quantity"]) for level in by_sku["stock"]] == [("p1", 50), ("p2", 5)]
    assert by_sku["available"] == 51
    assert [level["sku"] for level in client.get("/api/stock?pod=p2").json()["stock"]] == ["a", "<b>x</b>"]
    assert client.get("/api/stock?sku=none").json() == {"total": 0, "stock": [], "available": 0}


def test_without_the_order_manager_nothing_is_acknowledged(site, client):
    site.silent.add("order_manager")
    for answer in (
        client.post("/api/orders", json=body("A", a=1)),
        client.post("/api/orders/batch", json={"orders": [body("A", a=1)]}),
        client.get("/api/orders/A"),
    ):
        assert (answer.status_code, answer.headers["retry-after"]) == (503, "1")
    site.silent.clear()
    assert client.post("/api/orders", json=body("A", a=1)).status_code == 201


def test_a_delivery_is_put_away_and_fills_the_order_that_waited(client):
    delivery = {"delivery_id": "D1", "lines": [{"sku": "new", "quantity": 5}]}
    assert "replenishment is off" in client.post("/api/deliveries", json=delivery).json()["detail"]
    site = Site(load_scenario(load_settings(bundled_path("config/shift.yaml"), {"robots": 4})))
    with site.client() as client:
        assert [client.post("/api/deliveries", json=delivery).status_code for _ in range(2)] == [201, 200]
        site.advance(1)
        assert client.get("/api/deliveries/D1").json()["status"] == "storing"
        puts = [site.live.view.stations[station.name] for station in site.scenario.put_stations]
        assert "D1" in [put["order_id"] for station in puts for put in station["next"]]
        assert all(0 < robot["battery"] <= 1 for robot in site.live.view.robots.values())
        assert client.post("/api/orders", json=body("N", new=2)).json()["status"] == "waiting_for_stock"
        site.advance_until(lambda: status_of(client, "N") != "waiting_for_stock")
        assert client.get("/api/stock?sku=new").json()["available"] == 3
        stored = client.get("/api/deliveries/D1").json()
        assert (stored["status"], stored["lines"]) == (
            "stored",
            [{"sku": "new", "quantity": 5, "stored": 5, "short": 0}],
        )
        assert client.get("/api/deliveries/D2").status_code == 404


def test_metrics_parse_and_count(site, client):
    client.post("/api/orders", json=body("A", a=2))
    site.advance_until(lambda: status_of(client, "A") == "completed")
    families = text_string_to_metric_families(client.get("/metrics").text)
    values = {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}
    assert (values["rmfs_orders_completed_total",], values["rmfs_items_picked_total",]) == (1, 2)
    assert values["rmfs_node_up", "planner"] == 1
    assert values["rmfs_distance_meters_total",] > 0


def test_the_docs_list_the_public_routes_and_need_no_other_site(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert {"/api/orders", "/api/orders/{order_id}", "/api/events/stream", "/metrics"} <= set(paths)
    assert not any(path.startswith("/ui") for path in paths)
    page = client.get("/docs").text
    assert "//" not in page
    assert client.get("/swagger/swagger-ui-bundle.js").status_code == 200
