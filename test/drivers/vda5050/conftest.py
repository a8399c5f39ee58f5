import pytest

from support.vda5050 import Bench, judge_sent


@pytest.fixture(params=["2.1", "2.0", "vda-5050-lib"])
def fresh(request):
    bench = Bench(request.param)
    yield bench
    judge_sent(bench.packets, bench.profile)


@pytest.fixture
def bench(fresh):
    fresh.join()
    return fresh
