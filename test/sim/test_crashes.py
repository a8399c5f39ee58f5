"""Controllers crash and start again from their journal, while messages get lost."""

import random
from collections import Counter

import pytest

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.sim.fleet import SimulatedFleet
from rmfs_ros.sim.loop import EventLoop
from rmfs_ros.stations.picking import Picking
from rmfs_ros.tasks.allocator import TaskAllocator
from rmfs_ros.traffic.path_planner import PathPlanner
from support.floors import KINDS, random_floor
from support.journal import MemoryJournal
from support.referee import Referee
from support.runs import scenario


def crash_again_and_again(kind, seed):
    rng, journal, layout = random.Random(seed), MemoryJournal(), random_floor(kind, seed)
    method = rng.choice(["sequential", "split"])
    robots = min(len(layout.places), rng.choice([3, 8, 20]))
    world = scenario(draw_orders(12, 30, seed), layout=layout, robots=robots, method=method, planner={"budget": 0.01})
    referee, loop = Referee(world), EventLoop()
    makers = {
        "orders": lambda send: OrderManager(world, send, journal),
        "planner": lambda send: Planner(world, send, lambda work, then: then(work(), loop.now)),
        "picking": lambda send: Picking(world, send, journal),
        "tasks": lambda send: TaskAllocator(world, send, journal),
        "traffic": lambda send: PathPlanner(world, send, 1, journal=journal),
        "robots": lambda send: SimulatedFleet(world, send, trace=referee, journal=journal),
    }
    alive, down_until, in_flight = {}, dict.fromkeys(makers, 0), []
    for second in range(6000):
        for name in [name for name, until in down_until.items() if until <= second and name not in alive]:
            alive[name] = makers[name](in_flight.append)
        loop = EventLoop()
        loop.now = float(second)
        for controller in alive.values():
            loop.add(controller)
        # Whatever is sent goes through `in_flight`, so that a crash can come between a change and its messages.
        for controller in alive.values():
            in_flight.extend(controller.standing(loop.now))
        victims = rng.choice([[name] for name in makers] + [list(makers)]) if rng.random() < 0.04 else []
        rounds = rng.randint(0, 5) if victims else 10**6
        while alive and rounds and (in_flight or loop.now < second + 1):
            rounds -= 1
            for message in in_flight:
                loop.send(message)
            in_flight.clear()
            loop.run(second + 1, stop=lambda: in_flight)
        for name in victims:
            alive.pop(name, None)
            down_until[name] = second + rng.choice([1, 2, 15])
            in_flight.clear()
        if all(order["status"] == "completed" for order in journal.load("orders").values() or [{"status": ""}]):
            break
    referee.judge()
    return world, journal


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_every_order_is_picked_once_and_stock_balances(kind, seed):
    world, journal = crash_again_and_again(kind, seed)
    picked, stock = Counter(), {pod: Counter(units) for pod, units in world.inventory.items()}
    for pick in journal.load("picks").values():
        picked[pick["order_id"], pick["sku"]] += pick["quantity"]
        stock[pick["pod"]][pick["sku"]] -= pick["quantity"]
    assert picked == {(order.order_id, line.sku): line.quantity for order in world.orders for line in order.lines}
    assert {order["status"] for order in journal.load("orders").values()} == {"completed"}
    assert all(record["units"] == stock[pod] for pod, record in journal.load("stock").items())
