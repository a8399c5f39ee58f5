"""What vehicles send, as far as the driver reads it. Other fields are ignored, so that minor versions all fit."""

from functools import cached_property
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AliasChoices, BaseModel, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from rmfs_ros.messages.robots import NO_READING

MAX_BYTES = 1_000_000

Count = Annotated[int, Field(ge=0, lt=2**32)]
Seconds = Annotated[float, Field(ge=0)]
Measure = Annotated[float, Field(gt=-1e8, lt=1e8)]


def _either(default: Any, *names: str) -> Any:
    """A factsheet's field under its names in 2.x and 3.0."""
    return Field(default, validation_alias=AliasChoices(*names))


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, alias_generator=to_camel)


class Header(Part):
    version: str
    manufacturer: str
    serial_number: str


class Position(Part):
    x: Measure
    y: Measure
    theta: Measure
    map_id: str
    position_initialized: bool


class Velocity(Part):
    vx: Measure = 0.0
    vy: Measure = 0.0


class NodeState(Part):
    sequence_id: Count
    released: bool = True


class ActionState(Part):
    action_id: str
    action_status: Literal["WAITING", "INITIALIZING", "RUNNING", "PAUSED", "RETRIABLE", "FINISHED", "FAILED"]

    @property
    def ended(self) -> bool:
        return self.action_status in ("FINISHED", "FAILED")


class Load(Part):
    load_id: str | None = None


class Battery(Part):
    battery_charge: float
    charging: bool

    @property
    def level(self) -> float:
        return min(self.battery_charge / 100, 1.0) if self.battery_charge >= 0 else NO_READING


class Error(Part):
    error_type: str
    error_level: Literal["WARNING", "URGENT", "CRITICAL", "FATAL"]
    error_description: str | None = None

    def __str__(self) -> str:
        return printable(f"{self.error_type}: {self.error_description or ''}".removesuffix(": "))


class Safety(Part):
    e_stop: Literal["AUTOACK", "MANUAL", "REMOTE", "NONE"]
    field_violation: bool

    @property
    def needs_reset(self) -> bool:
        return self.e_stop in ("MANUAL", "REMOTE")

    @property
    def holds_back(self) -> bool:
        """Something is in the way, and the vehicle goes on by itself once that has gone."""
        return self.field_violation or self.e_stop == "AUTOACK"


class State(Header):
    order_id: str
    order_update_id: Count
    last_node_id: str
    last_node_sequence_id: Count
    node_states: tuple[NodeState, ...]
    action_states: tuple[ActionState, ...]
    driving: bool
    paused: bool | None = None
    operating_mode: Literal[
        "AUTOMATIC", "SEMIAUTOMATIC", "MANUAL", "SERVICE", "TEACHIN", "TEACH_IN", "INTERVENED", "STARTUP"
    ]
    agv_position: Position | None = None
    velocity: Velocity | None = None
    loads: tuple[Load, ...] | None = None
    battery_state: Battery
    errors: tuple[Error, ...]
    safety_state: Safety

    @property
    def actions(self) -> tuple[ActionState, ...]:
        """Those of the order, and the instant ones."""
        return self.action_states

    @property
    def takes_commands(self) -> bool:
        return self.operating_mode in ("AUTOMATIC", "SEMIAUTOMATIC")

    @property
    def last_error(self) -> str:
        return str(self.errors[-1]) if self.errors else "it gives no reason"

    def status_of(self, action_id: str) -> str | None:
        return next((action.action_status for action in self.action_states if action.action_id == action_id), None)


class Position3(Position):
    position_initialized: bool = Field(alias="localized")


class Battery3(Battery):
    battery_charge: float = Field(alias="stateOfCharge")


class Safety3(Safety):
    e_stop: Literal["MANUAL", "REMOTE", "NONE"] = Field(alias="activeEmergencyStop")


class State3(State):
    """The state of version 3, under the names of version 2."""

    agv_position: Position3 | None = Field(None, alias="mobileRobotPosition")
    battery_state: Battery3 = Field(alias="powerSupply")
    safety_state: Safety3
    instant_action_states: tuple[ActionState, ...]

    @cached_property
    def actions(self) -> tuple[ActionState, ...]:
        """An instant action that waits to be retried has failed: the driver sends a new one."""
        return self.action_states + tuple(
            each.model_copy(update={"action_status": "FAILED"}) if each.action_status == "RETRIABLE" else each
            for each in self.instant_action_states
        )


class Connection(Header):
    connection_state: Literal["ONLINE", "OFFLINE", "CONNECTIONBROKEN", "CONNECTION_BROKEN", "HIBERNATING"]


class ArrayLimits(Part):
    order_nodes: Count = Field(0, alias="order.nodes")
    order_edges: Count = Field(0, alias="order.edges")
    base_nodes: Count = Field(0, alias="state.nodeStates")
    base_edges: Count = Field(0, alias="state.edgeStates")
    action_states: Count = Field(0, alias="state.actionStates")
    instant_action_states: Count = Field(0, alias="state.instantActionStates")


class StringLimits(Part):
    id_len: Count = _either(0, "idLen", "maximumIdLength")
    id_numerical_only: bool = False


class Timing(Part):
    min_order_interval: Seconds = _either(0.0, "minOrderInterval", "minimumOrderInterval")
    min_state_interval: Seconds = _either(0.0, "minStateInterval", "minimumStateInterval")


class ProtocolLimits(Part):
    """Zero is no limit."""

    max_string_lens: StringLimits = _either(StringLimits(), "maxStringLens", "maximumStringLengths")
    max_array_lens: ArrayLimits = _either(ArrayLimits(), "maxArrayLens", "maximumArrayLengths")
    timing: Timing = Timing()


class KnownAction(Part):
    action_type: str


class OptionalParameter(Part):
    parameter: str
    support: str = "SUPPORTED"

    def __str__(self) -> str:
        return printable(self.parameter)

    @property
    def field(self) -> str:
        """The last part of its name, in lower case."""
        return self.parameter.rpartition(".")[2].lower()


class Features(Part):
    optional_parameters: tuple[OptionalParameter, ...] | None = None
    agv_actions: tuple[KnownAction, ...] = _either((), "agvActions", "mobileRobotActions")


class Physics(Part):
    speed_max: float | None = _either(None, "speedMax", "maximumSpeed")


class Factsheet(Header):
    physical_parameters: Physics = Physics()
    protocol_limits: ProtocolLimits = ProtocolLimits()
    protocol_features: Features = Features()


Kind = TypeVar("Kind", bound=Header)


def parse(kind: type[Kind], payload: bytes) -> Kind:
    """Raises ValueError, naming the first field that is wrong."""
    if len(payload) > MAX_BYTES:
        raise ValueError(f"it has more than {MAX_BYTES} bytes")
    try:
        return kind.model_validate_json(payload)
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"{'.'.join(map(str, first['loc'])) or 'the message'}: {first['msg']}") from None


def printable(text: str) -> str:
    """A vehicle's words, fit for one line of a log."""
    return "".join(sign if sign.isprintable() else " " for sign in text[:200])
