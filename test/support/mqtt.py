"""A mosquitto of the test's own on loopback, and a relay in front of it that records and loses messages."""

import contextlib
import os
import random
import shutil
import socket
import subprocess
import threading
import time

import pytest

from rmfs_ros.drivers.vda5050.channel import Packet
from support.ros import PATIENCE

LOOPBACK = "127.0.0.1"


def program(name):
    path = shutil.which(name, path=os.environ.get("PATH", "") + os.pathsep + "/usr/sbin")
    return path or pytest.skip(f"{name} is not installed; .ci/install-system-packages brings it")


def wait_for(condition, patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, "what the test waits for never came"
        time.sleep(0.02)
    return result


def reserve_port():
    """While this is open, the system hands its port to nobody, yet a server that asks for it can listen there."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((LOOPBACK, 0))
    return holder


class Mosquitto:
    def __init__(self, folder, *lines):
        self._holder = reserve_port()
        self.port = self._holder.getsockname()[1]
        self._config, self._log = folder / "mosquitto.conf", folder / "mosquitto.log"
        # Started by root, it would become a user who cannot read the test's files.
        head = ["user root", "set_tcp_nodelay true", f"listener {self.port} {LOOPBACK}"]
        self._config.write_text("\n".join([*head, *(lines or ["allow_anonymous true"]), ""]))

    def start(self):
        with self._log.open("w") as log:
            self._process = subprocess.Popen([program("mosquitto"), "-c", self._config], stderr=log)
        wait_for(lambda: self._process.poll() is not None or " running" in self._log.read_text())
        assert self._process.poll() is None, self._log.read_text()
        return self

    def kill(self):
        self._process.kill()
        self._process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.kill()
        self._holder.close()


class LossyRelay:
    """Loses this share of the QoS 0 messages, each way. `sent` is all that its clients have published."""

    def __init__(self, broker_port, loss):
        self._broker_port, self._loss, self._random = broker_port, loss, random.Random(1)
        self._server = socket.create_server((LOOPBACK, 0))
        self.port = self._server.getsockname()[1]
        self.sent, self.lost = [], 0

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=self._server.accept()[:1], daemon=True).start()

    def _serve(self, client):
        with client, contextlib.suppress(OSError), socket.create_connection((LOOPBACK, self._broker_port)) as broker:
            back = threading.Thread(target=self._pass_on, args=(broker, client, None), daemon=True)
            back.start()
            self._pass_on(client, broker, self.sent)
            back.join()

    def _pass_on(self, source, sink, record):
        with contextlib.suppress(OSError, IndexError), source.makefile("rb") as stream:
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                head = stream.read(2)
                while head[len(head) - 1 or 1] & 0x80:
                    head += bytes([stream.read(1)[0]])
                body = stream.read(sum((byte & 0x7F) << 7 * place for place, byte in enumerate(head[1:])))
                if head[0] & 0xF6 == 0x30:  # PUBLISH with QoS 0
                    end = 2 + int.from_bytes(body[:2], "big")
                    if record is not None:
                        record.append(Packet(body[2:end].decode(), body[end:]))
                    if self._random.random() < self._loss:
                        self.lost += 1
                        continue
                sink.sendall(head + body)
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
