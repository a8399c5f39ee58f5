"""Uploading and changing orders in the floor view."""

from dataclasses import replace
from datetime import datetime

import pytest

from rmfs_ros.warehouse.calendar import Calendar
from support.browser import expect
from support.console import STOCK
from support.runs import order, scenario

pytestmark = pytest.mark.browser

CALENDAR = Calendar(datetime.fromisoformat("2027-03-01T09:00+09:00").timestamp(), "Asia/Tokyo")
EXPORT = b"""Order No,Status,Date,Ship By,Item #,<i>Part</i> label,Qty
71,Processing,2027-02-28 16:00,2027-03-01 08:30,1,a,2
71,Processing,2027-02-28 16:00,2027-03-01 08:30,2,sold out,1
72,Cancelled,2027-02-28 17:00,,1,a,1
73,Processing,2027-03-01 14:00,2027-03-02,1,b,1
"""


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def test_an_export_is_previewed_before_it_is_stored_and_a_late_order_is_changed(page, serve):
    site = serve(replace(scenario([order("first", a=1)], STOCK), calendar=CALENDAR), speed=5)
    page.goto(site.url)
    expect(page.locator("#clock")).to_contain_text("1 Mar 2027, 09:")
    page.set_input_files("#file", {"name": "day.csv", "mimeType": "text/csv", "buffer": EXPORT})
    dialog = page.locator("dialog")
    expect(dialog.locator(".question")).to_contain_text("'Item #' holds line numbers")
    expect(dialog.get_by_role("button", name="Store these orders")).to_be_disabled()
    dialog.get_by_label("SKU").select_option("<i>Part</i> label")
    expect(dialog.locator(".notes")).to_contain_text("1 line left out (Status is 'Cancelled'), of order 72")
    expect(dialog.locator("tr").last).to_contain_text("2 Mar 2027, 23:59")
    assert "71" not in site.simulation.orders.book.orders
    press(dialog, "Store these orders")

    page.select_option("#status", "late")
    row = page.locator("#orders li").filter(has=page.get_by_text("71", exact=True))
    expect(row.locator(".badge")).to_have_text(["waiting for stock", "late"])
    expect(row.locator(".times")).to_have_text("placed 28 Feb, 16:00 · due 08:30")
    page.select_option("#status", "")
    press(row, "Hold")
    press(row, "Change")
    dialog.get_by_label("Due").fill("2027-03-03T10:15")
    dialog.get_by_label("Priority").fill("2")
    dialog.get_by_label("Quantity").first.fill("1")
    press(dialog, "Save")
    expect(row.locator(".times")).to_contain_text("due 3 Mar, 10:15 · priority 2")
    expect(row.locator(".badge")).to_have_text(["held"])
    press(row, "Release")
    press(row, "Finish short")
    press(dialog, "Finish short")
    expect(row.locator(".badge")).to_have_text(["completed"])
    expect(row.locator(".lines")).to_have_text("1 × a, 1 × sold out (1 short)")
