"""Does runs through joblib. A worker needs the package, and no shared disk."""

import hashlib
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from joblib import Parallel, delayed
from tqdm import tqdm

Figures = dict[str, float]
Work = Callable[[], Figures]  # is pickled

# Code that cannot change a run's result.
_PRESENTATION = (
    *("bringup/", "cli/", "nodes/", "study/plots.py", "study/summary.py", "study/tables.py"),
    *("whatif/page.py", "whatif/plots.py"),
)


class RunError(Exception):
    """A run that gives no figures, and why."""


class Outcome(NamedTuple):
    """A run has either `figures` or a `failure`. `run` is the caller's own name for it."""

    run: Any
    figures: Figures
    failure: str = ""


class Outcomes(Protocol):
    def is_done(self, run: Any) -> bool: ...

    def add(self, outcome: Outcome) -> None: ...


@cache
def code_digest() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not name.startswith(_PRESENTATION):
            digest.update((package / name).read_bytes())
    return digest.hexdigest()


def run_missing(labels: Mapping[Any, str], prepare: Callable[[Any], Work], store: Outcomes, jobs: int) -> None:
    """Does each run of `labels` that the store lacks, on whichever joblib backend is active, and shows the progress."""
    missing = [run for run in labels if not store.is_done(run)]
    total, done = len(labels), len(labels) - len(missing)
    if total > 1:
        print(f"{total} runs, {done} of them done already", file=sys.stderr, flush=True)
    warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # joblib's remark on Ctrl-C
    parallel = Parallel(n_jobs=jobs, batch_size=1, return_as="generator_unordered")
    with tqdm(total=total, initial=done, unit="run", disable=None, leave=False, dynamic_ncols=True) as bar:
        outcomes = parallel(delayed(_execute)(run, prepare(run), code_digest()) for run in missing)
        for number, outcome in enumerate(outcomes, done + 1):
            store.add(outcome)
            bar.update()
            if outcome.failure or (bar.disable and total > 1):
                bar.write(f"{number}/{total} {labels[outcome.run]}: {outcome.failure or 'done'}", file=sys.stderr)


def _execute(run: Any, work: Work, code: str) -> Outcome:
    if code != code_digest():
        return Outcome(run, {}, "the worker has another version of rmfs_ros")
    try:
        return Outcome(run, work())
    except RunError as error:
        return Outcome(run, {}, str(error))
    except Exception as error:  # one broken run must not cost the others
        return Outcome(run, {}, f"{type(error).__name__}: {error}")
