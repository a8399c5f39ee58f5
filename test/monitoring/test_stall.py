from dataclasses import replace

from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.report import Report
from rmfs_ros.monitoring.stall import STALLED_AFTER, StallWatch
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.orders import Order

IDLE = Report._make([0] * len(Report._fields))._replace(orders_open=1)


def watch(last_order_at):
    return StallWatch(replace(load_scenario(Settings()), orders=(Order("A", (), last_order_at),)))


def test_any_work_starts_the_wait_anew():
    stall, moved = watch(0.0), IDLE._replace(distance_m=1.0)
    assert not stall.is_stalled(IDLE, 0.0)
    assert not stall.is_stalled(moved, STALLED_AFTER + 1)
    assert stall.is_stalled(moved, 2 * STALLED_AFTER + 2)


def test_waiting_for_an_order_to_arrive_is_no_stall():
    stall = watch(5 * STALLED_AFTER)
    assert [stall.is_stalled(IDLE, hours * STALLED_AFTER) for hours in (0, 4, 6, 7)] == [False, False, False, True]
