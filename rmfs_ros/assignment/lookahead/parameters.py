"""Every number that steers the plan."""

from typing import NamedTuple


class Parameters(NamedTuple):
    """Costs are in pod visits and times in seconds. A step of effort is about the work of placing one order."""

    # What a plan costs besides its visits.
    travel: float = 0.15  # for a pod twice as far away as the typical one
    room: float = 0.2  # for all stations' capacity being held from one visit to the next
    packing: float = 0.5  # the same for all of a limited packing shelf
    tote: float = 0.01  # for each tote
    cut_tote: float = 0.3  # for each tote of an order that is cut for its size
    second: float = 0.012  # for each second until the plan is done, on a floor with one station
    turnover: float = 1.5  # for an order that takes one term
    age: float = 3.0  # for an order that takes one term; it grows with the fourth power
    priority: float = 3.0  # for an order that takes as long as all of its priority and above do together
    late: float = 2.5  # for each line of an order that misses its due time, and again for each term that it is late
    off_cover: float = 0.3  # under `timesplit`, for a pod outside the least set that holds the orders
    timesplit_haste: float = 0.22  # what is left of `second` and `turnover` under the method that is to save most

    # The schedule.
    head: float = 8  # visits for each station that are scheduled one by one
    fetch: float = 20.0  # from a call until the pod is lifted
    parking: float = 0.7  # the share of a typical trip that it takes to park, as the nearest free place is taken
    hand_on: float = 25.0  # from one pick position to another
    spacing: float = 5.0  # by which a visit starts after the one before it, if its orders hold room elsewhere too
    pace: float = 0.9  # the share of their time that pickers work, beyond the head
    at_risk: float = 0.2  # the share of `late` that an order costs as its due time comes near
    unsure: float = 0.25  # the share by which a time ahead may turn out longer
    due_margin: float = 90.0  # before its due time, an order begins to count as late

    # The search.
    steps_a_line: float = 250  # when an order line enters the plan
    steps_a_second: float = 0.35  # for each line in the plan
    lines_a_station: float = 250  # more lines than these earn no more steps
    cooling: float = 900  # steps for each new line, over which the search cools
    hot: float = 0.25  # temperatures: a change that costs this much is taken about one time in three
    cold: float = 0.03
    in_head: float = 0.25  # the share of changes that start in the head
    moves: float = 0.25  # the share of changes that move a visit rather than ruin it
    rescues: float = 0.05  # the share that make way for a portion that is pressing
    ruin: float = 5  # the most portions that a usual change takes out
    run: float = 12  # the most visits that are moved together
    span: float = 20  # visits for each station over which a split order may stay open
    noise: float = 0.05  # on the cost of each place that a portion could take

    # Carrying it out.
    window: float = 16_000  # order lines in the plan
    tick: float = 10.0  # the longest time between two periods
    early: float = 12.0  # by which a pod is called before it has to be
    committed: float = 90.0  # of picks at a station, beyond which only what others wait for is committed
    light: float = 0.2  # a backlog is light below this share of the stations' capacity
    wait: float = 60.0  # how long a picker stands idle for the sake of the plan


DEFAULTS = Parameters()
