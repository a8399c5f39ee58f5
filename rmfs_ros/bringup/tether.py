"""A node's end of the socket that ties it to `rmfs up`: news goes up, and the node ends when the socket closes."""

import contextlib
import json
import os
import signal
import socket
import threading
import time

TETHER_VARIABLE = "_RMFS_TETHER_FD"
_SECONDS_TO_LEAVE = 5.0


class Tether:
    def __init__(self, descriptor: int) -> None:
        self._socket = socket.socket(fileno=descriptor)
        threading.Thread(target=self._leave_when_cut, daemon=True).start()

    @classmethod
    def inherited(cls) -> "Tether | None":
        """None unless `rmfs up` started this process."""
        descriptor = os.environ.pop(TETHER_VARIABLE, None)
        return None if descriptor is None else cls(int(descriptor))

    def tell(self, news: object) -> None:
        with contextlib.suppress(OSError):
            self._socket.sendall(json.dumps(news).encode() + b"\n")

    def _leave_when_cut(self) -> None:
        with contextlib.suppress(OSError):
            self._socket.recv(1)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_SECONDS_TO_LEAVE)
        os._exit(1)
