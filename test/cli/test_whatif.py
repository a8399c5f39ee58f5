import csv
import json
import re
import sys
from statistics import fmean

import pytest

from rmfs_ros.api import Report, simulate
from rmfs_ros.cli.main import main

RULE = """
from rmfs_ros.api import Assignment, Decision

asked = []

def rule(snapshot):
    assert not asked or snapshot.now >= asked[-1], "an earlier run is remembered"
    asked.append(snapshot.now)
    station, order = max(snapshot.stations, key=lambda s: s.free), snapshot.orders[0]
    pods = {sku: next(iter(snapshot.holders[sku])) for sku, _ in order.lines}
    if station.free < 2:
        return Decision()
    return Decision(tuple(Assignment(order.order_id, sku, n, station.name, pods[sku]) for sku, n in order.lines))

def broken(snapshot):
    return snapshot.robots
"""
SITE = {"map": "small", "orders": "orders.csv", "method": "sequential"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    write_orders(12)
    (tmp_path / "mine.py").write_text(RULE)
    return tmp_path


def write_orders(count, due=""):
    with open("orders.csv", "w") as file:
        file.write("order_id,sku,quantity,due_at\n" + "".join(f"o{n},s{n % 9},2,{due}\n" for n in range(count)))


def rmfs(command, *options, site=SITE):
    return main([command, *(f"--{key}={value}" for key, value in site.items()), "--jobs=1", "--out=out", *options])


def table(folder, name):
    return list(csv.DictReader((folder / "out" / name).read_text().splitlines()))


def result(folder):
    return json.loads((folder / "out/size.json").read_text())


def test_compare_gives_the_means_of_what_simulate_gives(folder, capsys):
    assert rmfs("compare", "--vary", "robots=1,4", "--seeds", "2") == 0
    one, four = table(folder, "summary.csv")
    rates = [simulate(**SITE, robots=4, seed=seed).orders_per_hour for seed in (0, 1)]
    assert (four["robots"], float(four["orders_per_hour_mean"])) == ("4", pytest.approx(fmean(rates)))
    assert float(four["orders_per_hour_ci95"]) == pytest.approx(12.706 * abs(rates[0] - rates[1]) / 2, rel=1e-3)
    assert all(one[f"{name}_{part}"] for name in Report._fields for part in ("mean", "ci95"))
    (gain,) = table(folder, "differences.csv")
    assert float(gain["orders_per_hour_mean"]) == pytest.approx(fmean(rates) - float(one["orders_per_hour_mean"]))
    page = (folder / "out/index.html").read_text()
    assert "robots=4 does the most orders an hour" in page and "robots=4 does the most" in capsys.readouterr().out
    assert page.count("<svg") == 3
    assert not re.search(r'<script|<link|src=|href="[^#]', page)


def test_an_own_rule_runs_in_workers_and_only_what_changed_is_run_again(folder, capsys):
    options = ("--vary", "rule=sequential,mine:rule", "--seeds", "2")
    assert rmfs("compare", *options, "--jobs=2") == 0
    assert [row["orders_completed_mean"] for row in table(folder, "summary.csv")] == ["12", "12"]
    (folder / "mine.py").write_text(RULE + "# edited")
    assert rmfs("compare", *options) == 0
    assert "4 runs, 2 of them done already" in capsys.readouterr().err
    write_orders(5)
    assert rmfs("compare", *options) == 0
    assert [row["orders_completed_mean"] for row in table(folder, "summary.csv")] == ["5", "5"]


def test_two_versions_of_a_rule_are_kept_apart_though_their_files_have_the_same_names(folder):
    for version, code in (("old", RULE), ("new", RULE + "rule = broken")):
        (folder / version).mkdir()
        (folder / version / "entry.py").write_text("from steps import rule")
        (folder / version / "steps.py").write_text(code)
    assert rmfs("compare", "--vary", "rule=old/entry.py:rule,new/entry.py:rule", "--seeds", "1") == 1
    assert [row["failed"] for row in table(folder, "summary.csv")] == ["0", "1"]


def test_a_rule_that_fails_is_shown_with_its_line_and_costs_no_other_run(folder):
    assert rmfs("compare", "--vary", "rule=mine.py:broken,sequential", "--seeds", "1") == 1
    assert [(row["runs"], row["failed"]) for row in table(folder, "summary.csv")] == [("0", "1"), ("1", "0")]
    assert "mine.py, line 16" in (folder / "out/index.html").read_text()


def test_the_users_text_stays_text(folder):
    name = "=<b>$x^$.csv"
    (folder / name).write_text((folder / "orders.csv").read_text())
    assert rmfs("compare", "--vary", f"orders={name}", "--seeds", "1") == 0
    assert "<b>" not in (folder / "out/index.html").read_text()
    assert table(folder, "summary.csv")[0]["orders"] == f"'{name}"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("compare --vary robbots=1,2", "robots"),
        ("compare --vary stations.capacity=4,many", "stations.capacity=many"),
        ("compare --vary robots=2,900", "900 robots"),
        ("compare --vary rule=mine:missing", "missing"),
        ("compare --vary rule=nowhere:rule", "nowhere"),
        ("compare --vary method=split --rule mine:rule", "replaces the method"),
        ("size", "give a target"),
        ("size --orders-per-hour nan", "above 0"),
        ("size --on-time 0.95", "percentage"),
        ("size --on-time 95", "has a due time"),
        ("size --orders-per-hour 9 --generate-floors", "its own maps"),
    ],
)
def test_bad_input_is_named_before_any_run(folder, capsys, words, cause):
    assert rmfs(*words.split()) == 2
    assert cause in capsys.readouterr().err
    assert not list(folder.glob("out/runs/*"))


