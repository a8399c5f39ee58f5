"""A script is drawn from a seed, played, and shrunk if it fails."""

import random
import traceback
from typing import NamedTuple

from support.floors import drawn
from support.incidents import floor, stock
from support.incidents.site import BookedStock, Site
from support.incidents.staff import Staff
from support.runs import order, scenario

INCIDENTS = {kind.__name__: kind for kind in floor.INCIDENTS + stock.INCIDENTS}

FLOORS = {
    "dead ends": """\
    P-.-P
      |
S<q   .
v ^   |
.>.-.-.-.-S
      |
    P-.-P
""",
    "one-way ring": """\
.<.<.<.<S
v | | ^ ^
. P P . q
v | | ^ ^
.>.>.>.>q
| |   |
P P   S
""",
    "corridor": """\
P P   P
| |   |
.-.-.-.-S
  |
  P
""",
    "two wings": """\
      P-.-P
        |
      P-.-P
        |
S<q     .     q>S
v ^     |     ^ v
.>.-.-.-.-.-.-.<.
        |
      P-.-P
        |
      P-.-P
""",
}
SMALL = ("dead ends", "one-way ring", "corridor")
LONGER = 3  # on any other floor: so many times the orders, the incidents and the time in which they begin
LAYOUTS = {name: drawn(grid) for name, grid in FLOORS.items()}
PATIENCE = 400.0  # seconds for the orders to end in, once all is undone


class Incident(NamedTuple):
    at: float
    kind: str
    lasts: float
    seed: int


class Script(NamedTuple):
    seed: int
    floor: str
    robots: int
    pods: int
    orders: int
    method: str
    incidents: tuple[Incident, ...]
    staffed: bool = False  # with human pickers, and incidents of their own


class Failure(NamedTuple):
    cause: str
    details: str

    @property
    def kind(self):
        return self.cause.split(":")[0]


def draw_script(seed, floors=SMALL, only=()):
    """Half of the floors have a pod on every place, and half a robot for every place.

    Odd seeds are staffed, unless `only` names the kinds of incident.
    """
    rng = random.Random(seed)
    name = rng.choice(floors)
    places = len(LAYOUTS[name].places)
    robots, pods = (rng.choice([places, rng.randint(2, places)]) for _ in range(2))
    length = 1 if name in SMALL else LONGER
    incidents = _draw_incidents(rng, only or [kind.__name__ for kind in floor.INCIDENTS], 2, 7, length)
    method = rng.choice(["sequential", "integrated", "split", "timesplit"])
    orders, staffed = length * rng.randint(4, 7), bool(seed % 2 and not only)
    if staffed:
        incidents += _draw_incidents(rng, [kind.__name__ for kind in stock.INCIDENTS], 1, 4, length)
    return Script(seed, name, robots, pods, orders, method, tuple(sorted(incidents)), staffed)


def _draw_incidents(rng, kinds, least, most, length):
    return [
        Incident(round(rng.uniform(0, 30 * length), 1), rng.choice(kinds), rng.choice([3, 12, 24, 45]), number)
        for number in rng.sample(range(1000), length * rng.randint(least, most))
    ]


def scenario_of(script):
    rng = random.Random(script.seed)
    inventory = {f"p{number}": {f"k{number}": 50, "common": 50} for number in range(script.pods)}
    skus = [*(f"k{number}" for number in range(script.pods)), "common"]
    units = rng.randint(1, 2) if script.staffed else 1
    orders = [
        order(f"o{number}", rng.choice([0, 0, 20]), **dict.fromkeys(rng.sample(skus, rng.randint(1, 2)), units))
        for number in range(script.orders)
    ]
    return scenario(
        orders,
        inventory,
        LAYOUTS[script.floor],
        robots=script.robots,
        seed=script.seed,
        method=script.method,
        planner={"effort": 0.1},
        stations={"capacity": 3, "pick_time": 1, "handling_time": 2, "pickers": "human" if script.staffed else None},
        replenishment={"enabled": script.staffed, "stations": ["s1"], "pod_capacity": 200, "bundle": 4},
        traffic={"down_after": 10},
    )


def play(script):
    """Gives a Failure, or None."""
    site = Site(scenario_of(script), script.seed)
    try:
        _play(script, site)
    except Exception as error:
        where = "" if isinstance(error, AssertionError) and error.args else traceback.format_exc()
        robots = [f"at {site.poses.get(site.fleet.robots[name])}: {each}" for name, each in site.progress.items()]
        details = "\n".join([*site.log[-60:], f"{site.now:7.2f}  failed", *robots, where])
        return Failure(str(error).split("\n")[0] if not where else type(error).__name__, details)
    return None


def _play(script, site):
    pending = set(script.incidents)

    def happen(incident):
        yield incident.at
        yield from INCIDENTS[incident.kind](site, random.Random(incident.seed), incident.lasts)
        pending.remove(incident)

    (Staff if script.staffed else BookedStock)(site)
    for incident in script.incidents:
        site.start(happen(incident))
    while pending:
        assert site.now < 2 * PATIENCE, f"an incident cannot be undone: {pending}"
        site.step()
    deadline = site.now + PATIENCE * (1 if script.floor in SMALL else LONGER)
    while not (site.totals and not site.totals.open and site.network.calm) or any(busy() for busy in site.busy):
        assert site.now < deadline, f"orders do not finish: {site.totals}"
        site.step()
    for check in site.final_checks:
        check()


def shrink(script, failure):
    """The least script that fails in the same way, and its failure."""
    for simpler in _simpler(script):
        if (other := play(simpler)) and other.kind == failure.kind:
            return shrink(simpler, other)
    return script, failure


def _simpler(script):
    incidents = script.incidents
    for index in range(len(incidents)):
        yield script._replace(incidents=incidents[:index] + incidents[index + 1 :])
    for field in ("orders", "robots"):
        if (count := getattr(script, field)) > 1:
            yield script._replace(**{field: count - 1})


def verdict(script):
    """Empty if the script passes, or else what to tell a developer."""
    if not (failure := play(script)):
        return ""
    script, failure = shrink(script, failure)
    return f"seed {script.seed}: {failure.cause}\nplay({script})\n{failure.details}"
