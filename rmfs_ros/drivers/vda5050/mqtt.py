"""The connection to the broker. paho's thread only fills a queue, which the host's thread empties."""

import contextlib
import os
import queue
import ssl
import uuid
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import paho.mqtt.client as paho

from rmfs_ros.drivers.vda5050.channel import Packet
from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
from rmfs_ros.drivers.vda5050.incoming import MAX_BYTES
from rmfs_ros.errors import InputError
from rmfs_ros.settings.vda5050 import Broker, Tls

_KEEPALIVE = 5
_LONGEST_PAUSE = 2  # seconds between attempts to connect
_QUEUE = 2000


class NoBroker(NamedTuple):
    reason: str


class _Client(paho.Client):
    """paho swallows the reason why it could not connect."""

    failure = ""

    def reconnect(self) -> Any:
        try:
            return super().reconnect()
        except (OSError, UnicodeError) as error:  # the second is for a host name that cannot be one
            self.failure = getattr(error, "strerror", None) or str(error)
            raise OSError(self.failure) from None


class MqttLink:
    """Connects in the background, for ever."""

    def __init__(self, broker: Broker) -> None:
        port = broker.port or (8883 if broker.tls else 1883)
        self._where = f"the broker {broker.host}:{port}"
        self._events: queue.Queue[Packet | NoBroker] = queue.Queue(_QUEUE)
        self._topics: dict[str, int] = {}
        self._refused = False
        # Debian 12 and Ubuntu 24.04 have paho 1.6; the callbacks below fit both.
        api = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        arguments: list[Any] = [*api, f"rmfs-{uuid.uuid4().hex[:16]}"]
        self._client = client = _Client(*arguments)
        if broker.username:
            client.username_pw_set(broker.username, _password(broker))
        if broker.tls:
            client.tls_set_context(_tls_context(broker.tls))
        client.on_connect, client.on_message = self._on_connect, self._on_message
        client.on_connect_fail, client.on_disconnect = self._on_connect_fail, self._on_disconnect
        client.reconnect_delay_set(1, _LONGEST_PAUSE)
        client.connect_async(broker.host, port, _KEEPALIVE)
        client.loop_start()

    @property
    def connected(self) -> bool:
        return bool(self._client.is_connected())

    def subscribe(self, topics: Mapping[str, int]) -> None:
        self._topics = {**self._topics, **topics}  # replaced whole, since paho's thread reads it
        self._client.subscribe(list(topics.items()))

    def publish(self, packet: Packet) -> None:
        """Dropped while there is no broker: the driver sends again whatever still holds."""
        if self.connected:
            self._client.publish(packet.topic, packet.payload, qos=0)

    def events(self) -> Iterator[Packet | NoBroker]:
        for _ in range(self._events.qsize()):
            yield self._events.get_nowait()

    def hand_over(self, driver: Vda5050Driver, now: float) -> None:
        for event in self.events():
            if isinstance(event, NoBroker):
                driver.lose_broker(event.reason, now)
            else:
                driver.receive(event, now)

    def close(self) -> None:
        """Does not wait for paho's thread, which may hang in an attempt to connect."""
        self._client.disconnect()

    def _put(self, event: Packet | NoBroker) -> None:
        with contextlib.suppress(queue.Full):  # a flood is then like any other loss
            self._events.put_nowait(event)

    def _on_connect(self, client: Any, _data: Any, _flags: Any, code: Any, *_: Any) -> None:
        self._refused = code != 0
        if self._refused:
            answer = paho.connack_string(code) if isinstance(code, int) else code
            self._put(NoBroker(f"{self._where} refuses us ({answer}); check username and password"))
        elif self._topics:
            client.subscribe(list(self._topics.items()))

    def _on_connect_fail(self, *_: Any) -> None:
        self._put(NoBroker(f"cannot connect to {self._where}: {self._client.failure}"))

    def _on_disconnect(self, *_: Any) -> None:
        if not self._refused:
            self._put(NoBroker(f"the connection to {self._where} has ended"))

    def _on_message(self, _client: Any, _data: Any, message: Any) -> None:
        self._put(Packet(message.topic, message.payload[: MAX_BYTES + 1], bool(message.retain)))


def _password(broker: Broker) -> str | None:
    if broker.password_env:
        if broker.password_env not in os.environ:
            # Not named, in case somebody has written the password itself there.
            raise InputError("mqtt.password_env: the environment has no variable of that name")
        return os.environ[broker.password_env]
    if broker.password_file:
        path = broker.password_file
        try:
            return path.read_text(encoding="utf-8-sig").rstrip("\r\n")
        except OSError as error:
            raise InputError(f"mqtt.password_file: {path}: {error.strerror}") from None
        except UnicodeError:
            raise InputError(f"mqtt.password_file: {path} is not UTF-8 text") from None
    return None


def _tls_context(tls: Tls) -> ssl.SSLContext:
    """The broker's certificate and name are always checked."""
    paths = {key: path for key, path in tls if path}
    key = "ca_file"
    try:
        context = ssl.create_default_context(cafile=paths.get(key))
        if (key := "cert_file") in paths:
            context.load_cert_chain(paths[key], paths.get("key_file"), password="")  # never prompts
    except OSError as error:
        files = paths.get(key) if key == "ca_file" else f"{paths[key]} with its unencrypted key"
        raise InputError(f"mqtt.tls.{key}: cannot use {files}: {error.strerror}") from None
    return context
