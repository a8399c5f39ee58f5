"""A shift at the station screens, worked in a browser as a picker would: by scanner and touch."""

import json
import urllib.request

from PIL import Image, ImageDraw

from support.browser import eventually, expect

BARCODES = {"tea": "4006381333931", "mug": "4012345678901", "jam": "40123455"}
PRODUCTS = f"""sku,name,barcode,image
tea,"Green tea, 20 bags",{BARCODES["tea"]},tea.png
mug,"Stoneware mug, blue",{BARCODES["mug"]},mug.png
jam,Strawberry jam <340 g>,{BARCODES["jam"]},
"""
INVENTORY = "pod_id,sku,quantity,bin\nA,tea,40,B2\nB,mug,20,C1\nB,jam,9,A3\n"
CONFIG = """map: small
inventory: inventory.csv
products: products.csv
orders: orders.csv
stations: {pickers: human, tote_prefix: T-}
"""


def write_site(folder):
    """Returns the config file."""
    orders = "order_id,sku,quantity\n1001,tea,12\n1001,mug,6\n"
    files = {"products.csv": PRODUCTS, "inventory.csv": INVENTORY, "orders.csv": orders, "site.yaml": CONFIG}
    for name, text in files.items():
        (folder / name).write_text(text)
    for sku, colour in (("tea", "seagreen"), ("mug", "royalblue")):
        picture = Image.new("RGB", (300, 300), "white")
        draw = ImageDraw.Draw(picture)
        if sku == "mug":
            draw.ellipse((170, 100, 280, 210), outline=colour, width=18)
        draw.rounded_rectangle((50, 50, 220, 260), 20, colour)
        picture.save(folder / f"{sku}.png")
    return folder / "site.yaml"


