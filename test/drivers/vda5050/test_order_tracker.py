"""Routes become orders; picks and drops."""

import pytest

from rmfs_ros.messages.robots import UNKNOWN_POD, Action, Activity, Fault
from rmfs_ros.settings.vda5050 import Profile
from support.vda5050 import HEADER, Bench


def shape(order):
    """Released nodes in capitals."""
    return " ".join(node["nodeId"].upper() if node["released"] else node["nodeId"] for node in order["nodes"])


def test_the_released_route_is_the_base_and_the_rest_the_horizon(bench):
    bench.route(range(5), released=2)
    (order,) = bench.orders
    fraction, deviation, speed = {
        2: ("00", 0.1, "maxSpeed"),
        3: ("000", {"a": 0.1, "b": 0.1, "theta": 0}, "maximumSpeed"),
    }[bench.profile.major]
    assert shape(order) == "N0 N1 N2 n3 n4"
    assert order["version"] == bench.profile.version
    assert order["timestamp"] == f"2030-03-17T17:46:40.{fraction}Z"
    position = {"x": 1, "y": 0, "mapId": "map", bench.profile.deviation_key: deviation}
    assert (order["nodes"][1]["nodePosition"], order["edges"][0][speed]) == (position, 1.5)


def test_an_update_waits_for_the_last_to_be_confirmed_and_stitches_onto_its_base(bench):
    bench.route(range(6), released=2)
    bench.route(range(6), released=4)
    bench.wait(1)
    assert [shape(order) for order in bench.orders] == ["N0 N1 N2 n3 n4 n5"] * 3
    bench.accept(1)
    assert shape(bench.orders[-1]) == "N2 N3 N4 n5"
    assert (bench.report.step, bench.report.activity, bench.report.odometer) == (1, Activity.DRIVING, 1)


def test_a_cut_route_deletes_the_horizon(bench):
    bench.route(range(5), released=2)
    bench.accept(0)
    bench.route(range(3), released=2)
    assert shape(bench.orders[-1]) == "N2"
    bench.accept(2)
    assert (bench.report.step, bench.report.activity) == (2, Activity.STANDING)


@pytest.mark.parametrize(("waypoints", "released"), [((0, 1, 2, 3), 1), ((0, 1, 7, 8), 2)])
def test_the_base_is_never_retracted_or_changed_but_cancelled(bench, waypoints, released):
    bench.route(range(4), released=2)
    bench.accept(0)
    bench.route(waypoints, released)
    assert (len(bench.orders), len(bench.asked("cancelOrder"))) == (1, 1)


def test_the_last_node_of_the_order_before_is_no_progress(bench):
    bench.route([0, 1, 2], released=2)
    bench.tell(lastNodeId="n2", lastNodeSequenceId=4)
    order = bench.orders[-1]
    bench.tell(orderId=order["orderId"], nodeStates=order["nodes"])
    assert bench.report.step == 0


def test_between_waypoints_an_order_begins_at_a_temporary_node(bench):
    bench.tell({"x": 0.6})
    bench.route([0, 1], released=1)
    assert [node["nodePosition"]["x"] for node in bench.orders[-1]["nodes"]] == [0.6, 1]
    bench.accept(1)
    assert bench.report.step == 1


def test_a_pod_is_picked_on_arrival_and_dropped(bench):
    bench.route([0, 1], 1, Action.LIFT, goal=7)
    bench.accept(1)
    (pick,) = bench.orders[-1]["nodes"][0]["actions"]
    assert (pick["actionType"], pick["blockingType"]) == ("pick", "HARD")
    assert ({"key": "loadId", "value": "p1"} in pick["actionParameters"]) == bench.profile.load_ids
    bench.accept(1, "RUNNING")
    assert (bench.report.activity, bench.report.goal_done) == (Activity.LIFTING, 0)
    bench.accept(1, "FINISHED", loads=[{"loadId": "some tag"}])
    assert (bench.report.pod, bench.report.goal_done) == ("p1", 7)
    bench.route([0, 1], 1, Action.LOWER, goal=8)
    assert bench.orders[-1]["nodes"][0]["actions"][0]["actionType"] == "drop"
    bench.accept(1, "FINISHED", loads=[])
    assert (bench.report.pod, bench.report.goal_done, bench.report.activity) == ("", 8, Activity.STANDING)


@pytest.mark.parametrize("status", ["FAILED", "FINISHED"])
def test_a_pick_that_brings_no_load_is_retried_and_then_given_up(bench, status):
    bench.route([0], 0, Action.LIFT, goal=7)
    for _ in range(3):
        assert bench.report.goal_done == 0
        bench.accept(0, status, errors=[{"errorType": "empty", "errorLevel": "WARNING"}])
    bench.wait(2)
    assert len(bench.orders) == 3
    assert bench.report[3:6] == (7, Activity.STANDING, "")
    assert (bench.report.fault, bench.report.detail) == (Fault.LIFT_FAILED, "its pick failed: empty")
    bench.route([0, 1], 1, goal=8)
    assert bench.report.fault == Fault.NONE


def test_a_vehicle_that_cannot_drop_is_in_error_and_later_rejoins_to_try_again(bench):
    bench.tell(loads=[{}])
    assert bench.report.pod == UNKNOWN_POD
    bench.route([0], 0, Action.LOWER, goal=7)
    for _ in range(3):
        bench.accept(0, "FAILED")
    bench.route([0], 0)
    assert (bench.report.activity, bench.report.fault, bench.report.goal_done) == (Activity.ERROR, Fault.LIFT_FAILED, 0)
    bench.wait(21)
    assert (bench.report.session, bench.report.fault) == (0, Fault.NONE)


