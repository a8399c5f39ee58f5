"""A node's share of the store: its claim on it, its commits, and the time that it has reached."""

import time
from collections.abc import Callable, Collection
from pathlib import Path

from rmfs_ros.bringup.node_list import DRIVERS
from rmfs_ros.bringup.parameters import CLOCK_SKEW
from rmfs_ros.errors import InputError
from rmfs_ros.journal import NO_JOURNAL, Journal, Record
from rmfs_ros.store.database import StoreError, store_errors
from rmfs_ros.store.folder import claim
from rmfs_ros.store.journal import StoredJournal

_SIMULATOR = DRIVERS["simulated"]


class StoreWriter:
    """After a `failure` the controllers know more than the store, so the host must not call them again."""

    def __init__(self, folder: Path | None, role: str) -> None:
        self.failure: StoreError | None = None
        self.before_commit: list[Callable[[], None]] = []
        self.journal: Journal = NO_JOURNAL
        self._role = role
        self._store: StoredJournal | None = None
        if folder:
            # Drivers may share the robots out, and claim theirs later.
            self._claims = [claim(folder, role, shared=role in DRIVERS.values())]
            self.journal = self._store = StoredJournal(folder, sync=role != _SIMULATOR)
        self.clocks: dict[str, Record] = self.journal.load("clocks")

    @property
    def reached(self) -> float:
        """The latest time at which any node has stored something."""
        return max((clock["now"] for clock in self.clocks.values()), default=0.0)

    def stored_epoch(self, on_system_clock: bool) -> float | None:
        if (clock := self.clocks.get(self._role)) is None:
            return None
        if on_system_clock and (behind := clock["epoch"] + clock["now"] - time.time()) > CLOCK_SKEW:
            raise InputError(f"the system's clock is {behind:.0f} s behind the stored state's; set it right")
        return float(clock["epoch"])

    def claim_robots(self, names: Collection[str] | None) -> None:
        """None: all of them."""
        if store := self._store:
            self._claims.append(claim(store.folder, f"{self._role} of the fleet", shared=names is not None))
            self._claims += [claim(store.folder, f"driver of {name}") for name in names or ()]

    def note_time(self, now: float, epoch: float, speed: float) -> None:
        self.journal.put("clocks", self._role, {"now": now, "epoch": epoch, "speed": speed})

    @property
    def changed(self) -> bool:
        return bool(self._store and self._store.changed)

    def commit(self) -> None:
        if self._store and not self.failure:
            try:
                with store_errors(self._store.folder):
                    for prepare in self.before_commit:
                        prepare()
                self._store.commit()
            except StoreError as error:
                self.failure = error

    def may_recover(self) -> bool:
        """Whether a new process would find the store usable."""
        return bool(self._store and self.failure and not self.failure.damaged and self._store.has_room())
