import math
import random

import pytest

from rmfs_ros.ros.clock import FollowingClock, LeadingClock


class Wall:
    t = 100.0

    def __call__(self):
        return self.t


@pytest.fixture
def wall():
    return Wall()


def test_the_leader_holds_at_zero_until_started_and_then_runs_at_its_speed(wall):
    clock = LeadingClock(20, wall)
    wall.t += 7
    assert (clock.now(), clock.seconds_until(0), clock.seconds_until(1)) == (0, 0, math.inf)
    clock.start()
    wall.t += 2
    assert (clock.now(), clock.seconds_until(50)) == (40, 0.5)


def test_a_clock_ends_at_its_stop(wall):
    clock = LeadingClock(20, wall)
    clock.stop_at = 30
    clock.start()
    wall.t += 2
    assert (clock.now(), clock.seconds_until(31)) == (30, math.inf)


def test_a_follower_holds_while_the_leader_does(wall):
    clock = FollowingClock(20, wall)
    clock.hear(0.0)
    wall.t += 5
    assert clock.now() == 0
    clock.hear(1.0)
    clock.hear(1.0)
    wall.t += 5
    assert clock.now() == 1


def test_a_follower_runs_on_between_stamps_but_not_for_ever(wall):
    clock = FollowingClock(20, wall)
    clock.hear(10.0)
    wall.t += 0.25
    assert clock.now() == 15
    wall.t += 60
    assert clock.now() == 10 + 20 * FollowingClock.COAST


@pytest.mark.parametrize("seed", range(10))
def test_a_follower_stays_just_behind_and_never_goes_back_whatever_the_delays(wall, seed):
    rng = random.Random(seed)
    leader, follower = LeadingClock(20, wall), FollowingClock(20, wall)
    leader.start()
    before = 0.0
    for _ in range(500):
        wall.t += 0.01
        stamp = leader.now()
        wall.t += rng.choice([0.001, 0.001, 0.03])
        follower.hear(stamp)
        assert before <= follower.now() <= leader.now() + 1e-9
        assert leader.now() - follower.now() <= 20 * 0.03 + 1e-9
        before = follower.now()


def test_after_a_restart_a_follower_does_not_run_ahead_of_a_leader_that_still_holds(wall):
    leader, follower = LeadingClock(20, wall), FollowingClock(20, wall)
    leader.resume(120)
    follower.resume(100)
    assert (follower.now(), follower.awaits_stamp) == (100, True)
    follower.hear(leader.now())
    wall.t += 0.5
    assert (leader.now(), follower.now(), follower.awaits_stamp) == (120, 120, False)
    leader.start()
    wall.t += 1
    assert leader.now() == 140
