"""The whole warehouse. Arguments mirror the options of `rmfs up`: `method:=split speed:=10 exit_when_done:=true`."""

import os
import tempfile
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from rmfs_ros.bringup.domain import Domain, claim_domain
from rmfs_ros.bringup.parameters import PARAMETERS, Run, checked, parse
from rmfs_ros.bringup.rviz import config_for, has_display
from rmfs_ros.bringup.tether import LAUNCHER_VARIABLE
from rmfs_ros.errors import InputError


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value="", description=parameter.description)
        for name, parameter in PARAMETERS.items()
    ]
    rviz = DeclareLaunchArgument(
        "rviz", default_value="", description="Open RViz; unset: if it is installed and there is a display."
    )
    return LaunchDescription([*arguments, rviz, OpaqueFunction(function=_start)])


def _start(context: LaunchContext) -> list[Any]:
    texts = context.launch_configurations
    run, values = checked(
        {name: parse(name, texts[name], kind) for name, (kind, _) in PARAMETERS.items() if texts[name]}
    )
    domain = claim_domain(context.environment, run.scenario.hardware)
    context.extend_globals({"rmfs_domain": domain})  # holds the claim for as long as the launch lasts
    parameters = {name: ParameterValue(value, value_type=type(value)) for name, value in values.items()}
    nodes = [
        Node(
            package="rmfs_ros",
            executable=name,
            name=name,
            parameters=[parameters] if parameters else None,
            additional_env={**domain.environment, LAUNCHER_VARIABLE: str(os.getpid())},
            output="screen",
            on_exit=_on_exit,
        )
        for name in run.nodes
    ]
    notices = [LogInfo(msg=domain.notice)] if domain.notice else []
    return [*notices, *nodes, *_rviz(context, run, domain)]


def _on_exit(event: Any, context: LaunchContext) -> list[Any]:
    """The first node to end ends the run. Only an exception makes `ros2 launch` exit with a failure."""
    if context.is_shutdown:
        return []
    if event.returncode:
        raise RuntimeError(f"{event.process_name} ended with status {event.returncode}")
    return [Shutdown(reason=f"{event.process_name} has ended")]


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
