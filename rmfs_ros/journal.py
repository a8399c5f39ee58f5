"""Where a controller puts what must outlive it."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

Record = dict[str, Any]  # of JSON values


class Journal:
    """This one forgets. A durable one stores all that a call put, at once, before the host sends what the call sent.

    So nobody ever hears of anything that a crash could undo. Each table has one controller that writes it.
    A table that grows with age is read by `get` and `scan`, never by `load`.
    """

    durable = False

    def load(self, table: str) -> dict[str, Record]:
        """By key, in the order in which the keys were first put."""
        return {}

    def get(self, table: str, key: str) -> Record | None:
        """Unlike the other reads, it also finds what the present call has put."""
        return self.load(table).get(key)

    def scan(
        self, table: str, statuses: Collection[str] = (), newest_first: bool = False, offset: int = 0
    ) -> Iterator[Record]:
        """One by one. `statuses` chooses by a record's `status`, which counts as "" if it has none."""
        records = [each for each in self.load(table).values() if not statuses or each.get("status", "") in statuses]
        return islice(reversed(records) if newest_first else records, offset, None)

    def count(self, table: str, status: str) -> int:
        return sum(1 for _ in self.scan(table, [status]))

    def put(self, table: str, key: str, record: Record) -> None:
        return None

    def delete(self, table: str, key: str) -> None:
        return None


NO_JOURNAL = Journal()
