"""The store's file: making it, recognising it, and bringing an older one up to date."""

import fcntl
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from rmfs_ros.errors import InputError

FILE_NAME = "state.sqlite"
_APPLICATION_ID = int.from_bytes(b"RMFS", "big")
_BUSY_SECONDS = 20.0
_DAMAGED = "Stop the warehouse and restore the folder from a backup, or name another with --state"

# A query finds orders and deliveries by their status quickly only if it repeats these two word for word.
STATUS = "coalesce(json_extract(value, '$.status'), '')"
HAS_STATUS = "kind IN ('orders', 'deliveries')"

# Version 1 kept no movements. They follow from its first stock, picks and puts; what is left over, it wrote off.
_FIRST_MOVEMENTS = """
    WITH known (step, position, at, pod, sku, change, reason, reference) AS MATERIALIZED (
        SELECT 0, skus.id, 0.0, pods.key, skus.key, skus.value, 'first_stock', ''
        FROM records, json_each(records.value, '$.inventory') AS pods, json_each(pods.value) AS skus
        WHERE kind = 'run' AND records.key = 'beginning' AND skus.value
            AND pods.key IN (SELECT key FROM records WHERE kind = 'stock')
        UNION ALL
        SELECT 1, position, json_extract(value, '$.handled_at'), json_extract(value, '$.pod'),
            json_extract(value, '$.sku'), json_extract(value, '$.quantity') * iif(kind = 'picks', -1, 1),
            iif(kind = 'picks', 'pick', 'put'), json_extract(value, '$.order_id')
        FROM records WHERE kind IN ('picks', 'restocks') AND json_extract(value, '$.quantity')
    ), rest AS (
        SELECT 2, 0, (SELECT coalesce(max(at), 0.0) FROM known), pod, sku, sum(change), 'before_upgrade', ''
        FROM (
            SELECT records.key AS pod, skus.key AS sku, skus.value AS change
            FROM records, json_each(records.value, '$.units') AS skus WHERE kind = 'stock'
            UNION ALL SELECT pod, sku, -change FROM known
        ) GROUP BY pod, sku HAVING sum(change)
    ), numbered AS (
        SELECT row_number() OVER (ORDER BY step, position, pod, sku) AS serial, *
        FROM (SELECT * FROM known UNION ALL SELECT * FROM rest)
    ), movements AS (
        SELECT serial, json_object('serial', serial, 'at', at, 'pod', pod, 'sku', sku, 'change', change,
            'reason', reason, 'reference', reference) AS value FROM numbered
    )
    INSERT INTO records (kind, key, value, crc32) SELECT 'movements', serial, value, crc32(value) FROM movements
"""

# Step n takes a store from version n to n + 1. A released step never changes; one that reshapes records is a new one.
MIGRATIONS: list[tuple[str, ...]] = [
    (
        f"PRAGMA application_id = {_APPLICATION_ID}",
        """CREATE TABLE records (
            position INTEGER PRIMARY KEY,
            kind TEXT NOT NULL,
            key TEXT NOT NULL,
            value TEXT NOT NULL,
            crc32 INTEGER NOT NULL,
            UNIQUE (kind, key)
        )""",
    ),
    (
        _FIRST_MOVEMENTS,
        "CREATE INDEX by_kind ON records (kind)",
        f"CREATE INDEX by_status ON records (kind, {STATUS}) WHERE {HAS_STATUS}",
    ),
]


class StoreError(OSError):
    """The store cannot be read or written. What it held is untouched."""

    def __init__(self, folder: Path, cause: str, damaged: bool = False) -> None:
        text = f"the store is damaged ({cause}). {_DAMAGED}" if damaged else f"the store cannot be written ({cause})"
        super().__init__(0, text, str(folder / FILE_NAME))
        self.damaged = damaged

    def __str__(self) -> str:
        return f"{self.filename}: {self.strerror}"


@contextmanager
def store_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except StoreError:
        raise
    except sqlite3.Error as error:
        cause = str(error)
        if cause == "disk I/O error":
            cause += "; is the disk full?"
        # Locks, space and rights may come back. All else speaks of the file's content.
        passing = any(word in cause for word in ("full", "locked", "readonly", "unable to open"))
        raise StoreError(folder, cause, damaged=not passing) from None
    except OSError as error:
        raise StoreError(folder, error.strerror or str(error)) from None


def open_for_writing(folder: Path) -> sqlite3.Connection:
    """Makes the store if the folder has none."""
    path = folder / FILE_NAME
    with store_errors(folder), _alone_in(folder):
        if not path.exists():
            _create(path)
        # Read-only first: even closing a writer would fold the log into a file that is not understood.
        with closing(_connect(path, "ro")) as reader:
            _version(reader, folder)
        database = _connect(path, "rw")
        database.execute("PRAGMA journal_mode = WAL")  # a backup that was copied back lacks it
        _migrate(database, _version(database, folder))
        return database


def open_for_reading(folder: Path, upgraded: bool = True) -> sqlite3.Connection:
    """The store as it is at this moment, whatever is written later. Changes nothing: it upgrades a temporary copy."""
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder}: there is no stored state here ({FILE_NAME} is missing)")
    with store_errors(folder):
        database = _connect(path, "ro")
        if (version := _version(database, folder)) < len(MIGRATIONS) and upgraded:
            with closing(database) as older:
                older.backup(database := sqlite3.connect("", isolation_level=None))
            _migrate(database, version)
        database.execute("BEGIN")
        return database


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.absolute().as_uri()}?mode={mode}", _BUSY_SECONDS, isolation_level=None, uri=True)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _create(path: Path) -> None:
    """Under another name, so that a store is either whole or absent, and an empty file is known as damage."""
    if Path(f"{path}-wal").exists():
        raise StoreError(path.parent, "it is gone, and its log is still there", damaged=True)
    draft = path.with_suffix(".new")
    draft.unlink(missing_ok=True)
    with closing(_connect(draft, "rwc")) as database:
        _migrate(database, 0)
    draft.rename(path)


def _version(database: sqlite3.Connection, folder: Path) -> int:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise StoreError(folder, "it is empty, or another program's", damaged=True)
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > len(MIGRATIONS):
        raise InputError(
            f"{folder / FILE_NAME}: a newer rmfs_ros wrote this store (version {version}); "
            f"this one reads up to version {len(MIGRATIONS)}"
        )
    return version


def _migrate(database: sqlite3.Connection, version: int) -> None:
    if version < len(MIGRATIONS):
        database.create_function("crc32", 1, lambda text: zlib.crc32(text.encode()), deterministic=True)
        with database:
            database.execute("BEGIN IMMEDIATE")
            for step in MIGRATIONS[version:]:
                for statement in step:
                    database.execute(statement)
            database.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
