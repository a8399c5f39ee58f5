"""The NamedTuples and the interface files say the same, and values survive the wire."""

import importlib
import math
from enum import IntEnum
from pathlib import Path
from typing import get_args, get_origin, get_type_hints

import numpy as np
import pytest

from rmfs_ros.messages.orders import CancelOrder, CancelReply, SubmitOrder
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.tasks import Goal, Task
from rmfs_ros.ros.convert import REPLIES, from_ros, python_types, ros_type, to_ros

INTERFACES = Path(__file__).parents[2] / "rmfs_interfaces"
FILES = {path.stem: path for path in [*INTERFACES.glob("msg/*.msg"), *INTERFACES.glob("srv/*.srv")]}
TYPES = {name: kind for name, kind in python_types().items() if kind not in REPLIES}
PLAIN = {str: {"string"}, bool: {"bool"}, float: {"float64"}, int: {"int32", "int64"}}
WIDE = {"session", "serial", "goal_id", "goal_done", "presentation", "released", "proposal_id", "answered"}
WIDE |= {"revision", "pick_id", "tote"}


def parse(text):
    """The fields as {name: type}, and the constants as {name: value}."""
    lines = [line.partition("#")[0].split()[:2] for line in text.splitlines()]
    entries = [line for line in lines if line]
    fields = {name: kind for kind, name in entries if "=" not in name}
    return fields, dict(name.split("=") for _, name in entries if "=" in name)


def allowed(name, hint):
    if get_origin(hint) is tuple:
        return {f"{item}[]" for item in allowed(name, get_args(hint)[0])}
    if issubclass(hint, IntEnum):
        return {"uint8"}
    return {"int64"} if hint is int and name in WIDE else PLAIN.get(hint, {hint.__name__})


def assert_twins(kind, text):
    fields, constants = parse(text)
    assert tuple(fields) == kind._fields
    for name, hint in get_type_hints(kind).items():
        assert fields[name] in allowed(name, hint), name
        if get_origin(hint) is None and issubclass(hint, IntEnum):
            assert {m.name: str(m.value) for m in hint}.items() <= constants.items()


def example(hint, name=""):
    if get_origin(hint) is tuple:
        return (example(get_args(hint)[0], name),) * 2
    if hasattr(hint, "_fields"):
        return hint(*(example(field, name) for name, field in get_type_hints(hint).items()))
    if issubclass(hint, IntEnum):
        return max(hint)
    number = sum(name.encode())  # differs between fields, so that a swap shows
    return {str: f"{name} é", bool: True, float: number + 0.1, int: number + 2**62 * (name in WIDE)}[hint]


def over_the_wire(msg):
    serialization = importlib.import_module("rclpy.serialization")
    return from_ros(serialization.deserialize_message(serialization.serialize_message(msg), type(msg)))


def test_each_message_has_one_file_and_each_file_one_message():
    assert sorted(FILES) == sorted(TYPES)


@pytest.mark.parametrize("name", TYPES)
def test_twins_have_the_same_fields_and_constants(name):
    request, _, response = FILES[name].read_text().partition("\n---\n")
    assert_twins(TYPES[name], request)
    if response:
        assert_twins({reply._fields: reply for reply in REPLIES}[tuple(parse(response)[0])], response)


@pytest.mark.ros
@pytest.mark.parametrize("name", TYPES)
def test_a_message_comes_back_the_same_in_plain_values(name):
    message = example(TYPES[name])
    assert repr(over_the_wire(to_ros(message))) == repr(message)


@pytest.mark.ros
@pytest.mark.parametrize(("request_type", "reply_type"), [(SubmitOrder, Reply), (CancelOrder, CancelReply)])
def test_a_reply_fills_the_response_of_its_service(request_type, reply_type):
    reply = example(reply_type)
    assert repr(over_the_wire(to_ros(reply, ros_type(request_type).Response()))) == repr(reply)


@pytest.mark.ros
def test_a_reply_alone_does_not_know_its_service():
    with pytest.raises(TypeError, match="response to fill"):
        to_ros(Reply(Code.OK))


@pytest.mark.ros
@pytest.mark.parametrize("due_in", [3, np.float32(0.5), math.inf])
def test_numbers_of_other_types_are_cast(due_in):
    order = SubmitOrder("a", (), due_in, np.int64(2))
    assert over_the_wire(to_ros(order)) == order


@pytest.mark.ros
def test_an_unknown_enum_value_is_refused():
    msg = to_ros(Goal("r1", 1, Task.FETCH, 2, "p1", ""))
    msg.task = 200
    with pytest.raises(ValueError, match="200 is not a valid Task"):
        from_ros(msg)
