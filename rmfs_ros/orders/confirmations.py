"""Which of the stations' confirmations are booked, so that each is booked exactly once."""

from collections import defaultdict

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import JobKind
from rmfs_ros.messages.stations import CountDone, PickDone

ACKNOWLEDGED = 8  # for each station; an older one that it repeats is acknowledged anew


class Confirmations:
    """A station repeats a confirmation until it is acknowledged. Each says all that happened, so it may come late."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._unstored: set[int] = set()
        self._latest: defaultdict[str, tuple[int, ...]] = defaultdict(tuple)

    def acknowledged(self, station: str) -> tuple[int, ...]:
        return self._latest[station]

    def is_new(self, done: PickDone | CountDone) -> bool:
        """If so, it goes on record, and the caller must book it."""
        if done.pick_id not in (latest := self._latest[done.station]):
            self._latest[done.station] = (*latest, done.pick_id)[-ACKNOWLEDGED:]
        table = "counts" if isinstance(done, CountDone) else "picks" if done.kind == JobKind.PICK else "restocks"
        if done.pick_id in self._unstored or self._journal.get(table, str(done.pick_id)):
            return False
        if self._journal.durable:
            self._journal.put(table, str(done.pick_id), done._asdict())
        else:
            self._unstored.add(done.pick_id)
        return True
