"""The bodies of the order API. Their names and descriptions become its OpenAPI document."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, SkipValidation, model_validator

from rmfs_ros.console.times import Time, on_clock
from rmfs_ros.files.tables.cells import parse_id
from rmfs_ros.messages.limits import MAX_DUE_IN, MAX_LINES, MAX_PRIORITY, MAX_UNITS
from rmfs_ros.messages.order_changes import ChangeOrder
from rmfs_ros.messages.orders import OrderState
from rmfs_ros.messages.queries import DeliveryReply, NewOrder
from rmfs_ros.warehouse.calendar import Calendar
from rmfs_ros.warehouse.orders import OrderLine

MAX_BATCH = 1000
_FAULTS_SHOWN = 5

Status = Literal["scheduled", "waiting_for_stock", "backlog", "picking", "completed", "cancelled", "held"]
TimingName = Literal["on_time", "at_risk", "late"]
_EITHER = "Seconds on the run's clock, or ISO 8601. With no offset, it is the warehouse's time."
_DUE = f"{_EITHER} A date alone is the end of that day."
_ISO = "The same in ISO 8601, in the warehouse's time zone."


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
    # Or the page that tries the API would send both due times.
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"order_id": "A1", "lines": [{"sku": "sku1", "quantity": 1}], "due_in": 3600}]}
    )

    order_id: Annotated[Id, AfterValidator(_addressable)] = Field(examples=["A1"])
    priority: int = Field(0, ge=-MAX_PRIORITY, le=MAX_PRIORITY, description="Higher goes first.")
    due_in: float | None = Field(None, gt=0, le=MAX_DUE_IN, description="Seconds from now.", examples=[3600])
    due_at: Time | None = Field(None, description=f"In place of `due_in`. {_DUE}")
    placed_at: Time | None = Field(None, description=f"A later one waits. {_EITHER} Unset: now.")

    @model_validator(mode="after")
    def _one_due_time(self) -> "OrderIn":
        if self.due_in is not None and self.due_at is not None:
            raise ValueError("give due_in or due_at, not both")
        return self

    def as_message(self, calendar: Calendar) -> NewOrder:
        order = NewOrder(self.order_id, self.order_lines(), self.due_in or 0.0, self.priority)
        if self.due_at is not None:
            order = order._replace(has_due_at=True, due_at=on_clock(self.due_at, calendar, due=True))
        if self.placed_at is not None:
            order = order._replace(has_placed_at=True, placed_at=on_clock(self.placed_at, calendar))
        return order


class OrderPatch(Body):
    """What is left out stays as it is."""

    priority: int | None = Field(None, ge=-MAX_PRIORITY, le=MAX_PRIORITY, description="Higher goes first.")
    due_at: Time | None = Field(None, description=f"{_DUE} null: none.", examples=["2027-03-01T14:30:00+01:00"])
    lines: list[LineIn] | None = Field(None, min_length=1, max_length=MAX_LINES, description="All of the new lines.")
    held: bool | None = Field(None, description="true takes back its picks and frees its stock; false releases it.")

    @model_validator(mode="after")
    def _not_empty(self) -> "OrderPatch":
        if not self.model_dump(exclude_none=True) and "due_at" not in self.model_fields_set:
            raise ValueError("give priority, due_at, lines or held")
        return self

    def as_message(self, order_id: str, calendar: Calendar) -> ChangeOrder:
        return ChangeOrder(
            order_id,
            tuple(OrderLine(line.sku, line.quantity) for line in self.lines or ()),
            self.priority is not None,
            self.priority or 0,
            "due_at" in self.model_fields_set,
            math.inf if self.due_at is None else on_clock(self.due_at, calendar, due=True),
        )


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
    detail: str = Field(description="That it was stored before, or else why it waits for stock.")
    ignored: list[str] = Field(description="The fields in which a repeat differs from the stored order, which stands.")


class DeliveryReceipt(BaseModel):
    delivery_id: str


class DeliveryLineOut(BaseModel):
    sku: str
    quantity: int
    stored: int
    short: int = Field(description="Units that were missing or damaged.")


class DeliveryOut(BaseModel):
    delivery_id: str
    status: Literal["expected", "storing", "stored"]
    lines: list[DeliveryLineOut]
    arrives_at: float = Field(description="Seconds on the run's clock.")
    arrives_at_iso: str | None = Field(description=_ISO)

    @classmethod
    def of(cls, delivery_id: str, found: DeliveryReply, calendar: Calendar) -> "DeliveryOut":
        stored, unstored = Counter(dict(found.stored)), Counter(dict(found.unstored))
        return cls(
            delivery_id=delivery_id,
            status="expected" if not found.arrived else "storing" if unstored else "stored",
            lines=[
                DeliveryLineOut(sku=sku, quantity=n, stored=stored[sku], short=max(0, n - stored[sku] - unstored[sku]))
                for sku, n in found.lines
            ],
            arrives_at=found.arrives_at,
            arrives_at_iso=calendar.iso(found.arrives_at),
        )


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
    short: int = Field(description="Units that were given up when the order was finished short.")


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
    timing: TimingName = Field(description="`late`: completed or open past its due time.")
    ended_at: float | None = Field(description="When it was completed or cancelled.")
    placed_at_iso: str | None = Field(description=_ISO)
    due_at_iso: str | None
    ended_at_iso: str | None

    @classmethod
    def of(cls, order: OrderState, reason: str, calendar: Calendar) -> "OrderOut":
        picked, unassigned, short = (Counter(dict(each)) for each in (order.picked, order.unassigned, order.given_up))
        lines = [
            LineOut(sku=sku, quantity=units, picked=picked[sku], unassigned=unassigned[sku], short=short[sku])
            for sku, units in order.lines
        ]
        worded: dict[str, Any] = {"status": order.status.name.lower(), "timing": order.timing.name.lower()}
        times = {"placed_at": order.placed_at, "due_at": order.due_at, "ended_at": order.ended_at or math.inf}
        for name, time in times.items():
            worded |= {name: time if time < math.inf else None, f"{name}_iso": calendar.iso(time)}
        return cls(**{**order._asdict(), **worded, "reason": reason, "lines": lines})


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
    at_iso: str | None = Field(None, description=_ISO)
    changed: list[str] = Field([], description="Of an order's `priority`, `due_at`, `lines` and `short`.")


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
    if not place and kind == "value_error":
        return str(fault["ctx"]["error"])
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
