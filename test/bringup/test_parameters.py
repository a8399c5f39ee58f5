import argparse
import os

import pytest

from rmfs_ros.bringup.parameters import KINDS, checked, in_force, load_run, parse
from rmfs_ros.cli import up
from rmfs_ros.errors import InputError


def test_the_parameters_are_the_options_of_up():
    up.configure(parser := argparse.ArgumentParser())
    assert set(vars(parser.parse_args([]))) == {*KINDS, "nodes", "namespace", "params_file"} - {
        "epoch"
    }  # which it sets itself


def test_parameters_become_the_run():
    run = load_run({"robots": 3, "method": "sequential", "speed": 20, "exit_when_done": True})
    assert (len(run.scenario.robots), run.scenario.settings.method) == (3, "sequential")
    assert (run.speed, run.exit_when_done, run.report) == (20.0, True, None)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"orders": 7}, "orders: 7 is not text"),
        ({"robots": 2.5}, "robots: 2.5 is not a whole number"),
        ({"robots": True}, "robots: True is not a whole number"),
        ({"speed": 0}, "speed: 0 must be above 0"),
        ({"speed": float("nan")}, "speed: nan"),
        ({"method": "fast"}, "method"),
        ({"orders": "nowhere.csv"}, "nowhere.csv"),
        ({"orders": "pipe"}, "cannot be a pipe"),
        ({"report": "."}, "cannot write the report"),
        ({"report": "file/report.json"}, "cannot write the report"),
        ({"trace": "file"}, "cannot write the trace"),
    ],
)
def test_bad_values_are_refused_with_the_cause(tmp_path, monkeypatch, values, cause):
    monkeypatch.chdir(tmp_path)
    os.mkfifo("pipe")
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=cause):
        checked(values)


def test_nodes_get_absolute_paths_and_bundled_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "1e5").write_text("seed: 4\n")
    _, values = checked({"config": "1e5", "trace": "007", "map": "paper"})
    assert values == {"config": str(tmp_path / "1e5"), "trace": str(tmp_path / "007"), "map": "paper"}


def test_the_values_in_force_come_from_the_config_and_the_defaults_and_make_the_same_run(tmp_path):
    (config := tmp_path / "site.yaml").write_text("method: timesplit\ninput: {decimal: comma}\n")
    run = load_run(given := {"config": str(config), "seed": 3})
    shown = in_force(run, given)
    expected = {"method": "timesplit", "decimal": "comma", "seed": 3, "robots": 8, "speed": 1.0, "until": None}
    assert {name: shown[name] for name in expected} == expected
    again = load_run({name: value for name, value in shown.items() if value is not None})
    assert (again.scenario.robots, again.scenario.pods) == (run.scenario.robots, run.scenario.pods)
    assert in_force(again, given) == shown


def test_launch_arguments_are_read_by_the_parameters_type():
    assert [parse("x", "007", str), parse("x", "007", int), parse("x", "False", bool)] == ["007", 7, False]
    with pytest.raises(InputError, match="rviz: 'maybe' is not true or false"):
        parse("rviz", "maybe", bool)