def test_files_of_others_are_not_overwritten(folder):
    (folder / "out").mkdir()
    (folder / "out/index.html").write_text("mine")
    assert rmfs("size", "--orders-per-hour", "50") == 2
    assert (folder / "out/index.html").read_text() == "mine"


def test_size_finds_the_fewest_robots_that_simulate_confirms(folder):
    assert rmfs("size", "--orders-per-hour", "140") == 0
    robots = result(folder)["robots"]
    rates = [simulate(**SITE, robots=count).orders_per_hour for count in range(1, robots + 1)]
    assert max(rates[:-1]) < 140 <= rates[-1]
    assert f"It takes {robots} robots" in (folder / "out/index.html").read_text()


def test_size_finds_the_fewest_robots_for_orders_on_time(folder):
    write_orders(12, due=330)
    assert rmfs("size", "--on-time", "100") == 0
    robots = result(folder)["robots"]
    assert [simulate(**SITE, robots=count).orders_late > 0 for count in (robots - 1, robots)] == [True, False]


@pytest.mark.parametrize(("stock", "limit"), [(None, "pickers"), ("p,other,9", "stock")])
def test_size_says_without_a_run_what_makes_a_target_impossible(folder, capsys, stock, limit):
    (folder / "stock.csv").write_text(f"pod_id,sku,quantity\n{stock}\n")
    assert rmfs("size", "--orders-per-hour", "300", *["--inventory=stock.csv"] * bool(stock)) == 1
    assert (result(folder)["robots"], result(folder)["bottleneck"], table(folder, "runs.csv")) == (None, limit, [])
    assert f"the {limit}" in capsys.readouterr().out


def test_size_says_what_the_best_fleet_does_when_none_is_enough(folder):
    assert rmfs("size", "--orders-per-hour", "250", "--max-robots", "2") == 1
    assert (result(folder)["robots"], result(folder)["bottleneck"]) == (None, "robots")


def test_size_finds_the_fewest_stations_and_leaves_their_map(folder):
    site = {"orders": "orders.csv", "method": "sequential"}
    assert rmfs("size", "--orders-per-hour", "130", "--generate-floors", site=site) == 0
    found = result(folder)
    assert (found["stations"], {row["stations"] for row in table(folder, "runs.csv")}) == (2, {"1", "2"})
    assert simulate(**site, map=found["map"], robots=found["robots"]).orders_per_hour >= 130
