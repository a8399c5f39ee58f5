"""Follows docs/tutorial.md: writes its files, runs its commands, and expects what it shows."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support.mqtt import reserve_port
from support.ros import PATIENCE, ROOT

LEFT_RUNNING = ("python -m rmfs_ros.nodes.stand_in_base", "rmfs up")
ONCE_THE_ROBOT_IS_THERE = ("rmfs status", "rmfs confirm", "rmfs export")


def shows(output, expected):
    """`...` stands for anything, and any run of spaces for any other."""
    parts = (re.escape(" ".join(part.split())) for part in expected.split("..."))
    return re.search(".*".join(parts), " ".join(output.split()))


def test_output_is_matched_in_order():
    assert shows("a  b\nc d", "a b ... d") and not shows("a b c d", "c ... b")


@pytest.fixture
def port():
    with reserve_port() as holder:
        yield holder.getsockname()[1]


@pytest.mark.ros
@pytest.mark.hardware
def test_one_robot_brings_a_pod_to_a_picker(tmp_path, monkeypatch, spawn, port):
    folder = shutil.copytree(ROOT / "examples/tutorial", tmp_path / "work")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    page = (ROOT / "docs/tutorial.md").read_text().replace("8080", str(port))
    running = []

    def attempt(command):
        if command.startswith(LEFT_RUNNING):
            time.sleep(0.2)
            assert running[-1].poll() is None, running[-1].err
            return 0, running[-1].out + running[-1].err
        done = subprocess.run(command, shell=True, cwd=folder, text=True, capture_output=True, timeout=PATIENCE)
        return done.returncode, done.stdout + done.stderr

    for kind, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        if kind == "yaml":
            (folder / block.split()[1]).write_text(block)
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, expected = step.partition("\n")
            if command.startswith(LEFT_RUNNING):
                running.append(spawn("sh", "-c", f'cd "$0" && exec {command}', folder))
            deadline = time.monotonic() + PATIENCE * command.startswith((*LEFT_RUNNING, *ONCE_THE_ROBOT_IS_THERE))
            while (result := attempt(command))[0] or not shows(result[1], expected):
                assert time.monotonic() < deadline, f"{command}\n{result[1]}"
    assert [process.end() for process in reversed(running)] == [0, 0]
