"""`rmfs simulate`."""

import argparse
import contextlib
import sys

from rmfs_ros.cli.options import add_run_options, settings_from
from rmfs_ros.cli.progress import Progress
from rmfs_ros.files.results.report import check_report_path, format_report, write_report
from rmfs_ros.files.results.trace import TraceWriter
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.sim.run import simulate


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_options(parser)


def run(args: argparse.Namespace) -> int:
    scenario = load_scenario(settings_from(args))
    if args.report:
        check_report_path(args.report)
    with contextlib.ExitStack() as stack:
        trace = stack.enter_context(contextlib.closing(TraceWriter(args.trace, scenario))) if args.trace else None
        result = simulate(scenario, trace, stack.enter_context(Progress()).show)
    if args.report:
        write_report(args.report, result.report)
    print(format_report(result.report, result.late_orders))
    for order in result.unfillable:
        print(f"rmfs: order {order.order_id!r} cannot be filled: {order.reason}", file=sys.stderr)
    if result.without_room:
        print(
            f"rmfs: no pod has room for {result.without_room} delivered units; see replenishment.pod_capacity",
            file=sys.stderr,
        )
    if result.stalled:
        print(f"rmfs: the run stalled with {result.report.orders_open} orders open", file=sys.stderr)
    cut_short = result.report.orders_open > len(result.unfillable)
    return 1 if result.stalled or (result.unfillable and not cut_short) else 0
