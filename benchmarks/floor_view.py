"""How smoothly the floor view draws a large fleet, in headless Chromium with no GPU.

Usage: python benchmarks/floor_view.py [ROBOTS]
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.generate.sizing import sized_plan
from support.browser import chromium
from support.console import running_console
from support.runs import scenario

# With `pan`, each frame also moves the map, which redraws everything.
COUNT_FRAMES = """async (pan) => {
    const canvas = document.querySelector("canvas");
    let frames = 0;
    for (const end = performance.now() + 10000; performance.now() < end; frames++) {
        if (pan) canvas.dispatchEvent(new KeyboardEvent("keydown", { key: frames % 2 ? "ArrowLeft" : "ArrowRight" }));
        await new Promise(requestAnimationFrame);
    }
    return frames;
}"""


def main(robots: int) -> None:
    layout = block_layout(sized_plan(BlockPlan(robots=robots)))
    orders, stock = draw_instance(20 * robots, 1000, layout.pod_count, 3, seed=1)
    with running_console(scenario(orders, stock, layout), speed=1) as site, chromium() as browser:
        site.advance(20)
        page = browser.new_page(viewport={"width": 1600, "height": 900})
        page.goto(site.url)
        page.locator("#link", has_text="Live").wait_for()
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy_s() -> float:
            metrics = session.send("Performance.getMetrics")["metrics"]
            return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

        working = sum(robot["state"] == "working" for robot in site.live.view.robots.values())
        print(f"{robots} robots ({working} working), {layout.pod_count} pods, {len(layout.lanes)} lanes")
        for name, pan in (("watching", False), ("panning", True)):
            before, frames = busy_s(), page.evaluate(COUNT_FRAMES, pan)
            cost = 1000 * (busy_s() - before) / frames
            print(f"{name:9} {frames / 10:3.0f} frames/s, {cost:5.1f} ms of the page's thread a frame")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
