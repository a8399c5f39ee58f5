"""What the trial says of vehicles that depart from the standard, each in one way."""

import json

import pytest

from rmfs_ros.drivers.trial import Trial
from rmfs_ros.drivers.vda5050.channel import Packet
from rmfs_ros.drivers.vda5050.rig import VehicleRig
from rmfs_ros.settings.fleet import Fleet
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot
from support.model_vehicle import ModelVehicle
from support.vda5050 import official_schema

LANE = Layout("lane", ("a", "b"), ((0.0, 0.0), (1.0, 0.0)), ((0, 1), (1, 0)), (), ())


class ModelRig(VehicleRig):
    """It is its own link and clock."""

    connected = True

    def __init__(self, vehicle, profile):
        self.vehicle, self.time, self.remarks, self.inbox = vehicle, 0.0, [], []
        entry = {"driver": "vda5050", "manufacturer": "acme", "profile": profile}
        super().__init__("v", Fleet(robots={"v": entry}, mqtt={}), LANE, self, self.remarks.append)

    def now(self):
        return self.time

    def sleep(self):
        self.time += 0.05
        self.vehicle.step(0.05)

    def subscribe(self, topics):
        if any("+" in topic for topic in topics):
            self.inbox.append(Packet(f"{self.vehicle.prefix}/connection", b"{}", retained=True))

    def publish(self, packet):
        if packet.topic.startswith(self.vehicle.prefix):
            self.vehicle.receive(packet)

    def events(self):
        packets, self.inbox = [*self.inbox, self.vehicle.speak(self.time)], []
        return filter(None, packets)

    def findings_of_trial(self):
        findings = list(Trial(self, Robot("v", 0), 10, on_target=0.1).findings())
        self.close()
        return findings


def saying(change):
    """A vehicle whose states are changed."""
    return {"state": lambda self: change(ModelVehicle.state(self))}


def ignoring(ignored):
    return {"do": lambda self, kind, parameters: kind == ignored or ModelVehicle.do(self, kind, parameters)}


def flawed(version, methods):
    return type("Flawed", (ModelVehicle,), methods)("v", (0, 0), version)


@pytest.mark.parametrize("profile", ["2.1", "3.0"])
def test_a_sound_vehicle_passes_although_it_stops_as_short_as_it_may(profile):
    vehicle = ModelVehicle("v", (0, 0), f"{profile}.0")
    vehicle.short = 0.09
    rig = ModelRig(vehicle, profile)
    findings = rig.findings_of_trial()
    assert all(finding.ok for finding in findings), findings
    assert findings[-1].text.startswith("lower: set down")
    assert (rig.remarks, vehicle.paused, vehicle.nodes) == ([], False, [])
    if schema := official_schema("state", profile):
        schema.validate(json.loads(vehicle.speak(1e9).payload))


@pytest.mark.parametrize("profile", ["2.1", "3.0"])
@pytest.mark.parametrize(
    ("methods", "said"),
    [
        (saying(lambda state: state | {"driving": "no"}), "its state is refused: driving"),
        (saying(lambda s: s | {"actionStates": [], "instantActionStates": []}), "does not list a stateRequest"),
        (ignoring("startPause"), "does not report `paused`"),
        (ignoring("stopPause"), "still reports `paused`"),
        ({"take_order": lambda self, order: None}, "neither taken the order nor rejected it"),
        (saying(lambda state: state | {"lastNodeSequenceId": 0}), "are 'b' and 0, not 'b' and 2"),
        (saying(lambda state: state | {"orderUpdateId": 7}), "orderUpdateId 7 for the update 0"),
        (saying(lambda s: s | {"orderId": s["orderId"] if s["nodeStates"] else ""}), "dropped the orderId"),
        (saying(lambda s: s | {"driving": s["lastNodeId"] == "b"}), "still reports driving"),
        ({"step": lambda self, seconds: None}, "does not drive to node b"),
        ({"short": property(lambda self: 0.2, lambda self, value: None)}, "from 0.20 m away"),
        ({"arrive": lambda self, n: setattr(self, "last", (n["nodeId"], n["sequenceId"]))}, "leaves that WAITING"),
        ({"move_lift": lambda self, action: True}, "its pick is FINISHED, but its loads have not changed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_a_vehicle_does_against_the_standard_is_named_with_its_section(profile, methods, said):
    last = ModelRig(flawed(f"{profile}.0", methods), profile).findings_of_trial()[-1]
    assert not last.ok
    assert said in last.text and f"(VDA 5050 {profile}.0, section " in last.text


def test_a_vehicle_of_another_version_is_found_by_its_connection_topic():
    last = ModelRig(ModelVehicle("v", (0, 0), "3.0.0"), "2.1").findings_of_trial()[-1]
    assert not last.ok and last.text.endswith("this broker knows vda5050/v3/acme/v")


def test_a_skipped_action_on_a_repeated_first_node_is_worked_round_and_remarked_on():
    def arrive(self, node):
        if self.last != (node["nodeId"], node["sequenceId"]):
            ModelVehicle.arrive(self, node)

    rig = ModelRig(flawed("2.1.0", {"arrive": arrive}), "2.1")
    assert all(finding.ok for finding in rig.findings_of_trial())
    assert ["skips the action" in remark for remark in rig.remarks] == [True]
