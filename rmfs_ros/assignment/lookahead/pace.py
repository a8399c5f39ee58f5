"""Which pickers keep up with their picks, and which seem to have walked away without a word."""

import math
from dataclasses import dataclass

from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.snapshot import Snapshot
from rmfs_ros.warehouse.scenario import Scenario


@dataclass(slots=True)
class _Picker:
    picks: frozenset[int]  # on the pod at hand
    due_at: float  # by when one of them should be answered
    behind: float = 0.0


class Pace:
    def __init__(self, scenario: Scenario, parameters: Parameters) -> None:
        self.at_work: set[str] = set()  # stations
        self.away: set[str] = set()
        self._stations, self._parameters = {each.name: each for each in scenario.layout.stations}, parameters
        self._pickers: dict[str, _Picker] = {}
        self._looked_at = math.inf

    def follow(self, snapshot: Snapshot) -> None:
        now, pickers = snapshot.now, {}
        for view in snapshot.stations:
            pod, station = snapshot.presented.get(view.name), self._stations[view.name]
            if picks := {pick.pick_id: pick.quantity for pick in view.picks if pick.pod == pod}:
                picker = self._pickers.get(view.name)
                if not picker or not picker.picks.issubset(picks):
                    longest = station.line_time + max(picks.values()) * station.handling_time
                    picker = _Picker(frozenset(), now + longest + self._parameters.slow)
                picker.picks, pickers[view.name] = frozenset(picks), picker
        late = {name for name, picker in pickers.items() if now > picker.due_at}
        # When all take their break together, there is nobody to hand the work to.
        if any(view.name not in late and view.name not in snapshot.news.closed for view in snapshot.stations):
            for name in late:
                pickers[name].behind += now - max(self._looked_at, pickers[name].due_at)
        self._pickers, self._looked_at, self.at_work = pickers, now, pickers.keys() - late
        self.away = {name for name in late if pickers[name].behind > self._parameters.slow}
