import csv

import pytest

from rmfs_ros.batch.runner import Outcome
from rmfs_ros.messages.report import Report
from rmfs_ros.study.plan import PARTS, PLAIN, Instance, Run, Variant, plan_runs
from rmfs_ros.study.plots import write_plots
from rmfs_ros.study.summary import Summary
from rmfs_ros.study.tables import format_tables, write_csv_files

SEQUENTIAL, SPLIT = Variant("sequential"), Variant("split", "paper")


def outcome(variant, skus, figure=None):
    run = Run(Instance(50, skus, 50, 2), variant, 0)
    return Outcome(run, dict.fromkeys(Report._fields, figure)) if figure else Outcome(run, {}, "stalled")


def test_a_failed_run_is_named_and_its_instance_leaves_both_sides_of_the_comparison():
    baseline = [outcome(SEQUENTIAL, 20, 2), outcome(SEQUENTIAL, 100, 10)]
    summary = Summary([*baseline, outcome(SPLIT, 20, 1), outcome(SPLIT, 100)])
    assert summary.relative(summary.groups[1], "visits_per_order") == pytest.approx(0.5)
    tables = format_tables(summary)
    assert "1.00 (-, -50%)" in tables
    assert "1, 1 failed" in tables
    assert "o50-i100-p50-a2_split_paper_seed0: stalled" in tables


def test_a_method_is_compared_with_both_baselines(tmp_path):
    summary = Summary([outcome(SPLIT, 20, 2), outcome(SEQUENTIAL, 20, 4), outcome(PLAIN, 20, 8)])
    assert [group.variant.label for group in summary.groups] == ["sequential, plain", "sequential", "split"]
    assert "2.00 (-75%, -50%)" in format_tables(summary)
    write_csv_files(tmp_path, summary)
    *_, split = csv.DictReader((tmp_path / "summary.csv").read_text().splitlines())
    assert (split["pile_on_relative"], split["pile_on_relative_to_plain"]) == ("0.5", "0.25")


def test_another_objective_is_compared_with_the_same_method_under_the_papers():
    runs = [outcome(SEQUENTIAL, 20, 8), outcome(SPLIT, 20, 4), outcome(Variant("split", "lookahead"), 20, 3)]
    assert "3.00 (-25%)" in format_tables(Summary(runs)).partition("Against the paper's objective")[2]


def test_a_study_of_nothing_but_failures_is_still_written(tmp_path):
    summary = Summary([outcome(SEQUENTIAL, 20), outcome(SPLIT, 20)])
    write_csv_files(tmp_path, summary)
    write_plots(tmp_path, summary)
    assert "nan" not in format_tables(summary) + (tmp_path / "summary.csv").read_text()


def test_the_whole_study_gives_figures_10_to_16(tmp_path):
    runs = plan_runs(PARTS, [50], ["split"], ["paper"], seeds=1)
    write_plots(tmp_path, Summary(Outcome(run, dict.fromkeys(Report._fields, 1.0)) for run in runs))
    assert sorted(int(path.name[:2]) for path in tmp_path.glob("*.png")) == list(range(10, 17))
