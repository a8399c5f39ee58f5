"""Units in pods, and who has a claim on them."""

from collections import Counter
from collections.abc import Iterable, Mapping

from rmfs_ros.messages.orders import StockLevel
from rmfs_ros.warehouse.orders import Inventory

Slot = tuple[str, str]  # pod, SKU


class Stock:
    """A unit is first promised to an order by SKU, and later reserved in one pod.

    Promising at once keeps the whole backlog fillable, so no order is started that cannot be finished.
    """

    def __init__(self, inventory: Inventory) -> None:
        self.quantity: dict[Slot, int] = {(pod, sku): n for pod, skus in inventory.items() for sku, n in skus.items()}
        self.reserved: Counter[Slot] = Counter()
        self.unpromised: Counter[str] = Counter()
        self.out_of_reach: set[str] = set()
        self.changed: dict[Slot, None] = dict.fromkeys(self.quantity)
        self._skus_in: dict[str, list[str]] = {pod: list(skus) for pod, skus in inventory.items()}
        for (_, sku), units in self.quantity.items():
            self.unpromised[sku] += units

    def free(self, pod: str, sku: str) -> int:
        return 0 if pod in self.out_of_reach else self.quantity.get((pod, sku), 0) - self.reserved[pod, sku]

    def shortage(self, units: Mapping[str, int]) -> str:
        """Why these units cannot be promised; empty if they can."""
        return "; ".join(
            f"needs {wanted} of {sku!r}, {max(0, self.unpromised[sku])} available{self._beyond_reach(sku)}"
            for sku, wanted in units.items()
            if wanted > self.unpromised[sku]
        )

    def _beyond_reach(self, sku: str) -> str:
        units = sum(self.quantity.get((pod, sku), 0) for pod in self.out_of_reach)
        return f" and {units} out of reach" if units else ""

    def promise(self, units: Mapping[str, int]) -> None:
        self.unpromised.subtract(units)

    def withdraw_promise(self, units: Mapping[str, int]) -> None:
        self.unpromised.update(units)

    def reserve(self, pod: str, sku: str, units: int) -> None:
        """Ties promised units to a pod; negative units untie them."""
        self.reserved[pod, sku] += units
        self.changed[pod, sku] = None

    def add(self, pod: str, sku: str, units: int) -> None:
        if (pod, sku) not in self.quantity:
            self.quantity[pod, sku] = 0
            self._skus_in.setdefault(pod, []).append(sku)
        self.quantity[pod, sku] += units
        self.changed[pod, sku] = None
        if pod not in self.out_of_reach:
            self.unpromised[sku] += units

    def contents(self, pod: str) -> dict[str, int]:
        return {sku: self.quantity[pod, sku] for sku in self._skus_in.get(pod, ())}

    def set_contents(self, pod: str, units: Mapping[str, int]) -> None:
        for sku in {**dict.fromkeys(self._skus_in.get(pod, ())), **units}:
            self.add(pod, sku, units.get(sku, 0) - self.quantity.get((pod, sku), 0))

    def set_reachable(self, pod: str, reachable: bool) -> None:
        if reachable != (pod in self.out_of_reach):
            return
        self.out_of_reach ^= {pod}
        for sku in self._skus_in.get(pod, ()):
            self.unpromised[sku] += self.quantity[pod, sku] * (1 if reachable else -1)

    def levels(self, slots: Iterable[Slot]) -> tuple[StockLevel, ...]:
        return tuple(StockLevel(*slot, self.quantity[slot], self.reserved[slot]) for slot in slots)
