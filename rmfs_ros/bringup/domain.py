"""Keeps runs apart: a simulation stays on this machine, and has a ROS domain to itself."""

import errno
import socket
import sys
from collections.abc import Mapping
from dataclasses import dataclass

from rmfs_ros.errors import InputError

_HIGHEST_DOMAIN = 232
_SPARE_DOMAINS = range(102)  # above these, DDS's ports are among Linux's ephemeral ones


@dataclass(frozen=True)
class Domain:
    """`claim` must stay open for as long as the run lasts; `environment` is for its nodes."""

    number: int
    claim: socket.socket
    environment: dict[str, str]
    notice: str = ""


def claim_domain(environment: Mapping[str, str]) -> Domain:
    """The domain that ROS_DOMAIN_ID names, or else the lowest that no other warehouse has."""
    wanted = environment.get("ROS_DOMAIN_ID", "").strip()
    if wanted and not (wanted.isdecimal() and int(wanted) <= _HIGHEST_DOMAIN):
        raise InputError(f"ROS_DOMAIN_ID: {wanted!r} is not a number from 0 to {_HIGHEST_DOMAIN}")
    for number in [int(wanted)] if wanted else _SPARE_DOMAINS:
        if claim := try_claim(f"domain/{number}"):
            reach = environment.get("ROS_AUTOMATIC_DISCOVERY_RANGE") or "LOCALHOST"
            moved = f"another warehouse is running; this one has ROS_DOMAIN_ID={number}"
            variables = {"ROS_DOMAIN_ID": str(number), "ROS_AUTOMATIC_DISCOVERY_RANGE": reach}
            return Domain(number, claim, variables, moved if number and not wanted else "")
    raise InputError(f"another warehouse is running in ROS domain {wanted or 0}; stop it, or set another ROS_DOMAIN_ID")


def try_claim(name: str) -> socket.socket | None:
    """A lock that ends with its holders. Like DDS on localhost, an abstract socket spans one network namespace."""
    claim = socket.socket(socket.AF_UNIX)
    try:
        if sys.platform == "linux":
            claim.bind(f"\0rmfs_ros/{name}")
    except OSError as error:
        claim.close()
        if error.errno != errno.EADDRINUSE:
            raise
        return None
    return claim
