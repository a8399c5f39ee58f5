"""Stock work over HTTP, and what the pick screen gets of the products."""

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from support.console import Site
from support.picker import BARCODES, write_site
from support.runs import order, scenario


def test_a_count_is_a_movement_in_a_log_of_its_own():
    site = Site(scenario([order("o", tea=1)], {"A": {"tea": 500}}))
    with site.client() as client:
        cursor = client.get("/api/events?type=stock").json()["next"]
        count = {"pod_id": "A", "sku": "tea", "quantity": 497, "reason": "recount"}
        assert [client.put("/api/stock", json=count).json()["changed"] for _ in range(2)] == [True, False]
        site.advance(200)
        events = client.get(f"/api/events?type=stock&after={cursor}").json()["events"]
        assert [(each["type"], each["change"], each["reason"], each["reference"]) for each in events] == [
            ("stock", -3, "recount", ""),
            ("stock", -1, "pick", "o"),
        ]
        assert {each["type"] for each in client.get("/api/events").json()["events"]} == {"order"}


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("PUT", "stock", {"pod_id": "crate", "sku": "tea", "quantity": 1}, 404),
        ("PUT", "stock", {"pod_id": "A", "sku": "tea", "quantity": -1}, 422),
        ("POST", "counts", {"pod_id": "A"}, 201),
        ("POST", "put-backs", {"order_id": "o"}, 409),
        ("POST", "pods", {"pod_id": "B", "waypoint": "x0y0"}, 404),
        ("DELETE", "pods/p1", None, 200),
        ("DELETE", "pods/%20", None, 422),
    ],
)
def test_each_request_gets_its_status(method, path, body, status):
    with Site(scenario([order("o", tea=1)], {"A": {"tea": 5}})).client() as client:
        assert client.request(method, f"/api/{path}", json=body).status_code == status


def test_wanted_counts_are_listed_and_a_removed_pod_leaves_the_map_without_an_alert():
    site = Site(scenario([], {"A": {"tea": 5}}))
    with site.client() as client:
        client.post("/api/counts", json={"pod_id": "A"})
        client.delete("/api/pods/p1")
        site.advance(1)
        assert [each["sku"] for each in client.get("/api/stock/work").json()["counts"]] == ["tea"]
    assert ("p1" in site.live.view.pods, site.live.view.alerts) == (False, [])


def test_pictures_come_from_beside_the_products_file_or_from_the_sites_that_it_names(tmp_path):
    config = write_site(tmp_path)
    with (tmp_path / "products.csv").open("a") as file:
        file.write("pot,Pot,,https://shop.example/pot.png\nnote,Note,,site.yaml\n")
    with Site(load_scenario(load_settings(config, {}))).client(follow_redirects=False) as client:
        answers = {sku: client.get(f"/ui/picture?sku={sku}") for sku in ("tea", "pot", "jam", "note")}
        assert [answer.status_code for answer in answers.values()] == [200, 307, 404, 404]
        assert "img-src 'self' data: https://shop.example;" in answers["tea"].headers["content-security-policy"]
        assert client.get(f"/ui/product?code=0{BARCODES['mug']}").json()["sku"] == "mug"


def test_only_a_picking_station_can_be_told_to_store_deliveries_too():
    settings = load_settings(None, {"map": "small", "replenishment": {"enabled": True, "stations": ["s9"]}})
    with pytest.raises(InputError, match=r"replenishment\.stations: map small has no picking station 's9'"):
        load_scenario(settings)


def test_a_short_pick_and_loose_units_raise_alerts_until_they_are_dealt_with():
    site = Site(scenario([order("o", tea=3)], {"A": {"tea": 5}}, stations={"pickers": "human"}))

    def alerts():
        site.advance(1)
        return [alert["text"] for alert in site.live.view.alerts if alert["kind"] in ("pod", "stock")]

    stations = site.advance_until(lambda: [each for each in site.live.view.stations.items() if each[1]["pick"]])
    [(name, station)] = stations
    with site.client() as client:
        answer = {"station": name, "pick_id": station["pick"]["pick_id"], "quantity": 2, "reason": "damaged"}
        client.post("/ui/confirm", json=answer)
        client.delete("/api/orders/o")
        raised = " ".join(alerts())
        assert f"a pick at {name} was short (damaged)" in raised and "order o are not wanted" in raised
        client.put("/api/stock", json={"pod_id": "A", "sku": "tea", "quantity": 2})
        client.post("/api/put-backs", json={"order_id": "o"})
        assert alerts() == []
