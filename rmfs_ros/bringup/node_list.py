"""The nodes of a warehouse. Each is the module `rmfs_ros.nodes.<name>` and an executable of the same name."""

from collections.abc import Collection

FOUNDER = "order_manager"  # where it runs, the warehouse is: it sets the epoch and begins the state
MONITOR = "monitor"
CONSOLE = "console"
NODES = ("order_manager", "planner", "task_allocator", "path_planner", "robot_driver", "station", CONSOLE, MONITOR)
# By the fleet file's `driver`.
DRIVERS = {"simulated": "robot_driver", "cmd_vel": "base_driver", "vda5050": "vda5050_driver"}


def nodes_for(drivers: Collection[str]) -> tuple[str, ...]:
    """NODES are those of a simulation. Here the nodes of these drivers take the simulator's place."""
    at = NODES.index(DRIVERS["simulated"])
    return (*NODES[:at], *(node for driver, node in DRIVERS.items() if driver in drivers), *NODES[at + 1 :])
