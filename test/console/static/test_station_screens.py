import re
import sys

import pytest

from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.orders import SubmitDelivery
from rmfs_ros.warehouse.orders import OrderLine
from rmfs_ros.warehouse.products import Product
from support.browser import eventually, expect
from support.picker import Picker, write_site
from support.runs import order, scenario
from support.staffed import staffed_scenario

pytestmark = pytest.mark.browser

HUMAN = {"pickers": "human"}


def open_desk(page, site):
    """The screen of the first station that gets a pick."""
    name = site.advance_until(lambda: next((n for n, each in site.live.view.stations.items() if each["pick"]), None))
    page.goto(f"{site.url}/pick")
    page.get_by_role("link", name=name).click()
    expect(page.locator("#job")).to_be_visible()
    return name


def scan(page, code):
    expect(page.locator("#confirm")).to_be_enabled()
    page.keyboard.type(code + "\n")


def confirmations(site):
    return [request for request in site.requests if isinstance(request, ConfirmPick)]


def test_a_wrong_scan_is_refused_and_the_right_one_confirms(page, serve):
    site = serve(scenario([order("A1", **{"<b>x</b>": 2})], {"p1": {"<b>x</b>": 5}}, stations=HUMAN))
    open_desk(page, site)
    expect(page.locator(".tile > :nth-child(2)")).to_have_text(["<b>x</b>", "p1", "2", "1"])
    expect(page.locator("#confirm")).to_be_enabled()
    page.focus("#confirm")  # the scanner's Enter must not press it
    scan(page, "nut")
    expect(page.locator("#verdict")).to_contain_text("wrong item")
    scan(page, "<b>x</b>")
    expect(page.locator("#verdict")).to_have_text("Picked 2 × <b>x</b> into slot 1")
    assert [each.scanned for each in confirmations(site)] == ["nut", "<b>x</b>"]


def test_the_whole_pick_is_in_sight_however_the_tablet_is_held(page, serve):
    sku = "A-VERY-LONG-ARTICLE-NUMBER-0123456789"
    world = staffed_scenario(
        [order("A1", **{sku: 12})],
        {"p1": {sku: 12}},
        {"capacity": 24, "capacity_unit": "orders", "language": "de"},
        bins={("p1", sku): "B-12-3"},
        products={sku: Product("A name as long as those that shops give their products, " * 3)},
    )
    site = serve(world, speed=0)
    open_desk(page, site)
    page.request.delete(f"{site.url}/api/orders/A1")
    expect(page.locator("#withdrawn")).to_be_visible()
    for width, height in ((1024, 768), (600, 960)):
        page.set_viewport_size({"width": width, "height": height})
        hidden = page.locator("#sku, #pod, #quantity, #tote, .slot, #confirm").evaluate_all(
            """(parts) => parts.filter((part) => {
                const { left, right, bottom } = part.getBoundingClientRect();
                return right > innerWidth || document.elementFromPoint((left + right) / 2, bottom - 2) !== part;
            }).map((part) => part.id)"""
        )
        assert not hidden


def test_a_double_tap_does_not_confirm_the_next_pick(page, serve):
    site = serve(scenario([order("A1", bolt=1, nut=1)], {"p1": {"bolt": 5, "nut": 5}}, stations=HUMAN))
    open_desk(page, site)
    first = page.locator("#sku").inner_text()
    # The worst second tap comes just as the next pick shows.
    page.evaluate(
        """() => new MutationObserver(() => document.getElementById("confirm").click())
            .observe(document.getElementById("sku"), { childList: true })"""
    )
    page.dblclick("#confirm")
    expect(page.locator("#sku")).not_to_have_text(first)
    expect(page.locator("#confirm")).to_be_enabled()
    assert len(confirmations(site)) == 1


def test_a_short_pick_brings_another_pod_for_the_rest(page, serve):
    site = serve(scenario([order("A1", bolt=3)], {"p1": {"bolt": 3}, "p2": {"bolt": 3}}, stations=HUMAN))
    name = open_desk(page, site)
    emptied = page.locator("#pod").inner_text()
    page.tap("#short")
    page.keyboard.press("Escape")
    page.tap("#short")
    page.keyboard.type("nut\n")  # a scan reports nothing
    for text in ("+", "Report"):
        page.get_by_role("button", name=text).tap()
    expect(page.locator("#quantity")).to_have_text("?")
    page.tap("#confirm")
    page.keyboard.type("4006381333931\n")  # nor does it pass for a count
    page.get_by_role("button", name="Report").tap()
    page.get_by_label("Units").fill("0")
    page.get_by_role("button", name="Report").tap()
    expect(page.locator("#verdict")).to_contain_text("Counted 0 × bolt")
    eventually(page, lambda: site.live.view.stations[name]["pod"] != emptied)
    open_desk(page, site)
    expect(page.locator("#quantity")).to_have_text("2")
    expect(page.locator("#pod")).not_to_have_text(emptied)


def test_nothing_is_confirmed_from_stale_data(page, serve):
    site = serve(scenario([order("A1", bolt=1)], {"p1": {"bolt": 3}}, stations=HUMAN))
    open_desk(page, site)
    site.silent.add("station")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#confirm")).to_be_disabled()
    page.keyboard.type("bolt\n")
    expect(page.locator("#verdict")).to_contain_text("not counted")
    assert not confirmations(site)


