"""Pod places, tasks and presentations as journal records, and back. Waypoints are stored by name."""

from collections.abc import Iterable
from operator import attrgetter

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.messages.tasks import Goal, PodStatus, Task
from rmfs_ros.tasks.fleet import Fleet, TaskRobot
from rmfs_ros.tasks.pod_list import stored_pod_changes
from rmfs_ros.tasks.stations import TaskStation
from rmfs_ros.warehouse.layout import Layout

_ROBOT_FIELDS = ("pod", "busy", "lost", "in_service", "failed_lifts", "broken", "goal")
_STATION_FIELDS = ("in_service", "presentation", "presented_at", "visits", "last_visitor")
_robot_values, _station_values = attrgetter(*_ROBOT_FIELDS), attrgetter(*_STATION_FIELDS)


class TaskSaver:
    def __init__(self, fleet: Fleet, stations: dict[str, TaskStation], layout: Layout, journal: Journal) -> None:
        self._fleet, self._stations, self._layout, self._journal = fleet, stations, layout, journal
        self._saved: dict[str, object] = {}  # each robot's values; comparing these is far quicker than its record
        self._rest = journal.load("controllers").get("task_allocator", {})

    def save(self, changed_pods: Iterable[str], last_id: int) -> None:
        fleet, journal = self._fleet, self._journal
        for pod in map(fleet.pods.__getitem__, changed_pods):
            record = {**pod._asdict(), "status": pod.status.name.lower(), "waypoint": self._name(pod.waypoint)}
            journal.put("pods", pod.pod, record)
        for name in self._saved.keys() - fleet.robots.keys():
            journal.delete("tasks", name)
            del self._saved[name]
        for name, robot in fleet.robots.items():
            if (values := _robot_values(robot)) != self._saved.get(name):
                self._saved[name] = values
                journal.put("tasks", name, self._task(robot))
        stations = {name: _station(station) for name, station in self._stations.items()}
        rest = {
            "last_id": last_id,
            "docks": stations,
            "failed_by": {pod: sorted(by) for pod, by in fleet.failed_by.items()},
        }
        if rest != self._rest:
            journal.put("controllers", "task_allocator", rest)
        self._rest = rest

    def restore(self) -> int:
        """Returns the last id given out."""
        fleet, stored = self._fleet, self._journal.load("pods")
        for pod in stored_pod_changes(self._journal):
            fleet.know_pod(pod)
        for pod, record in stored.items():
            if pod not in fleet.pods:
                raise InputError(f"the stored state has a pod {pod!r}, which neither the map nor the inventory has")
            status, waypoint = PodStatus[record["status"].upper()], self._waypoint(record["waypoint"])
            fleet.set_pod(pod, status, waypoint, record["robot"], record["station"])
        for new in [state for state in fleet.pods.values() if state.pod not in stored]:
            fleet.set_pod(new.pod, new.status, new.waypoint if fleet.pods_on[new.waypoint] == 1 else NOWHERE)
            fleet.changed[new.pod] = None
        for name, task in self._journal.load("tasks").items():
            self._restore_robot(name, task)
            self._saved[name] = _robot_values(fleet.robots[name])
        fleet.failed_by = {pod: set(robots) for pod, robots in self._rest.get("failed_by", {}).items()}
        for name, record in self._rest.get("docks", {}).items():
            if station := self._stations.get(name):
                station.presenter = fleet.robots.get(record["presenter"])
                for field in _STATION_FIELDS:
                    setattr(station, field, record[field])
        return int(self._rest.get("last_id", 0))

    def _task(self, robot: TaskRobot) -> Record:
        task = dict(zip(_ROBOT_FIELDS, _robot_values(robot), strict=True))
        if goal := robot.goal:
            task["goal"] = {**goal._asdict(), "task": goal.task.name.lower(), "waypoint": self._name(goal.waypoint)}
        return task

    def _restore_robot(self, name: str, task: Record) -> None:
        fields = {field: value for field, value in task.items() if field != "goal"}
        robot = self._fleet.robots[name] = TaskRobot(name, **fields)
        if goal := task["goal"]:
            waypoint = self._waypoint(goal["waypoint"])
            robot.goal = Goal(**{**goal, "task": Task[goal["task"].upper()], "waypoint": waypoint})
            if not robot.station:
                self._fleet.claim(robot, waypoint)
            elif robot.station in self._stations:
                self._stations[robot.station].admitted[robot] = None
            else:
                raise InputError(f"the stored state has a robot at station {robot.station!r}, which the map lacks")

    def _name(self, waypoint: int) -> str:
        return "" if waypoint == NOWHERE else self._layout.names[waypoint]

    def _waypoint(self, name: str) -> int:
        if name and name not in self._layout.waypoint_named:
            raise InputError(f"the stored state uses a waypoint {name!r}, which the map lacks")
        return self._layout.waypoint_named.get(name, NOWHERE)


def _station(station: TaskStation) -> Record:
    presenter = station.presenter.name if station.presenter else ""
    return dict(zip(_STATION_FIELDS, _station_values(station), strict=True), presenter=presenter)
