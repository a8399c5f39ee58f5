"""The charts' points: evenly spread over the whole run, however long it is."""

from typing import NamedTuple


class Sample(NamedTuple):
    t: float
    orders_per_hour: float
    pile_on: float
    picker_utilisation: float
    backlog: int
    solve_s: float


class History:
    def __init__(self, points: int = 600, period: float = 1.0) -> None:
        self._points, self._period = points, period
        self._samples: tuple[Sample, ...] = ()

    def note(self, sample: Sample) -> None:
        if not self._samples or sample.t >= self._samples[-1].t + self._period:
            samples = (*self._samples, sample)
            if len(samples) > self._points:
                samples = samples[::2]
                self._period = (samples[-1].t - samples[0].t) / (len(samples) - 1)
            self._samples = samples

    def columns(self) -> dict[str, list[float]]:
        samples = self._samples
        return {name: [round(sample[at], 4) for sample in samples] for at, name in enumerate(Sample._fields)}
