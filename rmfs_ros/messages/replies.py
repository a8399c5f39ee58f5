"""The answer to a request."""

from enum import IntEnum
from typing import NamedTuple


class Code(IntEnum):
    OK = 0
    UNCHANGED = 1  # asked before; as good as OK
    INVALID = 2
    CONFLICT = 3
    NOT_FOUND = 4


class Reply(NamedTuple):
    code: Code = Code.OK
    message: str = ""
