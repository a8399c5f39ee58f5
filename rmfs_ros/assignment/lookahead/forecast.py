"""Which pods the orders still to come are likely to want, going by those that have come lately."""

import math
from collections import Counter

import numpy as np

from rmfs_ros.assignment.backlog import Numbers
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.store import PlanStore
from rmfs_ros.assignment.snapshot import Snapshot


class Forecast:
    """Orders that come together count as one, so a batch is no sign of more to come."""

    def __init__(self, store: PlanStore, parameters: Parameters) -> None:
        self._store, self._parameters = store, parameters
        self._arrivals: Counter[str] = Counter()  # by SKU, since the rates were worked out
        self._rates = np.zeros(0)  # of lines a second, by the SKU's row among the holdings
        self._newest = self._since = self._at = -math.inf

    def note_orders(self, snapshot: Snapshot) -> None:
        new = [order for order in snapshot.news.orders.values() if order and order.placed_at > self._newest]
        if new and self._newest > -math.inf:
            self._arrivals.update({sku for order in new for sku, _ in order.lines})
        elif new:
            self._since = self._at = snapshot.now
        self._newest = max([self._newest, *(order.placed_at for order in new)])

    def expects_orders(self, now: float) -> bool:
        return self._rates.size > 0 and now < self._newest + self._parameters.out_for

    def lines_for_each_pod(self, now: float) -> Numbers:
        """How many are expected to come while it is out."""
        store, given = self._store, self._parameters
        holdings = store.plan.holdings
        if not (self._arrivals or self._rates.size):
            return np.zeros(len(store.plan.pods))
        self._rates = np.pad(self._rates, (0, len(holdings) - len(self._rates)))
        self._rates *= math.exp((self._at - now) / given.memory)
        for sku in self._arrivals.keys() & store.skus.keys():
            self._rates[store.skus[sku]] += self._arrivals[sku] / given.memory
        self._arrivals, self._at = Counter(), now
        seen = 1 - math.exp((self._since - now - given.out_for) / given.memory)  # the share of `memory` that is filled
        rates = self._rates[holdings["sku"]] * (holdings["free"] > 0)
        return np.bincount(holdings["pod"], rates, len(store.plan.pods)) * given.out_for / seen
