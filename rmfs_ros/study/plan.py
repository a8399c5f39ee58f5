"""Which runs the study consists of."""

import zlib
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

BASELINE = "sequential"
PARTS = ("main", "packing", "prefilter", "large")
SIZES = (50, 150, 250)
SWEEP = (10, 20, 30, 40, 50, 75, 100, 150, 250)
LARGE_SIZE, LARGE_PREFILTER = 2000, 10
PACKING_CAPACITY = 10


class Instance(NamedTuple):
    orders: int
    skus: int
    pods: int
    skus_per_pod: int

    @property
    def name(self) -> str:
        return f"o{self.orders}-i{self.skus}-p{self.pods}-a{self.skus_per_pod}"

    @property
    def seed(self) -> int:
        """As in the paper, an instance is drawn once. A run's seed only places its pods and robots."""
        return zlib.crc32(self.name.encode())


class Variant(NamedTuple):
    """A baseline has no objective. None leaves a setting as the config has it."""

    method: str
    objective: str | None = None
    prefilter: int | None = None
    packing_capacity: int | None = None
    pod_match: str | None = None

    @property
    def label(self) -> str:
        kind = self.pod_match or (self.objective != "paper" and self.objective)
        return f"{self.method}, {kind}" if kind else self.method


PLAIN, WAITING = Variant(BASELINE, pod_match="plain"), Variant(BASELINE)


class Run(NamedTuple):
    instance: Instance
    variant: Variant
    seed: int

    @property
    def name(self) -> str:
        method, objective, prefilter, packing, pod_match = self.variant
        limits = (prefilter and f"n{prefilter}", packing and f"c{packing}")
        words = (self.instance.name, method, objective, pod_match, *limits)
        return "_".join([*(word for word in words if word), f"seed{self.seed}"])


def plan_runs(
    parts: Sequence[str], sizes: Sequence[int], methods: Sequence[str], objectives: Sequence[str], seeds: int
) -> list[Run]:
    """Seed by seed, so that an unfinished study is a smaller one. Both baselines are always among the runs."""
    solved = [Variant(method, objective) for method in methods if method != BASELINE for objective in objectives]
    runs = (
        Run(Instance(orders, skus, pods, skus_per_pod), variant, seed)
        for seed in range(seeds)
        for part in PARTS
        if part in parts
        for orders, variants in _sets_of(part, sorted(sizes), solved)
        for skus, pods, skus_per_pod in product((20, 100), (50, 100), (2, 3))
        for variant in (PLAIN, WAITING, *variants)
    )
    return list(dict.fromkeys(runs))


def _sets_of(part: str, sizes: Sequence[int], solved: list[Variant]) -> Iterator[tuple[int, list[Variant]]]:
    split = [variant for variant in solved if variant.method == "split"]
    if part == "main":
        yield from ((orders, solved) for orders in sizes)
    elif part == "large":
        yield LARGE_SIZE, [variant._replace(prefilter=LARGE_PREFILTER) for variant in solved]
    elif part == "packing" and split:
        yield sizes[-1], [*split, *(variant._replace(packing_capacity=PACKING_CAPACITY) for variant in split)]
    elif part == "prefilter":
        swept = [variant._replace(prefilter=count) for variant in split for count in SWEEP if count <= sizes[-1]]
        if swept:
            yield sizes[-1], swept
