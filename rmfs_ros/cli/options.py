"""The options that the commands which run a warehouse share."""

import argparse
from pathlib import Path
from typing import get_args

from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.settings import Method, Objective, Settings
from rmfs_ros.settings.input import DateOrder, DecimalMark, InputSettings, Rows, TimeNumbers

SETTING_OPTIONS: dict[str, dict[str, object]] = {
    "map": {"metavar": "F"},
    "orders": {"metavar": "F"},
    "inventory": {"metavar": "F"},
    "deliveries": {"metavar": "F"},
    "products": {"metavar": "F"},
    "fleet": {"metavar": "F"},
    "robots": {"metavar": "N", "type": int},
    "method": {"choices": get_args(Method)},
    "objective": {"choices": get_args(Objective)},
    "seed": {"metavar": "N", "type": int},
    "disturb": {"metavar": "P", "type": float},
    "until": {"metavar": "S", "type": float},
}
INPUT_OPTIONS: dict[str, dict[str, object]] = {
    "date_order": {"choices": get_args(DateOrder)},
    "decimal": {"choices": get_args(DecimalMark)},
    "encoding": {"metavar": "NAME"},
    "time_numbers": {"choices": get_args(TimeNumbers)},
    "time_zone": {"metavar": "NAME"},
    "columns": {"metavar": "COLUMN=HEADER,..."},
    "rows": {"choices": get_args(Rows)},
}


def add_input_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for files that can be read in several ways")
    for name, shape in INPUT_OPTIONS.items():
        group.add_argument(f"--{name.replace('_', '-')}", help=InputSettings.model_fields[name].description, **shape)  # type: ignore[arg-type]


def add_setting_options(parser: argparse.ArgumentParser) -> None:
    for name, shape in SETTING_OPTIONS.items():
        setting = Settings.model_fields[name]
        default = "" if setting.default is None else f" Default: {setting.default}."
        parser.add_argument(f"--{name}", help=f"{setting.description}{default}", **shape)  # type: ignore[arg-type]
    parser.add_argument("--config", type=Path, metavar="F", help="YAML file with these and all other settings.")
    add_input_options(parser)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    add_setting_options(parser)
    parser.add_argument("--report", type=Path, metavar="F", help="Write the report as JSON.")
    parser.add_argument("--trace", type=Path, metavar="DIR", help="Record true poses and picks in this folder.")


def overrides_from(args: argparse.Namespace) -> dict[str, object]:
    """The options that were given, by the name of their setting."""
    options = {name: name for name in SETTING_OPTIONS} | {f"input.{name}": name for name in INPUT_OPTIONS}
    return {setting: value for setting, name in options.items() if (value := getattr(args, name, None)) is not None}


def settings_from(args: argparse.Namespace) -> Settings:
    return load_settings(args.config, overrides_from(args))
