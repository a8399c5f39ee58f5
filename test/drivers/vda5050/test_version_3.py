"""What only 3.0 has. The other tests run on every version."""

import pytest

from rmfs_ros.messages.robots import Action, Activity, Fault
from rmfs_ros.settings.vda5050 import BUILT_IN_PROFILES, Broker
from support.vda5050 import HEADER, Bench, judge_sent

CRITICAL = [{"errorType": "NODE_UNREACHABLE", "errorLevel": "CRITICAL"}]


@pytest.fixture
def bench():
    bench = Bench(BUILT_IN_PROFILES["3.0"])
    bench.join()
    yield bench
    judge_sent(bench.packets, bench.profile)


def test_topics_begin_as_in_each_versions_text_unless_the_file_says_otherwise():
    profiles = [BUILT_IN_PROFILES[name] for name in ("2.1", "3.0")]
    assert [Broker().interface_for(profile) for profile in profiles] == ["uagv", "vda5050"]
    assert [Broker(interface="uagv").interface_for(profile) for profile in profiles] == ["uagv", "uagv"]


def test_instant_actions_are_cleared_while_it_drives(bench):
    bench.route(range(4), released=3)
    bench.accept(0, driving=True)
    bench.tell(actionStates=[{"actionId": str(number), "actionStatus": "FINISHED"} for number in range(21)])
    assert (len(bench.asked("clearInstantActions")), len(bench.orders)) == (1, 1)


def test_an_order_that_outlives_a_persons_intervention_is_cancelled_and_nothing_else_is_sent(bench):
    bench.route(range(4), released=3)
    bench.accept(0)
    sent = len(bench.packets)
    bench.tell({"y": 2}, operatingMode="INTERVENED")
    bench.answer("cancelOrder", nodeStates=[])
    bench.route(session=2, halt=True)
    bench.wait(9, vehicle=False)
    assert (len(bench.packets), bench.report.y, bench.report.activity) == (sent + 1, 2, Activity.ERROR)


def test_a_position_told_during_startup_is_not_believed(bench):
    bench.tell({"x": 5}, operatingMode="STARTUP")
    assert (bench.report.x, bench.report.fault) == (0, Fault.STALE_POSE)


def test_a_critical_error_counts_while_it_holds_up_an_order_and_an_urgent_one_never(bench):
    bench.route(range(4), released=3)
    bench.accept(0, errors=[{"errorType": "battery", "errorLevel": "URGENT"}])
    assert bench.report.fault == Fault.NONE
    bench.tell(errors=CRITICAL)
    assert bench.report.detail == "it cannot go on with its order: NODE_UNREACHABLE"
    bench.route(session=2)
    bench.answer("cancelOrder", nodeStates=[])
    bench.route([0, 1], released=1, session=2)
    assert (bench.report.fault, len(bench.orders)) == (Fault.NONE, 2)


def test_a_pick_that_waits_to_be_retried_is_an_error(bench):
    bench.route([0], 0, Action.LIFT, goal=7)
    bench.accept(0, "RETRIABLE")
    assert (bench.report.activity, "RETRIABLE" in bench.report.detail) == (Activity.ERROR, True)


@pytest.mark.parametrize("word", ["HIBERNATING", "CONNECTION_BROKEN"])
def test_its_words_for_being_away(bench, word):
    bench.say("connection", HEADER | {"connectionState": word})
    assert (bench.report.fault, word in bench.report.detail) == (Fault.DISCONNECTED, True)


def test_the_factsheet_is_read_under_its_new_names(bench):
    limits = {"maximumArrayLengths": {"order.nodes": 3}, "maximumStringLengths": {"maximumIdLength": 20}}
    fields = [{"parameter": f"order.x.{name}"} for name in ("maximumSpeed", "allowedDeviationXY")]
    sheet = {
        "protocolLimits": limits | {"timing": {"minimumOrderInterval": 0, "minimumStateInterval": 4}},
        "physicalParameters": {"maximumSpeed": 1},
        "protocolFeatures": {"mobileRobotActions": [{"actionType": "pick"}], "optionalParameters": fields},
    }
    bench.say("factsheet", HEADER | sheet)
    assert [text.split(":")[0] for text in bench.complaints] == [
        "r1's speed",
        "r1's actions",
        "r1's ids",
        "r1's states",
    ]
    bench.route(range(9), released=5)
    assert len(bench.orders[0]["nodes"]) == 3
