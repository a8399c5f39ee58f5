"""Totes and turn-over percentiles of the completed orders, in a size that does not grow with their number."""

import math
from bisect import bisect_left
from itertools import accumulate

from rmfs_ros.journal import Record

BUCKET = math.log(1.01)  # turn-over times within 1% of each other are counted together


class Completions:
    def __init__(self, record: Record | None = None) -> None:
        """From what `record` gave."""
        record = record or {"totes": 0, "turnovers": []}
        self.unsaved = False
        self._totes: int = record["totes"]
        # For each bucket, in order: how many orders it holds, and the longest of their times.
        self._keys: list[int] = []
        self._counts: list[int] = []
        self._longest: list[float] = []
        for bucket in record["turnovers"]:
            self._count(*bucket)
        self._sum_up()

    def add(self, turnover: float, totes: int) -> None:
        self._count(math.floor(math.log1p(max(0.0, turnover)) / BUCKET), 1, turnover)
        self._totes += totes
        self.unsaved = True
        self._sum_up()

    def record(self) -> Record:
        return {"totes": self._totes, "turnovers": list(map(list, zip(self._keys, self._counts, self._longest)))}

    def _count(self, key: int, orders: int, longest: float) -> None:
        at = bisect_left(self._keys, key)
        if key not in self._keys[at : at + 1]:
            self._keys.insert(at, key)
            self._counts.insert(at, 0)
            self._longest.insert(at, 0.0)
        self._counts[at] += orders
        self._longest[at] = max(self._longest[at], longest)

    def _sum_up(self) -> None:
        self.totes_per_order = self.turnover_p50_s = self.turnover_p95_s = 0.0
        if so_far := list(accumulate(self._counts)):
            orders = so_far[-1]
            self.totes_per_order = self._totes / orders
            self.turnover_p50_s = self._longest[bisect_left(so_far, 50 * orders / 100)]
            self.turnover_p95_s = self._longest[bisect_left(so_far, 95 * orders / 100)]
