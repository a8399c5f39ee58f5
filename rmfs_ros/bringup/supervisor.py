"""Runs the nodes as child processes, and leaves none behind."""

import json
import math
import os
import selectors
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rmfs_ros.bringup.watchdog import EXIT_STATUS, WATCHDOG_VARIABLE

_SECONDS_TO_LEAVE = 3.0  # for a child that has told its status


def node_command(name: str, parameters: Mapping[str, object], ros_arguments: Sequence[str] = ()) -> list[str]:
    command = [sys.executable, "-m", f"rmfs_ros.nodes.{name}", "--ros-args", *ros_arguments]
    for key, value in parameters.items():
        # ROS reads the value as YAML, where JSON's quotes keep text text.
        command += ["-p", f"{key}:={json.dumps(value, ensure_ascii=False)}"]
    return command


@dataclass
class _Child:
    process: subprocess.Popen[bytes]
    watchdog: socket.socket
    unread: bytes = b""
    status: int | None = None
    kill_at: float = math.inf


class Supervisor:
    """`on_news` gets what the children tell through their watchdogs. `shared` descriptors stay open in each child."""

    def __init__(
        self,
        environment: Mapping[str, str],
        on_news: Callable[[Any], None],
        shared: Sequence[int] = (),
        patience: float = 10.0,
    ) -> None:
        self._environment = environment
        self._on_news = on_news
        self._shared = shared
        self._patience = patience
        self._children: dict[str, _Child] = {}
        self._watchdogs = selectors.DefaultSelector()

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(list(self._children))
        self._watchdogs.close()

    def start(self, name: str, command: Sequence[str]) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            process = subprocess.Popen(
                command,
                env={**self._environment, WATCHDOG_VARIABLE: str(theirs.fileno())},
                stdin=subprocess.DEVNULL,
                pass_fds=(theirs.fileno(), *self._shared),
                # Ctrl-C reaches only the supervisor, which stops the nodes in order. No session of its own, since
                # Linux shares the CPU equally among sessions, however nice a node is.
                preexec_fn=os.setpgrp,
            )
        ours.setblocking(False)
        self._children[name] = _Child(process, ours)
        self._watchdogs.register(ours, selectors.EVENT_READ, self._children[name])

    def watch(self, seconds: float) -> dict[str, int]:
        """Passes on news for up to so long. Gives the exit status of each child that has ended since last asked."""
        for key, _ in self._watchdogs.select(seconds):
            self._read(key.data)
        for child in self._children.values():
            if time.monotonic() > child.kill_at:
                child.process.kill()
        ended = [name for name, child in self._children.items() if child.process.poll() is not None]
        return {name: self._forget(name) for name in ended}

    def stop(self, names: Collection[str]) -> dict[str, int]:
        """Asks these children to end, and kills those that do not. Gives the statuses of all that ended meanwhile."""
        ended: dict[str, int] = {}
        for name in self._children.keys() & names:
            child = self._children[name]
            child.process.terminate()
            child.kill_at = min(child.kill_at, time.monotonic() + self._patience)
        while self._children.keys() & names:
            ended |= self.watch(0.02)
        return ended

    def _read(self, child: _Child) -> None:
        try:
            while data := child.watchdog.recv(1 << 16):
                *lines, child.unread = (child.unread + data).split(b"\n")
                for news in map(json.loads, lines):
                    if isinstance(news, dict) and EXIT_STATUS in news:
                        child.status, child.kill_at = news[EXIT_STATUS], time.monotonic() + _SECONDS_TO_LEAVE
                    else:
                        self._on_news(news)
        except BlockingIOError:
            return
        self._watchdogs.unregister(child.watchdog)
        child.watchdog.close()

    def _forget(self, name: str) -> int:
        child = self._children.pop(name)
        if child.watchdog.fileno() >= 0:
            self._read(child)
        return child.process.returncode if child.status is None else child.status
