"""The store's file: what it keeps, and what it refuses."""

import resource
import shutil
import sqlite3
from contextlib import closing, contextmanager

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.store import database
from rmfs_ros.store.database import FILE_NAME, StoreError
from rmfs_ros.store.journal import StoredJournal, read_store


def stored(folder, table="t"):
    with read_store(folder) as records:
        records.verify()
        return list(records.load(table).items())


def version(folder):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


@pytest.fixture
def folder(tmp_path):
    """A closed store with one record, in a folder whose name a URI would trip over."""
    (folder := tmp_path / "ö ?#%41").mkdir()
    with closing(StoredJournal(folder)) as journal:
        journal.put("t", "a", {"units": 12345})
        journal.commit()
    return folder


def test_others_see_a_commit_whole_and_keys_keep_the_order_of_their_first_put(folder):
    with closing(StoredJournal(folder)) as journal:
        for key in ("10", "9", "007", "7", "'; --", "10"):
            journal.put("t", key, {"key": key})
        journal.delete("t", "a")
        assert stored(folder) == [("a", {"units": 12345})]
        journal.commit()
        journal.put("t", "9", {})
        journal.commit()
        assert [key for key, _ in stored(folder)] == ["10", "9", "007", "7", "'; --"]


def test_a_reader_sees_one_moment_and_holds_no_writer_up(folder):
    with closing(StoredJournal(folder)) as journal, read_store(folder) as records:
        records.load("t")
        journal.put("u", "b", {})
        journal.commit()
        assert records.load("u") == {}


def test_an_older_store_is_read_as_it_lies_and_upgraded_by_a_writer(folder, monkeypatch):
    before = version(folder)
    monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, ("UPDATE records SET kind = 'renamed'",)])
    assert (len(stored(folder, "renamed")), version(folder)) == (1, before)
    StoredJournal(folder).close()
    assert (len(stored(folder, "renamed")), version(folder)) == (1, before + 1)


def test_an_upgrade_that_fails_changes_nothing(folder, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(StoreError):
        patch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, ("DELETE FROM records", "no SQL")])
        StoredJournal(folder)
    assert len(stored(folder)) == 1


def test_a_newer_store_is_refused_untouched(folder):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = (folder / FILE_NAME).read_bytes()
    for opening in (StoredJournal, stored):
        with pytest.raises(InputError, match=r"a newer rmfs_ros wrote this store \(version 99\)"):
            opening(folder)
    assert (folder / FILE_NAME).read_bytes() == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: b"order_id,sku\n" * 100,
        lambda data: data[:5000],
        lambda data: data[:4096] + bytes(len(data) - 4096),
        lambda data: data.replace(b"12345", b"12346"),
    ],
)
def test_damage_is_named_and_not_overwritten(folder, damage):
    path = folder / FILE_NAME
    path.write_bytes(damaged := damage(path.read_bytes()))
    with pytest.raises(StoreError, match=r"state\.sqlite: the store is damaged"):
        stored(folder)
    with pytest.raises(StoreError, match="the store is damaged"), closing(StoredJournal(folder)) as journal:
        journal.load("t")
    assert path.read_bytes() == damaged


def test_nothing_is_confirmed_once_the_file_is_gone(folder):
    with closing(StoredJournal(folder)) as journal:
        shutil.rmtree(folder)
        journal.put("t", "b", {})
        with pytest.raises(StoreError, match="removed or replaced"):
            journal.commit()


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_commit_without_room_stores_none_of_its_records(folder):
    with closing(StoredJournal(folder)) as journal:
        journal.put("t", "a", {"units": 0})
        journal.put("t", "b", {"text": "x" * 200_000})
        with files_limited_to(100_000):
            with pytest.raises(StoreError, match=r"cannot be written .*full") as failure:
                journal.commit()
            assert not journal.has_room()
        assert journal.has_room() and not failure.value.damaged
    assert stored(folder) == [("a", {"units": 12345})]
