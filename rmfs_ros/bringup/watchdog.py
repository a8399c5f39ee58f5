"""Ties a node to whatever started it, so that it is never left behind."""

import contextlib
import json
import os
import signal
import socket
import threading
import time

WATCHDOG_VARIABLE = "_RMFS_WATCHDOG_FD"
LAUNCHER_VARIABLE = "_RMFS_LAUNCHER_PID"
EXIT_STATUS = "exit_status"
_SECONDS_TO_LEAVE = 5.0


class Watchdog:
    """A socket to `rmfs up`: news goes up, and the node ends when it closes."""

    def __init__(self, descriptor: int) -> None:
        self._socket = socket.socket(fileno=descriptor)
        threading.Thread(target=self._leave_when_cut, daemon=True).start()

    @classmethod
    def inherited(cls) -> "Watchdog | None":
        """None unless `rmfs up` started this process."""
        descriptor = os.environ.pop(WATCHDOG_VARIABLE, None)
        return None if descriptor is None else cls(int(descriptor))

    def tell(self, news: object) -> None:
        with contextlib.suppress(OSError):
            self._socket.sendall(json.dumps(news).encode() + b"\n")

    def tell_status(self, status: int) -> None:
        """All is saved, so this is the exit status, even if DDS should hang or crash while it shuts down."""
        self.tell({EXIT_STATUS: status})

    def _leave_when_cut(self) -> None:
        with contextlib.suppress(OSError):
            self._socket.recv(1)
        _leave(_SECONDS_TO_LEAVE)


def follow_launcher(seconds_to_leave: float) -> None:
    """`ros2 launch` hands down no socket, and abandons its processes when it is terminated or killed."""

    def watch(launcher: int) -> None:
        with contextlib.suppress(OSError):
            while True:
                os.kill(launcher, 0)
                time.sleep(0.5)
        _leave(seconds_to_leave)

    if launcher := os.environ.pop(LAUNCHER_VARIABLE, None):
        threading.Thread(target=watch, args=(int(launcher),), daemon=True).start()


def _leave(seconds: float) -> None:
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(seconds)
    os._exit(1)
