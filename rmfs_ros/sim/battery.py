"""A simulated robot's battery."""

from rmfs_ros.messages.robots import Activity, Fault, RobotState
from rmfs_ros.settings.shift import BatterySettings


class Battery:
    def __init__(self, settings: BatterySettings, level: float) -> None:
        self.level = level
        self._settings = settings
        self._last: tuple[float, RobotState] | None = None

    def read(self, state: RobotState, now: float) -> RobotState:
        """Books what happened since the last state, and gives this one with the level."""
        if self._last and now >= self._last[0]:
            then, before = self._last
            metres, lifted = state.odometer - before.odometer, bool(state.pod) and not before.pod
            used = self._settings.use(now - then, 0 if before.pod else metres, metres if before.pod else 0, lifted)
            gained = (now - then) / (60 * self._settings.charge_minutes)
            self.level = min(1.0, self.level + gained) if before.charging else max(0.0, self.level - used)
        self._last = now, state
        if self.level:
            return state._replace(battery=self.level)
        return state._replace(battery=0.0, activity=Activity.ERROR, fault=Fault.VEHICLE, detail="the battery is flat")
