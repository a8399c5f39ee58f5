import csv

import pytest

from rmfs_ros.cli import experiment
from rmfs_ros.cli.main import main
from rmfs_ros.sim import run as simulation
from rmfs_ros.study import runs

TINY = ["--parts", "main", "--sizes", "2", "--methods", "sequential", "--jobs", "1"]


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.setattr(experiment, "write_plots", lambda *_: None)  # slow, and specified in test/study

    def study(*options, config=None):
        if config:
            (tmp_path / "config.yaml").write_text(config)
            options += ("--config", str(tmp_path / "config.yaml"))
        return main(["experiment", "--out", str(tmp_path / "out"), *TINY, *options])

    return study


def rows(tmp_path):
    return list(csv.DictReader((tmp_path / "out/runs.csv").read_text().splitlines()))


def troubled(monkeypatch, trouble):
    """The third simulation from now goes through `trouble`. Returns the list of simulated scenarios."""
    calls, simulate = [], simulation.simulate

    def counted(scenario):
        calls.append(scenario)
        result = simulate(scenario)
        return trouble(result) if len(calls) == 3 else result

    monkeypatch.setattr(simulation, "simulate", counted)
    return calls


def raising(error):
    def trouble(result):
        raise error

    return trouble


def test_an_interrupted_study_resumes_and_repeats_only_what_was_lost(study, tmp_path, monkeypatch):
    calls = troubled(monkeypatch, raising(KeyboardInterrupt()))
    assert study() == 130
    torn, _ = (tmp_path / "out/runs").iterdir()
    torn.write_text("[[[2, 20")
    assert study() == 0
    assert len(calls) == 3 + 15
    assert [row["orders_completed"] for row in rows(tmp_path)] == ["2"] * 16


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [(raising(KeyError("x")), "KeyError"), (lambda result: result._replace(stalled=True), "stalled")],
)
def test_a_failed_run_is_reported_and_tried_again(study, tmp_path, monkeypatch, capsys, trouble, cause):
    calls = troubled(monkeypatch, trouble)
    assert study() == 1
    assert "7, 1 failed" in capsys.readouterr().out
    assert [(cause in row["failure"], row["pile_on"]) for row in rows(tmp_path) if row["failure"]] == [(True, "")]
    assert (study(), len(calls)) == (0, 17)


def test_results_of_other_settings_or_code_are_not_mixed_in(study, monkeypatch, capsys):
    assert study() == 0
    assert study(config="stations: {capacity: 9}") == 2
    assert "differs in stations.capacity" in capsys.readouterr().err
    monkeypatch.setattr(runs, "code_digest", lambda: "newer")
    assert study() == 2
    assert "differs in the code" in capsys.readouterr().err


def test_a_folder_of_other_files_is_left_alone(study, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/runs.csv").write_text("mine")
    assert study() == 2
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["mine"]


def test_a_config_may_not_set_what_the_study_varies(study, capsys):
    assert study(config="seed: 4") == 2
    assert "remove seed" in capsys.readouterr().err


def test_worker_processes_give_the_same_results(study, tmp_path):
    results = []
    for jobs in ("1", "2"):
        assert study("--jobs", jobs, "--out", str(tmp_path / jobs / "out")) == 0
        results.append([row["distance_m"] for row in rows(tmp_path / jobs)])
    assert results[0] == results[1]
