import json

import pytest

from rmfs_ros.cli.main import main

SNAPSHOT = {
    "method": "split",
    "stations": {"s1": {"free": 3, "pods": ["p1"]}},
    "pods": {"p1": ["a"], "p2": ["b"]},
    "orders": {"o1": ["a", "b"]},
    "note": "other keys are ignored",
}


def changed(**keys):
    return json.dumps({**SNAPSHOT, **keys})


@pytest.fixture
def solve(tmp_path, capsys):
    def run(*lines, options=()):
        path = tmp_path / "periods.jsonl"
        path.write_text("\n".join(lines), encoding="utf-8-sig")
        status = main(["solve", str(path), *options])
        out, err = capsys.readouterr()
        return status, [json.loads(line) for line in out.splitlines()], err

    return run


def test_each_snapshot_gets_a_decision(solve):
    status, (first, second), _ = solve(changed(), "", changed(orders={"o1": ["in no pod"], "o2": []}))
    assert status == 0
    assert first.pop("seconds") > 0
    lines = [{"order": "o1", "sku": sku, "station": "s1"} for sku in "ab"]
    assert first == {"objective": 4, "optimal": True, "gap": 0, "pods": {"s1": ["p1", "p2"]}, "lines": lines}
    assert (second["objective"], second["pods"], second["lines"]) == (7, {"s1": ["p1"]}, [])


def test_a_repeated_sku_is_wanted_twice(solve):
    _, (decision,), _ = solve(changed(orders={"o1": ["a", "a"]}))
    assert (decision["objective"], len(decision["lines"])) == (3, 2)


def test_the_weight_of_unused_capacity_can_be_set(solve):
    _, (decision,), _ = solve(changed(), options=["--unused-weight", "0.25"])
    assert (decision["objective"], decision["lines"]) == (1.75, [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{", "is not JSON"),
        ("[]", "should be an object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ('{"orders": {"o": [], "o": []}}', "'o' is given twice"),
        ('{"method": "split"}', "stations: is missing"),
        (changed(method="sequential"), "method: should be 'integrated', 'split' or 'timesplit'"),
        (changed(stations={"s1": {"free": -1}}), "stations.s1.free: should be greater than or equal to 0"),
        (changed(stations={"s1": {"free": True}}), "stations.s1.free: should be a whole number"),
        (changed(stations={"s1": {"free": 1, "pods": ["p9"]}}), "pod 'p9', which is not under `pods`"),
        (changed(orders={"o1": "ab"}), "orders.o1: should be a valid list"),
    ],
)
def test_a_bad_line_is_named_before_anything_is_solved(solve, line, cause):
    status, decisions, error = solve(changed(), line)
    assert (status, decisions) == (2, [])
    assert "periods.jsonl, line 2: " in error
    assert cause in error


def test_an_empty_file_and_a_bad_budget_are_refused(solve):
    assert "holds no snapshot" in solve("")[2]
    assert "budget: should be greater than 0" in solve(changed(), options=["--budget", "0"])[2]
