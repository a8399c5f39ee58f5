"""Every number that steers the plan."""

from typing import NamedTuple


class Parameters(NamedTuple):
    """Costs are in pod visits and times in seconds. A step of effort is about the work of placing one order."""

    # What a plan costs besides its visits.
    travel: float = 0.15  # for a pod twice as far away as the typical one
    room: float = 0.2  # for all stations' capacity being held from one visit to the next
    split_room: float = 0.3  # the same under `split`, where an order holds room at several stations
    packing: float = 0.5  # for all of a limited packing shelf
    tote: float = 0.01  # for each tote
    cut_tote: float = 0.3  # for each tote of an order that is cut for its size
    second: float = 0.01  # for each second until the plan is done, on a floor with one station
    turnover: float = 3.0  # for an order that takes one term
    age: float = 3.0  # for an order that takes one term; it grows with the fourth power
    priority: float = 3.0  # for an order that takes as long as all of its priority and above do together
    dated: float = 0.4  # the share of `turnover` for an order that has a due time to go by
    late: float = 2.5  # for each line of an order that misses its due time
    twice_late: float = 500.0  # by which it is late when that has doubled; it grows with the square root
    off_cover: float = 0.3  # under `timesplit`, for a pod outside the least set that holds the orders
    # The methods that are to save more visits keep only a share of these weights.
    split_turnover: float = 0.65
    timesplit_turnover: float = 0.05
    timesplit_second: float = 0.42
    short_batch: float = 3000.0  # of the pickers' time; for a longer one `timesplit` keeps still less of `second`

    # While orders keep coming.
    memory: float = 1800.0  # over which new orders count as a sign of those to come
    out_for: float = 60.0  # how long a pod is out of storage, and can take new orders along
    unwanted: float = 0.5  # for a pod that none of them is likely to want
    linger: float = 60.0  # how long a pod stays at an idle picker in case one does
    linger_busy: float = 25.0  # the same while other work waits; longer would look like a standstill
    likely: float = 0.15  # how many lines it must expect for that
    ripe: float = 0.8  # terms that a visit's orders wait in all before its call, for each visit a station has waiting

    # With more robots than the plan needs, the pickers' time counts for more.
    plenty: float = 3.0  # the most that `second`, `early` and `opening` are multiplied by
    spare_room: float = 0.14  # the share of a station that is then left unplanned, so that split orders wait less

    # The schedule.
    head: float = 5  # visits for each station that are scheduled one by one
    fetch: float = 20.0  # from a call until the pod is lifted
    parking: float = 0.7  # the share of a typical trip that it takes to park, as the nearest free place is taken
    hand_on: float = 25.0  # from one pick position to another
    opening: float = 10.0  # from when there is room for a split order until it is sure to be open
    pace: float = 0.9  # the share of their time that pickers work, beyond the head
    at_risk: float = 0.2  # the share of `late` that an order costs as its due time comes near
    unsure: float = 0.25  # the share by which a time ahead may turn out longer
    due_margin: float = 90.0  # before its due time, an order begins to count as late

    # The search.
    steps_a_line: float = 400  # when an order line enters the plan
    steps_a_second: float = 0.35  # for each line in the plan
    lines_a_station: float = 250  # more lines than these earn no more steps
    few_lines: float = 300  # a smaller plan is cheap to search, so its lines count up to three times
    cooling: float = 1200  # steps for each new line, over which the search cools
    long_cooling: float = 0.45  # or, if that is more, the steps that this share of the plan's duration earns
    hot: float = 0.18  # temperatures: a change that costs this much is taken about one time in three
    cold: float = 0.04
    in_head: float = 0.1  # the share of changes that start in the head
    moves: float = 0.18  # the share of changes that move a visit rather than ruin it
    rescues: float = 0.15  # the share that make way for a portion that is pressing
    rivals: float = 0.4  # the share that also clear a visit of another pod with the same SKU, rather than of the same
    ruin: float = 3.5  # the most portions that a usual change takes out
    run: float = 12  # the most visits that are moved together
    span: float = 20  # visits for each station over which a split order may stay open
    noise: float = 0.05  # on the cost of each place that a portion could take

    # Carrying it out.
    window: float = 16_000  # order lines in the plan
    tick: float = 10.0  # the longest time between two periods
    early: float = 12.0  # by which a pod is called before it has to be
    committed: float = 30.0  # of picks that a picker has ahead
    running_dry: float = 20.0  # a picker with less than this has first claim on room
    light_backlog: float = 0.08  # a backlog is light with no more orders than this for each unit of free capacity
    wait: float = 60.0  # how long a picker stands idle for the sake of the plan
    wait_for_room: float = 240.0  # the same while other pickers are making room for the pod at hand
    slow: float = 30.0  # beyond the time for a pick, a picker is late; after as much again, away
    stuck: float = 300.0  # how much longer a pod that is overdue is expected to take


DEFAULTS = Parameters()
