"""Order events and stock movements, by page or as a stream. A client's cursor points into the manager's log."""

import asyncio
import re
import time
from collections.abc import AsyncIterator, Callable
from typing import Annotated, Literal

from fastapi import APIRouter, Header, HTTPException, Query

from rmfs_ros.console import sse
from rmfs_ros.console.live import REFRESH_SECONDS, LiveModel
from rmfs_ros.console.order_api import Limit, calendar_of
from rmfs_ros.console.port import Call, accepted
from rmfs_ros.console.schemas import EventOut, EventPage, MovementOut
from rmfs_ros.messages.queries import OrderEvent, ReadOrderEvents
from rmfs_ros.messages.stock import Movement, ReadMovements
from rmfs_ros.orders.log import MAX_PAGE
from rmfs_ros.warehouse.calendar import Calendar

After = Annotated[str, Query(description="The `id` of the last event dealt with, or `now`; unset: from the oldest.")]
Kind = Annotated[
    Literal["order", "stock"], Query(alias="type", description="Each is a log of its own, with its own ids.")
]

_CURSOR = re.compile(r"([0-9a-f]+)-([0-9]{1,18})")
_QUIET_SECONDS = 2.0


def _described(event: OrderEvent | Movement, log: str, calendar: Calendar) -> EventOut:
    common = {"id": f"{log}-{event.serial}", "reason": event.reason, "at": event.at, "at_iso": calendar.iso(event.at)}
    if isinstance(event, OrderEvent):
        status, changed = event.status.name.lower(), list(event.changed)
        return EventOut(type="order", order_id=event.order_id, status=status, changed=changed, **common)
    moved = {"pod_id": event.pod, "sku": event.sku, "change": event.change, "reference": event.reference}
    return MovementOut(type="stock", **common, **moved)


async def read_events(live: LiveModel, call: Call, after: str, limit: int, kind: str) -> EventPage:
    read = ReadMovements if kind == "stock" else ReadOrderEvents
    cursor = _CURSOR.fullmatch(after)
    if not cursor and after not in ("", "now"):
        raise HTTPException(422, f"after: {after!r:.60} is neither the id of an event nor 'now'")
    serial = int(cursor[2]) if cursor else 0
    reply = accepted(await call(read(serial, 0 if after == "now" else limit)))
    foreign = cursor is not None and (cursor[1] != reply.log or serial > reply.newest)
    if foreign:
        reply = accepted(await call(read(0, limit)))
    found = reply.movements if kind == "stock" else reply.events
    start = found[0].serial - 1 if found else reply.newest
    calendar = await calendar_of(live, call)
    events = [_described(event, reply.log, calendar) for event in found]
    if foreign or (cursor and start != serial):
        reason = "the warehouse has started anew" if foreign else "the events after this one are no longer kept"
        events.insert(0, EventOut(id=f"{reply.log}-{start}", type="reset", reason=reason))
    return EventPage(events=events, next=events[-1].id if events else f"{reply.log}-{start}")


def event_routes(live: LiveModel, call: Call, closing: Callable[[], bool]) -> APIRouter:
    router = APIRouter(prefix="/events", tags=["events"])

    async def follow(page: EventPage, start: str, kind: str) -> AsyncIterator[str]:
        # An id with no data gives an EventSource its cursor before there is any event.
        yield "retry: 1000\n" + (f"id: {page.next}\n\n" if start == "now" else "\n")
        read_for = None
        while not closing():
            yield "".join(sse.message(event.model_dump(), event.id) for event in page.events) or sse.KEEP_ALIVE
            quiet_until = time.monotonic() + _QUIET_SECONDS
            while len(page.events) < MAX_PAGE and time.monotonic() < quiet_until and not closing():
                await asyncio.sleep(REFRESH_SECONDS)
                if live.view.totals != read_for:
                    break
            read_for = live.view.totals
            try:
                page = await read_events(live, call, page.next, MAX_PAGE, kind)
            except HTTPException:  # the order manager is away; the cursor keeps
                page = EventPage(events=[], next=page.next)

    @router.get("")
    async def list_events(after: After = "", limit: Limit = MAX_PAGE, kind: Kind = "order") -> EventPage:
        """Each change of an order, or with `type=stock` each movement of stock; oldest first."""
        return await read_events(live, call, after, limit, kind)

    @router.get("/stream", response_class=sse.EventStream)
    async def stream_events(
        after: After = "", last_event_id: Annotated[str, Header()] = "", kind: Kind = "order"
    ) -> sse.EventStream:
        """The same as server-sent events, without end. `Last-Event-ID` overrules `after`."""
        start = last_event_id or after
        return sse.EventStream(follow(await read_events(live, call, start, MAX_PAGE, kind), start, kind))

    return router
