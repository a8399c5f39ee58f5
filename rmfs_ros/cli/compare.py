"""`rmfs compare`."""

import argparse
import math
import sys
from itertools import product

from rmfs_ros.cli.batch import MAX_COUNT, workers
from rmfs_ros.cli.whatif import add_whatif_options, setup_from, trials_from
from rmfs_ros.errors import InputError
from rmfs_ros.whatif.compare import OUTPUTS, Row, answer, write_comparison
from rmfs_ros.whatif.page import PAGE
from rmfs_ros.whatif.trials import Setup

_UNSET = ("unset", "null", "none")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        type=_variation,
        default=[],
        metavar="KEY=A,B",
        help="A setting such as robots or stations.capacity, or `rule`, and its values. Repeat it to vary several.",
    )
    add_whatif_options(parser, "out/compare", seeds=5)


def run(args: argparse.Namespace) -> int:
    varied: dict[str, list[str]] = {}
    for key, values in args.vary:
        varied[key] = list(dict.fromkeys([*varied.get(key, ()), *values]))
    if "method" in varied and ("rule" in varied or args.rule):
        raise InputError("a rule replaces the method; to compare them, list both: --vary rule=split,MODULE:FUNCTION")
    if (size := math.prod(map(len, varied.values()))) > MAX_COUNT:
        raise InputError(f"--vary: {size} combinations are more than the limit of {MAX_COUNT}")
    combinations = [dict(zip(varied, values)) for values in product(*varied.values())]
    setups = [_setup(args, values) for values in combinations]
    with workers(args):
        trials = trials_from(args, args.seed or 0, OUTPUTS)
        results = trials.run(setups)
    rows = [Row(setup.label, values, outcomes) for setup, values, outcomes in zip(setups, combinations, results)]
    write_comparison(args.out, rows, setups, trials.seeds)
    print(*answer(rows), f"The page is {args.out / PAGE}, and the CSV files are beside it.", sep="\n")
    failed = any(outcome.failure for outcomes in results for outcome in outcomes)
    if failed:
        print("rmfs: runs failed; the same command tries them again", file=sys.stderr)
    return 1 if failed else 0


def _setup(args: argparse.Namespace, values: dict[str, str]) -> Setup:
    label = " ".join(f"{key}={value}" for key, value in values.items())
    # `none` is a value of its own to the prefilter.
    given = {key: None if value in _UNSET and key != "planner.prefilter" else value for key, value in values.items()}
    try:
        return setup_from(args, label or "the set-up", given)
    except InputError as error:
        raise InputError(f"with {label}: {error}" if label else str(error)) from error


def _variation(text: str) -> tuple[str, list[str]]:
    key, _, listed = (part.strip() for part in text.partition("="))
    values = [value.strip() for value in listed.split(",")]
    if not (key and all(values)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a key with its values, such as robots=4,8")
    if key == "seed":
        raise argparse.ArgumentTypeError("every set-up runs on the same seeds; give --seeds N")
    return key.replace("-", "_"), values