def test_with_simulated_pickers_the_screen_says_so(page, serve):
    open_desk(page, serve(scenario([order("A1", bolt=9)], {"p1": {"bolt": 9}}), speed=0))
    expect(page.locator("#notice")).to_contain_text("pickers are simulated")
    expect(page.locator("#confirm")).to_be_hidden()


def test_a_delivery_is_put_away_at_the_put_screen(page, serve):
    site = serve(
        scenario([], {"p1": {"bolt": 1}}, map="shift", robots=2, stations=HUMAN, replenishment={"enabled": True})
    )
    with site.lock:
        site.simulation.loop.call(SubmitDelivery("D1", (OrderLine("nut", 4),)))
    name = open_desk(page, site)
    expect(page.locator("h1")).to_have_text(f"Put {name}")
    expect(page.locator(".tile.to")).to_contain_text("D1")
    scan(page, "nut")
    expect(page.locator("#verdict")).to_contain_text("Put 4 × nut into pod")
    eventually(page, lambda: page.request.get(f"{site.url}/api/stock?sku=nut").json()["total"] == 1)


def test_the_pack_screen_follows_a_split_order_until_it_is_packed(page, serve):
    site = serve(scenario([order("<b>big</b>", bolt=20)], {"p1": {"bolt": 20}}, method="split"), speed=0)
    page.goto(f"{site.url}/pack")
    site.advance_until(lambda: site.live.view.packing["boxes"])
    waiting, complete = page.locator("#shelf .box"), page.locator("#complete .box")
    expect(waiting.locator("h3")).to_have_text("<b>big</b>")
    expect(waiting.locator(".place")).to_have_text("Place1")
    expect(waiting.locator(".parts .here")).to_have_count(1)
    site.advance_until(lambda: site.live.view.totals.completed)
    expect(complete).to_contain_text(f"Complete: {site.live.view.packing['boxes'][0]['totes']} totes")
    expect(complete.locator(".contents")).to_have_text("20 × bolt")
    expect(waiting).to_have_count(0)
    site.advance(60)
    expect(complete).to_have_count(0)


def test_a_shift_with_a_split_order_a_short_pick_a_count_a_cancellation_and_a_break(page, serve, tmp_path):
    site = serve(load_scenario(load_settings(write_site(tmp_path), {})), speed=60)
    Picker(page, site.url).work_a_shift()


def test_every_language_has_every_text(page, serve):
    page.goto(f"{serve(scenario(), speed=0).url}/pick")
    shapes = page.evaluate(
        """async () => {
            const shape = (texts) => typeof texts !== "object" ? typeof texts
                : Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, shape(text)]));
            return shape((await import("/static/js/shared/texts.js")).TEXTS);
        }"""
    )
    assert shapes["de"] == shapes["en"]


def test_the_stock_page_adds_counts_and_removes_a_pod(page, serve):
    site = serve(scenario([], {"p1": {"bolt": 1}}))
    layout = site.scenario.layout
    place = layout.names[min(set(layout.places) - set(site.scenario.pods.values()))]
    page.goto(f"{site.url}/stock?pod=<b>a/b</b>")
    for action, fields, shown in (
        ("#add", {"Storage place": place}, ".toasts"),
        ("#set", {"SKU": "nut", "Good units": "7", "Reason": "found"}, "#levels"),
    ):
        page.tap(action)
        for label, text in fields.items():
            page.locator("dialog").get_by_label(label).fill(text)
        page.tap("dialog .primary")
        expect(page.locator(shown)).to_contain_text("Pod <b>a/b</b>")
    page.tap("#remove")
    page.tap("dialog .primary")
    expect(page.locator("#movements .units")).to_have_text(["-7", "+7", "+1"])


@pytest.mark.ros
def test_an_order_sent_over_http_is_picked_by_clicks_on_the_real_nodes(page, spawn, tmp_path):
    (tmp_path / "stock.csv").write_text("pod_id,sku,quantity\np1,<b>x</b>,5\np1,nut,5\np1,bolt,5\n")
    (tmp_path / "site.yaml").write_text("map: small\ninventory: stock.csv\nstations: {pickers: human}\n")
    (tmp_path / "orders.csv").write_text("order_id,sku,quantity\nunfillable,washer,1\n")
    options = ["--config", tmp_path / "site.yaml", "--orders", tmp_path / "orders.csv", "--method", "sequential"]
    up = spawn(sys.executable, "-m", "rmfs_ros", "up", *options, "--speed", 10, "--port", 0)
    url = eventually(page, lambda: re.search(r"console is at (\S+)", up.err))[1]
    page.goto(url)
    expect(page.locator("#link")).to_have_text("Live")

    lines = [{"sku": "<b>x</b>", "quantity": 2}, {"sku": "nut", "quantity": 1}]
    assert page.request.post(f"{url}/api/orders", data={"order_id": "A1", "lines": lines}).status == 201
    row = page.locator("#orders li", has_text="A1")
    expect(row).to_contain_text(re.compile(r"picker at \w+"))
    page.goto(f"{url}/pick?station={re.search(r'picker at (s[0-9]+)', row.inner_text())[1]}")
    for line in lines:
        expect(page.locator("#sku")).to_have_text(line["sku"])
        expect(page.locator("#quantity")).to_have_text(str(line["quantity"]))
        page.click("#confirm")

    eventually(page, lambda: page.request.get(f"{url}/api/orders/A1").json().get("status") == "completed")
    page.goto(url)
    expect(row.locator(".badge")).to_have_text("completed")
