from itertools import pairwise

import pytest

from rmfs_ros.console.floor import describe_floor
from support.browser import colour_at, eventually, expect, pixel_of
from support.runs import order, scenario
from support.site_maps import save_site

pytestmark = pytest.mark.browser

STOCK = {"p1": {"bolt": 50}}


def open_floor(page, site):
    page.goto(site.url)
    expect(page.locator("#link")).to_have_text("Live")
    return lambda point: pixel_of(page, describe_floor(site.scenario.layout), point)


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def open_tab(page, name):
    """By key, since an alert that comes or goes moves the tabs, and a click would then miss."""
    tab = page.get_by_role("tab", name=name)
    tab.press("Enter")
    expect(tab).to_have_attribute("aria-selected", "true")


def test_orders_are_uploaded_searched_explained_and_cancelled_and_markup_shows_as_typed(page, serve):
    site = serve(scenario([order("A1", bolt=1)], STOCK), speed=20)
    open_floor(page, site)
    rows = page.locator("#orders li")
    expect(rows).to_contain_text(["completed"])
    expect(page.locator(".chart", has_text="Pile-on").locator(".figure")).to_have_text("1.00")

    table = b"order_id,sku,quantity\n<i>7/a?</i>,<b>x</b>,2\n"
    page.set_input_files("#file", {"name": "more.csv", "mimeType": "text/csv", "buffer": table})
    press(page, "Store these orders")
    expect(rows).to_have_count(2)
    page.fill("#search", "<b>")
    expect(rows).to_have_count(1)
    expect(rows.locator("b")).to_have_text("<i>7/a?</i>")
    expect(rows.locator(".badge")).to_have_text("waiting for stock")
    expect(rows.locator(".why")).to_contain_text("<b>x</b>")
    expect(page.locator("#alerts")).to_contain_text("1 order waits for stock")

    press(rows, "Cancel")
    press(page, "Cancel the order")
    expect(rows.locator(".badge")).to_have_text("cancelled")
    page.select_option("#status", "open")
    expect(page.locator("#orders")).to_have_text("No order matches")

    page.set_input_files("#file", {"name": "bad.csv", "mimeType": "text/csv", "buffer": table.replace(b",2", b",-2")})
    expect(page.locator("dialog")).to_contain_text("bad.csv")


def test_the_fleet_a_robot_a_station_and_a_lane_are_operated(page, serve):
    site = serve(scenario([], STOCK))
    pixel = open_floor(page, site)
    alerts, card, layout = page.locator("#alerts"), page.locator("#card"), site.scenario.layout

    expect(page.locator("#stop-note")).to_contain_text("no certified safety stop")
    press(page, "Stop all robots")
    expect(alerts).to_contain_text("The fleet is stopped")
    robot = site.live.view.robots["r1"]
    page.touchscreen.tap(*pixel((robot["x"], robot["y"])))
    expect(card).to_contain_text("Robot r1")
    press(card, "Stop")
    eventually(page, lambda: site.live.view.robots["r1"]["stopped_by_name"])
    press(page, "Resume all")
    press(page.locator("dialog"), "Resume")
    expect(alerts).to_contain_text("Robot r1 is stopped")
    press(card, "Resume")
    expect(alerts).to_have_text("Nothing needs attention")

    press(card, "Take out of service")
    expect(alerts).to_contain_text("Robot r1 is out of service")
    press(card, "Close")

    station = layout.stations[0]
    page.mouse.click(*pixel(layout.points[station.waypoint]))
    press(card, "Take out of service")
    expect(alerts).to_contain_text(f"Station {station.name} is out of service")
    press(card, "Close")

    ends = [layout.waypoint_named[name] for name in ("x2y0", "x3y0")]
    page.mouse.click(*pixel([sum(pair) / 2 for pair in zip(*(layout.points[end] for end in ends))]))
    press(card, "Close the lane")
    eventually(page, lambda: tuple(ends) in site.live.view.blockage.lanes)
    open_tab(page, "Lanes")
    page.get_by_role("button", name="Reopen", exact=True).press("Enter")
    expect(page.locator("#lanes")).to_have_text("No lane is closed")
    assert not site.live.view.blockage.lanes


