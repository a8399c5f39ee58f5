"""The node that owns orders and stock."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.orders.manager import OrderManager
    from rmfs_ros.store.calendar import on_calendar
    from rmfs_ros.store.initial_state import check_files

    now = host.clock.now()
    scenario = on_calendar(host.scenario, host.journal, now, host.epoch if host.run.on_system_clock else None)
    if host.run.state:
        check_files(scenario, host.journal, host.run.state)
    host.add(OrderManager(scenario, host.send, host.journal, now))


def main() -> int:
    return run_node("order_manager", build)


if __name__ == "__main__":
    raise SystemExit(main())
