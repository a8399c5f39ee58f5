"""The controllers' journal, kept in the store."""

import heapq
import json
import os
import sqlite3
import tempfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

from rmfs_ros.journal import Journal, Record
from rmfs_ros.store.database import (
    FILE_NAME,
    HAS_STATUS,
    MIGRATIONS,
    STATUS,
    StoreError,
    open_for_reading,
    open_for_writing,
    store_errors,
)
from rmfs_ros.store.folder import is_temporary

_PUT = """INSERT INTO records (kind, key, value, crc32) VALUES (?, ?, ?, ?)
    ON CONFLICT (kind, key) DO UPDATE SET value = excluded.value, crc32 = excluded.crc32"""
_OF_STATUS = f"INDEXED BY by_status WHERE kind = ? AND {HAS_STATUS} AND {STATUS} = ?"
_CHECKED_WHOLE = 32 << 20  # bytes; such a store is read in a few tenths of a second
_ROOM = 1 << 20  # bytes that must be free for writing to be worth another try


class StoredRecords(Journal):
    """Only reads."""

    def __init__(self, folder: Path, database: sqlite3.Connection) -> None:
        self.folder, self._database = folder, database

    def load(self, table: str) -> dict[str, Record]:
        query = "SELECT key, value, crc32 FROM records WHERE kind = ? ORDER BY position"
        with store_errors(self.folder):
            return {row[0]: json.loads(self._sound(table, *row)) for row in self._database.execute(query, (table,))}

    def get(self, table: str, key: str) -> Record | None:
        query = "SELECT key, value, crc32 FROM records WHERE kind = ? AND key = ?"
        with store_errors(self.folder):
            rows = self._database.execute(query, (table, key)).fetchall()
        return json.loads(self._sound(table, *rows[0])) if rows else None

    def scan(
        self, table: str, statuses: Collection[str] = (), newest_first: bool = False, offset: int = 0
    ) -> Iterator[Record]:
        query = f"SELECT position, key, value, crc32 FROM records {_OF_STATUS if statuses else 'WHERE kind = ?'}"
        query += f" ORDER BY position {'DESC' if newest_first else 'ASC'} LIMIT -1 OFFSET ?"
        # A query for each status, as only that comes in order from the index.
        wanted: list[tuple[str, ...]] = [(table, status) for status in statuses] or [(table,)]
        skipped = offset if len(wanted) == 1 else 0
        with store_errors(self.folder):
            cursors = [self._database.execute(query, (*each, skipped)) for each in wanted]
            for _, *row in islice(heapq.merge(*cursors, reverse=newest_first), offset - skipped, None):
                yield json.loads(self._sound(table, *row))

    def count(self, table: str, status: str) -> int:
        with store_errors(self.folder):
            return int(
                self._database.execute(f"SELECT count(*) FROM records {_OF_STATUS}", (table, status)).fetchone()[0]
            )

    def verify(self) -> None:
        """Reads all of the store, and raises StoreError at any damage."""
        with store_errors(self.folder):
            if (verdict := self._database.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
                raise StoreError(self.folder, verdict.splitlines()[-1], damaged=True)
            for row in self._database.execute("SELECT kind, key, value, crc32 FROM records"):
                self._sound(*row)

    def close(self) -> None:
        self._database.close()

    def _sound(self, table: str, key: str, value: str, crc32: int) -> str:
        if not isinstance(value, str) or zlib.crc32(value.encode()) != crc32:
            raise StoreError(self.folder, f"record {key!r} of {table} fails its checksum", damaged=True)
        return value


@contextmanager
def read_store(folder: Path) -> Iterator[StoredRecords]:
    """All tables as of one moment, while the warehouse may go on."""
    with closing(StoredRecords(folder, open_for_reading(folder))) as records:
        yield records


def check_store(folder: Path, whole: bool = False) -> None:
    """Before a start. A large store is read whole only before its upgrade; each record is checked when it is used."""
    database = open_for_reading(folder, upgraded=False)
    with closing(StoredRecords(folder, database)) as records:
        with store_errors(folder):
            older = database.execute("PRAGMA user_version").fetchone()[0] < len(MIGRATIONS)
        if whole or older or (folder / FILE_NAME).stat().st_size < _CHECKED_WHOLE:
            records.verify()


class StoredJournal(StoredRecords):
    """What is put waits for `commit`, which stores all of it or none.

    A commit outlives the process. With `sync` it is on the disk, and outlives a power cut too.
    """

    durable = True

    def __init__(self, folder: Path, sync: bool = True) -> None:
        super().__init__(folder, open_for_writing(folder))
        self._pending: dict[tuple[str, str], str | None] = {}
        with store_errors(folder):
            # NORMAL still waits for the disk now and then, which nothing in a temporary folder is worth.
            level = "OFF" if is_temporary(folder) else "FULL" if sync else "NORMAL"
            self._database.execute(f"PRAGMA synchronous = {level}")
            self._file = (folder / FILE_NAME).stat()

    @property
    def changed(self) -> bool:
        return bool(self._pending)

    def get(self, table: str, key: str) -> Record | None:
        if (table, key) not in self._pending:
            return super().get(table, key)
        return json.loads(value) if (value := self._pending[table, key]) else None

    def put(self, table: str, key: str, record: Record) -> None:
        self._pending[table, key] = json.dumps(record, separators=(",", ":"))

    def delete(self, table: str, key: str) -> None:
        self._pending[table, key] = None

    def commit(self) -> None:
        """What could not be stored is dropped."""
        pending, self._pending = self._pending, {}
        with self._transaction() as database:
            for name, value in pending.items():
                if value is None:
                    database.execute("DELETE FROM records WHERE kind = ? AND key = ?", name)
                else:
                    database.execute(_PUT, (*name, value, zlib.crc32(value.encode())))

    def has_room(self) -> bool:
        """Tried on a file of its own, which leaves nothing behind."""
        try:
            with tempfile.TemporaryFile(dir=self.folder) as file:
                os.posix_fallocate(file.fileno(), 0, _ROOM)
        except OSError:
            return False
        return True

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        path = self.folder / FILE_NAME
        with store_errors(self.folder), self._database as database:
            # SQLite would go on writing to a file that nobody can open again.
            if not (path.exists() and os.path.samestat(path.stat(), self._file)):
                raise StoreError(self.folder, "it was removed or replaced", damaged=True)
            database.execute("BEGIN IMMEDIATE")
            yield database
