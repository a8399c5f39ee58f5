"""What setup.py and its backend do on machines other than this one."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rmfs_ros
from build_support import interfaces, requirements

ROOT = Path(__file__).parents[2]
SOURCES = ["build_support", "config", "launch", "maps", "requirements", "resource", "rmfs_interfaces", "rmfs_ros"]


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "checkout"
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name)
    for name in ("setup.py", "pyproject.toml", "package.xml", "MANIFEST.in", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def backend(checkout, call, **environment):
    command = [sys.executable, "-c", f"from build_support import backend; print(backend.{call})"]
    environment = {**os.environ, "RMFS_INTERFACES": "", "AMENT_PREFIX_PATH": "", **environment}
    return subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("manifest", ["package.xml", "rmfs_interfaces/package.xml"])
def test_the_versions_agree(manifest):
    assert ElementTree.parse(ROOT / manifest).findtext("version") == rmfs_ros.__version__


def test_the_ros_wheels_are_pinned():
    entries = requirements.read("ros") + requirements.read("ros-build")
    assert [entry for entry in entries if entry.startswith("ros-") and "==" not in entry] == []


@pytest.mark.parametrize(
    ("machine", "library"), [("aarch64", ("glibc", "2.36")), ("x86_64", ("glibc", "2.17")), ("x86_64", ("", ""))]
)
def test_ros_wheels_are_not_sought_where_none_exist(monkeypatch, machine, library):
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "libc_ver", lambda: library)
    assert not requirements.ros_wheels_exist()


def test_a_system_ros_is_told_from_wheels(monkeypatch, tmp_path):
    (tmp_path / "share/rosidl_default_generators").mkdir(parents=True)
    monkeypatch.setenv("AMENT_PREFIX_PATH", f"{tmp_path / 'overlay'}{os.pathsep}{tmp_path}")
    assert interfaces.system_ros() == tmp_path
    (tmp_path / "lib/python3.12/site-packages/ros_rosidl_cmake-4.9.5.dist-info").mkdir(parents=True)
    assert interfaces.system_ros() is None


@pytest.mark.parametrize("environment", [{"CXX": "no-such-compiler"}, {"RMFS_INTERFACES": "skip"}])
def test_ros_build_tools_are_not_fetched_in_vain(checkout, environment):
    assert backend(checkout, "get_requires_for_build_wheel()", **environment).stdout == "[]\n"


def test_without_a_compiler_the_wheel_still_simulates(checkout, tmp_path):
    built = backend(checkout, "build_wheel('dist')", CXX="no-such-compiler")
    assert "there is no compiler" in built.stderr
    (wheel,) = checkout.glob("dist/*-py3-none-any.whl")
    prefix = tmp_path / "prefix"
    install = ["install", "--no-deps", "--no-index", "--ignore-installed", "--prefix", prefix, wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    environment = {**os.environ, "PYTHONPATH": sysconfig.get_path("purelib", vars={"base": prefix})}
    command = [prefix / "bin/rmfs", "simulate", "--method", "sequential", "--until", "10"]
    assert subprocess.run(command, cwd=tmp_path, env=environment).returncode == 0


def test_every_node_has_an_executable_where_ros_looks(checkout):
    from rmfs_ros.bringup.node_list import NODES

    backend(checkout, "build_wheel('dist')", RMFS_INTERFACES="skip")
    with zipfile.ZipFile(next(checkout.glob("dist/*.whl"))) as wheel:
        executables = {Path(f.filename).name for f in wheel.infolist() if f.external_attr >> 16 & 0o111}
        assert any(name.endswith("share/rmfs_ros/launch/warehouse.launch.py") for name in wheel.namelist())
    assert executables >= {*NODES, "bringup"}


@pytest.mark.parametrize("hook", ["build_wheel", "build_editable"])
def test_required_interfaces_that_cannot_be_built_fail_the_install(checkout, hook):
    (checkout / "dist").mkdir()
    built = backend(checkout, f"{hook}('dist')", CXX="no-such-compiler", RMFS_INTERFACES="require")
    assert built.returncode != 0
    assert "cannot build rmfs_interfaces: there is no compiler" in built.stderr
