"""A study's folder: what it was run with, and one file for each run, so that it can be resumed."""

import hashlib
import json
import os
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from rmfs_ros.errors import InputError
from rmfs_ros.settings import Settings
from rmfs_ros.study.plan import Run
from rmfs_ros.study.runner import Outcome, code_digest
from rmfs_ros.warehouse.layout import Layout

_OUTCOME = TypeAdapter(Outcome)
_CONDITIONS = TypeAdapter(dict[str, object])
_UNFINISHED = ".part"


class Store:
    """Refuses a folder that holds anything but a study under the same conditions."""

    def __init__(self, folder: Path, settings: Settings, layout: Layout) -> None:
        self._runs = folder / "runs"
        record, conditions = folder / "study.json", _conditions(settings, layout)
        if record.is_file():
            _refuse_others(record, conditions)
        elif folder.exists() and (not folder.is_dir() or any(p.suffix != _UNFINISHED for p in folder.iterdir())):
            raise InputError(f"{folder}: is neither a study nor an empty folder; give another --out")
        else:
            folder.mkdir(parents=True, exist_ok=True)
            _write_whole(record, json.dumps(conditions, indent=1).encode())
        self._runs.mkdir(exist_ok=True)
        self.outcomes: dict[Run, Outcome] = {}
        for path in sorted(self._runs.glob("*.json")):
            try:
                outcome = _OUTCOME.validate_json(path.read_bytes())
            except ValidationError:
                continue  # torn by a power cut: the run is done again
            self.outcomes[outcome.run] = outcome

    def is_done(self, run: Run) -> bool:
        return run in self.outcomes and not self.outcomes[run].failure

    def add(self, outcome: Outcome) -> None:
        _write_whole(self._runs / f"{outcome.run.name}.json", _OUTCOME.dump_json(outcome))
        self.outcomes[outcome.run] = outcome


def _conditions(settings: Settings, layout: Layout) -> dict[str, object]:
    conditions: dict[str, object] = {"the code of rmfs_ros": code_digest()}
    for name, value in settings.model_dump(mode="json", exclude={"map", "method", "objective", "seed"}).items():
        conditions |= {f"{name}.{key}": item for key, item in value.items()} if type(value) is dict else {name: value}
    return conditions | {"the layout": hashlib.sha256(repr(layout).encode()).hexdigest()}


def _refuse_others(record: Path, conditions: dict[str, object]) -> None:
    try:
        earlier = _CONDITIONS.validate_json(record.read_bytes())
    except ValidationError:
        raise InputError(f"{record}: is damaged, or no study's record; give another --out") from None
    if changed := [name for name in conditions | earlier if conditions.get(name) != earlier.get(name)]:
        raise InputError(
            f"{record.parent}: holds a study that differs in {', '.join(changed)}; "
            "give another --out, or delete the folder"
        )


def _write_whole(path: Path, content: bytes) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}{_UNFINISHED}")
    unfinished.write_bytes(content)
    unfinished.replace(path)
