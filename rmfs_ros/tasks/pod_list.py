"""The pods that operators have added and removed. A removed one stays in the fleet's records, with no place."""

from rmfs_ros.controller import Send
from rmfs_ros.journal import Journal
from rmfs_ros.messages.stock import PodChange, PodChanges


def stored_pod_changes(journal: Journal) -> dict[str, PodChange]:
    return {name: PodChange(**record) for name, record in journal.load("pod_changes").items()}


class PodList:
    def __init__(self, send: Send, journal: Journal) -> None:
        self._send, self._journal = send, journal
        self.changes = stored_pod_changes(journal)

    def is_removed(self, pod: str) -> bool:
        return pod in self.changes and not self.changes[pod].present

    def add(self, pod: str) -> None:
        self._note(self.changes.get(pod, PodChange(pod, True))._replace(present=True))

    def remove(self, pod: str, now: float) -> None:
        self._note(PodChange(pod, False, now))

    def message(self) -> PodChanges:
        return PodChanges(tuple(self.changes.values()))

    def _note(self, change: PodChange) -> None:
        self.changes[change.name] = change
        self._journal.put("pod_changes", change.name, change._asdict())
        self._send(self.message())
