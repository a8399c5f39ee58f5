"""Follows TF from the map down to a base. The lowest transform that changes is its odometry."""

from functools import reduce
from typing import NamedTuple

from rmfs_ros.drivers.base.geometry import Pose, check_finite
from rmfs_ros.drivers.base.localiser import Localiser


class Transform(NamedTuple):
    parent: str
    pose: Pose
    static: bool


class Frames:
    def __init__(self, map_frame: str, base_frame: str, localiser: Localiser) -> None:
        self._map, self._localiser = map_frame.lstrip("/"), localiser
        self._transforms: dict[str, Transform] = {}
        self._chain = [base_frame.lstrip("/")]  # upwards, as far as is known

    @property
    def trouble(self) -> str:
        if self._chain[-1] == self._map:
            return ""
        return f"TF does not lead from {self._map!r} to {self._chain[0]!r}: nothing gives {self._chain[-1]!r} a parent"

    def concerns(self, child: str) -> bool:
        return child.lstrip("/") in self._chain

    def hear(self, child: str, transform: Transform, stamp: float, now: float) -> None:
        """A static transform comes once, so each is kept. The others need be heard only if they `concern` it."""
        check_finite(transform.pose)
        child = child.lstrip("/")
        self._transforms[child] = transform._replace(parent=transform.parent.lstrip("/"))
        chain = self._chain = self._chain[:1]
        while chain[-1] != self._map and (above := self._transforms.get(chain[-1])) and above.parent not in chain:
            chain.append(above.parent)
        if chain[-1] != self._map or child not in chain[:-1] or transform.static:
            return
        upwards = [self._transforms[frame] for frame in chain[:-1]]
        lowest = next(at for at, each in enumerate(upwards) if not each.static)
        correction = upwards[lowest + 1 :]
        if child != chain[lowest] or all(each.static for each in correction):
            self._localiser.hear_correction(_joined(correction))
        if child == chain[lowest]:
            self._localiser.hear_odometry(_joined(upwards[: lowest + 1]), stamp, now)


def _joined(upwards: list[Transform]) -> Pose:
    return reduce(Pose.then, (each.pose for each in reversed(upwards)), Pose())
