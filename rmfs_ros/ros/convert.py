"""Turns the controllers' messages into their twins in `rmfs_interfaces`, and back.

The type hints drive it, so a new message needs only its NamedTuple and its .msg file. A request's
twin is the request of the service of its name. A reply's twin is whichever response it fills.
"""

import importlib
import pkgutil
from collections.abc import Callable
from enum import IntEnum
from functools import cache
from operator import attrgetter
from typing import Any, get_args, get_origin, get_type_hints

from rmfs_ros import messages
from rmfs_ros.controller import Message
from rmfs_ros.messages.orders import CancelReply
from rmfs_ros.messages.queries import DeliveryReply, EventsReply, OrdersReply, ReceiptsReply, StockReply
from rmfs_ros.messages.replies import Reply
from rmfs_ros.messages.stock import MovementsReply

Convert = Callable[[Any], Any]
_PLAIN = (str, int, float, bool)  # ROS hands these over as they are

# A response comes out as the one of these that has its fields.
REPLIES: tuple[Any, ...] = (
    Reply,
    CancelReply,
    ReceiptsReply,
    OrdersReply,
    StockReply,
    EventsReply,
    MovementsReply,
    DeliveryReply,
)


def to_ros(message: Message, into: Any = None) -> Any:
    """The ROS twin of a message or request. A reply needs `into`: the service's response, which is filled."""
    kind: type = type(message)
    return _writer(kind)(message, into)


def from_ros(msg: Any) -> Message:
    """A ROS message, request or response in plain Python values. Raises ValueError for an unknown enum value."""
    kind: type = type(msg)
    return _reader_for_twin(kind)(msg)


@cache
def ros_type(python_type: type) -> Any:
    """The ROS message class for a type of message, or the service class for a type of request."""
    for kind in ("msg", "srv"):
        if twin := getattr(importlib.import_module(f"rmfs_interfaces.{kind}"), python_type.__name__, None):
            return twin
    raise LookupError(f"rmfs_interfaces has no {python_type.__name__}: it is not built, or older than the code")


@cache
def python_types() -> dict[str, Any]:
    """Every NamedTuple that the modules of `rmfs_ros.messages` define or use, by name."""
    modules = (
        importlib.import_module(f"{messages.__name__}.{m.name}") for m in pkgutil.iter_modules(messages.__path__)
    )
    return {kind.__name__: kind for module in modules for kind in vars(module).values() if _is_message(kind)}


def _is_message(hint: Any) -> bool:
    return isinstance(hint, type) and hasattr(hint, "_fields")


@cache
def _writer(kind: type) -> Callable[..., Any]:
    fields = [(name, _field_writer(hint)) for name, hint in get_type_hints(kind).items()]
    twin = None if kind in REPLIES else ros_type(kind)
    make = getattr(twin, "Request", twin)

    def write(message: Message, into: Any = None) -> Any:
        if into is None:
            if make is None:
                raise TypeError(f"a {kind.__name__} needs the response to fill: to_ros(reply, response)")
            into = make()
        for (name, convert), value in zip(fields, message):
            setattr(into, name, convert(value))
        return into

    return write


def _field_writer(hint: Any) -> Convert:
    """Casts as well, since the generated C code aborts on an int in a float field, or on a numpy number."""
    if get_origin(hint) is tuple:
        convert = _field_writer(get_args(hint)[0])
        return lambda values: list(map(convert, values))
    if _is_message(hint):
        return _writer(hint)
    return int if issubclass(hint, IntEnum) else hint


@cache
def _reader_for_twin(twin: Any) -> Convert:
    name, _, part = twin.__name__.partition("_")
    if part == "Response":
        return _reader({reply._fields: reply for reply in REPLIES}[tuple(twin.get_fields_and_field_types())])
    return _reader(python_types()[name])


@cache
def _reader(kind: Any) -> Convert:
    hints = get_type_hints(kind)
    values_of = attrgetter(*hints) if len(hints) > 1 else lambda msg: [getattr(msg, name) for name in hints]
    converted = [(at, _field_reader(hint)) for at, hint in enumerate(hints.values()) if hint not in _PLAIN]

    def read(msg: Any) -> Message:
        values = list(values_of(msg))
        for at, convert in converted:
            values[at] = convert(values[at])
        return kind._make(values)

    return read


def _field_reader(hint: Any) -> Convert:
    if get_origin(hint) is tuple:
        item = get_args(hint)[0]
        convert = _field_reader(item)
        return tuple if item in _PLAIN else lambda values: tuple(map(convert, values))
    return _reader(hint) if _is_message(hint) else hint
