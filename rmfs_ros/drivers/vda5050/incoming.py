"""What vehicles send, as far as the driver reads it. Other fields are ignored, so that 2.0 and 2.1 both fit."""

from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from rmfs_ros.messages.robots import NO_READING

MAX_BYTES = 1_000_000

Count = Annotated[int, Field(ge=0, lt=2**32)]
Measure = Annotated[float, Field(gt=-1e8, lt=1e8)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, alias_generator=to_camel)


class Header(Part):
    version: str = Field(pattern=r"^2\.")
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


class ActionState(Part):
    action_id: str
    action_status: Literal["WAITING", "INITIALIZING", "RUNNING", "PAUSED", "FINISHED", "FAILED"]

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
    error_level: Literal["WARNING", "FATAL"]
    error_description: str | None = None

    def __str__(self) -> str:
        return printable(f"{self.error_type}: {self.error_description or ''}".removesuffix(": "))


class Safety(Part):
    e_stop: Literal["AUTOACK", "MANUAL", "REMOTE", "NONE"]
    field_violation: bool


class State(Header):
    order_id: str
    order_update_id: Count
    last_node_id: str
    last_node_sequence_id: Count
    node_states: tuple[NodeState, ...]
    action_states: tuple[ActionState, ...]
    driving: bool
    paused: bool | None = None
    operating_mode: Literal["AUTOMATIC", "SEMIAUTOMATIC", "MANUAL", "SERVICE", "TEACHIN"]
    agv_position: Position | None = None
    velocity: Velocity | None = None
    loads: tuple[Load, ...] | None = None
    battery_state: Battery
    errors: tuple[Error, ...]
    safety_state: Safety

    @property
    def takes_commands(self) -> bool:
        return self.operating_mode in ("AUTOMATIC", "SEMIAUTOMATIC")

    @property
    def last_error(self) -> str:
        return str(self.errors[-1]) if self.errors else "it gives no reason"

    def status_of(self, action_id: str) -> str | None:
        return next((action.action_status for action in self.action_states if action.action_id == action_id), None)


class Connection(Header):
    connection_state: Literal["ONLINE", "OFFLINE", "CONNECTIONBROKEN"]


class ArrayLimits(Part):
    order_nodes: Count = Field(0, alias="order.nodes")
    order_edges: Count = Field(0, alias="order.edges")
    base_nodes: Count = Field(0, alias="state.nodeStates")
    base_edges: Count = Field(0, alias="state.edgeStates")
    action_states: Count = Field(0, alias="state.actionStates")


class StringLimits(Part):
    id_len: Count = 0
    id_numerical_only: bool = False


class Timing(Part):
    min_order_interval: float = Field(0.0, ge=0)
    min_state_interval: float = Field(0.0, ge=0)


class ProtocolLimits(Part):
    """Zero is no limit."""

    max_string_lens: StringLimits = StringLimits()
    max_array_lens: ArrayLimits = ArrayLimits()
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
    agv_actions: tuple[KnownAction, ...] = ()


class Physics(Part):
    speed_max: float | None = None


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
