import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.warehouse.layout import Station
from rmfs_ros.warehouse.robots import Robot, RobotLimits

INSTANCE = """<?xml version="1.0" encoding="utf-8"?>
<Instance Name="corner">
  <Bots><Bot ID="0" X="0.1" Y="0" Radius="0.3" MaxVelocity="2" MaxAcceleration="1" MaxDeceleration="0.5"
             TurnSpeed="4" PodTransferTime="3" Orientation="1.5" /></Bots>
  <Pods><Pod ID="5" X="-1" Y="0" Radius="0.4" /></Pods>
  <Elevators />
  <OutputStations><OutputStation ID="0" Capacity="6" ItemTransferTime="9">
    <Queues><Queues>30/30</Queues><Queues>30/20</Queues><Queues>30/10</Queues></Queues>
  </OutputStation></OutputStations>
  <Tiers><Tier ID="0" /></Tiers>
  <Waypoints>
    <Waypoint ID="10" X="0" Y="0"><Paths><Waypoint>20</Waypoint><Waypoint>40</Waypoint></Paths></Waypoint>
    <Waypoint ID="20" X="1" Y="0"><Paths><Waypoint>30</Waypoint></Paths></Waypoint>
    <Waypoint ID="30" X="1" Y="1" OutputStation="0"><Paths><Waypoint>10</Waypoint></Paths></Waypoint>
    <Waypoint ID="40" X="-1" Y="0" PodStorageLocation="true"><Paths><Waypoint>10</Waypoint></Paths></Waypoint>
  </Waypoints>
</Instance>"""


@pytest.fixture
def read(tmp_path):
    def read(text, suffix=".xinst", encoding="utf-8"):
        (tmp_path / f"floor{suffix}").write_text(text, encoding=encoding)
        return read_map(tmp_path / f"floor{suffix}")

    return read


def configuration(**values):
    return "<LayoutConfiguration>" + "".join(f"<{k}>{v}</{k}>" for k, v in values.items()) + "</LayoutConfiguration>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_instance(read, encoding):
    layout = read(INSTANCE, encoding=encoding)
    assert layout.lanes == ((0, 1), (0, 3), (1, 2), (2, 0), (3, 0))
    assert layout.stations == (Station("s1", 2, (0, 1), capacity=15, pick_time=9, handling_time=9),)
    assert (layout.places, layout.pods, layout.pod_radius) == ((3,), {"5": 3}, 0.4)
    assert layout.robots == (Robot("r1", 0, 1.5, RobotLimits(0.3, 2, 0.5, 4, 3)),)


def test_the_papers_generator_settings_give_the_papers_map(read):
    layout = read(configuration(BotCount=8, OStationCapacity=6, ItemTransferTime=13, ItemPickTime=7), ".xlayo")
    for name in ("points", "lanes", "places", "stations", "pod_count", "robot_count", "robot_limits"):
        assert getattr(layout, name) == getattr(read_map("paper"), name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INSTANCE.replace("<Tier ID", "<Tier /><Tier ID"), "has 2 floors"),
        (configuration(TierCount=3), "has 3 floors"),
        (configuration(NElevatorsWest=1), "elevators"),
        (configuration(AisleLayoutType="Fishbone"), "AisleLayoutType should be Tim"),
        (configuration(NPickStationEast=9), "room for 4 stations, not 9"),
        (configuration(NrVerticalAisles=100_000), "limit of 250,000 cells"),
        (INSTANCE.replace(">40<", ">41<"), "Waypoint 10: refers to waypoint '41'"),
        (INSTANCE.replace('X="1" Y="1"', 'X="NaN" Y="1"'), "Waypoint 30: X should be a number"),
        (INSTANCE[:-5], "not valid XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><Instance>&b;</Instance>', "entities"),
        ("<a>" * 100, "limit of 32 levels"),
        ("<html />", "not a RAWSim-O layout"),
    ],
    ids=lambda text: text[-20:],
)
def test_what_is_unsupported_or_wrong_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"floor.xinst: .*{message}"):
        read(text)
