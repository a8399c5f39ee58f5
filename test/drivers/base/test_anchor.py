"""A restarted driver knows where plain odometry counts from, or reports no pose."""

import pytest

from rmfs_ros.drivers.base.stand_in import Build, StandIn
from rmfs_ros.journal import NO_JOURNAL
from rmfs_ros.messages.robots import Fault, Placement
from rmfs_ros.settings.base_driver import BaseEntry
from support.base import Bench
from support.journal import MemoryJournal


class Kept(MemoryJournal):
    puts = 0

    def put(self, table, key, record):
        super().put(table, key, record)
        self.puts += 1


def placed_and_driven(journal):
    bench = Bench(entry=BaseEntry(origin=(3, 3, 0)), build=Build(slip=0), journal=journal)
    bench.driver.place(Placement("r1", 2, 10, 10, 0))
    bench.open_session(2)
    bench.go([(10, 10), (12, 10)])
    bench.run_until(lambda: bench.states[-1].goal_done)
    return bench


def points_after_restart(bench):
    """Of the whole warehouse, so that no route hints at the robot's place."""
    bench.route = None
    bench.restart_driver()
    bench.states.clear()
    bench.run(5)
    return {(round(state.x, 1), round(state.y, 1)) for state in bench.states if state.fault != Fault.NOT_LOCATED}


def test_a_placed_origin_is_kept_with_few_writes():
    bench = placed_and_driven(journal := Kept())
    assert points_after_restart(bench) == {(12, 10)}
    assert journal.puts == 2


def test_a_base_that_started_anew_while_no_driver_listened_stays_unknown_until_it_is_placed():
    bench = placed_and_driven(Kept())
    bench.base = StandIn(bench.base.pose, Build(), "again", bench.now)
    assert not points_after_restart(bench)
    assert not points_after_restart(bench)
    bench.driver.place(Placement("r1", 3, 7, 8, 1))
    bench.run(1)
    assert points_after_restart(bench) == {(7, 8)}


def test_a_new_origin_in_the_fleet_file_replaces_the_kept_one():
    bench = placed_and_driven(Kept())
    bench.entry = BaseEntry(origin=(5, 5, 0))
    assert points_after_restart(bench) == {(7, 5)}


def test_with_nothing_kept_odometry_that_has_moved_must_be_placed():
    assert not points_after_restart(placed_and_driven(NO_JOURNAL))


@pytest.mark.parametrize("journal", [NO_JOURNAL, Kept()])
def test_odometry_that_was_just_switched_on_counts_from_the_fleet_files_origin(journal):
    assert points_after_restart(Bench(entry=BaseEntry(origin=(3, 3, 0)), journal=journal)) == {(3, 3)}
