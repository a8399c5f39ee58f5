"""The stock that a simulation with replenishment starts from, where no inventory is given."""

import random
from collections import Counter
from collections.abc import Sequence

from rmfs_ros.replenishment.storage import storage_rule
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.orders import Inventory, Order


def first_stock(
    orders: Sequence[Order], history: Sequence[Order], pods: Sequence[str], settings: Settings
) -> Inventory:
    """A bundle of every SKU, and more in proportion to demand, put away by the storage rule.

    Demand is that of the history, if there is one. The rule never sees the coming orders.
    """
    values = settings.replenishment
    bundle = min(values.bundle, values.pod_capacity)
    demand: Counter[str] = Counter()
    for order in history or orders:
        for sku, quantity in order.lines:
            demand[sku] += quantity
    skus = sorted({*demand, *(line.sku for order in orders for line in order.lines)})
    slots = len(pods) * (values.pod_capacity // bundle)
    spare = max(0, values.fill * slots - len(skus)) / max(1, demand.total())
    bundles = [sku for sku in skus for _ in range(1 + int(spare * demand[sku]))]
    random.Random(f"first stock {settings.seed}").shuffle(bundles)

    rule, stock = storage_rule(settings, history), {pod: dict[str, int]() for pod in pods}
    room = dict.fromkeys(pods, values.pod_capacity)
    for sku in bundles[:slots]:
        pod = rule.choose(sku, [pod for pod in pods if room[pod] >= bundle], stock)
        stock[pod][sku] = stock[pod].get(sku, 0) + bundle
        room[pod] -= bundle
    return stock
