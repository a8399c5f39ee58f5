import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.results.trace import TraceWriter
from rmfs_ros.generate.instances import draw_orders
from support.runs import scenario


def record(folder, ticks):
    trace = TraceWriter(folder, scenario(draw_orders(1, 5, 0)), ticks.start)
    for tick in ticks:
        trace.poses(tick / 10, [(robot, (0.0, 0.0, 0.0), "") for robot in ("r1", "r2")])
    trace.close()
    return (folder / "robots.csv").read_text()


def test_a_trace_goes_on_from_the_stored_tick_whatever_was_written_beyond(tmp_path):
    (tmp_path / "robots.csv").write_text(record(tmp_path, range(120)) + "12.0,r")
    assert record(tmp_path, range(11, 30)) == record(tmp_path / "unbroken", range(30))


def test_a_trace_that_lacks_the_past_is_refused_and_kept(tmp_path):
    before = record(tmp_path, range(5))
    with pytest.raises(InputError, match=r"the state has reached 0\.9 s, and this trace has not"):
        record(tmp_path, range(10, 20))
    assert (tmp_path / "robots.csv").read_text() == before