def test_a_vehicle_that_senses_no_load_is_believed(bench):
    del bench.state["loads"]
    bench.route([0], 0, Action.LIFT, goal=7)
    bench.accept(0, "FINISHED")
    assert bench.report.pod == ("" if bench.profile.omits_empty_loads else "p1")


def test_a_pick_whose_end_was_never_heard_is_judged_by_the_load(bench):
    bench.route([0], 0, Action.LIFT, goal=7)
    bench.accept(0, "RUNNING")
    bench.tell(actionStates=[], loads=[{"loadId": None}])
    bench.wait(1)
    assert (bench.report.goal_done, bench.report.pod, len(bench.orders)) == (7, "p1", 1)


def test_a_profile_leaves_out_fields_that_the_vehicle_cannot_use():
    bench = Bench(Profile(omit=["maxSpeed", "allowedDeviationXY"]))
    bench.join()
    bench.route([0, 1], 1)
    assert "maxSpeed" not in bench.orders[0]["edges"][0]
    assert set(bench.orders[0]["nodes"][0]["nodePosition"]) == {"x", "y", "mapId"}


def test_a_refused_order_shows_with_the_vehicles_reason(bench):
    bench.route([0, 1], 1)
    bench.tell(errors=[{"errorType": "orderError", "errorLevel": "WARNING", "errorDescription": "too\nfar"}])
    bench.wait(6)
    assert bench.report.activity == Activity.ERROR
    assert bench.report.detail == "it does not accept its order: orderError: too far"


def test_the_factsheet_limits_orders_and_its_gaps_are_logged(bench):
    assert bench.asked("factsheetRequest")
    sheet = {
        "protocolLimits": {"maxArrayLens": {"order.nodes": 3}, "timing": {"minOrderInterval": 1}},
        "physicalParameters": {"speedMax": 1},
        "protocolFeatures": {"agvActions": [{"actionType": "pick"}]},
    }
    bench.say("factsheet", HEADER | sheet, retained=True)
    assert "1 m/s" in bench.complaints[0]
    assert "drop" in bench.complaints[1]
    bench.route(range(9), released=5)
    bench.accept(0)
    assert len(bench.orders) == 1
    bench.wait(1)
    assert [shape(order) for order in bench.orders] == ["N0 N1 N2", "N2 N3 N4"]


def test_piled_up_action_states_are_cleared_by_an_order_that_goes_nowhere(bench):
    bench.route([0])
    bench.tell(actionStates=[{"actionId": f"{number}-pick", "actionStatus": "FINISHED"} for number in range(101)])
    assert [shape(order) for order in bench.orders] == ["N0"]


@pytest.mark.parametrize(("action", "loads"), [(Action.LIFT, []), (Action.LOWER, [{}])])
@pytest.mark.parametrize("withdrawn", [False, True])
def test_a_vehicle_whose_action_is_put_off_stands_only_once_that_is_withdrawn(bench, action, loads, withdrawn):
    bench.tell(loads=loads)
    bench.route([0, 1], 1, action, goal=7)
    bench.accept(1, safetyState={"eStop": "NONE", "fieldViolation": True})
    assert (bench.report.step, bench.report.activity) == (1, Activity.DRIVING)
    if withdrawn:
        bench.route([0, 1], 1)
    bench.tell(safetyState={"eStop": "NONE", "fieldViolation": False})
    assert (bench.report.activity == Activity.STANDING, len(bench.orders)) == (withdrawn, 1 if withdrawn else 2)


def test_an_action_that_was_sent_and_then_withdrawn_is_seen_through(bench):
    bench.route([0], 0, Action.LIFT, goal=7)
    bench.route([0])
    bench.wait(1)
    assert bench.report.activity == Activity.LIFTING
    bench.accept(0, "FINISHED", loads=[{}])
    assert (bench.report.activity, bench.report.pod) == (Activity.STANDING, "p1")


@pytest.mark.parametrize("limit", ["order.edges", "state.edgeStates"])
def test_a_limit_on_edges_is_obeyed(bench, limit):
    bench.say("factsheet", HEADER | {"protocolLimits": {"maxArrayLens": {limit: 2}}})
    bench.route(range(9), released=5)
    assert shape(bench.orders[0]) == "N0 N1 N2"


def test_action_states_are_cleared_before_the_vehicles_limit(bench):
    bench.say("factsheet", HEADER | {"protocolLimits": {"maxArrayLens": {"state.actionStates": 10}}})
    bench.route([0])
    bench.tell(actionStates=[{"actionId": f"{number}-pick", "actionStatus": "FINISHED"} for number in range(6)])
    assert len(bench.orders) == 1


def supporting(**fields):
    listed = [{"parameter": f"order.x.{name}", "support": support} for name, support in fields.items()]
    return {"protocolFeatures": {"optionalParameters": listed}}


@pytest.mark.parametrize(
    ("sheet", "remarks"),
    [
        (supporting(maxSpeed="REQUIRED", allowedDeviationXY="SUPPORTED", theta="SUPPORTED"), []),
        (supporting(allowedDeviationXY="SUPPORTED", theta="REQUIRED"), ["lacks maxSpeed;", "wants order.x.theta,"]),
        ({"protocolLimits": {"maxStringLens": {"idLen": 20}}}, ["r1's ids"]),
        ({"protocolLimits": {"maxStringLens": {"idNumericalOnly": True}}}, ["r1's ids"]),
        ({"protocolLimits": {"timing": {"minStateInterval": 4}}}, ["silent_after"]),
    ],
)
def test_a_factsheet_that_does_not_fit_is_logged(sheet, remarks):
    bench = Bench(Profile())
    bench.say("factsheet", HEADER | sheet)
    assert all(remark in complaint for remark, complaint in zip(remarks, bench.complaints, strict=True))
