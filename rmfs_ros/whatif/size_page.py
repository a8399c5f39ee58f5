"""The result of `rmfs size`, in words and in files."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from rmfs_ros.whatif import page
from rmfs_ros.whatif.bottleneck import bottleneck
from rmfs_ros.whatif.intervals import mean_of, means
from rmfs_ros.whatif.plots import curve
from rmfs_ros.whatif.size import Size, Sizing, counted, in_words
from rmfs_ros.whatif.trials import Setup

OUTPUTS = ("size.json", "runs.csv", page.PAGE, "floor-*.yaml")


def answer(sizing: Sizing, generated: bool) -> list[str]:
    target, stations = in_words(sizing.target, sizing.target), counted(sizing.stations, "station")
    if name := sizing.barrier:
        ceiling = sizing.ceilings[name]
        most = in_words({name: ceiling.most}, {name: 0})
        who = f"the pickers at {stations}" if ceiling.limit == "pickers" else f"the {ceiling.limit}"
        allow = "allows" if ceiling.limit == "stock" else "allow"
        return [f"No fleet reaches {target}: {who} {allow} {most} at most, as {ceiling.reason}."]
    size, figures = sizing.best, means(sizing.tried[sizing.best])
    reached = in_words(figures, sizing.target)
    fleet = counted(size.robots, "robot")
    if sizing.answer:
        floor = f"{stations} and " if generated else ""
        sentences = [f"It takes {floor}{fleet} to reach {target}.", " ".join(_neighbours(sizing, size))]
    else:
        largest = counted(max(each.robots for each in sizing.tried), "robot")
        sentences = [
            f"No fleet of up to {largest} was found to reach {target}.",
            f"The best, {size.label}, does {reached}.",
        ]
    sentences.append(bottleneck(figures).sentence)
    if figures["orders_unfillable"]:
        sentences.append(f"The stock cannot fill {figures['orders_unfillable']:.0f} of the orders, which stay open.")
    if failed := sum(bool(outcome.failure) for outcomes in sizing.tried.values() for outcome in outcomes):
        sentences.append(f"{counted(failed, 'run')} failed, and counted as a miss.")
    return sentences


def _neighbours(sizing: Sizing, size: Size) -> Iterator[str]:
    """The answer, and the best that was tried with a robot or a station less."""
    smaller_floor = [each for each in sizing.tried if each.stations == size.stations - 1]
    for each in (size, size._replace(robots=size.robots - 1), max(smaller_floor, key=sizing.score, default=None)):
        if each and (figures := means(sizing.tried.get(each, ()))):
            which = (
                counted(each.robots, "robot")
                if each.stations == size.stations
                else f"{counted(each.stations, 'station')}, at best,"
            )
            yield f"With {which} the warehouse does {in_words(figures, sizing.target)}."


def write_sizing(folder: Path, sizing: Sizing, setup: Setup, seeds: Sequence[int], floor: str | None) -> None:
    """`floor` is the answer's map, if floors were generated: empty where there is no answer."""
    sentences, tried = answer(sizing, floor is not None), dict(sorted(sizing.tried.items()))
    figures = means(tried[sizing.best]) if tried else {}
    result = {
        "robots": sizing.answer and sizing.answer.robots,
        "stations": sizing.answer and sizing.answer.stations,
        "map": floor or None,
        "answer": " ".join(sentences),
        "bottleneck": sizing.ceilings[sizing.barrier].limit if sizing.barrier else bottleneck(figures).name,
        "target": dict(sizing.target),
        "ceiling": {name: ceiling.most for name, ceiling in sizing.ceilings.items()},
        "seeds": list(seeds),
        "figures": {name: round(value, 4) for name, value in figures.items()},
    }
    (folder / "size.json").write_text(json.dumps(result, indent=2) + "\n", encoding="utf-8")
    page.write_runs(folder, Size._fields, list(tried.items()))
    rows = {size.label: outcomes for size, outcomes in tried.items()}
    parts = [page.heading("What was tried" if tried else "The target and the limit"), *_curves(sizing)]
    parts += [*([page.figures_table(rows)] if tried else []), *page.time_parts(rows)]
    page.write_page(folder, "How many robots?", sentences, [*parts, *page.closing_parts(rows, [setup], seeds)])


def _curves(sizing: Sizing) -> Iterator[str]:
    for name, least in sizing.target.items():
        title, factor = page.SHOWN[name]
        lines = {
            counted(stations, "station"): {
                size.robots: page.scaled(mean_of(outcomes, name), name)
                for size, outcomes in sizing.tried.items()
                if size.stations == stations
            }
            for stations in sorted({size.stations for size in sizing.tried})
        }
        chosen = (counted(sizing.answer.stations, "station"), sizing.answer.robots) if sizing.answer else None
        yield curve(title, lines, factor * least, factor * sizing.ceilings[name].most, chosen)
