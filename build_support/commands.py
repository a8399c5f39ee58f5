"""Adds the interfaces and the node executables to what setuptools installs."""

import shlex
import sys
from pathlib import Path
from typing import Any

from setuptools import Command, Distribution
from setuptools.command.develop import develop

from build_support import interfaces

# setuptools has put its own distutils in place by now; it has no public install_data.
from distutils.command.install_data import install_data  # isort: skip

_NODES = Path(__file__).resolve().parents[1] / "rmfs_ros" / "nodes"
_SCRIPT = "{start}\nimport sys\n\nfrom {module} import main\n\nsys.exit(main())\n"
# A command to the shell, and a string to Python.
_THROUGH_SHELL = "#!/bin/sh\n'''true'\n{find}\nexec \"$python\" \"$0\" \"$@\"\n'''"
_PYTHON_OF_PREFIX = 'python=$(dirname "$0")/../../bin/python3; [ -x "$python" ] || python=python3'


class CompiledDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        """Tags a wheel with its Python and platform when it will hold compiled interfaces."""
        return interfaces.policy() != "skip" and not interfaces.obstacle()

    def has_data(self) -> bool:
        """An editable install runs install_data only if a method of this name says so."""
        return True


class InstallData(install_data):
    """Runs for wheels, editable wheels and `colcon build`."""

    def run(self) -> None:
        super().run()
        self.outfiles += [str(path) for path in _install_ros_parts(self)]


class Develop(develop):
    """Runs for `colcon build --symlink-install`, which replaces install_data with its own."""

    def run(self) -> None:
        super().run()
        if not getattr(self, "uninstall", False):
            _install_ros_parts(self)


def node_names() -> list[str]:
    return sorted(path.stem for path in _NODES.glob("*.py") if "\ndef main(" in path.read_text(encoding="utf-8"))


def _install_ros_parts(command: Command) -> list[Path]:
    install: Any = command.get_finalized_command("install")
    build: Any = command.get_finalized_command("build")
    prefix = Path(install.install_data)
    for_wheel = bool({"bdist_wheel", "editable_wheel"} & set(command.distribution.commands))
    written = _write_executables(prefix / "lib" / "rmfs_ros", _start_of_script(for_wheel))
    if interfaces.policy() == "skip":
        return written
    try:
        built = interfaces.build(Path(build.build_base) / "rmfs_interfaces")
    except interfaces.BuildError as error:
        # pip does not say whether [ros] was asked for, but whoever runs colcon wants ROS.
        if interfaces.policy() == "require" or not for_wheel:
            raise SystemExit(f"error: cannot build rmfs_interfaces: {error}") from None
        print(f"warning: only the commands without ROS 2 will work: {error}", file=sys.stderr)
        return written
    return written + interfaces.copy(built, prefix, Path(install.install_lib))


def _start_of_script(for_wheel: bool) -> str:
    """Names the Python that has the libraries, whichever one `ros2` runs under. A wheel's is that of its venv."""
    if for_wheel:
        return _THROUGH_SHELL.format(find=_PYTHON_OF_PREFIX)
    if " " in sys.executable:
        return _THROUGH_SHELL.format(find=f"python={shlex.quote(sys.executable)}")
    return f"#!{sys.executable}"


def _write_executables(folder: Path, start: str) -> list[Path]:
    """ROS looks in lib/<package>. As entry points, names such as `monitor` would land on PATH beside `rmfs`."""
    folder.mkdir(parents=True, exist_ok=True)
    modules = {name: f"rmfs_ros.nodes.{name}" for name in node_names()} | {"bringup": "rmfs_ros.cli.bringup"}
    for name, module in modules.items():
        (folder / name).write_text(_SCRIPT.format(start=start, module=module), encoding="utf-8")
        (folder / name).chmod(0o755)
    return [folder / name for name in modules]
