"""Cuts an order that is too large for one portion into as few portions as can be."""

from collections.abc import Iterator

from rmfs_ros.assignment.backlog import Lines
from rmfs_ros.assignment.snapshot import Stock


def cut(lines: Lines, most: int, holders: Stock) -> Iterator[Lines]:
    """Portions of at most `most` units and of about equal size. One pod's lines stay together if they can."""
    served: dict[str, int] = {}
    for sku, _ in lines:
        for pod in holders.get(sku, ()):
            served[pod] = served.get(pod, 0) + 1
    waiting = sorted(lines, key=lambda line: max(((served[pod], pod) for pod in holders.get(line[0], ())), default=()))
    left = sum(units for _, units in lines)
    while left:
        later = (left - 1) // most  # portions after this one
        even, least = -(-left // (later + 1)), left - later * most
        portion, size = [], 0
        while size < even:
            sku, units = waiting[-1]
            if size + units > most and size >= least:
                break
            taken = units if size + units <= most else even - size
            waiting[-1:] = [(sku, units - taken)] if taken < units else []
            portion.append((sku, taken))
            size += taken
        left -= size
        yield tuple(portion)
