"""Pod places, tasks and presentations as journal records, and back. Waypoints are stored by name."""

from collections.abc import Iterable

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal, Record
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.messages.tasks import Goal, PodState, PodStatus, Task
from rmfs_ros.tasks.fleet import Fleet, TaskRobot
from rmfs_ros.tasks.pod_list import stored_pod_changes
from rmfs_ros.tasks.stations import TaskStation
from rmfs_ros.warehouse.layout import Layout


class TaskSaver:
    def __init__(self, fleet: Fleet, stations: dict[str, TaskStation], layout: Layout, journal: Journal) -> None:
        self._fleet, self._stations, self._layout, self._journal = fleet, stations, layout, journal
        self._tasks = journal.load("tasks")
        self._rest = journal.load("controllers").get("task_allocator", {})

    def save(self, changed_pods: Iterable[str], last_id: int) -> None:
        fleet, journal = self._fleet, self._journal
        for pod in map(fleet.pods.__getitem__, changed_pods):
            record = {**pod._asdict(), "status": pod.status.name.lower(), "waypoint": self._name(pod.waypoint)}
            journal.put("pods", pod.pod, record)
        tasks = {name: self._task(robot) for name, robot in fleet.robots.items()}
        for name in self._tasks.keys() - tasks.keys():
            journal.delete("tasks", name)
        for name, task in tasks.items():
            if task != self._tasks.get(name):
                journal.put("tasks", name, task)
        stations = {name: _station(station) for name, station in self._stations.items()}
        rest = {
            "last_id": last_id,
            "docks": stations,
            "failed_by": {pod: sorted(by) for pod, by in fleet.failed_by.items()},
        }
        if rest != self._rest:
            journal.put("controllers", "task_allocator", rest)
        self._tasks, self._rest = tasks, rest

    def restore(self) -> int:
        """Returns the last id given out."""
        fleet, stored = self._fleet, self._journal.load("pods")
        for pod in stored_pod_changes(self._journal):
            fleet.pods.setdefault(pod, PodState(pod, PodStatus.PARKED, NOWHERE, "", ""))
        for pod, record in stored.items():
            if pod not in fleet.pods:
                raise InputError(f"the stored state has a pod {pod!r}, which neither the map nor the inventory has")
            status, waypoint = PodStatus[record["status"].upper()], self._waypoint(record["waypoint"])
            fleet.set_pod(pod, status, waypoint, record["robot"], record["station"])
        for new in [state for state in fleet.pods.values() if state.pod not in stored]:
            fleet.set_pod(new.pod, new.status, new.waypoint if fleet.pods_on[new.waypoint] == 1 else NOWHERE)
            fleet.changed[new.pod] = None
        for name, task in self._tasks.items():
            self._restore_robot(name, task)
        fleet.failed_by = {pod: set(robots) for pod, robots in self._rest.get("failed_by", {}).items()}
        for name, record in self._rest.get("docks", {}).items():
            if station := self._stations.get(name):
                station.presenter = fleet.robots.get(record["presenter"])
                for field in _STATION_FIELDS:
                    setattr(station, field, record[field])
        return int(self._rest.get("last_id", 0))

    def _task(self, robot: TaskRobot) -> Record:
        goal = robot.goal
        return {
            "pod": robot.pod,
            "busy": robot.busy,
            "lost": robot.lost,
            "in_service": robot.in_service,
            "failed_lifts": robot.failed_lifts,
            "broken": robot.broken,
            "goal": goal and {**goal._asdict(), "task": goal.task.name.lower(), "waypoint": self._name(goal.waypoint)},
        }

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


_STATION_FIELDS = ("in_service", "presentation", "presented_at", "visits", "last_visitor")


def _station(station: TaskStation) -> Record:
    presenter = station.presenter.name if station.presenter else ""
    return {"presenter": presenter, **{field: getattr(station, field) for field in _STATION_FIELDS}}
