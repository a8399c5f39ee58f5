import pytest

from rmfs_ros.settings.vda5050 import BUILT_IN_PROFILES
from support.vda5050 import Bench, judge_sent


@pytest.fixture(params=list(BUILT_IN_PROFILES))
def fresh(request):
    bench = Bench(BUILT_IN_PROFILES[request.param])
    yield bench
    judge_sent(bench.packets, bench.profile)


@pytest.fixture
def bench(fresh):
    fresh.join()
    return fresh
