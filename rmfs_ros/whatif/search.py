"""The fewest of something that reach a target, in few tries, as each try is a whole simulation."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

GAIN = 0.01  # a doubling that brings less than this has brought nothing
NEAR_MISS, SECOND_LOOKS = 0.99, 3
WORTH_A_LOOK = 0.9


class Score(NamedTuple):
    """`reached` is the share of the target. `output` still grows where that is stuck at nothing."""

    reached: float
    output: float


def fewest(measure: Callable[[int], Score], start: int, least: int, most: int) -> int | None:
    """A count that reaches the target while the one below it, and every smaller one tried, does not.

    None if more have stopped helping, or `most` is too few. Fewer than `least` are known to be too few.
    """
    scores: dict[int, Score] = {}
    count: int | None = max(least, min(start, most))
    while count is not None:
        scores[count] = measure(count)
        enough = min((tried for tried, score in scores.items() if score.reached >= 1), default=None)
        count = _more(scores, least, most) if enough is None else _fewer(scores, least, enough)
    return enough


def _fewer(scores: Mapping[int, Score], least: int, enough: int) -> int | None:
    short = max((tried for tried in scores if tried < enough), default=least - 1)
    if enough - short > 1:
        low, low_score = (short, scores[short].reached) if short in scores else (0, 0.0)
        high_score = scores[enough].reached
        guess = math.ceil(low + (enough - low) * (1 - low_score) / (high_score - low_score))
        # The curve flattens, so a straight line guesses too high. After it has done so twice, halve instead.
        creeping = len(scores) > 2 and all(score.reached >= 1 for score in list(scores.values())[-2:])
        return max(short + 1, min(guess, (short + enough) // 2 if creeping or high_score == 1 else enough - 1))
    # Where the curve is flat, luck decides, and a smaller count may do better than one that just missed.
    for count in range(enough - 1, max(least, enough - 1 - SECOND_LOOKS), -1):
        if scores[count].reached < NEAR_MISS:
            return None
        if count - 1 not in scores:
            return count - 1
    return None


def _more(scores: Mapping[int, Score], least: int, most: int) -> int | None:
    *smaller, top = sorted(scores)
    best = max(scores, key=scores.__getitem__)
    halves = [scores[count] for count in smaller if 2 * count <= top]
    if top < most and not (halves and _no_better(scores[top], halves)):
        below, below_score = (smaller[-1], scores[smaller[-1]].reached) if smaller else (0, 0.0)
        slope = (scores[top].reached - below_score) / (top - below)
        step = math.ceil((1 - scores[top].reached) / slope) if slope > 0 else top
        # Each close miss makes the next step bolder, since the slope so far promises too much.
        boldness = max(1, sum(score.reached > 0.5 for score in scores.values()))
        return min(most, 2 * top, top + step * boldness)
    # Too many get in each other's way, so the peak may lie between two tries, or below the first.
    if best == min(scores) > least:
        return max(least, best // 2)
    gaps = [(high - low, low) for low, high in pairwise(sorted(scores)) if best in (low, high)]
    width, low = max(gaps, default=(0, 0))
    return low + width // 2 if scores[best].reached >= WORTH_A_LOOK and width > max(1, best // 5) else None


def _no_better(score: Score, others: list[Score]) -> bool:
    return all(value <= (1 + GAIN) * max(theirs) for value, theirs in zip(score, zip(*others)))
