"""The answer to a request."""

from enum import IntEnum
from typing import NamedTuple


class Code(IntEnum):
    OK = 0
    UNCHANGED = 1  # asked before; as good as OK
    INVALID = 2
    CONFLICT = 3
    NOT_FOUND = 4
    BUSY = 5  # too many requests or open orders; ask again later
    STORE_FAILED = 6  # the disk is full or the store damaged; ask again once it is mended


class Reply(NamedTuple):
    code: Code = Code.OK
    message: str = ""
