"""The keys of a fleet file."""

from typing import Annotated, Literal

from pydantic import Field

from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.settings.floor import RobotSettings
from rmfs_ros.settings.section import Id, Section
from rmfs_ros.settings.vda5050 import Broker, Profile, VehicleEntry


class Member(RobotSettings):
    """What every robot has, whatever drives it."""

    at: str | None = Field(None, description="The waypoint where it starts.")
    heading: float = Field(0.0, description="Where it faces there, in radians from the x axis.")


class SimulatedMember(Member):
    driver: Literal["simulated"] = "simulated"


class BaseMember(Member, BaseEntry):
    driver: Literal["cmd_vel"] = "cmd_vel"


class VehicleMember(Member, VehicleEntry):
    driver: Literal["vda5050"] = "vda5050"


Entry = SimulatedMember | BaseMember | VehicleMember
ENTRIES: dict[str, type[Entry]] = {"simulated": SimulatedMember, "cmd_vel": BaseMember, "vda5050": VehicleMember}


class Fleet(Section):
    robots: dict[Id, Annotated[Entry, Field(discriminator="driver")]]
    mqtt: Broker | None = None
    profiles: dict[str, Profile] = Field({})
