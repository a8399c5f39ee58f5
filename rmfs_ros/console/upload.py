"""Takes a file of orders from the page, through the same readers as `--orders`: to preview it, then to store it."""

import asyncio
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fastapi import APIRouter, HTTPException, Request

from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.order_api import OPEN, batch_result, calendar_of
from rmfs_ros.console.port import Call, Intake, accepted
from rmfs_ros.console.schemas import MAX_BATCH, BatchOut, OptionalId
from rmfs_ros.errors import InputError, listed
from rmfs_ros.files.notes import collecting_notes
from rmfs_ros.files.tables.orders import ORDER_COLUMNS, OrderFile, orders_in
from rmfs_ros.files.tables.table import Table
from rmfs_ros.files.text import counted
from rmfs_ros.files.validation import validate
from rmfs_ros.messages.limits import MAX_OPEN_ORDERS
from rmfs_ros.messages.orders import CancelOrder
from rmfs_ros.messages.queries import FindOrders, NewOrder, Receipt, SubmitOrders
from rmfs_ros.messages.replies import Code
from rmfs_ros.orders.log import MAX_PAGE
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.warehouse.calendar import Calendar, shifted

_ORDERS_SHOWN = 8
_REFUSALS_SHOWN = 100
_COLUMN = "column."  # as in the query `column.sku=Part Code`
# The page has fields for what a command line's user is told to type.
_ADVICE = re.compile(r"[.;] (say (which|so)|name its code page|choose one with)\b.*", re.IGNORECASE)


@dataclass
class _Reading:
    """As far as it got."""

    headers: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    question: str = ""
    file: OrderFile = field(default_factory=OrderFile)


def upload_routes(live: LiveModel, call: Call, intake: Intake) -> APIRouter:
    router = APIRouter()

    @router.post("/upload")
    async def upload(request: Request, name: OptionalId = "", preview: bool = False) -> dict[str, Any]:
        """The rest of the query holds input settings."""
        calendar = await calendar_of(live, call)
        options = _options(live.scenario.settings.input, calendar, dict(request.query_params))
        reading = await asyncio.to_thread(_read, await request.body(), name or "the file", options)
        if reading.question and not preview:
            raise HTTPException(422, reading.question)
        now = live.view.t
        orders = _as_requests(reading.file, calendar, now)
        left_out = reading.file.left_out
        still_open = sorted(left_out.keys() & await _open_orders(call)) if left_out else []
        to_cancel = [name for name in still_open if left_out[name]]
        if closed := [name for name in still_open if not left_out[name]]:
            reading.notes.append(f"these are shipped or on hold in the file, and still open here: {listed(closed)}")
        receipts: list[Receipt] = []
        for first in range(0, len(orders), MAX_BATCH):
            part = tuple(orders[first : first + MAX_BATCH])
            receipts += (
                accepted(await call(SubmitOrders(part, True))).receipts if preview else await intake.submit(part)
            )
        if not preview:
            to_cancel = [each for each in to_cancel if (await call(CancelOrder(each))).code == Code.OK]
        outcome = BatchOut.of(list(map(batch_result, orders, receipts)))
        outcome.results = [result for result in outcome.results if result.status >= 400][:_REFUSALS_SHOWN]
        return outcome.model_dump() | {
            "cancelled": to_cancel,
            "headers": reading.headers,
            "columns": reading.columns,
            "question": _ADVICE.sub("", reading.question),
            "notes": [*reading.notes, *_remarks(orders, receipts, calendar, now)],
            "orders": [_shown(order, calendar) for order in orders[:_ORDERS_SHOWN]],
        }

    return router


def _options(settings: InputSettings, calendar: Calendar, query: dict[str, str]) -> InputSettings:
    values: dict[str, Any] = settings.model_dump() | {"time_zone": calendar.zone}
    for key, value in query.items():
        if key.startswith(_COLUMN):
            values["columns"][key.removeprefix(_COLUMN)] = value
        elif value and key not in ("name", "preview"):
            values[key] = value
    try:
        return validate(InputSettings, values, "upload")
    except InputError as error:
        raise HTTPException(422, str(error)) from None


def _read(data: bytes, name: str, options: InputSettings) -> _Reading:
    suffix = re.search(r"\.[A-Za-z]{1,6}$", name)
    with tempfile.TemporaryDirectory(prefix="rmfs_") as folder, collecting_notes() as notes:
        path, reading = Path(folder, "upload" + (suffix[0] if suffix else "")), _Reading()
        path.write_bytes(data)
        try:
            table = Table(path, ORDER_COLUMNS, options)
            reading.headers = [header for header in table.header if header]
            reading.columns = {column: table.header_of(column) for column in ORDER_COLUMNS.all}
            file = orders_in(table)
            if file.clock.doubt:
                raise InputError(file.clock.doubt)
            if len(file.orders) > MAX_OPEN_ORDERS:
                raise InputError(f"{path}: has {len(file.orders)} orders, and the limit is {MAX_OPEN_ORDERS}")
            reading.file = file
        except InputError as error:
            reading.question = str(error).replace(str(path), name)
    # The choice of columns has fields of its own.
    reading.notes = [note.partition(" If that is wrong")[0] for note in notes if not note.startswith("took ")]
    return reading


def _as_requests(file: OrderFile, calendar: Calendar, now: float) -> list[NewOrder]:
    orders = shifted(file.orders, file.clock, calendar.start_of(file.clock, now), now)
    return [
        NewOrder(order_id, lines, priority=priority, has_placed_at=True, placed_at=placed, has_due_at=True, due_at=due)
        for order_id, lines, placed, due, priority in orders
    ]


async def _open_orders(call: Call) -> list[str]:
    names: list[str] = []
    while True:
        page = accepted(await call(FindOrders(statuses=OPEN, offset=len(names), limit=MAX_PAGE)))
        names += [order.order_id for order in page.orders]
        if len(page.orders) < MAX_PAGE:
            return names


def _remarks(orders: Sequence[NewOrder], receipts: Sequence[Receipt], calendar: Calendar, now: float) -> list[str]:
    new = [order for order, receipt in zip(orders, receipts, strict=True) if receipt.code == Code.OK]
    remarks = []
    if later := [order.placed_at for order in new if order.placed_at > now]:
        first, clock = ((calendar.iso(time) or "")[:16].replace("T", " ") for time in (min(later), now))
        remarks.append(f"{counted(len(later), 'order')} will wait, the first until {first}; it is now {clock}")
    if late := [order.order_id for order in new if order.due_at < now]:
        remarks.append(f"late already: {listed(late)}")
    if differing := [order.order_id for order, receipt in zip(orders, receipts, strict=True) if receipt.ignored]:
        remarks.append(f"these differ from the stored orders, which stay as they are: {listed(differing)}")
    return remarks


def _shown(order: NewOrder, calendar: Calendar) -> dict[str, Any]:
    return {
        "order_id": order.order_id,
        "lines": [line._asdict() for line in order.lines],
        "placed_at_iso": calendar.iso(order.placed_at),
        "due_at_iso": calendar.iso(order.due_at),
        "priority": order.priority,
    }
