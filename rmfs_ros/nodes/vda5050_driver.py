"""The node that drives VDA 5050 vehicles through an MQTT broker."""

import time
from typing import TYPE_CHECKING

from rmfs_ros.errors import InputError
from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.ros.host import Host
    from rmfs_ros.settings.fleet import Fleet
    from rmfs_ros.settings.vda5050 import VehicleEntry
    from rmfs_ros.warehouse.robots import Robot

_HAND_OVER_SECONDS = 0.02


def build(host: "Host") -> None:
    from rmfs_ros.drivers.vda5050.channel import Outside
    from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
    from rmfs_ros.drivers.vda5050.mqtt import MqttLink
    from rmfs_ros.files.scenario.fleet import FleetFile
    from rmfs_ros.ros.fleet_loader import host_robots
    from rmfs_ros.settings.vda5050 import find_profile

    scenario = host.scenario
    file = FleetFile(scenario.settings, real=True, layout=scenario.layout) if scenario.settings.fleet else None
    if not file or not (broker := file.fleet.mqtt):
        raise InputError("parameter fleet: this driver needs a fleet file with an `mqtt` section")
    link = MqttLink(broker)
    outside = Outside(link.publish, host.health.complain, time.time)
    driver = Vda5050Driver(scenario.layout, scenario.pods, host.send, outside, host.journal)

    def start(robot: "Robot", entry: "VehicleEntry", fleet: "Fleet") -> None:
        profile = find_profile(entry.profile, fleet.profiles)
        link.subscribe(driver.add(robot, entry, profile, broker.interface_for(profile)))

    host_robots(host, "vda5050", start)
    host.add(driver)
    host.every(_HAND_OVER_SECONDS, lambda now: link.hand_over(driver, now))
    host.at_exit(lambda now: link.close())


def main() -> int:
    return run_node("vda5050_driver", build)


if __name__ == "__main__":
    raise SystemExit(main())
