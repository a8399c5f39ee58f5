"""The whole warehouse. Arguments mirror the options of `rmfs up`: `method:=split speed:=10 exit_when_done:=true`."""

import atexit
import os
import tempfile
from contextlib import ExitStack
from functools import partial
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown, TimerAction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from rmfs_ros.bringup.domain import Domain
from rmfs_ros.bringup.launching import NODES_HELP, Launch, launching
from rmfs_ros.bringup.parameters import PARAMETERS, Run, parse
from rmfs_ros.bringup.respawn import describe
from rmfs_ros.bringup.rviz import config_for, has_display
from rmfs_ros.bringup.watchdog import LAUNCHER_VARIABLE
from rmfs_ros.errors import InputError


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value="", description=parameter.description)
        for name, parameter in PARAMETERS.items()
    ]
    rviz = DeclareLaunchArgument(
        "rviz", default_value="", description="Open RViz; unset: if it is installed and there is a display."
    )
    nodes = DeclareLaunchArgument("nodes", default_value="", description=NODES_HELP)
    return LaunchDescription([*arguments, nodes, rviz, OpaqueFunction(function=_start)])


def _start(context: LaunchContext) -> list[Any]:
    texts = context.launch_configurations
    given = {name: parse(name, texts[name], kind) for name, (kind, _) in PARAMETERS.items() if texts[name]}
    held = ExitStack()
    atexit.register(held.close)  # the shutdown event comes while the nodes still use the state
    launch = held.enter_context(launching(given, texts["nodes"], context.environment))
    notices = [LogInfo(msg=notice) for notice in launch.notices]
    return [*notices, *(_node(name, launch) for name in launch.nodes), *_rviz(context, launch.run, launch.domain)]


def _node(name: str, launch: Launch) -> Node:
    return Node(
        package="rmfs_ros",
        executable=name,
        name=name,
        parameters=[{key: ParameterValue(value, value_type=type(value)) for key, value in launch.parameters.items()}],
        additional_env={**launch.domain.environment, LAUNCHER_VARIABLE: str(os.getpid())},
        output="screen",
        on_exit=partial(_on_exit, name, launch),
    )


def _on_exit(name: str, launch: Launch, event: Any, context: LaunchContext) -> list[Any]:
    """Launch's own respawn has no backoff, and would repeat bad input. Only an exception makes it exit with failure."""
    if context.is_shutdown:
        return []
    verdict = launch.respawner.judge(name, event.returncode)
    if verdict.status:
        raise RuntimeError(verdict.text or describe(name, verdict.status))
    if verdict.status == 0:
        return [Shutdown(reason=f"{name} has ended the run")]
    again = [] if verdict.pause is None else [TimerAction(period=verdict.pause, actions=[_node(name, launch)])]
    return [LogInfo(msg=verdict.text), *again]


def _rviz(context: LaunchContext, run: Run, domain: Domain) -> list[Any]:
    choice = context.launch_configurations["rviz"]
    if not (parse("rviz", choice, bool) if choice else has_display(context.environment)):
        return []
    try:
        get_package_prefix("rviz2")
    except PackageNotFoundError:
        if choice:
            raise InputError("rviz: the package rviz2 is not installed") from None
        return []
    folder = tempfile.TemporaryDirectory(prefix="rmfs_")
    context.extend_globals({"rmfs_rviz_folder": folder})
    config = os.path.join(folder.name, "warehouse.rviz")
    with open(config, "w", encoding="utf-8") as file:
        file.write(config_for(run.scenario.layout))
    return [
        Node(
            package="rviz2",
            executable="rviz2",
            arguments=["-d", config],
            parameters=[{"use_sim_time": not run.scenario.hardware}],
            additional_env=domain.environment,
        )
    ]
