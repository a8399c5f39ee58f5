"""Where a controller puts what must outlive it."""

from typing import Any

Record = dict[str, Any]  # of JSON values


class Journal:
    """This one forgets. A durable one stores all that a call put, at once, before the host sends what the call sent.

    So nobody ever hears of anything that a crash could undo. Each table has one controller that writes it.
    """

    durable = False

    def load(self, table: str) -> dict[str, Record]:
        """By key, in the order in which the keys were first put."""
        return {}

    def put(self, table: str, key: str, record: Record) -> None:
        return None

    def delete(self, table: str, key: str) -> None:
        return None


NO_JOURNAL = Journal()
