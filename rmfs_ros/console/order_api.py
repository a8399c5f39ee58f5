"""The public routes for orders, stock and deliveries."""

from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import ValidationError

from rmfs_ros.console import schemas
from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.port import HTTP_STATUS, Call, Intake, accepted
from rmfs_ros.console.reasons import why_waiting
from rmfs_ros.files.tables.cells import parse_id
from rmfs_ros.messages.order_changes import FinishShort, HoldOrder
from rmfs_ros.messages.orders import CancelOrder, OrderState, OrderStatus, SubmitDelivery, Timing
from rmfs_ros.messages.queries import FindDelivery, FindOrders, FindStock, NewOrder, Receipt
from rmfs_ros.orders.log import MAX_PAGE
from rmfs_ros.orders.records import ENDED
from rmfs_ros.warehouse.calendar import Calendar

Offset = Annotated[int, Query(ge=0, le=1_000_000_000)]
Limit = Annotated[int, Query(ge=1, le=MAX_PAGE)]

OPEN = tuple(status for status in OrderStatus if status not in ENDED)


def problems(**causes: str) -> dict[int | str, dict[str, Any]]:
    """For the OpenAPI document; `_404="..."` describes status 404."""
    return {int(status[1:]): {"model": schemas.Problem, "description": cause} for status, cause in causes.items()}


def batch_result(order: NewOrder, receipt: Receipt) -> schemas.BatchResult:
    return schemas.BatchResult(order_id=order.order_id, status=HTTP_STATUS[receipt.code], detail=receipt.message)


async def calendar_of(live: LiveModel, call: Call) -> Calendar:
    """The order manager keeps it, and is asked only until its totals are heard."""
    if calendar := live.view.calendar:
        return calendar
    reply = accepted(await call(FindOrders(statuses=(OrderStatus.HELD,), limit=0)))
    return Calendar(reply.epoch, reply.time_zone)


def order_routes(live: LiveModel, call: Call, intake: Intake) -> APIRouter:
    router = APIRouter(prefix="/orders", tags=["orders"])
    repeated: dict[int | str, dict[str, Any]] = {200: {"model": schemas.OrderReceipt, "description": "Stored before"}}
    unknown = problems(_404="No such order")

    async def described(order: OrderState) -> schemas.OrderOut:
        reason = why_waiting(order, live.view, live.scenario.layout)
        return schemas.OrderOut.of(order, reason, await calendar_of(live, call))

    async def find(order_id: str) -> OrderState:
        try:
            spellings = dict.fromkeys((order_id, parse_id(order_id)))
        except ValueError:
            spellings = {}
        for spelling in spellings:
            for order in accepted(await call(FindOrders(spelling))).orders:
                return order
        raise HTTPException(404, f"there is no order {order_id!r:.210}")

    @router.post("", status_code=201, responses=repeated | problems(_409="The id belongs to an order with other lines"))
    async def submit_order(order: schemas.OrderIn, response: Response) -> schemas.OrderReceipt:
        """Sending an order again changes nothing, so after a 503 or no answer, send it again."""
        (receipt,) = await intake.submit([order.as_message(await calendar_of(live, call))])
        response.status_code = HTTP_STATUS[accepted(receipt).code]
        response.headers["Location"] = f"/api/orders/{quote(order.order_id, safe='')}"
        return schemas.OrderReceipt(
            order_id=order.order_id,
            status=receipt.status.name.lower(),
            detail=receipt.message,
            ignored=list(receipt.ignored),
        )

    @router.post("/batch")
    async def submit_batch(batch: schemas.BatchIn) -> schemas.BatchOut:
        """Each order is taken or refused by itself. `results` has the order of `orders`."""
        calendar = await calendar_of(live, call)
        entries = [_checked(entry, calendar) for entry in batch.orders]
        receipts = await intake.submit([entry for entry in entries if isinstance(entry, NewOrder)])
        if receipts and all(HTTP_STATUS[receipt.code] in (429, 503) for receipt in receipts):
            accepted(receipts[0])
        in_turn = iter(receipts)
        return schemas.BatchOut.of(
            [batch_result(entry, next(in_turn)) if isinstance(entry, NewOrder) else entry for entry in entries]
        )

    @router.get("")
    async def list_orders(
        search: Annotated[schemas.OptionalId, Query(description="Part of an id or a SKU, in any case.")] = "",
        status: Literal[schemas.Status, "open", ""] = "",
        offset: Offset = 0,
        limit: Limit = 50,
        timing: Literal[schemas.TimingName, ""] = "",
    ) -> schemas.OrderPage:
        """Newest first."""
        statuses = OPEN if status == "open" else (OrderStatus[status.upper()],) if status else ()
        timings = (Timing[timing.upper()],) if timing else ()
        page = accepted(await call(FindOrders("", search, statuses, offset, limit, timings)))
        return schemas.OrderPage(
            total=page.total, note=page.message, orders=[await described(order) for order in page.orders]
        )

    @router.get("/{order_id:path}", responses=unknown)
    async def get_order(order_id: str) -> schemas.OrderOut:
        return await described(await find(order_id))

    @router.patch("/{order_id:path}", responses=unknown | problems(_409="It has ended"))
    async def change_order(order_id: str, patch: schemas.OrderPatch) -> schemas.OrderOut:
        """Safe to send again. Picked units that new lines no longer want are set aside, to be put back."""
        known_as = (await find(order_id)).order_id
        change = patch.as_message(known_as, await calendar_of(live, call))
        # A hold comes first and a release last, so that nothing is picked in between.
        if patch.held:
            accepted(await call(HoldOrder(known_as)))
        accepted(await call(change))
        if patch.held is False:
            accepted(await call(HoldOrder(known_as, held=False)))
        return await described(await find(known_as))

    @router.post("/{order_id:path}/finish-short", responses=unknown | problems(_409="It does not wait for stock"))
    async def finish_short(order_id: str) -> schemas.OrderOut:
        """Picks what is in stock, and gives up the rest as `short`. With none in stock, the order is cancelled."""
        known_as = (await find(order_id)).order_id
        accepted(await call(FinishShort(known_as)))
        return await described(await find(known_as))

    @router.delete("/{order_id:path}", responses=unknown | problems(_409="It is completed"))
    async def cancel_order(order_id: str) -> schemas.OrderOut:
        """Frees its stock. Its lines say what was `picked` already."""
        known_as = (await find(order_id)).order_id
        accepted(await call(CancelOrder(known_as)))
        return await described(await find(known_as))

    return router


