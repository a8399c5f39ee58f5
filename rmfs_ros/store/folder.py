"""The folder of a store: where it lies, and who may work on it."""

import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO
from urllib.parse import quote

from rmfs_ros.errors import InputError
from rmfs_ros.store.database import store_errors

_LOCKS = "locks"
_TEMPORARY = "rmfs_temporary_state_"
_PATIENCE = 1.0  # seconds; a killed holder takes a moment to go
_ABANDONED_AFTER = 60.0


def default_folder(environment: Mapping[str, str], namespace: str = "") -> Path:
    """One for each of the user's namespaces, not each fleet file: moving a file must not pass for a new warehouse."""
    name = f"rmfs_ros{namespace.replace('/', '.')}"
    return Path(environment.get("XDG_STATE_HOME") or Path.home() / ".local/state") / name


def claim(folder: Path, part: str, shared: bool = False) -> IO[bytes]:
    """Keeps other processes from this part of the state until the file is closed, or its holder dies."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: cannot keep the state here: it is no folder")
    with store_errors(folder):
        (folder / _LOCKS).mkdir(parents=True, exist_ok=True)
        lock = (folder / _LOCKS / quote(part, safe="")[:250]).open("ab")
    deadline = time.monotonic() + _PATIENCE
    while not try_lock(lock, shared):
        if time.monotonic() > deadline:
            lock.close()
            raise InputError(f"{folder}: another {part} is running on this state; stop it, or name another folder")
        time.sleep(0.05)
    return lock


def try_lock(file: IO[bytes], shared: bool = False) -> bool:
    try:
        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """For a run that is to survive its nodes, but not itself. Removes what killed runs have left, too."""
    for left in Path(tempfile.gettempdir()).glob(f"{_TEMPORARY}*"):
        with suppress(OSError):
            _remove_if_abandoned(left)
    with tempfile.TemporaryDirectory(prefix=_TEMPORARY, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def is_temporary(folder: Path) -> bool:
    return folder.name.startswith(_TEMPORARY)


def _remove_if_abandoned(folder: Path) -> None:
    status = folder.lstat()
    if status.st_uid == os.getuid() and time.time() - status.st_mtime > _ABANDONED_AFTER:
        with ExitStack() as stack:
            if all(try_lock(stack.enter_context(path.open("rb"))) for path in (folder / _LOCKS).iterdir()):
                shutil.rmtree(folder)
