import pytest

from rmfs_ros.bringup.respawn import Respawner
from rmfs_ros.bringup.shm_cleanup import sweep
from rmfs_ros.store.folder import try_lock


@pytest.mark.parametrize(("status", "starts"), [(1, 5), (-11, 5), (-9, 25), (0, 25)])
def test_a_node_that_keeps_ending_waits_ever_longer_and_then_ends_the_run(status, starts):
    respawner = Respawner(has_an_end=True, wall=lambda: 0.0)
    *again, last = (respawner.judge("station", status) for _ in range(starts + 1))
    pauses = [verdict.pause for verdict in again]
    assert pauses == sorted(pauses) and pauses[0] < pauses[-1]
    assert last.status == 1 and f"{starts + 1} times in a row" in last.text


def test_a_node_that_has_worked_for_a_while_is_forgiven():
    times = iter(range(0, 10**6, 60))
    respawner = Respawner(has_an_end=False, wall=lambda: next(times))
    assert {respawner.judge("station", 1).pause for _ in range(50)} == {0.5}


def test_bad_input_ends_the_run_at_once_but_the_console_never_does():
    assert Respawner(False).judge("station", 2).status == 2
    assert Respawner(False).judge("console", 2)[:2] == (None, None)


def test_the_monitor_ends_only_a_run_that_has_an_end():
    assert [Respawner(True).judge("monitor", status).status for status in (0, 1, -9, 70)] == [0, 1, None, None]
    assert Respawner(False).judge("monitor", 0).pause


def test_only_the_shared_memory_of_our_dead_nodes_is_removed(tmp_path):
    for name in ("fastdds_dead", "fastdds_alive", "fastdds_foreign"):
        for file in (name, f"{name}_el", *([] if "foreign" in name else [f"rmfs_ros_{name}"])):
            (tmp_path / file).touch()
    before = {path.name for path in tmp_path.iterdir()}
    with (tmp_path / "fastdds_alive_el").open("rb") as lock:
        try_lock(lock)
        sweep(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {name for name in before if "dead" not in name}