def test_a_cancelled_orders_units_are_put_back_and_an_absent_pickers_work_is_handed_on(page, serve):
    stock = {"p1": {"bolt": 50, "nut": 50}}
    site = serve(scenario([order("A1", bolt=2, nut=1)], stock, stations={"pickers": "human"}), speed=20)
    open_floor(page, site)

    def job_of(kind):
        jobs = ((name, each["pick"]) for name, each in site.live.view.stations.items() if each["pick"])
        return next((each for each in jobs if each[1]["kind"] == kind), None)

    def answer(station, job):
        body = {"station": station, "pick_id": job["pick_id"], "quantity": job["quantity"]}
        assert page.request.post(f"{site.url}/ui/confirm", data=body).ok

    station, job = eventually(page, lambda: job_of("pick"))
    answer(station, job)
    eventually(page, lambda: site.live.view.totals.items_picked)
    press(page.locator("#orders li"), "Cancel")
    press(page, "Cancel the order")
    expect(page.locator("dialog")).to_contain_text(f"{job['quantity']} × {job['sku']}")
    press(page, "Put them back")
    eventually(page, lambda: [units["asked"] for units in site.live.view.stock_work["loose"]] == [True])

    open_tab(page, "Stations")
    press(page.locator("#stations li", has_text=station), "Hand its work on")
    press(page, "Hand it on")
    other, put_back = eventually(page, lambda: job_of("put_back"))
    assert (other != station, put_back["sku"], put_back["quantity"]) == (True, job["sku"], job["quantity"])


def test_a_selected_robot_shows_its_task_and_whom_it_waits_for(page, serve):
    orders = [order(f"o{n}", **{f"sku{n}": 1}) for n in range(3)]
    stock = {f"p{n + 1}": {f"sku{n}": 1} for n in range(3)}
    site = serve(scenario(orders, stock, stations={"pickers": "human"}), speed=0)
    name, robot = site.advance_until(
        lambda: next((entry for entry in site.live.view.robots.items() if entry[1]["waiting_for"]), None)
    )
    open_floor(page, site)
    open_tab(page, "Robots")
    press(page.locator("#robots"), name)
    expect(page.locator("#card dd")).to_contain_text([robot["task"], robot["waiting_for"]])
    press(page, f"Show {robot['waiting_for']}")
    expect(page.locator("#card h3")).to_have_text(f"Robot {robot['waiting_for']}")


def test_the_map_follows_drag_wheel_and_pinch(page, serve):
    site = serve(scenario([], STOCK, robots=1))
    pixel = open_floor(page, site)
    taken = site.scenario.robots[0].waypoint
    pod, place = next((pod, place) for pod, place in site.scenario.pods.items() if place != taken)
    px, py = site.scenario.layout.points[place]
    (x, y), (east, _) = pixel((px, py)), pixel((px + 1, py))
    metre, card = east - x, page.locator("#card h3")
    eventually(page, lambda: colour_at(page, x, y + 0.3 * metre) == "pod")

    def finds_the_pod_at(*at):
        page.mouse.click(*at)
        expect(card).to_have_text(f"Pod {pod}")
        press(page, "Close")

    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 2 * metre, y, steps=3)
    page.mouse.up()
    expect(card).to_be_hidden()
    finds_the_pod_at(x + 2 * metre, y)

    press(page, "Show the whole floor")
    page.mouse.move(x, y)
    page.evaluate("addEventListener('wheel', () => { window.wheeled = true })")
    page.mouse.wheel(0, -350)
    eventually(page, lambda: page.evaluate("window.wheeled"))
    finds_the_pod_at(x + 0.7 * metre, y)

    press(page, "Show the whole floor")
    touch = page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 30), ("touchMove", 45), ("touchMove", 60), ("touchEnd", None)):
        points = [{"x": x + side * spread, "y": y} for side in (-1, 1) if spread]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    finds_the_pod_at(x + 0.7 * metre, y)


