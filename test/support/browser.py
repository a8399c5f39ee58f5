"""Headless Chromium for the tests marked `browser`."""

import shutil
import time
from contextlib import contextmanager

import pytest

FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
PATIENCE_MS = 90_000  # only a failing test waits so long


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("chromium is not on PATH")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=PATIENCE_MS)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


def expect(locator):
    from playwright.sync_api import expect

    return expect(locator)


def eventually(page, condition):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not (result := condition()):
        assert time.monotonic() < deadline, "what the test waits for never came"
        page.wait_for_timeout(50)
    return result


def pixel_of(page, floor, point):
    """Where on the page a point of the floor lies while the whole floor is shown."""
    return page.evaluate(
        """async ([floor, point]) => {
            const [{ Camera }, { Plan }] = await Promise.all(
                ["camera", "plan"].map((name) => import(`/static/js/map/${name}.js`)));
            const { left, top, width, height } = document.querySelector("canvas").getBoundingClientRect();
            const camera = new Camera(new Plan(floor).bounds);
            camera.resize(width, height);
            const [x, y] = camera.toScreen(...point);
            return [left + x, top + y];
        }""",
        [floor, point],
    )


def colour_at(page, x, y):
    """What the map has drawn at this pixel of the page, by its name in base.css; or None."""
    return page.evaluate(
        """([x, y]) => {
            const canvas = document.querySelector("canvas");
            const { left, top } = canvas.getBoundingClientRect();
            const [red, green, blue] = canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data;
            const drawn = "#" + [red, green, blue].map((value) => value.toString(16).padStart(2, "0")).join("");
            const style = getComputedStyle(document.documentElement);
            return ["floor", "place", "pod", "loaded"].find((name) => style.getPropertyValue(`--${name}`) === drawn);
        }""",
        [x, y],
    )
