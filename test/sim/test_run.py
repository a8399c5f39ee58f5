import json
import os
import subprocess
import sys

import pytest

from rmfs_ros.cli.main import main
from rmfs_ros.generate.instances import draw_orders
from rmfs_ros.warehouse.orders import Order, OrderLine
from support.runs import Refereed, order, scenario

METHODS = ["sequential", "integrated", "split", "timesplit"]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_picks_real_orders_from_scarce_stock(method):
    orders = [
        order("larger than a station", a=19, b=4),
        Order("repeats a SKU", (OrderLine("b", 1), OrderLine("b", 2))),
        order("late", placed_at=500, a=2, c=1),
    ]
    stock = {"p1": {"a": 8, "b": 3}, "p2": {"a": 13}, "p3": {"b": 4, "c": 1}}
    report = Refereed(scenario(orders, stock, method=method)).finish()
    assert (report.orders_completed, report.items_picked) == (3, 29)
    assert report.makespan_s > 500


def test_the_report_adds_up():
    run = Refereed(scenario(draw_orders(10, 10)))
    report = run.finish()
    assert report.makespan_s == max(pick.handled_at for pick in run.referee.picks)
    assert report.picker_utilisation == pytest.approx(13 * report.items_picked / (2 * report.makespan_s))
    assert report.turnover_mean_s == pytest.approx(report.backlog_time_mean_s + report.station_time_mean_s)
    assert report.pod_station_visits >= len({(pick.pod, pick.station) for pick in run.referee.picks})


def test_the_same_seed_gives_the_same_trace_in_any_process(tmp_path):
    def trace(seed, hash_seed):
        folder = tmp_path / f"{seed}-{hash_seed}"
        command = [
            "simulate",
            "--map",
            "small",
            "--until",
            "200",
            "--disturb",
            "0.05",
            "--seed",
            seed,
            "--trace",
            folder,
        ]
        environment = {**os.environ, "PYTHONHASHSEED": hash_seed}
        subprocess.run([sys.executable, "-m", "rmfs_ros", *command], check=True, env=environment)
        return [(folder / name).read_text() for name in ("robots.csv", "picks.csv", "site.json")]

    assert trace("1", "1") == trace("1", "2") != trace("2", "1")


def test_until_ends_a_run_well_with_orders_open(tmp_path):
    report = tmp_path / "new" / "report.json"
    assert main(["simulate", "--method", "sequential", "--until", "100", "--report", str(report)]) == 0
    assert json.loads(report.read_text())["orders_open"] > 0


def test_an_order_that_cannot_be_filled_is_named_and_the_rest_is_picked(tmp_path, capsys):
    (tmp_path / "orders.csv").write_text("order_id,sku,quantity\nA,bolt,9\nB,bolt,2\n")
    (tmp_path / "stock.csv").write_text("pod_id,sku,quantity\np1,bolt,5\n")
    files = ["--orders", str(tmp_path / "orders.csv"), "--inventory", str(tmp_path / "stock.csv")]
    assert main(["simulate", "--map", "small", *files]) == 1
    printed = capsys.readouterr()
    assert "1 completed, 1 open" in printed.out
    assert "order 'A' cannot be filled: needs 9 of 'bolt'" in printed.err


@pytest.mark.parametrize("option", ["--report", "--trace"])
def test_an_output_that_cannot_be_written_is_refused_before_the_run(option, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["simulate", option, str(tmp_path / "file" / "below")]) == 2
    assert "cannot write" in capsys.readouterr().err
