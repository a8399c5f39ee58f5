"""Takes a file of orders from the page, through the same readers as `--orders`."""

import asyncio
import math
import re
import tempfile
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request

from rmfs_ros.console.order_api import batch_result
from rmfs_ros.console.port import Intake
from rmfs_ros.console.schemas import MAX_BATCH, BatchOut, OptionalId
from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.orders import read_orders
from rmfs_ros.files.validation import validate
from rmfs_ros.messages.limits import MAX_OPEN_ORDERS
from rmfs_ros.messages.queries import NewOrder
from rmfs_ros.settings.input import InputSettings

_AT_ONCE = 1e-3  # for orders that are overdue
_REFUSALS_SHOWN = 100


def upload_routes(intake: Intake, reading: InputSettings) -> APIRouter:
    router = APIRouter()

    @router.post("/upload")
    async def upload(
        request: Request, name: OptionalId = "", date_order: str = "", decimal: str = "", encoding: OptionalId = ""
    ) -> BatchOut:
        chosen = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
        values = reading.model_dump() | {key: value for key, value in chosen.items() if value}
        try:
            options = validate(InputSettings, values, "upload")
            orders = await asyncio.to_thread(_read, await request.body(), name or "the file", options)
        except InputError as error:
            raise HTTPException(422, str(error)) from None
        results = []
        for first in range(0, len(orders), MAX_BATCH):
            part = orders[first : first + MAX_BATCH]
            results += list(map(batch_result, part, await intake.submit(part)))
        outcome = BatchOut.of(results)
        outcome.results = [result for result in results if result.status >= 400][:_REFUSALS_SHOWN]
        return outcome

    return router


def _read(data: bytes, name: str, options: InputSettings) -> list[NewOrder]:
    """The file's times count from now."""
    suffix = re.search(r"\.[A-Za-z]{1,6}$", name)
    with tempfile.TemporaryDirectory(prefix="rmfs_") as folder:
        path = Path(folder, "upload" + (suffix[0] if suffix else ""))
        path.write_bytes(data)
        try:
            orders = read_orders(path, options)
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None
    if len(orders) > MAX_OPEN_ORDERS:
        raise InputError(f"{name}: has {len(orders)} orders, and the limit is {MAX_OPEN_ORDERS}")
    return [
        NewOrder(order_id, lines, max(due_at, _AT_ONCE) if due_at < math.inf else 0.0, priority, placed_at)
        for order_id, lines, placed_at, due_at, priority in orders
    ]
