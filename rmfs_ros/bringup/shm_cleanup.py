"""Fast DDS leaves a shared-memory segment behind for each process that is killed. This removes those of our nodes."""

import os
import re
from contextlib import suppress
from pathlib import Path

from rmfs_ros.store.folder import try_lock

SHARED_MEMORY = Path("/dev/shm")
_MARK = "rmfs_ros_"
# The owner of a segment holds this file locked. Those of ports are used again, and do not pile up.
_SEGMENT_LOCK = re.compile(r"(fast(?:dds|rtps)_[0-9a-f]{16})_el")


def mark_own_segments(folder: Path = SHARED_MEMORY) -> None:
    with suppress(OSError):
        for descriptor in Path("/proc/self/fd").iterdir():
            with suppress(OSError):
                path = Path(os.readlink(descriptor))
                if path.parent == folder and (lock := _SEGMENT_LOCK.fullmatch(path.name)):
                    (folder / f"{_MARK}{lock[1]}").touch()


def sweep(folder: Path = SHARED_MEMORY) -> None:
    for mark in folder.glob(f"{_MARK}fast*"):
        segment = folder / mark.name.removeprefix(_MARK)
        lock = Path(f"{segment}_el")
        with suppress(OSError):
            if not _is_held(lock):
                for path in (segment, lock, mark):
                    path.unlink(missing_ok=True)


def _is_held(lock: Path) -> bool:
    try:
        with lock.open("rb") as file:
            return not try_lock(file)
    except FileNotFoundError:
        return False
