"""Totes on the stations' put walls, and split orders on the packing shelf."""

from enum import IntEnum
from typing import NamedTuple


class Destination(IntEnum):
    NONE = 0  # the tote is not finished
    SHIPPING = 1
    PACKING = 2
    PUT_BACK = 3  # no order wants its units


class ToteState(NamedTuple):
    """`label` is the tote's own barcode, if it was scanned in. `place` is on the packing shelf."""

    tote: int
    order_id: str
    station: str
    slot: int
    label: str
    picked: int
    units: int
    destination: Destination = Destination.NONE
    place: int = 0


class PutWall(NamedTuple):
    """Slots count from 1. A slot may list a finished tote, and the tote that is to follow it."""

    station: str
    slots: int
    totes: tuple[ToteState, ...]


class LabelTote(NamedTuple):
    """Scans an open tote in."""

    tote: int
    label: str


class SendTote(NamedTuple):
    """Says that a finished tote has left its slot."""

    tote: int


class PackingBox(NamedTuple):
    """A split order's place on the shelf, with its finished totes and those that are still being filled."""

    order_id: str
    place: int
    totes: int
    totes_arrived: int
    complete: bool
    cancelled: bool = False
    parts: tuple[ToteState, ...] = ()


class PackingShelf(NamedTuple):
    """`full`: no order can be split until the packer frees a place. `unlisted` boxes wait for the packer too."""

    boxes: tuple[PackingBox, ...]
    packed: int
    full: bool = False
    unlisted: int = 0


class ConfirmPacked(NamedTuple):
    """The packer has emptied the place of a complete or cancelled order."""

    order_id: str
