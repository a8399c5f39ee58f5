import pytest

from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.sim.run import Simulation
from rmfs_ros.sim.time_use import TimeUse
from rmfs_ros.whatif.bottleneck import bottleneck
from support.runs import order, scenario


def watched(world):
    run = Simulation(world)
    time_use = run.loop.add(TimeUse(world, run.fleet))
    return run.run().report, time_use.shares()


def test_the_shares_add_up_and_agree_with_the_report_of_the_same_run_unwatched():
    world = scenario(draw_orders(40, 30), robots=6)
    report, shares = watched(world)
    assert report.distance_m == Simulation(world).run().report.distance_m
    for who in ("robots", "pickers"):
        assert sum(share for name, share in shares.items() if name.startswith(who)) == pytest.approx(1)
    assert shares["pickers_picking"] == pytest.approx(report.picker_utilisation, abs=0.02)
    assert 1 - shares["robots_idle"] == pytest.approx(report.robot_utilisation, abs=0.03)
    assert all(shares[f"robots_{use}"] for use in ("driving_empty", "lifting", "held_in_traffic", "queueing"))


@pytest.mark.parametrize(
    ("name", "orders", "values"),
    [
        ("robots", draw_orders(15, 30), {"robots": 1}),
        ("pickers", draw_orders(40, 30), {"robots": 8, "stations": {"handling_time": 60}}),
        ("orders", [order(f"o{n}", 900 * n, a=1) for n in range(4)], {}),
        ("stock", [order("short", b=1), order("late", 2000, a=1)], {"stock": {"p": {"a": 1}}}),
        ("assignment", draw_orders(15, 30), {"robots": 10, "stations": {"capacity": 1}}),
    ],
)
def test_the_bottleneck_is_what_was_made_scarce(name, orders, values):
    assert bottleneck(watched(scenario(orders, **values))[1]).name == name


def test_robots_that_charge_are_counted():
    world = scenario([order("late", 1500, a=1)], map="shift", robots=4, battery={"enabled": True})
    assert watched(world)[1]["robots_charging"] > 0.05
