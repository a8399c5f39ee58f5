"""The error that users see in place of a traceback."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad usage or input. The text names the file, the place in it and the cause."""


def listed(names: Iterable[object], most: int = 8) -> str:
    """The first few names, for a message."""
    distinct = list(dict.fromkeys(map(str, names)))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more
