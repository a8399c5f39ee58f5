"""Keeps runs apart: a simulation stays on this machine, and no two share both a ROS domain and a namespace."""

import errno
import re
import socket
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rmfs_ros.errors import InputError

_HIGHEST_DOMAIN = 232
_SPARE_DOMAINS = range(102)  # above these, DDS's ports are among Linux's ephemeral ones
_NAMESPACE = re.compile(r"(/[A-Za-z_][A-Za-z0-9_]*)*")
_LONGEST_NAMESPACE = 80  # it is part of a socket's name


class Address(NamedTuple):
    """Where in ROS a warehouse is. The root namespace is empty, and any other begins with a slash."""

    domain: int
    namespace: str = ""

    def __str__(self) -> str:
        return f"ROS domain {self.domain}" + (f", namespace {self.namespace}" if self.namespace else "")


def full_namespace(text: str) -> str:
    namespace = f"/{text.strip().strip('/')}".rstrip("/")
    if len(namespace) > _LONGEST_NAMESPACE or not _NAMESPACE.fullmatch(namespace):
        raise InputError(
            f"namespace: {text!r} is no ROS name (up to {_LONGEST_NAMESPACE} letters, digits and _, "
            "in parts that / separates and no digit begins)"
        )
    return namespace


@dataclass(frozen=True)
class Domain:
    """`claim` must stay open for as long as the run lasts; `environment` is for its nodes."""

    number: int
    claim: socket.socket
    environment: dict[str, str]
    notice: str = ""


def claim_domain(
    environment: Mapping[str, str], hardware: bool = False, whole: bool = True, leads: bool = True, namespace: str = ""
) -> Domain:
    """The domain that ROS_DOMAIN_ID names, or else the lowest where no other warehouse has this namespace.

    A hardware run must be where its robots are, so it keeps to ROS's own defaults. Nor does a launcher move that has
    less than the `whole` of a run; the one that `leads` claims the domain for all.
    """
    wanted = _named_domain(environment)
    for number in [int(wanted or 0)] if wanted or hardware or not whole else _SPARE_DOMAINS:
        if claim := try_claim(f"domain/{number}{namespace}") if leads else socket.socket(socket.AF_UNIX):
            if hardware:
                return Domain(number, claim, {"ROS_DOMAIN_ID": str(number)})
            reach = environment.get("ROS_AUTOMATIC_DISCOVERY_RANGE") or "LOCALHOST"
            moved = f"another warehouse is running; this one has ROS_DOMAIN_ID={number}"
            variables = {"ROS_DOMAIN_ID": str(number), "ROS_AUTOMATIC_DISCOVERY_RANGE": reach}
            return Domain(number, claim, variables, moved if number and not wanted else "")
    taken = Address(int(wanted or 0), namespace)
    raise InputError(f"another warehouse is running in {taken}; stop it, or set another ROS_DOMAIN_ID or namespace")


def find_warehouse(environment: Mapping[str, str], namespace: str | None, running: Sequence[Address]) -> Address:
    """Where an operator's command goes. What ROS_DOMAIN_ID and `namespace` leave open is taken from those `running`."""
    wanted = _named_domain(environment)
    fitting = [
        each for each in running if each.domain == int(wanted or each.domain) and namespace in (None, each.namespace)
    ]
    if len(domains := sorted({each.domain for each in fitting})) > 1:
        numbers = ", ".join(map(str, domains))
        raise InputError(f"warehouses are running in the ROS domains {numbers}; choose one with ROS_DOMAIN_ID")
    if len(fitting) > 1 and all(each.namespace for each in fitting):
        names = ", ".join(each.namespace for each in fitting)
        raise InputError(f"warehouses are running in the namespaces {names}; choose one with --namespace")
    return min(fitting, default=Address(int(wanted or 0), namespace or ""))


def running_warehouses() -> list[Address]:
    """Those claimed on this machine. Trying the claims instead could turn away a warehouse that is starting."""
    try:
        sockets = Path("/proc/net/unix").read_text(errors="replace")
    except OSError:
        return []
    claims = re.findall(r" @rmfs_ros/domain/(\d+)(/\S+)?$", sockets, re.MULTILINE)
    return sorted({Address(int(number), namespace) for number, namespace in claims})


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
