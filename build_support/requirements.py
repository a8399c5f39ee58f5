"""The lists in `requirements/`, and where the ROS 2 wheels among them exist."""

import platform
import sys
from pathlib import Path

ROS_WHEELS_MARKER = (
    'sys_platform == "linux" and platform_machine == "x86_64" and implementation_name == "cpython"'
    ' and python_version < "3.14"'
)


def read(name: str) -> list[str]:
    text = (Path(__file__).resolve().parents[1] / "requirements" / f"{name}.txt").read_text(encoding="utf-8")
    return [entry for line in text.splitlines() if (entry := line.partition("#")[0].strip())]


def ros_wheels_exist() -> bool:
    """The marker above, and the C library, which markers cannot name."""
    library, version = platform.libc_ver()
    return (
        (sys.platform, platform.machine(), sys.implementation.name, library) == ("linux", "x86_64", "cpython", "glibc")
        and sys.version_info < (3, 14)
        and tuple(map(int, version.split(".")[:2])) >= (2, 28)
    )
