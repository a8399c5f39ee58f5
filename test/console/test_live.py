"""What the pages are told, and what they can do."""

from rmfs_ros.console.history import History, Sample
from rmfs_ros.console.view import frame
from support.console import STOCK, Site, body
from support.runs import order, scenario


def alerts(site):
    site.advance(1)
    return [alert["text"] for alert in site.live.view.alerts]


def test_frames_add_up_to_the_whole_and_a_floor_at_rest_sends_none():
    site = Site(scenario([order("A", a=1), order("B", b=2)], STOCK))
    shown = site.live.view
    page = {name: dict(part) if isinstance(part, dict) else part for name, part in frame(shown, None).items()}
    for _ in range(150):
        site.advance(2)
        changes, shown = frame(site.live.view, shown), site.live.view
        for name, part in changes.items():
            page[name] = {**page[name], **part} if name in ("robots", "pods", "stations", "walls") else part
        assert page == frame(shown, None)
        assert len(changes.get("pods", ())) <= 2
    assert page["orders"]["completed"] == 2
    assert set(changes) <= {"report"}


def test_a_route_is_what_lies_ahead_of_the_robot():
    site = Site(scenario([order("A", a=1)], STOCK))
    robot = site.advance_until(lambda: next((r for r in site.live.view.robots.values() if r["speed"]), None))
    x, y = site.scenario.layout.points[robot["route"][0]]
    assert abs(x - robot["x"]) + abs(y - robot["y"]) <= 1.001
    assert 1 <= robot["released"] <= len(robot["route"])
    assert robot["task"].startswith("fetch p")


def test_a_silent_node_is_named_and_its_figures_are_withheld():
    wall = [0.0]
    site = Site(scenario([], STOCK), wall=lambda: wall[0])
    site.silent.add("monitor")
    wall[0] += 3
    assert alerts(site) == ["Node monitor is silent, so what it reports may be out of date"]
    with site.client() as client:
        assert client.get("/api/report").status_code == 503
        metrics = client.get("/metrics").text
    assert 'rmfs_node_up{node="monitor"} 0.0' in metrics
    assert "rmfs_pile_on" not in metrics


def test_a_zone_is_closed_listed_and_reopened_over_http(site, client):
    zone = {"name": "a/b <i>", "closed": True, "corners": [[-1, -1], [4.5, 7]]}
    assert client.post("/api/zones", json=zone).json()["changed"]
    assert not client.post("/api/zones", json=zone).json()["changed"]
    site.advance(60)
    [listed] = client.get("/api/zones").json()
    assert (listed["name"], listed["clear"], len(listed["corners"])) == ("a/b <i>", True, 4)
    assert [alert["kind"] for alert in site.live.view.alerts].count("pod") == 1  # for all that it cuts off
    refused = [{**zone, "corners": [[0, 0], [1, 1]]}, {**zone, "corners": [[0]]}, {"name": "other", "closed": True}]
    assert [client.post("/api/zones", json=body).status_code for body in refused] == [409, 422, 404]
    assert client.post("/api/zones", json={"name": zone["name"], "closed": False}).json()["changed"]


def test_controls_act_show_as_alerts_and_explain_why_an_order_waits(site, client):
    layout = site.scenario.layout
    start, end = (layout.names[waypoint] for waypoint in sorted(layout.lanes[0]))
    assert client.post("/ui/lane", json={"start": start, "end": end, "closed": True}).json()["changed"]
    assert alerts(site)[-1] == f"The lane between {start} and {end} is closed"
    client.post("/ui/lane", json={"start": start, "end": end, "closed": False})
    assert client.post("/ui/service", json={"robot": "nobody", "in_service": False}).status_code == 404

    for station in layout.stations:
        client.post("/ui/service", json={"station": station.name, "in_service": False})
    assert "Station s1 is out of service" in alerts(site)
    client.post("/api/orders", json=body("A", b=1))
    assert client.get("/api/orders/A").json()["reason"] == "no station is in service"

    client.post("/ui/service", json={"station": "s1", "in_service": True})
    client.post("/ui/stop", json={"stopped": True})
    assert alerts(site)[0] == "The fleet is stopped"
    assert client.get("/api/orders/A").json()["reason"].startswith("the fleet is stopped; ")
    client.post("/ui/stop", json={"stopped": False})
    site.advance(1)
    assert client.get("/api/orders/A").json()["reason"].endswith("is bringing pod p1 to s1")


def test_a_picker_is_shown_the_pick_and_a_wrong_scan_is_refused():
    site = Site(scenario([order("A", b=2)], STOCK, stations={"pickers": "human"}))
    station, pick = site.advance_until(
        lambda: next(((name, each["pick"]) for name, each in site.live.view.stations.items() if each["pick"]), None)
    )
    assert (pick["pod"], pick["sku"], pick["quantity"]) == ("p1", "b", 2)
    confirmation = {"station": station, "pick_id": pick["pick_id"], "quantity": 2}
    with site.client() as client:
        assert "wrong item" in client.post("/ui/confirm", json={**confirmation, "scanned": "a"}).json()["detail"]
        assert client.post("/ui/confirm", json={**confirmation, "scanned": "b"}).json()["changed"]
        site.advance(1)
        assert client.get("/api/orders/A").json()["status"] == "completed"


def test_a_simulated_packer_leaves_a_complete_box_on_the_pack_screen_for_a_while():
    site = Site(scenario([order("big", a=20)], STOCK))
    site.advance_until(lambda: site.live.view.totals.completed)
    site.advance(10)
    assert [(box["order_id"], box["complete"]) for box in site.live.view.packing["boxes"]] == [("big", True)]
    site.advance(60)
    assert (site.live.view.packing["boxes"], site.live.view.packing["packed"]) == ([], 1)


def test_history_covers_the_whole_run_in_few_points():
    history = History(points=20)
    for second in range(1000):
        history.note(Sample(second, 0, 0, 0, second, 0))
    times = history.columns()["t"]
    assert 10 <= len(times) <= 20
    assert times[0] == 0
    assert times[-1] > 900


def test_an_upload_goes_through_the_readers_with_its_times_counted_from_now(site, client):
    site.advance(100)
    text = "Order No;Item;Qty;placed_at;due_at\n007;a;1;10;5\nlater;a;2;70;130\n".encode("utf-16")
    assert client.post("/ui/upload?name=day.csv", content=text).json()["created"] == 2
    assert client.post("/ui/upload?name=day.csv", content=text).json()["unchanged"] == 2
    assert client.get("/api/orders/007").json()["due_at"] == 95
    later = client.get("/api/orders/later").json()
    assert (later["reason"], later["due_at"]) == ("it enters the backlog in 60 s", 220)


def test_a_bad_upload_is_named_as_the_user_knows_it_and_adds_nothing(client):
    refusal = client.post("/ui/upload?name=day.csv", content="order_id,sku,quantity\nA,a,1\nB,a,-1\n")
    assert refusal.status_code == 422
    assert refusal.json()["detail"].startswith("day.csv")
    assert client.post("/ui/upload?date_order=never", content="x").status_code == 422
    assert client.get("/api/orders").json()["total"] == 0
