"""`rmfs experiment`."""

import argparse
import contextlib
import sys
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path
from typing import get_args

from joblib import parallel_config
from tqdm import tqdm

from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import faults_in, load_layout, refuse_faults
from rmfs_ros.settings import Method, Objective, Settings
from rmfs_ros.study.plan import PARTS, SIZES, Run, plan_runs
from rmfs_ros.study.plots import write_plots
from rmfs_ros.study.runner import execute_all
from rmfs_ros.study.store import Store
from rmfs_ros.study.summary import Summary
from rmfs_ros.study.tables import format_tables, write_csv_files
from rmfs_ros.warehouse.layout import Layout

MAX_COUNT = 1000
_SET_BY_THE_STUDY = ("orders", "inventory", "method", "objective", "seed", "until")
_RESUME = "the finished runs are kept, and the same command resumes"


def configure(parser: argparse.ArgumentParser) -> None:
    add, methods = parser.add_argument, get_args(Method)
    add("--out", type=Path, default=Path("out/study"), metavar="DIR", help="Made or resumed. Default: %(default)s.")
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="Default: all.")
    add("--methods", nargs="+", choices=methods, default=methods, help="Default: all. sequential always runs.")
    add("--objectives", nargs="+", choices=get_args(Objective), default=["paper"], help="Default: paper.")
    add(
        "--sizes",
        nargs="+",
        type=_count,
        default=SIZES,
        metavar="N",
        help="Orders in an instance of `main`; `packing` and `prefilter` take the largest. Default: 50 150 250.",
    )
    add("--seeds", type=_count, default=1, metavar="N", help="Run seeds 0 to N-1. Default: 1; the paper has 10.")
    add("--config", type=Path, metavar="F", help="YAML file with the map, the robots and other settings.")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=_count, default=-1, metavar="N", help="Runs at once. Default: one for each core.")
    where.add_argument("--dask", metavar="ADDRESS", help="Run on the cluster of this Dask scheduler.")


def run(args: argparse.Namespace) -> int:
    settings = load_settings(args.config, {})
    if taken := [name for name in _SET_BY_THE_STUDY if name in settings.model_fields_set]:
        raise InputError(f"{args.config}: remove {', '.join(taken)}, which the study sets for each run")
    runs = plan_runs(args.parts, args.sizes, args.methods, args.objectives, args.seeds)
    if not runs:
        raise InputError("nothing to run: `packing` and `prefilter` need the method split, `prefilter` 10 orders too")
    layout = load_layout(settings)
    refuse_faults(settings, faults_in(layout))
    try:
        with _cluster(args.dask):
            store = Store(args.out, settings, layout)
            _run_missing(runs, store, settings, layout, args.jobs)
    except KeyboardInterrupt:
        print(f"rmfs: interrupted; {_RESUME}", file=sys.stderr)
        raise
    except BrokenExecutor:
        print(f"rmfs: a worker was killed, perhaps for lack of memory; {_RESUME}", file=sys.stderr)
        return 1
    summary = Summary(store.outcomes.values())
    tables = format_tables(summary)
    (args.out / "tables.md").write_text(tables, encoding="utf-8")
    write_csv_files(args.out, summary)
    write_plots(args.out, summary)
    print(f"{tables}\nCSV files, tables and plots are in {args.out}")
    if failed := sum(not store.is_done(planned) for planned in runs):
        print(f"rmfs: {failed} of {len(runs)} runs failed; the same command tries them again", file=sys.stderr)
    return 1 if failed else 0


def _run_missing(runs: Sequence[Run], store: Store, settings: Settings, layout: Layout, jobs: int) -> None:
    missing = [planned for planned in runs if not store.is_done(planned)]
    done = len(runs) - len(missing)
    print(f"{len(runs)} runs, {done} of them done already", file=sys.stderr, flush=True)
    warnings.filterwarnings("ignore", ".*adjusting the input task iterator")  # joblib's remark on Ctrl-C
    with tqdm(total=len(runs), initial=done, unit="run", disable=None, leave=False, dynamic_ncols=True) as bar:
        for number, outcome in enumerate(execute_all(missing, settings, layout, jobs), done + 1):
            store.add(outcome)
            bar.update()
            if outcome.failure or bar.disable:
                bar.write(f"{number}/{len(runs)} {outcome.run.name}: {outcome.failure or 'done'}", file=sys.stderr)


@contextlib.contextmanager
def _cluster(address: str | None) -> Iterator[None]:
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--dask needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask {address}: no scheduler there ({error})") from None
    with client, parallel_config(backend="dask"):
        yield


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_COUNT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {MAX_COUNT}")
    return int(text)
