"""Set-ups side by side, on the same seeds."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from rmfs_ros.batch.runner import Outcome
from rmfs_ros.messages.report import Report
from rmfs_ros.whatif import page
from rmfs_ros.whatif.bottleneck import bottleneck
from rmfs_ros.whatif.intervals import difference, figure_names, mean_of, means
from rmfs_ros.whatif.plots import bars, number
from rmfs_ros.whatif.trials import Setup

OUTPUTS = ("runs.csv", "summary.csv", "differences.csv", page.PAGE)
_PLOTTED = 4  # of the figures that the table shows


class Row(NamedTuple):
    """One set-up: the values of the varied keys, and a run for each seed."""

    label: str
    values: Mapping[str, str]
    outcomes: Sequence[Outcome]


def answer(rows: Sequence[Row]) -> list[str]:
    finished = [row for row in rows if means(row.outcomes)]
    if not finished:
        return [f"Every run failed; the first: {rows[0].outcomes[0].failure}."]
    best = max(finished, key=lambda row: mean_of(row.outcomes, "orders_per_hour").mean)
    sentences = [_verdict(finished, "orders_per_hour", "does", "orders an hour", most=True)]
    if all("on_time" in means(row.outcomes) for row in finished):
        sentences.append(_verdict(finished, "on_time", "finishes", "orders in 100 on time", most=True))
    sentences.append(_verdict(finished, "visits_per_order", "needs", "pod visits an order", most=False))
    limit = bottleneck(means(best.outcomes))
    sentences.append(f"With {best.label}, the bottleneck is the {limit.name}: {limit.evidence}.")
    if unfillable := max(means(row.outcomes)["orders_unfillable"] for row in finished):
        sentences.append(f"The stock cannot fill {unfillable:.0f} of the orders; the figures are those of the others.")
    if failed := sum(bool(outcome.failure) for row in rows for outcome in row.outcomes):
        sentences.append(f"{failed} of the runs failed, and are left out.")
    return sentences


def _verdict(rows: Sequence[Row], figure: str, verb: str, what: str, most: bool) -> str:
    """The best, against the next best."""
    best, *others = sorted(rows, key=lambda row: mean_of(row.outcomes, figure).mean, reverse=most)
    value = page.scaled(mean_of(best.outcomes, figure), figure)
    if not others:
        return f"{best.label} {verb} {page.with_interval(value)} {what}."
    lead = page.scaled(difference(best.outcomes, others[0].outcomes, figure), figure)
    if lead.mean == 0:
        return f"{best.label} and {others[0].label} are level at {number(value.mean)} {what}."
    more = "more" if (lead.mean > 0) else "fewer"
    by = f"{page.with_interval(lead._replace(mean=abs(lead.mean)))} {more} than {others[0].label}"
    doubt = "" if lead.differs_from_zero else "; that may be chance, and more seeds would tell"
    return f"{best.label} {verb} the {'most' if most else 'fewest'} {what}, {number(value.mean)}, which is {by}{doubt}."


def write_comparison(folder: Path, rows: Sequence[Row], setups: Sequence[Setup], seeds: Sequence[int]) -> None:
    keys, first = list(rows[0].values), rows[0].outcomes
    names = list(dict.fromkeys([*Report._fields, *figure_names([each for row in rows for each in row.outcomes])]))
    columns = [f"{name}_{part}" for name in names for part in ("mean", "ci95")]
    page.write_runs(folder, keys, [(list(row.values.values()), row.outcomes) for row in rows])
    summary = (
        [*row.values.values(), len(seeds) - failed, failed, *(x for name in names for x in mean_of(row.outcomes, name))]
        for row in rows
        for failed in [sum(bool(outcome.failure) for outcome in row.outcomes)]
    )
    page.write_table(folder / "summary.csv", [*keys, "runs", "failed", *columns], summary)
    differences = (
        [*row.values.values(), *(x for name in names for x in difference(row.outcomes, first, name))]
        for row in rows[1:]
    )
    page.write_table(folder / "differences.csv", [*keys, *columns], differences)
    labelled = {row.label: row.outcomes for row in rows}
    parts = [*_figure_parts(labelled), *page.time_parts(labelled), *page.closing_parts(labelled, setups, seeds)]
    page.write_page(folder, f"Comparison by {', '.join(keys)}" if keys else "One set-up", answer(rows), parts)


def _figure_parts(rows: Mapping[str, Sequence[Outcome]]) -> Iterator[str]:
    figures = page.shown_figures(rows)
    if not figures:
        return
    panels = {
        page.SHOWN[figure][0]: [page.scaled(mean_of(outcomes, figure), figure) for outcomes in rows.values()]
        for figure in figures[:_PLOTTED]
    }
    yield from (page.heading("Figures"), bars(list(rows), panels), page.figures_table(rows))
    (base, first), *others = rows.items()

    def change(outcomes: Sequence[Outcome], figure: str) -> str:
        estimate = page.scaled(difference(outcomes, first, figure), figure)
        return "+" * (estimate.mean > 0) + page.with_interval(estimate)

    if others:
        yield page.heading(f"Differences from {base}")
        yield page.paragraph(
            "Each run is set against the one with the same seed. A difference within its ± may be chance."
        )
        header = ["", *(page.SHOWN[figure][0] for figure in figures)]
        yield page.table(header, ([label, *(change(runs, figure) for figure in figures)] for label, runs in others))
