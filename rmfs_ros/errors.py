"""The error that users see in place of a traceback."""

from collections.abc import Iterable

_NAMES_SHOWN = 8


class InputError(ValueError):
    """Bad usage or input. The text names the file, the place in it and the cause."""


def listed(names: Iterable[str]) -> str:
    """The first few names, for a message."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - _NAMES_SHOWN} more" if len(distinct) > _NAMES_SHOWN else ""
    return ", ".join(distinct[:_NAMES_SHOWN]) + more
