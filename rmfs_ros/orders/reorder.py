"""A simulated supplier, who tops a SKU up to its first stock when it falls to the reorder point."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping

from rmfs_ros.orders.receiving import Receiving
from rmfs_ros.orders.stock import Stock
from rmfs_ros.warehouse.orders import Order, OrderLine
from rmfs_ros.warehouse.scenario import Scenario


class Reorder:
    def __init__(self, scenario: Scenario, stock: Stock, receiving: Receiving) -> None:
        self._settings = scenario.settings.replenishment
        self._stock, self._receiving = stock, receiving
        self._first_stock: Counter[str] = Counter()
        for units in scenario.inventory.values():
            self._first_stock.update(units)
        self._names = (f"reorder-{number}" for number in itertools.count(1))

    def review(self, skus: Iterable[str], owed: Mapping[str, int], now: float) -> None:
        """`owed` are the units of orders that wait for stock."""
        settings, receiving = self._settings, self._receiving
        for sku in skus:
            position = self._stock.unpromised[sku] + receiving.incoming[sku] - owed.get(sku, 0)
            target = self._first_stock[sku]
            if position < (settings.reorder_point or 0) * target:
                units = settings.bundle * math.ceil((target - position) / settings.bundle)
                name = next(name for name in self._names if name not in receiving.deliveries)
                receiving.add(Order(name, (OrderLine(sku, units),), now + settings.lead_time))
