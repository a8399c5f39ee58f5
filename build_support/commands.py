"""Adds the interfaces and the node executables to what setuptools installs."""

import sys
from pathlib import Path
from typing import Any

from setuptools import Command, Distribution
from setuptools.command.develop import develop

from build_support import interfaces

# setuptools has put its own distutils in place by now; it has no public install_data.
from distutils.command.install_data import install_data  # isort: skip

_NODES = Path(__file__).resolve().parents[1] / "rmfs_ros" / "nodes"
_SCRIPT = "#!{python}\nimport sys\n\nfrom rmfs_ros.nodes.{name} import main\n\nsys.exit(main())\n"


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
    # A wheel cannot know the Python that it will be installed for.
    written = _write_node_scripts(prefix / "lib" / "rmfs_ros", "/usr/bin/env python3" if for_wheel else sys.executable)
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


def _write_node_scripts(folder: Path, python: str) -> list[Path]:
    """ROS looks in lib/<package>. As entry points, names such as `monitor` would land on PATH beside `rmfs`."""
    folder.mkdir(parents=True, exist_ok=True)
    scripts = [folder / name for name in node_names()]
    for script in scripts:
        script.write_text(_SCRIPT.format(python=python, name=script.name), encoding="utf-8")
        script.chmod(0o755)
    return scripts
