"""A simulated robot as a journal record. It stands for the physical world, which no crash resets."""

from rmfs_ros.journal import Record
from rmfs_ros.messages.robots import Action, Route
from rmfs_ros.sim.profile import Profile
from rmfs_ros.sim.robot import SimulatedRobot

_PLAIN = (
    *("x", "y", "theta", "pod", "odometer", "_session", "_next_session", "_placed_in", "_step", "_goal_done"),
    *("_origin", "_next_mark", "_turn", "_stall", "_stalled", "_halted"),
)


def record_of(robot: SimulatedRobot) -> Record:
    fields, profile = vars(robot), vars(robot)["_profile"]
    return {
        **{name.lstrip("_"): fields[name] for name in _PLAIN},
        **{name.lstrip("_"): fields[name] and fields[name]._asdict() for name in ("_route", "_acting")},
        "profile": profile and [profile.began, profile.start, profile.speed, profile.stop],
        "battery": robot.battery and robot.battery.level,
        "event_at": None if robot.event_at == float("inf") else robot.event_at,
    }


def restore(robot: SimulatedRobot, record: Record) -> None:
    fields = vars(robot)
    fields.update({name: record[name.lstrip("_")] for name in _PLAIN})
    for name in ("route", "acting"):
        fields[f"_{name}"] = record[name] and Route(**{**record[name], "action": Action(record[name]["action"])})
    fields["_profile"] = record["profile"] and Profile(robot.limits, *record["profile"])
    if robot.battery and record["battery"] is not None:
        robot.battery.level = record["battery"]
    robot.event_at = float("inf") if record["event_at"] is None else record["event_at"]
