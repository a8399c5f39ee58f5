"""The parts of a fleet file that describe VDA 5050 vehicles and their broker."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, model_validator

from rmfs_ros.settings.floor import RobotSettings
from rmfs_ros.settings.section import Section

Scalar = bool | int | float | str
_TEXT_PARAMETERS = ("lhd", "stationType", "stationName", "loadType", "loadId", "side")
_PLAIN = re.compile(r"true|false|-?(0|[1-9][0-9]{0,15})(\.[0-9]+)?")
_TLS_SWITCH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def check_topic_level(text: str) -> str:
    if not text or not text.isprintable() or any(sign in text for sign in "/+#$"):
        raise ValueError(f"{text!r} becomes part of an MQTT topic, so it must be printable text without / + # or $")
    return text


def _typed(parameters: dict[str, Scalar]) -> dict[str, Scalar]:
    """A file's values arrive as text, but a vehicle wants `height` as a number."""
    return {
        key: json.loads(value)
        if key not in _TEXT_PARAMETERS and isinstance(value, str) and _PLAIN.fullmatch(value)
        else value
        for key, value in parameters.items()
    }


TopicLevel = Annotated[str, AfterValidator(check_topic_level)]
Parameters = Annotated[dict[str, Scalar], AfterValidator(_typed)]


class Tls(Section):
    ca_file: Path | None = Field(None, description="Who signed the broker's certificate; default: the system's list.")
    cert_file: Path | None = Field(None, description="The driver's own certificate, if the broker asks for one.")
    key_file: Path | None = Field(None, description="Its key, unless `cert_file` holds it.")

    @model_validator(mode="after")
    def _key_has_certificate(self) -> "Tls":
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs cert_file")
        return self


class Broker(Section):
    host: str = Field("localhost", min_length=1)
    port: int | None = Field(None, ge=1, le=65535, description="Default: 1883, or 8883 with TLS.")
    interface: TopicLevel = Field("uagv", description="The first level of every topic; unset, `vda5050` for 3.0.")
    username: str | None = None
    password_env: str | None = Field(None, description="The environment variable that holds the password.")
    password_file: Path | None = Field(None, description="The file that holds the password.")
    tls: Tls | None = None

    @model_validator(mode="before")
    @classmethod
    def _read_shorthands(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        if "password" in given:
            raise ValueError("a password does not belong in this file; use password_env or password_file")
        switch = True if given.get("tls", "") is None else _TLS_SWITCH.get(str(given.get("tls")).lower())
        if switch is not None:  # a bare `tls:` must not mean plain text
            return {**given, "tls": {} if switch else None}
        return given

    @model_validator(mode="after")
    def _one_password(self) -> "Broker":
        if self.password_env and self.password_file:
            raise ValueError("give password_env or password_file, not both")
        if (self.password_env or self.password_file) and not self.username:
            raise ValueError("a password needs a username")
        return self

    def interface_for(self, profile: "Profile") -> str:
        """Unless the file names one, that of the examples in the vehicle's version of the standard."""
        return "vda5050" if profile.major >= 3 and "interface" not in self.model_fields_set else self.interface


class Profile(Section):
    """What one make of vehicle wants, and where it departs from the standard."""

    version: Literal["2.0.0", "2.1.0", "3.0.0"] = "2.1.0"
    pick_parameters: Parameters = Field({"stationType": "floor", "loadType": "pod"})
    drop_parameters: Parameters = Field({"stationType": "floor", "loadType": "pod"})
    load_ids: bool = Field(True, description="Whether the vehicle's loadId is the pod's name.")
    deviation: float = Field(0.1, gt=0, description="Metres by which a vehicle may miss a node.")
    lane_tolerance: float = Field(0.25, gt=0, description="Metres off its released lanes at which it is paused.")
    horizon: int = Field(10, ge=0, description="Unreleased nodes in an order.")
    lift_attempts: int = Field(3, ge=1)
    charging: Literal["actions", "automatic"] = Field("actions", description="Whether it must be told to charge.")
    resend_after: float = Field(0.5, gt=0, description="Seconds until what is unconfirmed is sent again.")
    silent_after: float = Field(5.0, gt=0, description="Seconds without a state until the vehicle is in error.")
    omit: tuple[Literal["maxSpeed", "allowedDeviationXY"], ...] = Field((), description="Fields that it cannot use.")
    instant_actions_key: Literal["actions", "instantActions"] = "actions"
    deviation_key: Literal["allowedDeviationXY", "allowedDeviationXy"] = "allowedDeviationXY"
    omits_empty_loads: bool = Field(False, description="Whether a state without `loads` means unloaded.")

    @model_validator(mode="after")
    def _may_stop_within_its_lane(self) -> "Profile":
        if self.deviation > self.lane_tolerance:
            raise ValueError(
                f"deviation lets a vehicle miss a node by {self.deviation:g} m, but lane_tolerance stops it at "
                f"{self.lane_tolerance:g} m; lower the first, or raise the second if the aisles have the room"
            )
        return self

    @property
    def major(self) -> int:
        return int(self.version.partition(".")[0])


_FLOOR_PALLET: Parameters = {"stationType": "floor", "loadType": "EPAL"}
BUILT_IN_PROFILES = {
    "3.0": Profile(version="3.0.0"),
    "2.1": Profile(),
    "2.0": Profile(version="2.0.0"),
    "vda-5050-lib": Profile(
        version="2.0.0",
        pick_parameters=_FLOOR_PALLET,
        drop_parameters=_FLOOR_PALLET,
        load_ids=False,
        instant_actions_key="instantActions",
        deviation_key="allowedDeviationXy",
        omits_empty_loads=True,
    ),
}


class VehicleEntry(RobotSettings):
    driver: Literal["vda5050"] = "vda5050"
    manufacturer: TopicLevel
    serial_number: TopicLevel | None = Field(None, description="Default: the robot's name.")
    profile: str = Field("2.1", coerce_numbers_to_str=True, description="Built in, or one of the file's `profiles`.")
    map_id: str = Field("map", min_length=1, description="The vehicle's name for the map.")


def find_profile(name: str, profiles: Mapping[str, Profile]) -> Profile:
    known = {**BUILT_IN_PROFILES, **profiles}
    if name not in known:
        raise ValueError(f"there is no profile {name!r}; there are: {', '.join(known)}")
    return known[name]
