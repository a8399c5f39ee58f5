"""A check of the `lookahead` plan that shares no code with it, and runs that apply it after every period."""

from collections import Counter, defaultdict

from rmfs_ros.assignment.lookahead.calls import CalledVisits


def faults_in(called, snapshot):
    """Works out from the picks alone what the plan takes of stock and room."""
    store, plan = called._store, called._store.plan
    state, packing = plan.state[0], len(plan.stations) - 1
    sequence = plan.sequence[: state["length"]].tolist()
    position = {visit: at for at, visit in enumerate(sequence)}
    load, taken, faults = defaultdict(int), Counter(), []
    for number in range(1, state["top_portion"]):
        portion = plan.portions[number]
        if not portion["planned"]:
            continue
        picks, at = [], portion["first_pick"]
        while at:
            picks.append(plan.picks[at])
            at = picks[-1]["next_of_portion"]
        totes = defaultdict(list)
        for pick in picks:
            visit = plan.visits[pick["visit"]]
            key = pick["tote"] if portion["fixed"] else pick["visit"] if portion["stepwise"] else 0
            totes[visit["station"], key].append(pick)
            if not portion["fixed"]:
                taken[store.pod_names[visit["pod"]], store.line_skus[pick["line"]]] += pick["units"]
        if not portion["fixed"] and sum(pick["units"] for pick in picks) != portion["units"]:
            faults.append(f"portion {number} is not served in full")
        if len(totes) > 1 and not (state["across"] or portion["fixed"]):
            faults.append(f"portion {number} is split")
        for (station, _), its in totes.items():
            last = max(position[pick["visit"]] for pick in its)
            first = last if portion["stepwise"] else min(position[pick["visit"]] for pick in picks)
            first = 0 if portion["at_once"] else first
            room = 1 if state["counts_orders"] else sum(pick["units"] for pick in its)
            if portion["fixed"]:
                first, room = 0, 0 if plan.visits[sequence[last]]["presented"] else its[0]["room"]
            for gap in range(first, last):
                load[gap, station] += room
                if not portion["fixed"]:
                    load[gap, station, "planned"] = 1
    for (pod, sku), units in taken.items():
        if units > snapshot.holders.get(sku, {}).get(pod, 0):
            faults.append(f"{pod} lacks {units} of {sku}")
    for gap, visit in enumerate(sequence):
        for station in range(packing):
            if load[gap, station] != plan.load[visit, station]:
                faults.append(f"the load after position {gap} is miscounted")
            if load[gap, station] > plan.stations["capacity"][station] and load[gap, station, "planned"]:
                faults.append(f"station {station} is over its capacity after position {gap}")
    calls = sorted(call.visit for calls in called.at.values() for call in calls)
    if calls != sorted(visit for visit in sequence if plan.visits[visit]["called"]):
        faults.append("the called visits are not those of the calls")
    return faults


def check_every_period(monkeypatch):
    """Returns the list of the periods' times."""
    call_next, periods = CalledVisits.call_next, []

    def checked(calls, snapshot, gathers):
        robot_to_spare = call_next(calls, snapshot, gathers)
        assert faults_in(calls, snapshot) == []
        periods.append(snapshot.now)
        return robot_to_spare

    monkeypatch.setattr(CalledVisits, "call_next", checked)
    return periods