class Picker:
    """`look(name)` is called at each screen that is worth a look."""

    def __init__(self, page, url, look=lambda name: None):
        self.page, self.url, self.look = page, url, look
        self._answered, self._totes = set(), 0

    def work_a_shift(self):
        self.pick_and_pack_a_split_order()
        self.report_a_short_pick()
        self.count_a_pod()
        self.put_back_a_cancelled_pick()
        self.take_a_break()
        eventually(self.page, lambda: self.stock() == {"tea": 26, "mug": 13, "jam": 2})
        self.page.goto(f"{self.url}/stock")
        expect(self.page.locator("#movements li").first).to_contain_text("pick, 1004")
        self.look("stock-after")

    def pick_and_pack_a_split_order(self):
        page = self.page
        while self.status("1001") != "completed" and (job := self.go_to_job(or_until="1001")):
            expect(page.locator("#pod")).to_have_text({"tea": "B2", "mug": "C1"}[job["sku"]])
            expect(page.locator("#picture")).to_be_visible()
            expect(page.locator(".slot.lit b")).to_have_text(str(job["slot"]))
            if "T-" not in page.locator("#tote-note").inner_text():
                self._totes += 1
                self.scan(f"T-{self._totes}")
                expect(page.locator("#tote-note")).to_have_text(f"T-{self._totes} · Order 1001")
            self.look("pick")
            self.scan(BARCODES["jam"])
            expect(page.locator("#verdict")).to_contain_text("wrong item")
            self.confirm_by_scan(job)
        expect(page.locator("#finished")).to_contain_text("is finished: to packing place 1")
        self.look("finished")
        self.tap("Sent off")
        expect(page.locator("#verdict")).to_contain_text("is free")

        page.goto(f"{self.url}/pack")
        page.reload()
        card = page.locator("#complete .box")
        expect(card.locator(".parts li")).to_have_count(self._totes)
        expect(card.locator(".contents")).to_have_text("12 × Green tea, 20 bags6 × Stoneware mug, blue")
        page.keyboard.type("T-2\n")
        expect(page.locator(".toasts")).to_have_text("Tote T-2 belongs on place 1")
        self.look("pack")
        self.tap("Packed")
        expect(page.locator("#packed")).to_have_text("1 packed so far")

    def report_a_short_pick(self):
        page = self.page
        self.order("1002", jam=3)
        job = self.go_to_job()
        expect(page.locator("#sku")).to_have_text("Strawberry jam <340 g>")
        page.tap("#short")
        self.tap("+")
        page.get_by_label("Damaged").tap()
        self.look("short")
        self.tap("Report")
        self._answered.add(job["pick_id"])
        count = self.go_to_job()
        self.look("count")
        self.enter_count(count, 4)
        self.confirm_by_scan(self.go_to_job())
        eventually(page, lambda: self.status("1002") == "completed")

    def count_a_pod(self):
        page = self.page
        page.goto(f"{self.url}/stock")
        self.tap("Have a pod counted")
        page.get_by_label("Pod", exact=True).fill("A")
        self.tap("Send for it")
        expect(page.locator("#counts")).to_contain_text("tea in pod A")
        self.look("stock")
        self.enter_count(self.go_to_job(), 27)
        eventually(page, lambda: self.stock()["tea"] == 27)

    def put_back_a_cancelled_pick(self):
        page = self.page
        self.order("1003", mug=2)
        job = self.go_to_job()
        assert page.request.delete(f"{self.url}/api/orders/1003").ok
        expect(page.locator("#withdrawn")).to_contain_text("this pick is withdrawn")
        expect(page.locator("#confirm")).to_be_enabled()
        self.look("withdrawn")
        self.tap("All 2")
        self._answered.add(job["pick_id"])
        expect(page.locator("#finished")).to_contain_text("put it back")
        assert self.stock()["mug"] == 12
        self.look("not-wanted")
        self.tap("Put back now")
        job = self.go_to_job()
        expect(page.locator("#quantity-label")).to_have_text("Put back")
        self.look("put-back")
        self.confirm_by_scan(job)
        eventually(page, lambda: self.stock()["mug"] == 14)

    def take_a_break(self):
        page = self.page
        self.order("1004", tea=1, mug=1)
        left = self.go_to_job()
        own_screen = page.url
        page.tap("#break")
        page.get_by_label("Now: others take over").tap()
        self.look("break")
        page.locator("dialog").get_by_role("button", name="Break").tap()
        expect(page.locator("#break")).to_have_text("Back to work")
        self._answered.add(left["pick_id"])
        while job := self.go_to_job(or_until="1004"):
            assert page.url != own_screen
            self.confirm_by_scan(job)
        page.goto(own_screen)
        page.select_option("#language", "de")
        expect(page.locator("#withdrawn")).to_contain_text("vor der Bestätigung abgefahren")
        expect(page.locator("#other")).to_be_enabled()
        self.look("pod-gone-german")
        self.tap("Keine")
        self.tap("Weiterarbeiten")
        expect(page.locator("#waiting-for")).to_have_text("Nichts zu tun")

    def go_to_job(self, or_until=None):
        """Opens the screen of a station with a new job, unless that order is completed first."""

        def found():
            with urllib.request.urlopen(f"{self.url}/ui/stream?only=stations") as stream:
                stations = next(json.loads(line[5:]) for line in stream if line.startswith(b"data:"))["stations"]
            jobs = ((name, each["pick"]) for name, each in stations.items() if each["pick"])
            new = next((each for each in jobs if each[1]["pick_id"] not in self._answered), None)
            return new or (or_until and self.status(or_until) == "completed" and (None, None))

        station, job = eventually(self.page, found)
        if job:
            self.page.goto(f"{self.url}/pick?station={station}")
            expect(self.page.locator("#confirm")).to_be_enabled()
        return job

    def enter_count(self, job, units):
        expect(self.page.locator("#quantity")).to_have_text("?")
        self.scan(BARCODES[job["sku"]])
        self.page.get_by_label("Units").fill(str(units))
        self.look("count-entry")
        self.tap("Report")
        expect(self.page.locator("#verdict")).to_contain_text(f"Counted {units} ×")
        self._answered.add(job["pick_id"])

    def confirm_by_scan(self, job):
        self.scan(BARCODES[job["sku"]])
        expect(self.page.locator("#verdict")).to_contain_text(f"{job['quantity']} × {job['name']}")
        self._answered.add(job["pick_id"])

    def scan(self, code):
        expect(self.page.locator("#confirm")).to_be_enabled()
        self.page.keyboard.type(f"{code}\n")

    def tap(self, name):
        self.page.get_by_role("button", name=name, exact=True).tap()

    def order(self, order_id, **units):
        lines = [{"sku": sku, "quantity": quantity} for sku, quantity in units.items()]
        assert self.page.request.post(f"{self.url}/api/orders", data={"order_id": order_id, "lines": lines}).ok

    def status(self, order_id):
        return self.page.request.get(f"{self.url}/api/orders/{order_id}").json().get("status")

    def stock(self):
        return {
            each["sku"]: each["quantity"] for each in self.page.request.get(f"{self.url}/api/stock").json()["stock"]
        }