def test_a_robot_glides_between_reports_and_is_never_drawn_ahead_of_them(page, serve):
    open_floor(page, serve(scenario([], STOCK)))
    drawn = page.evaluate(
        """async () => {
            const { Motion } = await import("/static/js/floor/motion.js");
            const state = { t: 0, speed: 1, pods: new Map(), stations: new Map() };
            const [motion, drawn] = [new Motion({ state }, { waypoints: [] }), []];
            let now = 0;
            performance.now = () => now;
            for (; now < 9000; now += 20) {
                state.t = now % 200 ? state.t : now / 1000;
                const robots = now % 1000 || now > 5000 ? {} : { r1: { x: state.t, y: 0, theta: 0, at: state.t } };
                if (now % 200 === 0) motion.take({ robots });
                drawn.push(motion.sceneAt(now)?.robots[0].x ?? drawn.at(-1));
            }
            return drawn;
        }"""
    )
    assert all(0 <= after - before < 0.03 for before, after in pairwise(drawn))
    assert drawn[-1] == max(drawn) == 5


def test_stale_data_is_plain_to_see_until_it_is_fresh_again(page, serve):
    site = serve(scenario([], STOCK))
    open_floor(page, site)
    banner = page.locator("#stale")
    site.silent.add("path_planner")
    expect(banner).to_contain_text("nothing is heard from path_planner")
    expect(page.locator("main")).to_have_css("filter", "grayscale(1)")
    site.silent.clear()
    expect(banner).to_be_hidden()

    site.server.stop()
    expect(banner).to_contain_text("no contact with the console")
    press(page, "Stop all robots")
    expect(page.locator(".toasts")).to_contain_text("Failed")

    serve(scenario([], STOCK, map="paper"), port=int(site.url.rpartition(":")[2]))
    expect(page.locator("h1")).to_have_text("paper")
    expect(page.locator("#link")).to_have_text("Live")


def test_with_a_token_the_page_asks_for_it_once(page, serve):
    site = serve(scenario([], STOCK), token="a-token-for-this-test")
    page.goto(site.url)
    page.fill("[name=token]", "a-token-for-this-test")
    page.keyboard.press("Enter")
    expect(page.locator("#link")).to_have_text("Live")
    press(page, "Stop all robots")
    expect(page.locator("#alerts")).to_contain_text("The fleet is stopped")


def test_the_maps_image_lies_under_the_floor_where_its_obstacles_are(page, serve, tmp_path):
    pillar = [(2.35 + 0.1 * x, 2.05 + 0.1 * y) for x in range(3) for y in range(3)]
    at = open_floor(page, serve(scenario([], STOCK, map=str(save_site(tmp_path, *pillar)))))
    eventually(page, lambda: colour_at(page, *at((2.45, 2.15))) is None)
    assert [colour_at(page, *at(point)) for point in [(2.45, 2.6), (2.9, 2.15)]] == ["floor", "floor"]


def test_a_zone_is_drawn_said_to_be_clear_and_reopened(page, serve):
    site = serve(scenario([], STOCK))
    pixel = open_floor(page, site)
    open_tab(page, "Zones")
    page.get_by_label("Name of the zone").fill("<b>spill</b>")
    press(page, "Draw and close")
    page.mouse.move(*pixel((0.5, 0.5)))
    page.mouse.down()
    page.mouse.move(*pixel((4.5, 2.5)), steps=3)
    page.mouse.up()
    expect(page.locator("#alerts")).to_contain_text("Zone <b>spill</b> is closed, and clear of robots")
    assert len(site.live.view.blockage.zone_waypoints) == 8
    press(page.locator("#zones"), "Reopen")
    expect(page.locator("#zones")).to_contain_text("none is drawn")
