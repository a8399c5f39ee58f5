"""The plots of the `compare` and `size` pages, as SVG."""

import io
import math
import textwrap
from collections.abc import Mapping, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from rmfs_ros.batch.runner import Figures
from rmfs_ros.sim.time_use import PICKER_USES, ROBOT_USES
from rmfs_ros.whatif.intervals import Estimate

# Labels are the user's text: a $ in one starts no formula.
_STYLE = matplotlib.rc_context({"svg.fonttype": "none", "text.parse_math": False, "font.size": 9.5})
_WIDTH, _BLUE, _ORANGE, _GREY = 10.0, "#0072b2", "#d55e00", "#59616b"
_USE_COLOURS = {
    "robots": ("#56b4e9", _BLUE, "#8d7bc4", _ORANGE, "#e69f00", "#00805d", "#cc79a7", "#d5d8dc"),
    "pickers": ("#00805d", "#e69f00", _ORANGE, "#8d7bc4", "#cc79a7", "#d5d8dc"),
}
_DARK = (_BLUE, _ORANGE, "#00805d")


@_STYLE
def bars(labels: Sequence[str], panels: Mapping[str, Sequence[Estimate]]) -> str:
    """A panel for each figure, with a bar and its interval for each label."""
    figure = Figure(figsize=(_WIDTH, 0.9 + _height(labels)), layout="constrained")
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, estimates) in zip(row, panels.items()):
        drawn = axes.barh(range(len(labels)), [e.mean for e in estimates], xerr=_errors(estimates), color=_BLUE)
        axes.bar_label(drawn, [number(each.mean) for each in estimates], padding=3)
        axes.set_title(textwrap.fill(title, 20), fontsize="medium")
        axes.margins(x=0.25)
        axes.set_xlim(left=0)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        _name_rows(axes, labels)
    return _svg(figure)


@_STYLE
def time_split(who: str, rows: Mapping[str, Figures]) -> str:
    """`who` is robots or pickers."""
    figure = Figure(figsize=(_WIDTH, 1.1 + _height(list(rows))), layout="constrained")
    axes, left = figure.add_subplot(), [0.0] * len(rows)
    for use, colour in zip(ROBOT_USES if who == "robots" else PICKER_USES, _USE_COLOURS[who], strict=True):
        shares = [figures[f"{who}_{use}"] for figures in rows.values()]
        drawn = axes.barh(range(len(rows)), shares, left=left, color=colour, label=use.replace("_", " "))
        texts = [f"{share:.0%}" if share >= 0.035 else "" for share in shares]
        axes.bar_label(drawn, texts, label_type="center", color="white" if colour in _DARK else "black")
        left = [start + share for start, share in zip(left, shares)]
    axes.set(title=f"The {who}' time", xlim=(0, 1))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _name_rows(axes, list(rows))
    figure.legend(loc="outside lower center", ncols=8, frameon=False, columnspacing=1.2, handlelength=1)
    return _svg(figure)


@_STYLE
def curve(
    title: str,
    lines: Mapping[str, Mapping[int, Estimate]],
    target: float,
    ceiling: float,
    answer: tuple[str, int] | None,
) -> str:
    """A figure over the number of robots, with a line for each floor. `answer` is a floor and its robots."""
    figure = Figure(figsize=(_WIDTH, 3.6), layout="constrained")
    axes = figure.add_subplot()
    for label, points in lines.items():
        robots = sorted(points)
        estimates = [points[count] for count in robots]
        axes.errorbar(robots, [each.mean for each in estimates], _errors(estimates), fmt="o-", capsize=3, label=label)
    axes.axhline(target, color=_ORANGE, linestyle="--", label=f"target: {target:g}")
    if ceiling < 3 * target:
        axes.axhline(ceiling, color=_GREY, linestyle=":", label=f"no fleet exceeds {number(ceiling)}")
    if answer:
        floor, count = answer
        axes.plot(count, lines[floor][count].mean, "o", markersize=14, mfc="none", color="black", label="the answer")
    most = max((count for points in lines.values() for count in points), default=9)
    axes.set(title=title, xlabel="robots", xlim=(0, most + 1), ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower right", frameon=False)
    return _svg(figure)


def number(value: float) -> str:
    """Three digits or so."""
    if math.isnan(value):
        return "–"
    return (
        f"{value:,.0f}" if abs(value) >= 100 or value == round(value) else f"{value:.{1 if abs(value) >= 10 else 2}f}"
    )


def _errors(estimates: Sequence[Estimate]) -> list[float]:
    return [0.0 if math.isnan(each.ci95) else each.ci95 for each in estimates]


def _wrapped(label: str) -> list[str]:
    return textwrap.wrap(label, 44, max_lines=4)


def _height(labels: Sequence[str]) -> float:
    return len(labels) * (0.17 + 0.16 * max(len(_wrapped(label)) for label in labels))


def _name_rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), ["\n".join(_wrapped(label)) for label in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.spines[["top", "right"]].set_visible(False)


def _svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return text.getvalue()[text.getvalue().index("<svg") :]
