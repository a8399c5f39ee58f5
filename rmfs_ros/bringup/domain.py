"""Keeps runs apart: a simulation stays on this machine, and has a ROS domain to itself."""

import errno
import re
import socket
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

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


def claim_domain(
    environment: Mapping[str, str], hardware: bool = False, whole: bool = True, leads: bool = True
) -> Domain:
    """The domain that ROS_DOMAIN_ID names, or else the lowest that no other warehouse has.

    A hardware run must be where its robots are, so it keeps to ROS's own defaults. Nor does a launcher move that has
    less than the `whole` of a run; the one that `leads` claims the domain for all.
    """
    wanted = _named_domain(environment)
    for number in [int(wanted or 0)] if wanted or hardware or not whole else _SPARE_DOMAINS:
        if claim := try_claim(f"domain/{number}") if leads else socket.socket(socket.AF_UNIX):
            if hardware:
                return Domain(number, claim, {"ROS_DOMAIN_ID": str(number)})
            reach = environment.get("ROS_AUTOMATIC_DISCOVERY_RANGE") or "LOCALHOST"
            moved = f"another warehouse is running; this one has ROS_DOMAIN_ID={number}"
            variables = {"ROS_DOMAIN_ID": str(number), "ROS_AUTOMATIC_DISCOVERY_RANGE": reach}
            return Domain(number, claim, variables, moved if number and not wanted else "")
    raise InputError(f"another warehouse is running in ROS domain {wanted or 0}; stop it, or set another ROS_DOMAIN_ID")


def find_domain(environment: Mapping[str, str], running: Sequence[int]) -> int:
    """Where an operator's command goes: to ROS_DOMAIN_ID, or else to the one warehouse that is running here."""
    if wanted := _named_domain(environment):
        return int(wanted)
    if len(running) > 1:
        numbers = ", ".join(map(str, running))
        raise InputError(f"warehouses are running in the ROS domains {numbers}; choose one with ROS_DOMAIN_ID")
    return running[0] if running else 0


def running_domains() -> list[int]:
    """Those claimed on this machine. Trying the claims instead could turn away a warehouse that is starting."""
    try:
        sockets = Path("/proc/net/unix").read_bytes()
    except OSError:
        return []
    return sorted({int(number) for number in re.findall(rb" @rmfs_ros/domain/(\d+)$", sockets, re.MULTILINE)})


def _named_domain(environment: Mapping[str, str]) -> str:
    wanted = environment.get("ROS_DOMAIN_ID", "").strip()
    if wanted and not (wanted.isdecimal() and int(wanted) <= _HIGHEST_DOMAIN):
        raise InputError(f"ROS_DOMAIN_ID: {wanted!r} is not a number from 0 to {_HIGHEST_DOMAIN}")
    return wanted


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
