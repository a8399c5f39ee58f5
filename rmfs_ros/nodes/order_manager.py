"""The node that owns orders and stock."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.orders.manager import OrderManager
    from rmfs_ros.store.initial_state import check_files

    if host.run.state:
        check_files(host.scenario, host.journal, host.run.state)
    host.add(OrderManager(host.scenario, host.send, host.journal))


def main() -> int:
    return run_node("order_manager", build)


if __name__ == "__main__":
    raise SystemExit(main())
