"""What a reader chose or left out. It goes to the log, unless a caller collects it to show elsewhere."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

log = logging.getLogger(__name__)
_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(source: object, text: str, detail: bool = False) -> None:
    """A `detail` is shown only by `rmfs check`."""
    if (notes := _collected.get()) is None:
        log.log(logging.INFO if detail else logging.WARNING, "%s: %s", source, text)
    elif not detail:
        notes.append(text)


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    notes: list[str] = []
    token = _collected.set(notes)
    try:
        yield notes
    finally:
        _collected.reset(token)
