"""A picker's shift in Chromium against the real nodes, with a picture of each screen on a tablet, held both ways.

    python benchmarks/station_shift.py DIR

It has a split order, a short pick, a count, a cancellation in mid-pick with its put-back, and a break.
"""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.browser import PATIENCE_MS, chromium, eventually
from support.picker import Picker, write_site
from support.ros import Child

TABLET = {"upright": {"width": 768, "height": 1024}, "across": {"width": 1024, "height": 768}}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pictures", type=Path, metavar="DIR")
    pictures = parser.parse_args().pictures
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        options = ["--config", write_site(Path(scratch)), "--speed", 10, "--port", 0]
        up = Child([sys.executable, "-m", "rmfs_ros", "up", *options], Path(scratch) / "up")
        page = browser.new_page(viewport=TABLET["across"], has_touch=True)
        page.set_default_timeout(PATIENCE_MS)

        def look(name):
            for held, size in TABLET.items():
                page.set_viewport_size(size)
                page.screenshot(path=pictures / f"{name}-{held}.png")

        try:
            url = eventually(page, lambda: re.search(r"console is at (\S+)", up.err))[1]
            Picker(page, url, look).work_a_shift()
        finally:
            up.end()
    print(f"the book is right at the end of the shift; the pictures are in {pictures}")


if __name__ == "__main__":
    main()
