"""What holds a warehouse back, judged by where its robots' and pickers' time goes."""

from typing import NamedTuple

from rmfs_ros.batch.runner import Figures

BUSY_PICKERS = 0.85
SPARE_ROBOTS = 0.15  # of their time idle
MUCH = 0.2  # of the robots' time, in traffic or at chargers


class Bottleneck(NamedTuple):
    name: str
    evidence: str

    @property
    def sentence(self) -> str:
        return f"The bottleneck is the {self.name}: {self.evidence}."


def bottleneck(figures: Figures) -> Bottleneck:
    """The pickers if they are busy; otherwise whatever causes most of their waiting."""
    picking, idle = figures["pickers_picking"], figures["robots_idle"]
    if picking >= BUSY_PICKERS:
        return Bottleneck("pickers", f"they pick for {picking:.0%} of the time")
    waits = {
        "orders": (figures["pickers_out_of_orders"], "have no order to work on"),
        "stock": (figures["pickers_out_of_stock"], "stand by while orders wait for stock"),
        "pod changes": (figures["pickers_changing_pods"], "wait for the next pod of their queue to pull up"),
        "pods": (figures["pickers_waiting_for_pod"] + figures["pickers_given_no_work"], "wait for pods"),
    }
    cause = max(waits, key=lambda name: waits[name][0])
    waiting = f"pickers {waits[cause][1]} for {waits[cause][0]:.0%} of the time"
    if cause != "pods":
        return Bottleneck(cause, waiting)
    held, charging = figures["robots_held_in_traffic"], figures["robots_charging"]
    if held >= MUCH:
        return Bottleneck("traffic", f"{waiting}, and robots are held up by others for {held:.0%} of theirs")
    if idle >= SPARE_ROBOTS:
        late = "pods are called too late, or are wanted at two stations at once"
        return Bottleneck("assignment", f"{waiting} although robots are idle for {idle:.0%} of theirs, so {late}")
    if charging >= MUCH:
        return Bottleneck("charging", f"{waiting}, and robots charge for {charging:.0%} of theirs")
    return Bottleneck("robots", f"{waiting}, and robots are in use for {1 - idle:.0%} of theirs")
