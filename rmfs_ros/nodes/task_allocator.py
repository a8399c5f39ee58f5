"""The node that owns tasks and pod places."""

from typing import TYPE_CHECKING

from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.tasks.allocator import TaskAllocator

    host.add(TaskAllocator(host.scenario, host.send, host.journal))


def main() -> int:
    return run_node("task_allocator", build)


if __name__ == "__main__":
    raise SystemExit(main())
