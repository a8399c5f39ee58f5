"""A log whose entries are numbered from 1, with no gaps, and stored together with the changes that they tell of."""

import uuid
from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import Generic, TypeVar

from rmfs_ros.journal import Journal, Record

Entry = TypeVar("Entry")

MAX_PAGE = 1000  # so that no answer holds up the picks
IN_MEMORY = 100_000  # entries, with a journal that forgets


def page_size(limit: int) -> int:
    return min(max(limit, 0), MAX_PAGE)


class NumberedLog(Generic[Entry]):
    """It keeps the last `kept` entries, or with None all that the journal does."""

    def __init__(
        self,
        journal: Journal,
        table: str,
        write: Callable[[Entry], Record],
        read: Callable[[Record], Entry],
        kept: int | None = None,
    ) -> None:
        self._journal, self._table, self._write, self._read, self._kept = journal, table, write, read, kept
        self._unstored: deque[Entry] = deque(maxlen=kept or IN_MEMORY)
        self.newest: int = next(journal.scan(table, newest_first=True), {"serial": 0})["serial"]
        self._name: str = (journal.get("controllers", table) or {"log": ""})["log"]

    def name(self) -> str:
        """Of this series of serials."""
        if not self._name:
            self._name = uuid.uuid4().hex[:12]
            self._journal.put("controllers", self._table, {"log": self._name})
        return self._name

    def append(self, entry: Entry) -> None:
        """Its serial must be `newest + 1`."""
        self.newest += 1
        if not self._journal.durable:
            self._unstored.append(entry)
            return
        self._journal.put(self._table, str(self.newest), self._write(entry))
        if self._kept and self.newest > self._kept:
            self._journal.delete(self._table, str(self.newest - self._kept))

    def after(self, serial: int, limit: int) -> tuple[Entry, ...]:
        kept = (self._kept or self.newest) if self._journal.durable else len(self._unstored)
        unread = min(max(self.newest - serial, 0), kept, self.newest)
        size = min(unread, page_size(limit))
        if not self._journal.durable:  # from the end, where most readers are
            return tuple(islice(reversed(self._unstored), unread - size, unread))[::-1]
        first = self.newest - unread + 1
        records = (self._journal.get(self._table, str(number)) for number in range(first, first + size))
        return tuple(self._read(record) for record in records if record)
