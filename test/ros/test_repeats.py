import math

from rmfs_ros.messages.tasks import FleetTime, Goal, Task
from rmfs_ros.ros.repeats import AT_ONCE, PAUSE, Repeats

GOALS = [Goal(f"r{number}", 1, Task.REST, 0, "", "") for number in range(3 * AT_ONCE)]


def test_each_repeat_goes_out_once_and_a_few_at_a_time():
    repeats = Repeats()
    batches = [repeats.pace([*GOALS, FleetTime()]), *(repeats.take(wall) for wall in (1, 1, 1 + PAUSE))]
    assert batches == [[*GOALS[:AT_ONCE], FleetTime()], GOALS[AT_ONCE:-AT_ONCE], [], GOALS[-AT_ONCE:]]
    assert repeats.next_at == math.inf


def test_a_repeat_that_news_has_outdated_is_not_sent():
    repeats = Repeats()
    repeats.pace(GOALS)
    repeats.note_news(GOALS[-1]._replace(goal_id=2))
    assert repeats.take(1) + repeats.take(2) == GOALS[AT_ONCE:-1]


def test_a_node_too_busy_to_pace_them_still_repeats_everything_the_next_time():
    repeats = Repeats()
    repeats.pace(GOALS)
    assert (repeats.pace(GOALS), repeats.next_at) == (GOALS, math.inf)
