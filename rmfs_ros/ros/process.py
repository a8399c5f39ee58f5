"""The life of a node's process. Heavy imports wait until signals are caught, so Ctrl-C is quiet from the start."""

import gc
import importlib.util
import logging
import os
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NoReturn

from rmfs_ros.bringup.node_list import CONSOLE
from rmfs_ros.bringup.respawn import CRASHED
from rmfs_ros.bringup.shm_cleanup import mark_own_segments, sweep
from rmfs_ros.bringup.watchdog import Watchdog
from rmfs_ros.errors import InputError
from rmfs_ros.ros.startup import starting_ros

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host
    from rmfs_ros.ros.warehouse_node import WarehouseNode

_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
# Where cores are few, these give way to the nodes that robots wait for.
_NICENESS = {"monitor": 10, "console": 5, "planner": 5}
_ROS_MODULES = (
    "rclpy",
    "rosgraph_msgs",
    "diagnostic_msgs",
    "nav_msgs",
    "visualization_msgs",
    "rmfs_interfaces.msg._report",  # in a checkout, the folder of .msg files imports as an empty package
)


def require_ros() -> None:
    for module in _ROS_MODULES:
        try:
            found = importlib.util.find_spec(module) is not None
        except ImportError:
            found = False
        if not found:
            raise InputError(
                f"the ROS 2 package {module.partition('.')[0]} is missing. Install rmfs_ros with its [ros] extra, "
                "or build it with colcon and source the workspace; see docs/install.md. `rmfs simulate` needs no ROS."
            )


def run_node(role: str, build: Callable[["Host"], None]) -> int:
    """`build` gives the host its controllers. Gives the exit status."""
    stop_asked = False

    def ask_to_stop(*_: object) -> None:
        nonlocal stop_asked
        stop_asked = True

    # Until the node runs, there is nothing to save.
    _on_signals(lambda *_: os._exit(0))
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # it logs to the terminal from the background
    watchdog = Watchdog.inherited()
    if watchdog:  # the launcher has read the same files, and has said what there is to say of them
        logging.getLogger("rmfs_ros.files").setLevel(logging.ERROR)
    try:
        require_ros()
        host = _make_host(role, watchdog)
        build(host)
        # What is loaded by now stays, and a collection that walked through it would pause the node.
        gc.freeze()
        os.nice(_NICENESS.get(role, 0))
        _on_signals(ask_to_stop)
        status = host.spin(lambda: stop_asked)
    except InputError as error:
        print(f"{role}: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"{role}: {error.filename or 'error'}: {error.strerror or error}", file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return CRASHED
    _on_signals(signal.SIG_IGN)
    if watchdog:
        watchdog.tell_status(status)
    host.node.destroy_node()
    host.node.context.try_shutdown()
    sweep()
    leave(status)


def leave(status: int) -> NoReturn:
    """Skips the interpreter's shutdown, which takes seconds with numba, and can crash on a solver's or DDS's thread."""
    with suppress(BrokenPipeError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)


def _on_signals(handler: Any) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def _make_host(role: str, watchdog: Watchdog | None) -> "Host":
    # Only the parameters tell whether this is a simulation, which stays on this machine unless told otherwise.
    range_is_ours = not os.environ.get(_RANGE)
    if range_is_ours:
        os.environ[_RANGE] = "LOCALHOST"
    import rclpy

    from rmfs_ros.bringup.parameters import KINDS, in_force, load_run
    from rmfs_ros.ros.host import Host

    node = _make_node(role)
    values = {name: value for name in KINDS if (value := node.given(name)) is not None}
    run = load_run(values, node.get_namespace().rstrip("/"))
    if range_is_ours and run.scenario.hardware:
        node.destroy_node()
        rclpy.shutdown()
        del os.environ[_RANGE]
        node = _make_node(role)
    shown = in_force(run, values)
    # The epoch is agreed on by the host, and the console has yet to find its port.
    node.show({name: shown[name] for name in shown if name != "epoch" and (name, role) != ("port", CONSOLE)})
    host = Host(node, role, run, watchdog)
    node.show({"epoch": host.epoch if run.scenario.hardware else None})
    return host


def _make_node(role: str) -> "WarehouseNode":
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    from rmfs_ros.ros.warehouse_node import WarehouseNode

    with starting_ros():
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        node = WarehouseNode(role)
    mark_own_segments()
    sweep()
    return node
