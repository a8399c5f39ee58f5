"""The public routes for zones: areas that are closed to robots."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.order_api import problems
from rmfs_ros.console.port import Call, UnavailableError, accepted
from rmfs_ros.console.schemas import Body, Id
from rmfs_ros.messages.floor import SetZone
from rmfs_ros.messages.replies import Code

Metres = Annotated[float, Field(allow_inf_nan=False)]
Corner = Annotated[list[Metres], Field(min_length=2, max_length=2)]


class ZoneChange(Body):
    name: Id
    closed: bool
    corners: list[Corner] = Field(
        [], description="[x, y] in metres; two make a rectangle. Not needed for a map's zone."
    )


class ZoneChanged(BaseModel):
    changed: bool
    message: str


class Zone(BaseModel):
    name: str
    corners: list[tuple[float, float]]
    closed: bool
    clear: bool = Field(description="It is closed, and no robot is in it or can come.")
    robots: list[str] = Field(description="Those that are, or may be, in a closed zone.")


def zone_routes(live: LiveModel, call: Call) -> APIRouter:
    router = APIRouter(tags=["zones"])

    @router.get("/zones", summary="The map's zones, and all that are closed")
    async def zones() -> list[Zone]:
        if "path_planner" in live.view.stale:
            raise UnavailableError("the path planner is silent, so it is not known which zones are clear")
        return [Zone(**zone) for zone in live.view.zones]

    @router.post("/zones", summary="Close or reopen a zone", responses=problems(_404="Unknown", _409="Other corners"))
    async def set_zone(body: ZoneChange) -> ZoneChanged:
        x, y = (tuple(corner[axis] for corner in body.corners) for axis in (0, 1))
        reply = accepted(await call(SetZone(body.name, body.closed, x, y)))
        return ZoneChanged(changed=reply.code == Code.OK, message=reply.message)

    return router
