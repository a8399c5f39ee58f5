"""How much of the robots' time is spent on tasks."""

from rmfs_ros.controller import Send
from rmfs_ros.journal import Journal
from rmfs_ros.messages.tasks import FleetTime


class Timesheet:
    def __init__(self, send: Send, journal: Journal) -> None:
        self._send, self._journal = send, journal
        self.totals = FleetTime(**journal.load("controllers").get("timesheet", {}))

    def note(self, robots: int, on_task: int, now: float) -> None:
        if (robots, on_task) != (self.totals.robots, self.totals.on_task):
            self.totals = self.totals.carried_to(max(now, self.totals.at))._replace(robots=robots, on_task=on_task)
            self._journal.put("controllers", "timesheet", self.totals._asdict())
            self._send(self.totals)
