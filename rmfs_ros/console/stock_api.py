"""The public routes for stock work: counts, put-backs, and pods that come and go."""

from typing import Any

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.order_api import problems
from rmfs_ros.console.port import HTTP_STATUS, Call, UnavailableError, accepted
from rmfs_ros.console.schemas import Body, Id, OptionalId
from rmfs_ros.controller import Message
from rmfs_ros.messages.limits import MAX_UNITS
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stock import AddPod, CountPod, PutBack, RemovePod, SetStock


class StockIn(Body):
    pod_id: Id = Field(examples=["p1"])
    sku: Id = Field(examples=["sku1"])
    quantity: int = Field(ge=0, le=MAX_UNITS, description="The good units in the pod.")
    reason: OptionalId = Field("", description="For the movement; unset: `count`.", examples=["recount"])
    bin: OptionalId = Field("", description="Where in the pod they lie; unset: as before.")


class CountIn(Body):
    pod_id: Id = Field(examples=["p1"])
    sku: OptionalId = Field("", description="Unset: all that the pod holds.")
    station: OptionalId = Field("", description="Unset: the one with the least work.")


class PutBackIn(Body):
    order_id: Id = Field(examples=["A1"])
    station: OptionalId = Field("", description="Unset: where the units were picked.")


class PodIn(Body):
    pod_id: Id = Field(examples=["p99"])
    waypoint: Id = Field(description="The storage place where it stands.", examples=["x3y1"])


class Outcome(BaseModel):
    changed: bool = Field(description="False if it was so already.")
    message: str


class CountOut(BaseModel):
    pod: str
    sku: str
    station: str
    reason: str = Field(description="That of the short pick which caused it, if one did.")
    order_id: str


class LooseOut(BaseModel):
    order_id: str
    sku: str
    quantity: int
    station: str = Field(description="Where they were picked, or are to be put back.")
    pod: str
    asked: bool = Field(description="Whether their put-back has been asked for.")


class StockWorkOut(BaseModel):
    counts: list[CountOut]
    loose: list[LooseOut]
    counts_in_all: int
    loose_in_all: int


def stock_work_routes(live: LiveModel, call: Call) -> APIRouter:
    router = APIRouter(tags=["stock"])
    unknown = problems(_404="No such pod, order, station or place")
    repeated: dict[int | str, dict[str, Any]] = {200: {"model": Outcome, "description": "Asked for before"}}
    creating = unknown | repeated | problems(_409="Not possible now")

    async def ask(request: Message, response: Response | None = None) -> Outcome:
        reply = accepted(await call(request))
        if response:
            response.status_code = HTTP_STATUS[reply.code]
        return Outcome(changed=reply.code == Code.OK, message=reply.message)

    @router.put("/stock", responses=unknown)
    async def set_stock(count: StockIn) -> Outcome:
        """A count. Its difference from the book becomes a movement."""
        return await ask(SetStock(count.pod_id, count.sku, count.quantity, count.reason, count.bin))

    @router.get("/stock/work")
    async def get_stock_work() -> StockWorkOut:
        """The counts that are wanted, and the loose units of cancelled orders: the first 100 of each."""
        if "order_manager" in live.view.stale:
            raise UnavailableError("the order manager is silent")
        return StockWorkOut(**live.view.stock_work)

    @router.post("/counts", status_code=201, responses=creating)
    async def count_pod(count: CountIn, response: Response) -> Outcome:
        """Has a pod brought to a station to be counted."""
        return await ask(CountPod(count.pod_id, count.sku, count.station), response)

    @router.post("/put-backs", status_code=201, responses=creating)
    async def put_back(wish: PutBackIn, response: Response) -> Outcome:
        """Has the units that were picked for a cancelled order put back into pods."""
        return await ask(PutBack(wish.order_id, wish.station), response)

    @router.post("/pods", status_code=201, responses=creating)
    async def add_pod(pod: PodIn, response: Response) -> Outcome:
        """Says that a new, empty pod stands on a storage place. Counts or deliveries then fill it."""
        return await ask(AddPod(pod.pod_id, pod.waypoint), response)

    @router.delete("/pods/{pod_id:path}", responses=unknown | problems(_409="A robot is carrying it"))
    async def remove_pod(pod_id: Id) -> Outcome:
        """Says that a pod is off the floor. Its stock leaves the book with it."""
        return await ask(RemovePod(pod_id))

    return router
