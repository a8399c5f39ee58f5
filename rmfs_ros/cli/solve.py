"""`rmfs solve`: one period's assignment for each snapshot in a file."""

import argparse
import gc
import time
from pathlib import Path

from rmfs_ros.assignment.period import PaperObjective
from rmfs_ros.assignment.solver import Budget, load_or_tools, solve
from rmfs_ros.files.snapshots import format_decision, read_snapshots
from rmfs_ros.files.validation import validate
from rmfs_ros.settings.planner import PlannerSettings

OPTIONS = {"budget": "S", "unused_weight": "W"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.jsonl", help="Snapshots, one on each line.")
    for name, metavar in OPTIONS.items():
        setting = PlannerSettings.model_fields[name]
        text = f"{setting.description} Default: {setting.default}."
        parser.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, default=setting.default, help=text)


def run(args: argparse.Namespace) -> int:
    settings = validate(PlannerSettings, {name: getattr(args, name) for name in OPTIONS}, "command line")
    records = read_snapshots(args.file)
    objective, budget = PaperObjective(settings.unused_weight), Budget(settings.budget)
    load_or_tools()
    gc.freeze()  # one sweep over the loaded libraries takes longer than fifty periods
    for record in records:
        start = time.perf_counter()
        period = record.period()
        solution = solve(period, objective.costs, budget)
        seconds = time.perf_counter() - start
        value, gap = objective.value(period, solution), objective.gap(period, solution)
        print(format_decision(period, solution, value, gap, seconds), flush=True)
    gc.unfreeze()
    return 0
