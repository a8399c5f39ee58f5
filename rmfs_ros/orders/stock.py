"""Units in pods, and who has a claim on them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rmfs_ros.journal import Record
from rmfs_ros.messages.orders import StockLevel
from rmfs_ros.messages.stations import PickDone

Slot = tuple[str, str]  # pod, SKU
NEVER = -1.0


@dataclass(slots=True)
class _Pod:
    """The times are when things happened on the floor. Word of them may come in another order."""

    skus: list[str] = field(default_factory=list)
    counted_at: dict[str, float] = field(default_factory=dict)
    handled_at: float = NEVER  # the last pick or put
    removed_at: float = NEVER


class Stock:
    """A unit is first promised to an order by SKU, and later reserved in one pod.

    Promising at once keeps the whole backlog fillable, so no order is started that cannot be finished.
    Units that are out of reach or in doubt stay on the book, but are promised to nobody.
    """

    def __init__(self, pods: Iterable[str]) -> None:
        self.pods = dict.fromkeys(pods)  # those on the floor
        self.quantity: dict[Slot, int] = {}
        self.bins: dict[Slot, str] = {}
        self.reserved: Counter[Slot] = Counter()
        self.unpromised: Counter[str] = Counter()
        self.out_of_reach: set[str] = set()
        self.in_doubt: set[Slot] = set()
        self.changed: dict[Slot, None] = {}
        self.moves: list[tuple[str, str, int, str, str]] = []  # pod, SKU, change, reason, reference; not yet logged
        self._pods: defaultdict[str, _Pod] = defaultdict(_Pod)

    @property
    def may_return(self) -> bool:
        return bool(self.in_doubt) or any(pod in self.pods for pod in self.out_of_reach)

    def knows(self, pod: str) -> bool:
        return pod in self.pods or pod in self._pods

    def usable(self, pod: str, sku: str) -> bool:
        return pod not in self.out_of_reach and (pod, sku) not in self.in_doubt

    def free(self, pod: str, sku: str) -> int:
        return self.quantity.get((pod, sku), 0) - self.reserved[pod, sku] if self.usable(pod, sku) else 0

    def pods_in_reach(self) -> list[str]:
        return [pod for pod in self.pods if pod not in self.out_of_reach]

    def shortage(self, units: Mapping[str, int]) -> str:
        """Why these units cannot be promised; empty if they can."""
        return "; ".join(
            f"needs {wanted} of {sku!r}, {max(0, self.unpromised[sku])} available{self._unusable(sku)}"
            for sku, wanted in units.items()
            if wanted > self.unpromised[sku]
        )

    def _unusable(self, sku: str) -> str:
        away = sum(self.quantity.get((pod, sku), 0) for pod in self.out_of_reach)
        doubted = sum(
            self.quantity[pod, sku] for pod, of in self.in_doubt if of == sku and pod not in self.out_of_reach
        )
        return f" and {away} out of reach" * bool(away) + f" and {doubted} to be counted" * bool(doubted)

    def promise(self, units: Mapping[str, int]) -> None:
        self.unpromised.subtract(units)

    def withdraw_promise(self, units: Mapping[str, int]) -> None:
        self.unpromised.update(units)

    def reserve(self, pod: str, sku: str, units: int) -> None:
        """Ties promised units to a pod; negative units untie them."""
        self.reserved[pod, sku] += units
        self.changed[pod, sku] = None

    def move(self, pod: str, sku: str, change: int, reason: str, reference: str = "") -> None:
        """The only way in which stock changes."""
        self._add(pod, sku, change)
        self.moves.append((pod, sku, change, reason, reference))

    def follow(self, done: PickDone, change: int) -> None:
        """Books what a picker did. If a later count has seen it already, that count's difference is put right."""
        pod, sku, known = done.pod, done.sku, self._pods[done.pod]
        if not change:
            return
        if self.counted_since(pod, sku, done.handled_at):
            self.move(pod, sku, -change, "correction", done.order_id)
        elif (lacking := -change - self.quantity.get((pod, sku), 0)) > 0:
            self.move(pod, sku, lacking, "correction", done.order_id)
        self.move(pod, sku, change, done.kind.name.lower(), done.order_id)
        known.handled_at = max(known.handled_at, done.handled_at)
        if change > 0:
            self.set_bin(pod, sku, done.bin)

    def count(self, pod: str, sku: str, quantity: int, reason: str, reference: str, at: float) -> None:
        if change := quantity - self.quantity.get((pod, sku), 0):
            self.move(pod, sku, change, reason, reference)
        self._add(pod, sku, 0)
        self._pods[pod].counted_at[sku] = at
        self.set_doubt(pod, sku, False)

    def counted_since(self, pod: str, sku: str, at: float) -> bool:
        known = self._pods[pod]
        return at < max(known.counted_at.get(sku, NEVER), known.removed_at)

    def handled_since(self, pod: str, at: float) -> bool:
        return at < self._pods[pod].handled_at

    def note_removal(self, pod: str, at: float) -> bool:
        """Empties the pod, unless this removal is known."""
        known = self._pods[pod]
        if at <= known.removed_at:
            return False
        known.removed_at = at
        for sku in self.contents(pod):
            if known.counted_at.get(sku, NEVER) <= at:
                self.count(pod, sku, 0, "pod_removed", "", at)
        return True

    def set_bin(self, pod: str, sku: str, name: str) -> None:
        if name and name != self.bins.get((pod, sku)):
            self.bins[pod, sku] = name
            self._add(pod, sku, 0)

    def set_doubt(self, pod: str, sku: str, doubted: bool) -> None:
        if doubted != ((pod, sku) in self.in_doubt):
            self._add(pod, sku, 0)
            self.in_doubt ^= {(pod, sku)}
            if pod not in self.out_of_reach:
                self.unpromised[sku] += self.quantity[pod, sku] * (-1 if doubted else 1)

    def set_reachable(self, pod: str, reachable: bool) -> None:
        if reachable != (pod in self.out_of_reach):
            return
        self.out_of_reach ^= {pod}
        for sku, units in self.contents(pod).items():
            if (pod, sku) not in self.in_doubt:
                self.unpromised[sku] += units * (1 if reachable else -1)

    def contents(self, pod: str) -> dict[str, int]:
        return {sku: self.quantity[pod, sku] for sku in self._pods[pod].skus}

    def bins_of(self, pod: str) -> dict[str, str]:
        return {sku: self.bins[pod, sku] for sku in self._pods[pod].skus if (pod, sku) in self.bins}

    def levels(self, slots: Iterable[Slot]) -> tuple[StockLevel, ...]:
        return tuple(map(self._level, slots))

    def record(self, pod: str) -> Record:
        known = self._pods[pod]
        times = {"counted_at": known.counted_at, "handled_at": known.handled_at, "removed_at": known.removed_at}
        return {"units": self.contents(pod), "bins": self.bins_of(pod), "times": times}

    def restore(self, pod: str, record: Record) -> None:
        self._pods[pod] = _Pod(**record.get("times", {}))
        for sku, units in record["units"].items():
            self._add(pod, sku, units)
        self.bins.update(((pod, sku), name) for sku, name in record.get("bins", {}).items())

    def _level(self, slot: Slot) -> StockLevel:
        units, doubted = self.quantity[slot], slot in self.in_doubt
        return StockLevel(*slot, units, units if doubted else self.reserved[slot], self.bins.get(slot, ""), doubted)

    def _add(self, pod: str, sku: str, units: int) -> None:
        if (pod, sku) not in self.quantity:
            self.quantity[pod, sku] = 0
            self._pods[pod].skus.append(sku)
        self.quantity[pod, sku] += units
        self.changed[pod, sku] = None
        if self.usable(pod, sku):
            self.unpromised[sku] += units