def stock_routes(live: LiveModel, call: Call) -> APIRouter:
    router = APIRouter(tags=["stock"])

    @router.get("/stock")
    async def get_stock(
        sku: schemas.OptionalId = "", pod: schemas.OptionalId = "", offset: Offset = 0, limit: Limit = MAX_PAGE
    ) -> schemas.StockPage:
        """One entry for each pod and SKU that it holds."""
        page = accepted(await call(FindStock(sku, pod, offset, limit)))
        levels = [schemas.StockLevelOut(**level._asdict()) for level in page.stock]
        return schemas.StockPage(total=page.total, stock=levels, available=page.available if sku else None)

    @router.post("/deliveries", status_code=201, responses=problems(_409="Other lines, or replenishment is off"))
    async def submit_delivery(delivery: schemas.DeliveryIn, response: Response) -> schemas.DeliveryReceipt:
        """Goods that have arrived, to be put into pods. The same delivery again gets 200 and changes nothing."""
        reply = accepted(await call(SubmitDelivery(delivery.delivery_id, delivery.order_lines())))
        response.status_code = HTTP_STATUS[reply.code]
        response.headers["Location"] = f"/api/deliveries/{quote(delivery.delivery_id, safe='')}"
        return schemas.DeliveryReceipt(delivery_id=delivery.delivery_id)

    @router.get("/deliveries/{delivery_id:path}", responses=problems(_404="No such delivery"))
    async def get_delivery(delivery_id: schemas.Id) -> schemas.DeliveryOut:
        """How far it is put away."""
        found = accepted(await call(FindDelivery(delivery_id)))
        return schemas.DeliveryOut.of(delivery_id, found, await calendar_of(live, call))

    return router


def _checked(entry: Any, calendar: Calendar) -> NewOrder | schemas.BatchResult:
    try:
        return schemas.OrderIn.model_validate(entry).as_message(calendar)
    except ValidationError as error:
        given = entry.get("order_id") if isinstance(entry, dict) else None
        order_id = given if isinstance(given, str) and given.isprintable() else None
        return schemas.BatchResult(order_id=order_id, status=422, detail=schemas.explain(error.errors()))
