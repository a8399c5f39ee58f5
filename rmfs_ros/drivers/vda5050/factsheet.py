"""Where a vehicle's factsheet and the way that it is driven do not fit."""

from collections.abc import Iterator

from rmfs_ros.drivers.vda5050.charging import SWITCHES
from rmfs_ros.drivers.vda5050.dialect import dialect_of
from rmfs_ros.drivers.vda5050.incoming import Factsheet, Features
from rmfs_ros.drivers.vda5050.order import Style

_NEEDED_ACTIONS = {"pick", "drop", "startPause", "stopPause", "cancelOrder", "stateRequest"}
_OMISSIBLE = ("maxSpeed", "allowedDeviationXY")
_ALWAYS_SENT = {"nodeposition", "actionparameters"}
_LONGEST_ID = {2: 42, 3: 45}  # of an action, by major version; those of nodes and edges come from the map


def misfits(factsheet: Factsheet, style: Style) -> Iterator[tuple[str, str]]:
    """Each is a subject and a remark."""
    top_speed, limits = factsheet.physical_parameters.speed_max, factsheet.protocol_limits
    if top_speed is not None and top_speed < style.max_speed:
        yield "speed", f"its factsheet says {top_speed:g} m/s, below its max_speed"
    known = {action.action_type for action in factsheet.protocol_features.agv_actions}
    needed = _NEEDED_ACTIONS.union(SWITCHES if style.profile.charging == "actions" else ())
    needed |= {"clearInstantActions"} if style.profile.major >= 3 else set()
    if known and (missing := needed - known):
        yield "actions", f"its factsheet lacks {', '.join(sorted(missing))}"
    yield from _optional_fields(factsheet.protocol_features, style)
    longest = _LONGEST_ID[style.profile.major]
    if limits.max_string_lens.id_numerical_only or 0 < limits.max_string_lens.id_len < longest:
        yield "ids", f"its factsheet does not allow the driver's, which are text of up to {longest} characters"
    if (interval := limits.timing.min_state_interval) > style.profile.silent_after / 2:
        yield "states", f"its factsheet says at most one in {interval:g} s; make silent_after twice that or more"


def _optional_fields(features: Features, style: Style) -> Iterator[tuple[str, str]]:
    """Only remarks: a speed limit must not vanish because a factsheet is incomplete."""
    if features.optional_parameters is None:
        return
    sent = [dialect_of(style.profile).word(name) for name in _OMISSIBLE if name not in style.profile.omit]
    listed = {each.field for each in features.optional_parameters}
    if unlisted := [name for name in sent if name.lower() not in listed]:
        yield "optional fields", f"its factsheet lacks {', '.join(unlisted)}; see the profile's `omit`"
    given = _ALWAYS_SENT.union(name.lower() for name in sent)
    required = (each for each in features.optional_parameters if each.support == "REQUIRED")
    if lacking := [str(each) for each in required if each.field not in given]:
        yield "required fields", f"its factsheet wants {', '.join(lacking[:10])}, which the driver does not send"
