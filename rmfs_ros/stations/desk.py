"""What the station node keeps about one station."""

import math
from dataclasses import dataclass, field

from rmfs_ros.journal import Record
from rmfs_ros.messages.orders import JobKind, Pick, pick_from
from rmfs_ros.messages.stations import CountDone, PickDone, StationQueue, StationState
from rmfs_ros.warehouse.layout import Station

_PLAIN = ("released", "started_at", "free_at", "busy_s")
_REMEMBERED = 100


@dataclass(slots=True)
class Desk:
    station: Station
    jobs: dict[int, Pick] | None = None  # as the order manager lists them
    queue: StationQueue | None = None
    released: int = 0
    current: Pick | None = None
    started_at: float = 0.0
    free_at: float = 0.0
    busy_s: float = 0.0
    wake_at: float = math.inf
    told: StationState | None = None  # as last sent and stored
    unanswered: dict[int, tuple[Pick, float]] = field(default_factory=dict)  # with the time at which the pod left
    unbooked: dict[int, PickDone | CountDone] = field(default_factory=dict)
    recent: dict[int, None] = field(default_factory=dict)  # the jobs last answered, oldest first

    def is_withdrawn(self, job: Pick) -> bool:
        return self.jobs is not None and job.pick_id not in self.jobs

    def waiting(self) -> list[Pick]:
        """The jobs that can be done now. A count comes first, so that no pick goes by a book that is in doubt."""
        queue = self.queue
        if not (queue and queue.pod and self.jobs) or queue.presentation == self.released:
            return []
        pod, count = queue.pod, JobKind.COUNT
        jobs = [job for job in self.jobs.values() if job.pod == pod and not self.is_confirmed(job.pick_id)]
        return sorted(jobs, key=lambda job: job.kind != count) if len(jobs) > 1 else jobs

    def note_answer(self, done: PickDone | CountDone) -> None:
        self.unbooked[done.pick_id], self.recent[done.pick_id] = done, None
        if len(self.recent) > _REMEMBERED:
            del self.recent[next(iter(self.recent))]

    def is_confirmed(self, job_id: int) -> bool:
        return job_id in self.unbooked or job_id in self.recent

    def state(self) -> StationState:
        unanswered = tuple([job for job, _ in self.unanswered.values()]) if self.unanswered else ()
        job = self.current
        pick_id, shown, withdrawn = (job.pick_id, (job,), self.is_withdrawn(job)) if job else (0, (), False)
        return StationState(self.station.name, self.released, pick_id, self.busy_s, shown, withdrawn, unanswered)

    def record(self) -> Record:
        return {
            **{name: getattr(self, name) for name in _PLAIN},
            "current": self.current and self.current._asdict(),
            "unanswered": [[job._asdict(), left_at] for job, left_at in self.unanswered.values()],
            "recent": list(self.recent),
            "unconfirmed": [done._asdict() for done in self.unbooked.values()],
        }

    def restore(self, record: Record, usual: JobKind) -> None:
        """`usual` is the kind of job for a record of store version 1, which names none."""
        for name in _PLAIN:
            setattr(self, name, record[name])
        self.current = pick_from(record["current"]) if record.get("current") else None
        self.unanswered = {job["pick_id"]: (pick_from(job), left_at) for job, left_at in record.get("unanswered", ())}
        self.recent = dict.fromkeys(record["recent"])
        for done in record["unconfirmed"]:
            kind = JobKind(done.get("kind", usual))
            self.unbooked[done["pick_id"]] = (
                CountDone(**done) if "counted_at" in done else PickDone(**done | {"kind": kind})
            )
