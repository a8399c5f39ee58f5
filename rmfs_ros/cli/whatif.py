"""What `compare` and `size` share: the options of `simulate`, a rule, seeds, and the folder."""

import argparse
import logging
from collections.abc import Mapping, Sequence
from typing import get_args

from rmfs_ros.batch.store import Store
from rmfs_ros.cli.batch import add_batch_options, count
from rmfs_ros.cli.options import add_setting_options, overrides_from
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.settings import Method
from rmfs_ros.whatif.own_rule import find_rule
from rmfs_ros.whatif.trials import Setup, Trial, Trials


def add_whatif_options(parser: argparse.ArgumentParser, out: str, seeds: int) -> None:
    parser.add_argument("--rule", metavar="MODULE:FUNCTION", help="Your own assignment rule, instead of the method.")
    parser.add_argument("--seeds", type=count, default=seeds, metavar="N", help=f"How many seeds. Default: {seeds}.")
    add_batch_options(parser, out)
    add_setting_options(parser)


def setup_from(args: argparse.Namespace, label: str = "", varied: Mapping[str, object] | None = None) -> Setup:
    """`varied` settings go over the options. The key `rule` takes a built-in method too."""
    overrides = {"rule": args.rule, **overrides_from(args), **(varied or {})}
    rule = overrides.pop("rule")
    if rule in get_args(Method):
        overrides["method"], rule = rule, None
    return Setup(label, load_settings(args.config, overrides), find_rule(str(rule)) if rule else None)


def trials_from(args: argparse.Namespace, first_seed: int, outputs: Sequence[str]) -> Trials:
    _say_notes_once()
    store = Store(args.out, Trial, {"the command": args.command}, outputs)
    return Trials(store, range(first_seed, first_seed + args.seeds), args.jobs)


def _say_notes_once() -> None:
    """The files are read anew for each run, and their readers would repeat what they chose."""
    said = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in said
        said.add(record.getMessage())
        return new

    handler = logging.StreamHandler()
    handler.addFilter(is_new)
    logging.basicConfig(format="%(message)s", handlers=[handler])
