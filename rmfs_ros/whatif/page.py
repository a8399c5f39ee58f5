"""The parts of a result's page, which is one HTML file that loads nothing, and its table of runs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from rmfs_ros import __version__
from rmfs_ros.batch.runner import Figures, Outcome
from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.whatif.bottleneck import bottleneck
from rmfs_ros.whatif.intervals import Estimate, figure_names, mean_of, means
from rmfs_ros.whatif.plots import number, time_split
from rmfs_ros.whatif.trials import Setup

PAGE = "index.html"
# By figure, its title and the factor that it is shown with.
SHOWN = {
    "orders_per_hour": ("Orders an hour", 1),
    "on_time": ("Orders on time, %", 100),
    "visits_per_order": ("Pod visits an order", 1),
    "turnover_p95_s": ("95% of orders done within, min", 1 / 60),
    "totes_per_order": ("Totes an order", 1),
    "picker_utilisation": ("Pickers busy, %", 100),
    "robot_utilisation": ("Robots busy, %", 100),
}
_CSS = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff; max-width: 62rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.1rem; color: #59616b } h2 { font-size: 1.2rem; margin-top: 2.2rem }
.answer { font-size: 1.4rem; font-weight: 600; line-height: 1.35 }
svg { width: 100%; height: auto; display: block; margin: 1rem 0 }
.wide { overflow-x: auto } table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .6rem; border-bottom: 1px solid #d5d8dc; text-align: right; vertical-align: bottom }
td { white-space: nowrap } tr > :first-child, .words td { text-align: left; white-space: normal }
tr > :first-child { min-width: 10rem } .words td { vertical-align: top }
"""


def write_page(folder: Path, title: str, answer: Sequence[str], parts: Iterable[str]) -> None:
    """The first sentence of `answer` is the headline."""
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{escape(title)}</title>'
    top = [f"<h1>{escape(title)}</h1>", f'<p class="answer">{escape(answer[0])}</p>', *map(paragraph, answer[1:])]
    body = "\n".join([*top, *parts])
    page = f'<!doctype html>\n<html lang="en"><head>{head}<style>{_CSS}</style></head><body>\n{body}\n</body></html>\n'
    (folder / PAGE).write_text(page, encoding="utf-8")


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Without a header, it holds words rather than numbers."""
    lines = [_row("th", header), *(_row("td", row) for row in rows)]
    return f'<div class="wide"><table class="{"numbers" if header else "words"}">{"".join(lines)}</table></div>'


def _row(tag: str, cells: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>" if cells else ""


def scaled(estimate: Estimate, figure: str) -> Estimate:
    return Estimate(*(SHOWN[figure][1] * value for value in estimate))


def with_interval(estimate: Estimate) -> str:
    return number(estimate.mean) + ("" if math.isnan(estimate.ci95) else f"\u00a0±\u00a0{number(estimate.ci95)}")


def shown_figures(rows: Mapping[str, Sequence[Outcome]]) -> list[str]:
    known = figure_names([outcome for outcomes in rows.values() for outcome in outcomes])
    return [figure for figure in SHOWN if figure in known]


def figures_table(rows: Mapping[str, Sequence[Outcome]]) -> str:
    figures = shown_figures(rows)
    cells = (
        [label, *(with_interval(scaled(mean_of(outcomes, figure), figure)) for figure in figures)]
        for label, outcomes in rows.items()
    )
    return table(["", *(SHOWN[figure][0] for figure in figures)], cells)


def time_parts(rows: Mapping[str, Sequence[Outcome]]) -> list[str]:
    finished: dict[str, Figures] = {label: mean for label, outcomes in rows.items() if (mean := means(outcomes))}
    if not finished:
        return []
    verdicts = table((), ([label, bottleneck(figures).sentence] for label, figures in finished.items()))
    return [heading("Where the time goes"), time_split("robots", finished), time_split("pickers", finished), verdicts]


def closing_parts(rows: Mapping[str, Sequence[Outcome]], setups: Sequence[Setup], seeds: Sequence[int]) -> list[str]:
    """The runs that failed, and what was run."""
    failed = [
        [f"{label}, seed {run.seed}", failure]
        for label, outcomes in rows.items()
        for run, _, failure in outcomes
        if failure
    ]
    first, *others = map(_given, setups)
    given = [[name, value] for name, value in first.items() if all(other.get(name) == value for other in others)]
    which = f"seed {seeds[0]}" if len(seeds) == 1 else f"seeds {seeds[0]} to {seeds[-1]}"
    intervals = " Figures are means over the seeds, ± their 95% confidence interval." * (len(seeds) > 1)
    return [
        *([heading("Failed runs, left out of the figures"), table((), failed)] if failed else []),
        heading("What was run"),
        paragraph(
            f"Simulated by rmfs_ros {__version__} on {which}. Settings not named have their defaults.{intervals}"
        ),
        table((), given),
    ]


def _given(setup: Setup) -> dict[str, str]:
    given = {"rule": f"{setup.rule.module}:{setup.rule.function}"} if setup.rule else {}
    for name, value in setup.settings.model_dump(mode="json", exclude_unset=True, exclude={"seed"}).items():
        section = {f"{name}.{key}": each for key, each in value.items()} if type(value) is dict else {name: value}
        given |= {key: str(each) for key, each in section.items()}
    return given


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, header, (map(_cell, row) for row in rows))


def write_runs(folder: Path, keys: Sequence[str], rows: Sequence[tuple[Sequence[object], Sequence[Outcome]]]) -> None:
    """`rows` pairs the values of the keys with their runs."""
    names = figure_names([outcome for _, outcomes in rows for outcome in outcomes])
    runs = (
        [*values, run.seed, failure, bottleneck(figures).name if figures else "", *map(figures.get, names)]
        for values, outcomes in rows
        for run, figures, failure in outcomes
    )
    write_table(folder / "runs.csv", [*keys, "seed", "failure", "bottleneck", *names], runs)


def _cell(value: object) -> object:
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else int(value) if value.is_integer() else round(value, 6)
