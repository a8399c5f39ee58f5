"""A run's progress: a bar on a terminal, a line now and then in a log."""

import sys
import time

from tqdm import tqdm

from rmfs_ros.messages.report import Report

LOG_EVERY = 10.0  # seconds


class Progress:
    def __enter__(self) -> "Progress":
        shape = "{percentage:3.0f}%|{bar:24}| {n_fmt}/{total_fmt} orders{postfix} [{elapsed}]"
        self._bar = tqdm(total=0, disable=None, leave=False, bar_format=shape, dynamic_ncols=True, miniters=0)
        self._logged_at, self._logged = time.monotonic(), ""
        return self

    def __exit__(self, *error: object) -> None:
        self._bar.close()

    def show(self, report: Report) -> None:
        total = report.orders_completed + report.orders_open
        figures = f"{report.items_picked} items, {report.pod_station_visits} pod visits"
        if not self._bar.disable:
            self._bar.total = total
            self._bar.set_postfix_str(figures, refresh=False)
            self._bar.update(report.orders_completed - self._bar.n)
        elif time.monotonic() - self._logged_at >= LOG_EVERY:
            self._logged_at = time.monotonic()
            if (line := f"{report.orders_completed}/{total} orders, {figures}") != self._logged:
                self._logged = line
                print(line, file=sys.stderr, flush=True)
