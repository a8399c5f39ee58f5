"""The open puts, put-backs and counts of every station."""

from collections.abc import Callable, Iterator

from rmfs_ros.errors import InputError
from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import JobKind, Pick, pick_from
from rmfs_ros.orders.stock import Stock
from rmfs_ros.orders.workload import Workload
from rmfs_ros.warehouse.scenario import Scenario

_TABLE = "puts"


class StockJobs:
    """They hold none of a station's capacity, and the planner does not see them."""

    def __init__(self, scenario: Scenario, stock: Stock, workload: Workload, journal: Journal) -> None:
        self._stock, self._workload, self._journal = stock, workload, journal
        self.at: dict[str, dict[int, Pick]] = {station.name: {} for station in scenario.stations_in_use}
        self.changed: dict[str, None] = {}
        for station, record in journal.load(_TABLE).items():
            for job in record["puts"]:
                if station not in self.at:
                    raise InputError(f"the stored state has open work at station {station!r}, which is not in use")
                self.at[station][job["pick_id"]] = pick_from({"kind": JobKind.PUT, **job})

    def __bool__(self) -> bool:
        return any(self.at.values())

    def of_kind(self, *kinds: JobKind) -> Iterator[Pick]:
        return (job for jobs in self.at.values() for job in jobs.values() if job.kind in kinds)

    def station_for(self, wish: str) -> str:
        """The one wished for if it is open, else the open one with the least work. Empty if all are closed."""
        stations = [name for name in self.at if name not in self._workload.closed]
        if wish in stations:
            return wish
        return min(stations, key=lambda name: len(self.at[name]) + self._workload.open_picks(name), default="")

    def open(self, station: str, kind: JobKind, reference: str, pod: str, sku: str, quantity: int) -> None:
        self._workload.last_id += 1
        where = self._stock.bins.get((pod, sku), "") if kind == JobKind.COUNT else self._bin_for(pod, sku)
        job = Pick(self._workload.last_id, 0, reference, sku, quantity, pod, kind, bin=where)
        self.at[station][job.pick_id] = job
        self.changed[station] = None

    def close(self, station: str, job_id: int) -> Pick | None:
        if job := self.at.get(station, {}).pop(job_id, None):
            self.changed[station] = None
        return job

    def take_back(self, concerned: Callable[[str, Pick], bool]) -> list[Pick]:
        found = [
            (station, job) for station, jobs in self.at.items() for job in jobs.values() if concerned(station, job)
        ]
        for station, job in found:
            self.close(station, job.pick_id)
        return [job for _, job in found]

    def refresh_counts(self) -> None:
        for station, jobs in self.at.items():
            for job in jobs.values():
                if job.kind == JobKind.COUNT and job.quantity != (
                    units := self._stock.quantity.get((job.pod, job.sku), 0)
                ):
                    jobs[job.pick_id], self.changed[station] = job._replace(quantity=units), None

    def save(self) -> None:
        for station in self.changed:
            self._journal.put(_TABLE, station, {"puts": [job._asdict() for job in self.at[station].values()]})

    def _bin_for(self, pod: str, sku: str) -> str:
        """Where the SKU lies already, else a bin of this pod that is empty. Empty if the picker has to choose."""
        stock = self._stock
        if not stock.bins:
            return ""
        bins = stock.bins_of(pod)
        if sku in bins and stock.quantity[pod, sku]:
            return bins[sku]
        filled = {name: other for other, name in bins.items() if stock.quantity[pod, other]}
        filled |= {
            job.bin: job.sku for job in self.of_kind(JobKind.PUT, JobKind.PUT_BACK) if job.pod == pod and job.bin
        }
        own = (name for name, other in filled.items() if other == sku)
        empty = (name for name in (bins.get(sku), *bins.values()) if name and name not in filled)
        return next(own, "") or next(empty, "")
