import pytest

from rmfs_ros.whatif.search import Score, fewest


def searched(curve, target, start=8, most=500):
    tried = []

    def measure(count):
        tried.append(count)
        return Score(curve(count) / target, curve(count))

    found = fewest(measure, start, 1, most)
    assert len(tried) == len(set(tried))
    return found, tried


def saturating(count):
    return 400 * count / (count**4 + 14**4) ** 0.25


@pytest.mark.parametrize("start", [1, 8, 60])
@pytest.mark.parametrize("target", [10, 100, 250, 340, 380])
def test_it_finds_the_fewest_in_few_tries(target, start):
    found, tried = searched(saturating, target, start)
    assert found == next(count for count in range(1, 500) if saturating(count) >= target)
    assert len(tried) <= 11


def test_a_large_fleet_takes_hardly_more_tries():
    found, tried = searched(lambda count: 3 * count, 899)
    assert (found, len(tried) < 14) == (300, True)


def test_it_gives_up_once_doubling_brings_nothing():
    found, tried = searched(saturating, 500)
    assert (found, max(tried) < 150, len(tried) < 8) == (None, True, True)


def test_it_stays_within_the_most():
    assert searched(saturating, 340, most=10) == (None, [8, 10])


def test_a_near_miss_is_followed_by_a_look_at_the_next_smaller_count():
    rates = {6: 90, 7: 101, 8: 99.5, 9: 102}
    assert searched(rates.get, 100, start=9)[0] == 7


def test_a_peak_between_two_tries_is_found():
    def crowded(count):
        return min(10 * count, 400 - 10 * count)

    assert searched(lambda count: max(1, crowded(count)), 195, start=36, most=36)[0] == 20


def test_a_target_that_stays_at_nothing_for_small_counts_does_not_end_the_search():
    assert fewest(lambda count: Score(float(count >= 21), count), 1, 1, 500) == 21
