from dataclasses import replace

import pytest

from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from rmfs_ros.roads.travel import TravelTimes
from support import runs
from support.periods import MODELS
from support.planning import Desk, order

every_method = pytest.mark.parametrize("method", MODELS)


def assigned(desk):
    return [assignment for proposal in desk.proposals for assignment in proposal.assignments]


@every_method
def test_the_pod_that_serves_most_of_the_backlog_comes_once(method):
    orders = [order(f"{sku}{n}", **{sku: 1}) for sku in "ab" for n in range(10)]
    desk = Desk(orders, {"a": {"a": 99}, "both": {"a": 99, "b": 99}, "b": {"b": 99}}, capacities=(4,), method=method)
    assert desk.pick_everything() == 20
    assert {assignment.pod for assignment in assigned(desk)} == {"both"}


@every_method
def test_no_more_is_committed_than_keeps_the_picker_busy(method):
    orders = [order(f"a{n}", a=1) for n in range(41)]
    desk = Desk(orders, {"p": {"a": 99}, "q": {"b": 99}}, capacities=(15,), method=method).settle()
    assert 2 <= len(desk.picks("s1")) <= 8
    assert desk.pick_everything() == 41


@every_method
def test_a_lone_order_does_not_wait(method):
    desk = Desk([order("o", a=1, b=2)], {"p": {"a": 9}, "q": {"b": 9}}, method=method).settle()
    assert sum(assignment.quantity for assignment in assigned(desk)) == 3


@every_method
def test_stations_do_not_wait_for_the_same_pod_when_another_will_do(method):
    desk = Desk([order(f"o{n}", a=1) for n in range(90)], {"p": {"a": 99}, "q": {"a": 99}}, method=method).settle()
    assert sorted({pick.pod for pick in desk.picks(name)}.pop() for name in ("s1", "s2")) == ["p", "q"]


def test_of_equal_pods_the_nearest_comes():
    scenario = runs.scenario([runs.order("o", a=1)], {f"p{n}": {"a": 5} for n in range(8)}, method="split")
    run = runs.Refereed(scenario)
    picks = run.record(PickDone)
    run.finish()
    station = next(station for station in scenario.layout.stations if station.name == picks[0].station)
    to_station = TravelTimes(scenario.layout).to_station(station)
    seconds = {f"p{n}": to_station[scenario.pods[f"p{n}"]] for n in range(8)}
    assert seconds[picks[0].pod] < min(seconds.values()) + 1 < max(seconds.values())


@every_method
@pytest.mark.parametrize(("terms", "first"), [({}, False), ({"priority": 1}, True), ({"due_at": 200.0}, True)])
def test_priority_and_a_near_due_time_put_an_awkward_order_first(method, terms, first):
    orders = [order(f"o{n}", a=1) for n in range(30)] + [order("awkward", b=2, c=2, **terms)]
    desk = Desk(orders, {"p": {"a": 99}, "q": {"b": 9}, "r": {"c": 9}}, capacities=(4,), method=method)
    assert desk.pick_everything() == 31
    assert (assigned(desk)[0].order_id == "awkward") == first


@every_method
def test_an_urgent_order_on_a_pod_out_of_reach_holds_nothing_up(method):
    orders = [order("urgent", priority=5, b=1), *(order(f"o{n}", a=1) for n in range(9))]
    desk = Desk(orders, {"p": {"a": 99}, "q": {"b": 9}}, method=method)
    desk.mail.append(FleetUpdate(False, 4, (PodState("q", PodStatus.UNAVAILABLE, 0, "", ""),)))
    assert desk.pick_everything() == 9


@every_method
def test_an_awkward_order_does_not_starve_behind_a_stream_of_easy_ones(method):
    def done_at(patience):
        stream = [runs.order(f"o{n}", placed_at=max(13.0 * (n - 30), 0), a=1) for n in range(250)]
        stock = {"p": {"a": 999}, "q": {"b": 9}, "r": {"c": 9}}
        layout = runs.scenario(stream, stock).layout
        layout = replace(layout, stations=layout.stations[:1], replenishment_stations=layout.all_stations[1:])
        orders = [*stream, runs.order("awkward", 100.0, b=1, c=1)]
        run = runs.Refereed(runs.scenario(orders, stock, layout, method=method, planner={"patience": patience}))
        picks = run.record(PickDone)
        run.finish()
        return [pick.order_id for pick in picks].index("awkward")

    assert done_at(patience=100) < 135 < 220 < done_at(patience=1e6)


@every_method
def test_it_needs_fewer_visits_or_less_time_than_the_papers_objective(method):
    def report(objective):
        values = {"map": None, "robots": 8, "method": method, "objective": objective, "planner": {"budget": 0.2}}
        return runs.Refereed(runs.scenario(*draw_instance(100, 20, 50, 3, seed=11), **values)).finish()

    ours, papers = report("lookahead"), report("paper")
    assert ours.pod_station_visits * ours.makespan_s < 0.9 * papers.pod_station_visits * papers.makespan_s
