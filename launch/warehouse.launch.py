"""The whole warehouse. Arguments mirror the options of `rmfs up`: `method:=split speed:=10 exit_when_done:=true`.

`ros2` runs under the system's Python, so this file imports only ROS's packages. The executable `bringup`, which has the
Python that built the package, checks the input, starts the nodes and starts them again when they die.
"""

import inspect
import os
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
    Shutdown,
)
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions
from launch_ros.actions import Node

ARGUMENTS = {
    "map": "Layout file; unset: the paper's.",
    "orders": "Orders file; unset: the bundled orders.",
    "inventory": "Inventory file; unset: the orders' SKUs spread over the pods.",
    "deliveries": "Deliveries file; needs replenishment to be enabled.",
    "products": "Products file, with names, barcodes and pictures for the pick screen.",
    "fleet": "Fleet file, which connects real robots; unset: simulated ones.",
    "config": "YAML file with these and all other settings.",
    "robots": "Fleet size; unset: the map's.",
    "method": "How orders and pods are assigned: sequential, integrated, split or timesplit.",
    "objective": "What the solver aims for.",
    "seed": "Seed of everything that is drawn at random.",
    "disturb": "Chance that a simulated robot stalls at a waypoint.",
    "until": "Stop after this many simulated seconds.",
    "date_order": "How to read a date such as 01/02/2024.",
    "decimal": "The decimal mark of the input files.",
    "encoding": "The code page of input files that are not Unicode.",
    "time_numbers": "Whether a time such as 45352.5 counts seconds, or a spreadsheet's days.",
    "time_zone": "The warehouse's time zone, such as Europe/Berlin; unset: the state's, or else the machine's.",
    "columns": "Your headers for columns, as in sku=Part Code,quantity=Open.",
    "rows": "Which rows of an export to take: open work, or all.",
    "report": "Write the report as JSON.",
    "trace": "Record true poses and picks in this folder.",
    "state": "Keep the state in this folder, and go on from it; always on with real robots.",
    "speed": "Simulated seconds per second; unset: 1.",
    "exit_when_done": "Stop at the last order; unset: keep serving.",
    "port": "The console's port; unset: 8080 or the next free one.",
    "host": "The console's IP address; unset: 127.0.0.1. Beyond loopback, set RMFS_TOKEN.",
    "epoch": "Unix time from which a run with real robots counts its seconds; unset: its start.",
    "nodes": "Start only these nodes, with commas between them; unset: all.",
    "namespace": "The ROS namespace of all nodes, topics and services.",
    "params_file": "A ROS parameters file. Launch arguments overrule it.",
    "use_sim_time": "Whether ROS time is /clock's; unset: true in a simulation, false with real robots.",
    "rviz": "Open RViz; unset: if it is installed and there is a display.",
}


def generate_launch_description() -> LaunchDescription:
    arguments = [DeclareLaunchArgument(name, default_value="", description=text) for name, text in ARGUMENTS.items()]
    # In a group, or these empty defaults would replace those of a file that is included after this one.
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=_start)])])


def _start(context: LaunchContext) -> list[Any]:
    texts = {name: text for name in ARGUMENTS if (text := context.launch_configurations[name])}
    meant = _names_meant_for_this_file(context)
    given = {name: text for name, text in texts.items() if name in meant}
    bringup = Node(
        package="rmfs_ros",
        executable="bringup",
        namespace=given.pop("namespace", None),
        arguments=[f"{name}:={text}" for name, text in given.items()],
        additional_env={"_RMFS_LAUNCHER_PID": str(os.getpid())},
        output="screen",
        sigterm_timeout="30",  # robots brake, and the monitor writes the report
        on_exit=_on_exit,
    )
    if foreign := ", ".join(name for name in texts if name not in meant):
        return [LogInfo(msg=f"warehouse.launch.py leaves out what its include did not pass to it: {foreign}"), bringup]
    return [bringup]


def _names_meant_for_this_file(context: LaunchContext) -> set[str]:
    """Those that its own include passes, and those from further out that no file on the way declares as its own.

    Launch keeps all files' arguments in one dictionary, and tells an action nothing of what encloses it. Only the
    stack of the function that visits the actions does.
    """
    entities = [frame.frame.f_locals.get("entity") for frame in inspect.stack(0)]
    places = [at for at, entity in enumerate(entities) if isinstance(entity, IncludeLaunchDescription)]
    if not places:
        return set(ARGUMENTS)
    meant: set[str] = set()
    declared: set[str] = set()
    for entity in entities[places[0] :]:
        if isinstance(entity, LaunchDescription):
            declared |= {each.name for each in entity.entities if isinstance(each, DeclareLaunchArgument)}
        elif isinstance(entity, IncludeLaunchDescription):
            names = (normalize_to_list_of_substitutions(name) for name, _ in entity.launch_arguments)
            meant |= {perform_substitutions(context, name) for name in names} - declared
    return meant


def _on_exit(event: Any, context: LaunchContext) -> list[Any]:
    if context.is_shutdown:
        return []
    if event.returncode:  # only an exception makes `ros2 launch` exit with failure
        raise RuntimeError(f"the warehouse ended with status {event.returncode}; the cause is printed above")
    return [Shutdown(reason="the warehouse has ended")]
