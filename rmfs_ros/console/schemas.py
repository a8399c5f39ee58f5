"""The bodies of the order API. Their names and descriptions become its OpenAPI document."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, SkipValidation

from rmfs_ros.files.tables.cells import parse_id
from rmfs_ros.messages.limits import MAX_DUE_IN, MAX_LINES, MAX_PRIORITY, MAX_UNITS
from rmfs_ros.messages.orders import OrderState
from rmfs_ros.messages.queries import NewOrder
from rmfs_ros.warehouse.orders import OrderLine

MAX_BATCH = 1000
_FAULTS_SHOWN = 5

Status = Literal["scheduled", "waiting_for_stock", "backlog", "picking", "completed", "cancelled"]


def _addressable(order_id: str) -> str:
    if order_id in (".", ".."):
        raise ValueError("cannot stand in a URL")
    return order_id


Id = Annotated[str, AfterValidator(parse_id)]
OptionalId = Annotated[str, AfterValidator(lambda text: text and parse_id(text))]


class Body(BaseModel):
    """Strict, so that neither `true` passes for a quantity nor a misspelt key for none."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class LineIn(Body):
    sku: Id = Field(examples=["sku1"])
    quantity: int = Field(ge=1, le=MAX_UNITS)


class Goods(Body):
    lines: list[LineIn] = Field(min_length=1, max_length=MAX_LINES, description="Lines of one SKU add up.")

    def order_lines(self) -> tuple[OrderLine, ...]:
        return tuple(OrderLine(line.sku, line.quantity) for line in self.lines)


class OrderIn(Goods):
    order_id: Annotated[Id, AfterValidator(_addressable)] = Field(examples=["A1"])
    priority: int = Field(0, ge=-MAX_PRIORITY, le=MAX_PRIORITY, description="Higher goes first.")
    due_in: float | None = Field(None, gt=0, le=MAX_DUE_IN, description="Seconds from now.", examples=[3600])

    def as_message(self) -> NewOrder:
        return NewOrder(self.order_id, self.order_lines(), self.due_in or 0.0, self.priority)


class DeliveryIn(Goods):
    delivery_id: Id = Field(examples=["D1"])


class BatchIn(Body):
    # Checked one by one later, so that a bad order holds up no other.
    orders: list[SkipValidation[OrderIn]] = Field(max_length=MAX_BATCH)


class Problem(BaseModel):
    detail: str = Field(description="The cause.")


class OrderReceipt(BaseModel):
    order_id: str
    status: Status


class DeliveryReceipt(BaseModel):
    delivery_id: str


class BatchResult(BaseModel):
    order_id: str | None
    status: int = Field(description="The HTTP status that this order would have got by itself.")
    detail: str


class BatchOut(BaseModel):
    created: int
    unchanged: int
    refused: int
    results: list[BatchResult]

    @classmethod
    def of(cls, results: list[BatchResult]) -> "BatchOut":
        created, unchanged = (sum(result.status == status for result in results) for status in (201, 200))
        return cls(created=created, unchanged=unchanged, refused=len(results) - created - unchanged, results=results)


class LineOut(BaseModel):
    sku: str
    quantity: int
    picked: int
    unassigned: int = Field(description="Units that no station has yet.")


class OrderOut(BaseModel):
    order_id: str
    status: Status
    reason: str = Field(description="Why it is not done yet, for people to read.")
    lines: list[LineOut]
    placed_at: float = Field(description="Seconds on the run's clock.")
    due_at: float | None
    priority: int
    totes: int
    totes_done: int
    split: bool

    @classmethod
    def of(cls, order: OrderState, reason: str) -> "OrderOut":
        picked, unassigned = dict(order.picked), dict(order.unassigned)
        lines = [
            LineOut(sku=sku, quantity=units, picked=picked.get(sku, 0), unassigned=unassigned.get(sku, 0))
            for sku, units in order.lines
        ]
        due_at = order.due_at if order.due_at < math.inf else None
        worded = {"status": order.status.name.lower(), "reason": reason, "lines": lines, "due_at": due_at}
        return cls(**{**order._asdict(), **worded})


class OrderPage(BaseModel):
    total: int
    orders: list[OrderOut]
    note: str = Field("", description="Says so if a search left old orders out.")


class StockLevelOut(BaseModel):
    pod: str
    sku: str
    quantity: int
    reserved: int = Field(description="Units that open picks will take from this pod.")
    bin: str
    in_doubt: bool = Field(description="A pick was short, so all of it is `reserved` until it is counted.")


class StockPage(BaseModel):
    total: int
    stock: list[StockLevelOut]
    available: int | None = Field(description="With `sku`: the units, in all pods, that a new order could get.")


class EventOut(BaseModel):
    id: str = Field(description="Give it as `after` to read on.")
    type: Literal["order", "stock", "reset"] = Field(description="`reset`: events were missed; read the orders anew.")
    order_id: str | None = None
    status: Status | None = None
    reason: str = ""
    at: float | None = Field(None, description="Seconds on the run's clock.")


class MovementOut(EventOut):
    pod_id: str
    sku: str
    change: int
    reference: str = Field(description="An order's or a delivery's id.")


class EventPage(BaseModel):
    events: list[EventOut | MovementOut]
    next: str = Field(description="The `after` of the next request.")


def explain(faults: Sequence[Any]) -> str:
    """One line from pydantic's list of errors."""
    more = [f"and {len(faults) - _FAULTS_SHOWN} more"] if len(faults) > _FAULTS_SHOWN else []
    text = "; ".join([*map(_explain_fault, faults[:_FAULTS_SHOWN]), *more])
    return text.encode(errors="backslashreplace").decode()


def _explain_fault(fault: Any) -> str:
    kind, value, place = fault["type"], fault.get("input"), list(fault["loc"])
    if kind == "json_invalid":
        return f"the body is not JSON: {fault['ctx']['error']} at character {place[-1]}"
    if place[:1] in (["body"], ["query"], ["path"], ["header"]):
        del place[0]
    if not place:
        hint = ", sent with Content-Type: application/json" if isinstance(value, bytes) else ""
        return f"expected a JSON object{hint}"
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part:.60}" for part in place).lstrip(".")
    if kind == "value_error":
        return f"{field} {fault['ctx']['error']}"
    if kind in ("missing", "extra_forbidden"):
        return f"{field} is {'missing' if kind == 'missing' else 'no known field'}"
    got = "" if isinstance(value, list | dict) else f", not {value!r:.60}"
    return f"{field}: {fault['msg'][0].lower()}{fault['msg'][1:].replace(' after validation', '')}{got}"
