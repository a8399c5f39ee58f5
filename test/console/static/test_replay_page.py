import csv
import re
import signal
import subprocess
import sys

import pytest

from rmfs_ros.files.results.trace import MAP_FILE, TraceWriter
from rmfs_ros.sim.run import simulate
from support.browser import colour_at, eventually, expect, pixel_of
from support.ros import ROOT
from support.runs import order, scenario

pytestmark = pytest.mark.browser

WITHOUT_ROS = "import sys; sys.modules['rclpy'] = None; from rmfs_ros.cli.main import main; sys.exit(main())"


@pytest.fixture
def trace(tmp_path):
    run = scenario([order("A1", **{"<b>x</b>": 2}), order("A2", nut=3)], {"p1": {"<b>x</b>": 5}, "p2": {"nut": 5}})
    writer = TraceWriter(tmp_path, run)
    simulate(run, writer)
    writer.close()
    return tmp_path


@pytest.fixture
def view(page):
    children = []

    def start(folder):
        command = [sys.executable, "-c", WITHOUT_ROS, "view", str(folder), "--port", "0"]
        children.append(subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True))
        page.goto(re.search(r"http\S+", children[-1].stdout.readline())[0])
        expect(page.locator("#loaded")).to_contain_text("of 3")
        return children[-1]

    yield start
    for child in children:
        child.kill()
        child.communicate()


def seek(page, t):
    page.locator("#time").evaluate("(slider, t) => { slider.value = t; slider.dispatchEvent(new Event('input')) }", t)


def test_a_trace_plays_to_its_end_and_the_slider_shows_any_moment(page, view, trace):
    server = view(trace)
    page.select_option("#speed", "60")
    expect(page.locator("#play")).to_have_text("Play")
    expect(page.locator("#units")).to_have_text("5")
    expect(page.locator("#picks")).to_contain_text("2 × <b>x</b>")

    with (trace / "robots.csv").open() as file:
        carrying = [row for row in csv.DictReader(file) if row["pod"] == "p1"]
    floor = page.request.get(f"{page.url}ui/replay").json()["map"]
    lifted, under_way = carrying[0], carrying[len(carrying) // 2]

    def corner_of(row):
        return pixel_of(page, floor, (float(row["x"]) + 0.33, float(row["y"]) + 0.33))

    seek(page, under_way["t"])
    eventually(page, lambda: colour_at(page, *corner_of(under_way)) == "loaded")
    assert colour_at(page, *corner_of(lifted)) == "place"
    page.mouse.click(*pixel_of(page, floor, (float(under_way["x"]), float(under_way["y"]))))
    expect(page.locator("#card dd").first).to_have_text("p1")
    page.get_by_role("button", name="Close").click()
    seek(page, 0)
    expect(page.locator("#units")).to_have_text("0")
    eventually(page, lambda: colour_at(page, *corner_of(lifted)) == "pod")

    x, y, _ = max(page.request.get(f"{page.url}ui/replay").json()["heat"]["traffic"], key=lambda spot: spot[2])
    beside = pixel_of(page, floor, (x + 0.45, y + 0.45))
    assert colour_at(page, *beside) == "floor"
    page.select_option("#heat", "traffic")
    eventually(page, lambda: colour_at(page, *beside) is None)

    server.send_signal(signal.SIGINT)
    assert server.wait(60) == 0
    page.click("#play")
    expect(page.locator("#stale")).to_contain_text("does not answer")


def test_a_cut_off_trace_with_no_map_plays_and_says_what_is_wrong(page, view, trace):
    (trace / MAP_FILE).unlink()
    poses = (trace / "robots.csv").read_bytes()
    (trace / "robots.csv").write_bytes(poses[: poses.index(b"\n30.0,") + 9])
    view(trace)
    expect(page.locator("#warnings")).to_contain_text("robots.csv is damaged")
    page.select_option("#speed", "60")
    expect(page.locator("#play")).to_have_text("Play")
    expect(page.locator("#clock")).to_have_text("0:00:29")
