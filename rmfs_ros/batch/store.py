"""The folder of a batch: what it was run with, and one file for each run, so that it can be resumed."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from rmfs_ros.batch.runner import Figures, Outcome
from rmfs_ros.errors import InputError

_CONDITIONS = TypeAdapter(dict[str, object])
_UNFINISHED = ".part"


class Store:
    """Refuses a folder with runs under other `conditions`, or with someone else's files that match `outputs`.

    A run is a value of `run_type`, whose `name` names its file.
    """

    def __init__(
        self, folder: Path, run_type: Any, conditions: Mapping[str, object], outputs: Sequence[str] = ("*",)
    ) -> None:
        self._runs = folder / "runs"
        self._format: TypeAdapter[Any] = TypeAdapter(tuple[run_type, Figures, str])
        record = folder / "study.json"
        if record.is_file():
            _refuse_others(record, conditions)
        elif folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is no folder; give another --out")
        elif taken := [path for name in ("runs", *outputs) for path in folder.glob(name) if path.suffix != _UNFINISHED]:
            raise InputError(f"{folder}: holds {taken[0].name}, which this command did not make; give another --out")
        else:
            folder.mkdir(parents=True, exist_ok=True)
            _write_whole(record, json.dumps(conditions, indent=1).encode())
        self._runs.mkdir(exist_ok=True)
        self.outcomes: dict[Any, Outcome] = {}
        for path in sorted(self._runs.glob("*.json")):
            try:
                outcome = Outcome(*self._format.validate_json(path.read_bytes()))
            except ValidationError:
                continue  # torn by a power cut: the run is done again
            self.outcomes[outcome.run] = outcome

    def is_done(self, run: Any) -> bool:
        return run in self.outcomes and not self.outcomes[run].failure

    def add(self, outcome: Outcome) -> None:
        _write_whole(self._runs / f"{outcome.run.name}.json", self._format.dump_json(tuple(outcome)))
        self.outcomes[outcome.run] = outcome


def _refuse_others(record: Path, conditions: Mapping[str, object]) -> None:
    try:
        earlier = _CONDITIONS.validate_json(record.read_bytes())
    except ValidationError:
        raise InputError(f"{record}: is damaged, or no study's record; give another --out") from None
    if changed := [name for name in {**conditions, **earlier} if conditions.get(name) != earlier.get(name)]:
        differences = "the command" if "the command" in changed else ", ".join(changed)
        raise InputError(
            f"{record.parent}: holds a study that differs in {differences}; give another --out, or delete the folder"
        )


def _write_whole(path: Path, content: bytes) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}{_UNFINISHED}")
    unfinished.write_bytes(content)
    unfinished.replace(path)
