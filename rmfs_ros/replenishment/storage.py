"""Which pod a bundle goes into (RPS)."""

import random
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import numpy as np

from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.orders import Order

Contents = Mapping[str, Collection[str]]  # each pod's SKUs, with those on their way into it
REMEMBERED = 150  # past orders for each SKU
SHARING = 0.05  # worth of meeting an order's lines in yet another pod


class RandomStorage:
    """The paper's shared storage: any pod with room."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(f"storage {seed}")

    def learn(self, skus: Collection[str]) -> None:
        """Called with each order's SKUs when it arrives."""

    def choose(self, sku: str, pods: Sequence[str], contents: Contents) -> str:
        return self._random.choice(pods)


class AffinityStorage(RandomStorage):
    """Asks of the SKU's recent orders: in which pod would it have let one visit serve the most of their lines?"""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._past: defaultdict[str, deque[tuple[str, ...]]] = defaultdict(lambda: deque(maxlen=REMEMBERED))

    def learn(self, skus: Collection[str]) -> None:
        if len(basket := tuple(skus)) > 1:
            for sku in basket:
                self._past[sku].append(basket)

    def choose(self, sku: str, pods: Sequence[str], contents: Contents) -> str:
        pods = [pod for pod in pods if sku not in contents[pod]] or pods
        if not (baskets := self._past.get(sku)):
            return super().choose(sku, pods, contents)
        holders = [pod for pod, skus in contents.items() if sku in skus]
        shared = _lines_in_common(baskets, [*pods, *holders], contents, sku)
        offered, best_so_far = shared[:, : len(pods)], shared[:, len(pods) :].max(axis=1, initial=0)
        gain = np.maximum(offered - best_so_far[:, None], 0).sum(axis=0) + SHARING * offered.sum(axis=0)
        return super().choose(sku, [pods[index] for index in np.flatnonzero(gain == gain.max()).tolist()], contents)


def _lines_in_common(
    baskets: Collection[Sequence[str]], pods: Sequence[str], contents: Contents, but: str
) -> np.ndarray:
    """By basket and pod."""
    row = {sku: index for index, sku in enumerate(dict.fromkeys(sku for basket in baskets for sku in basket))}
    holds = np.zeros((len(row), len(pods)), dtype=np.int16)
    for column, pod in enumerate(pods):
        for sku in contents[pod]:
            if sku in row and sku != but:
                holds[row[sku], column] = 1
    starts = np.cumsum([0, *map(len, baskets)])[:-1]
    return np.add.reduceat(holds[[row[sku] for basket in baskets for sku in basket]], starts, axis=0)


RULES: dict[str, Callable[[int], RandomStorage]] = {"random": RandomStorage, "affinity": AffinityStorage}


def storage_rule(settings: Settings, history: Iterable[Order]) -> RandomStorage:
    rule = RULES[settings.replenishment.storage](settings.seed)
    for order in history:
        rule.learn(dict.fromkeys(line.sku for line in order.lines))
    return rule
