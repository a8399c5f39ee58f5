"""setuptools' build backend, asking for the ROS 2 build tools only where they can be used.

A fixed list in pyproject.toml would make the simulator uninstallable everywhere else.
"""

from typing import Any

from setuptools.build_meta import *  # noqa: F403

from build_support import interfaces, requirements


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:  # type: ignore[no-redef]
    wanted = interfaces.policy() != "skip" and not interfaces.system_ros()
    possible = requirements.ros_wheels_exist() and not interfaces.missing_compiler()
    return requirements.read("ros-build") if wanted and possible else []


get_requires_for_build_editable = get_requires_for_build_wheel
