"""`rmfs experiment`."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import get_args

from rmfs_ros.batch.runner import run_missing
from rmfs_ros.batch.store import Store
from rmfs_ros.cli.batch import add_batch_options, count, workers
from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import faults_in, load_layout, refuse_faults
from rmfs_ros.settings import Method, Objective
from rmfs_ros.study.plan import PARTS, SIZES, Run, plan_runs
from rmfs_ros.study.plots import write_plots
from rmfs_ros.study.runs import conditions, figures_of
from rmfs_ros.study.summary import Summary
from rmfs_ros.study.tables import format_tables, write_csv_files

_SET_BY_THE_STUDY = ("orders", "inventory", "method", "objective", "seed", "until")


def configure(parser: argparse.ArgumentParser) -> None:
    add, methods = parser.add_argument, get_args(Method)
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="Default: all.")
    add("--methods", nargs="+", choices=methods, default=methods, help="Default: all. Both baselines always run.")
    add("--objectives", nargs="+", choices=get_args(Objective), default=["paper"], help="Default: paper.")
    add(
        "--sizes",
        nargs="+",
        type=count,
        default=SIZES,
        metavar="N",
        help="Orders in an instance of `main`; `packing` and `prefilter` take the largest. Default: 50 150 250.",
    )
    add("--seeds", type=count, default=1, metavar="N", help="Run seeds 0 to N-1. Default: 1; the paper has 10.")
    add("--config", type=Path, metavar="F", help="YAML file with the map, the robots and other settings.")
    add_batch_options(parser, "out/study")


def run(args: argparse.Namespace) -> int:
    settings = load_settings(args.config, {})
    if taken := [name for name in _SET_BY_THE_STUDY if name in settings.model_fields_set]:
        raise InputError(f"{args.config}: remove {', '.join(taken)}, which the study sets for each run")
    runs = plan_runs(args.parts, args.sizes, args.methods, args.objectives, args.seeds)
    if not runs:
        raise InputError("nothing to run: `packing` and `prefilter` need the method split, `prefilter` 10 orders too")
    layout = load_layout(settings)
    refuse_faults(settings, faults_in(layout))
    with workers(args):
        store = Store(args.out, Run, conditions(settings, layout))
        labels = {planned: planned.name for planned in runs}
        run_missing(labels, lambda planned: partial(figures_of, planned, settings, layout), store, args.jobs)
    summary = Summary(store.outcomes.values())
    tables = format_tables(summary)
    (args.out / "tables.md").write_text(tables, encoding="utf-8")
    write_csv_files(args.out, summary)
    write_plots(args.out, summary)
    print(f"{tables}\nCSV files, tables and plots are in {args.out}")
    if failed := sum(not store.is_done(planned) for planned in runs):
        print(f"rmfs: {failed} of {len(runs)} runs failed; the same command tries them again", file=sys.stderr)
    return 1 if failed else 0
