"""Totes and turn-over percentiles of the completed orders, in a size that does not grow with their number."""

import math

from rmfs_ros.journal import Record

BUCKET = math.log(1.01)  # turn-over times within 1% of each other are counted together


class Completions:
    def __init__(self, record: Record | None = None) -> None:
        """From what `record` gave."""
        record = record or {"totes": 0, "turnovers": []}
        self.unsaved = False
        self._totes: int = record["totes"]
        # For each bucket, how many orders it holds and the longest of their times.
        self._buckets: dict[int, tuple[int, float]] = {key: (count, most) for key, count, most in record["turnovers"]}
        self._sum_up()

    def add(self, turnover: float, totes: int) -> None:
        key = math.floor(math.log1p(max(0.0, turnover)) / BUCKET)
        count, most = self._buckets.get(key, (0, 0.0))
        self._buckets[key] = count + 1, max(most, turnover)
        self._totes += totes
        self.unsaved = True
        self._sum_up()

    def record(self) -> Record:
        return {"totes": self._totes, "turnovers": [[key, *bucket] for key, bucket in self._buckets.items()]}

    def _sum_up(self) -> None:
        orders, shorter = sum(count for count, _ in self._buckets.values()), 0
        self.totes_per_order = self._totes / orders if orders else 0.0
        self.turnover_p50_s = self.turnover_p95_s = 0.0
        for _, (count, most) in sorted(self._buckets.items()):
            if 100 * shorter < 50 * orders:
                self.turnover_p50_s = most
            if 100 * shorter < 95 * orders:
                self.turnover_p95_s = most
            shorter += count
