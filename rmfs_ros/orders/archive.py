"""Orders or deliveries by id, of which only the open ones need to be in memory."""

from collections.abc import Callable
from typing import Generic, TypeVar

from rmfs_ros.journal import Journal, Record

Entry = TypeVar("Entry")


class Archive(Generic[Entry]):
    """Look-ups reach into the journal. Change only what `[]` gave: that stays in memory until it is retired."""

    def __init__(self, journal: Journal, table: str, read: Callable[[Record], Entry]) -> None:
        self._journal, self._table, self._read = journal, table, read
        self._in_memory: dict[str, Entry] = {}
        self._retired: set[str] = set()

    def get(self, key: str) -> Entry | None:
        if key in self._in_memory:
            return self._in_memory[key]
        record = self._journal.get(self._table, key) if self._journal.durable else None
        return None if record is None else self._read(record)

    def __contains__(self, key: str) -> bool:
        return self.get(key) is not None

    def __getitem__(self, key: str) -> Entry:
        if key not in self._in_memory:
            if (entry := self.get(key)) is None:
                raise KeyError(key)
            self._in_memory[key] = entry
            self.retire(key)
        return self._in_memory[key]

    def __setitem__(self, key: str, entry: Entry) -> None:
        self._in_memory[key] = entry
        self._retired.discard(key)

    def values(self) -> list[Entry]:
        """Those in memory: all that are open, and with a journal that forgets, the others too."""
        return list(self._in_memory.values())

    def retire(self, key: str) -> None:
        if self._journal.durable:
            self._retired.add(key)

    def forget_retired(self) -> None:
        """To be called once all changes are in the journal."""
        while self._retired:
            del self._in_memory[self._retired.pop()]
