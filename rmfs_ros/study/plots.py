"""Plots like the paper's figures 10 to 16."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from rmfs_ros.study.plan import LARGE_PREFILTER, PLAIN, Variant
from rmfs_ros.study.summary import Group, Summary

_COLOURS = {"sequential": "#7f8790", "integrated": "#e69f00", "split": "#0072b2", "timesplit": "#009e73"}
_VISITS, _DISTANCE = "Pod-station visits per order", "Robot distance per order"
_PERCENT = "% of plain sequential"


def write_plots(folder: Path, summary: Summary) -> None:
    for name, figure in _figures(summary):
        figure.savefig(folder / f"{name}.png", dpi=110)


def _figures(summary: Summary) -> Iterator[tuple[str, Figure]]:
    def percent(axes: Axes, groups: Sequence[Group], title: str, name: str) -> None:
        _bars(axes, groups, lambda group: 100 * summary.relative(group, name, PLAIN), "{:.0f}")
        axes.set(title=title, ylabel=_PERCENT)

    main, sweep, large = ([g for g in summary.part(part) if g.finished] for part in ("main", "prefilter", "large"))
    if main:
        for file, title, name in (
            ("10-visits", _VISITS, "visits_per_order"),
            ("11-distance", _DISTANCE, "distance_per_order_m"),
            ("12-pile-on", "Pile-on: picks per visit", "pile_on"),
        ):
            figure, (axes,) = _sheet(main, 1)
            percent(axes, main, title, name)
            yield file, figure
        yield "13-turnover", _turnover(main)
        yield "14-computing-time", _computing_time(main)
    if sweep:
        yield "15-prefilter", _prefilter(summary, sweep)
    if large:
        figure, (left, right) = _sheet(large, 2)
        percent(left, large, _VISITS, "visits_per_order")
        percent(right, large, _DISTANCE, "distance_per_order_m")
        figure.suptitle(f"Large instances; all but sequential choose from {LARGE_PREFILTER} prefiltered orders")
        yield "16-large", figure


def _turnover(groups: Sequence[Group]) -> Figure:
    figure, (axes,) = _sheet(groups, 1)
    _bars(axes, groups, lambda group: group.mean("turnover_mean_s") / 60, "{:.1f}", opacity=0.4)
    _bars(axes, groups, lambda group: group.mean("backlog_time_mean_s") / 60, "")
    axes.set(title="Turn-over time: in the backlog (dark), then at the station (light)", ylabel="minutes")
    return figure


def _computing_time(groups: Sequence[Group]) -> Figure:
    figure, (left, right) = _sheet(groups, 2)
    _bars(left, groups, lambda group: group.mean("solve_first_s"), "{:.2f}")
    _bars(right, groups, lambda group: group.mean("solve_later_s"), "{:.2f}")
    left.set(title="Computing time of the first period", ylabel="seconds")
    right.set(title="Computing time of all later periods", ylabel="seconds")
    return figure


def _prefilter(summary: Summary, groups: Sequence[Group]) -> Figure:
    figure, (left, right) = _sheet([], 2)
    for orders, label in dict.fromkeys((group.orders, group.variant.label) for group in groups):
        line = [group for group in groups if (group.orders, group.variant.label) == (orders, label)]
        counts = [group.variant.prefilter or 0 for group in line]
        left.plot(counts, [100 * summary.relative(group, "visits_per_order", PLAIN) for group in line], "o-")
        seconds = [group.mean("solve_later_s") for group in line]
        right.plot(counts, seconds, "o-", label=f"{label}, {orders} orders")
    left.set(title=_VISITS, ylabel=_PERCENT)
    right.set(title="Computing time of all later periods", ylabel="seconds")
    for axes in (left, right):
        axes.set(xlabel="orders that pass the prefilter, n", xlim=(0, None), ylim=(0, 1.1 * axes.dataLim.y1))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def _sheet(groups: Sequence[Group], panels: int) -> tuple[Figure, list[Axes]]:
    """Empty axes side by side, above a legend of the groups' variants."""
    variants = _variants(groups)
    figure = Figure(figsize=((7 if len(variants) <= 5 else 9) * (1 + (panels - 1) / 2), 4), layout="constrained")
    row = [figure.add_subplot(1, panels, number + 1) for number in range(panels)]
    for axes in row:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e4e6e9")
        axes.set_axisbelow(True)
    if variants:
        keys = [
            Patch(facecolor=_colour(variant), edgecolor="white", hatch=_hatch(variant), label=variant.label)
            for variant in variants
        ]
        figure.legend(handles=keys, loc="outside lower center", ncols=5, columnspacing=1.2, frameon=False)
    return figure, row


def _bars(axes: Axes, groups: Sequence[Group], value: Callable[[Group], float], shape: str, opacity: float = 1) -> None:
    sizes, variants = sorted({group.orders for group in groups}), _variants(groups)
    width = 0.85 / len(variants)
    for group in groups:
        variant, height = group.variant, value(group)
        x = sizes.index(group.orders) + (variants.index(variant) - (len(variants) - 1) / 2) * width
        colour = to_rgba(_colour(variant), opacity)
        bar = axes.bar(x, height, width, color=colour, edgecolor="white", hatch=_hatch(variant))
        if shape:
            axes.bar_label(bar, [shape.format(height) + "*" * bool(group.failed)], fontsize=8, padding=2)
    axes.set_xticks(range(len(sizes)), [f"{size:,} orders" for size in sizes])
    axes.margins(y=0.08)
    if any(group.failed for group in groups):
        axes.set_xlabel("* without its failed runs")


def _variants(groups: Sequence[Group]) -> list[Variant]:
    return sorted(dict.fromkeys(group.variant for group in groups), key=lambda one: list(_COLOURS).index(one.method))


def _colour(variant: Variant) -> str:
    return "#40464d" if variant == PLAIN else _COLOURS[variant.method]


def _hatch(variant: Variant) -> str:
    return "" if variant.objective in (None, "paper") else "///"
