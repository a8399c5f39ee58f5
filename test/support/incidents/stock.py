"""Incidents with stock and pickers, for a site with a Staff. They are generators, like those on the floor."""

from rmfs_ros.messages.operations import SetService
from rmfs_ros.messages.orders import CancelOrder, SubmitDelivery
from rmfs_ros.messages.stock import AddPod, CountPod, RemovePod, SetStock
from rmfs_ros.warehouse.orders import OrderLine
from support.incidents.floor import may_set_down_at, with_one_of

with_a_pod = with_one_of(lambda site: site.scenario.pods)


@with_a_pod
def mislay_units(site, rng, lasts, pod):
    """Picks from the pod are short until its units turn up again, and are counted."""
    staff = site.staff
    staff.tampered.add(pod)
    mislaid = {sku: units for (holder, sku), units in staff.pods.items() if holder == pod}
    staff.pods.subtract({(pod, sku): units for sku, units in mislaid.items()})
    site.note(f"the units of {pod} are mislaid")
    yield lasts
    yield from site.until(lambda: site.network.calm)
    for sku, units in mislaid.items():
        staff.pods[pod, sku] += max(0, units - rng.randint(0, 2))
        site.ask(CountPod(pod, sku))


@with_a_pod
def count_pod(site, rng, lasts, pod):
    site.ask(CountPod(pod, station=rng.choice(["", *(station.name for station in site.layout.stations)])))
    yield 0


@with_a_pod
def set_count(site, rng, lasts, pod):
    """On the floor, where the pod is parked. A picker may still owe an answer for it."""
    yield from site.until(lambda: site.network.calm)
    if pod in site.fleet.pods:
        site.ask(SetStock(pod, "common", site.staff.pods[pod, "common"]))


@with_a_pod
def remove_pod(site, rng, lasts, pod):
    staff = site.staff
    if not (site.network.calm and pod in site.fleet.pods and site.ask(RemovePod(pod))):
        return
    staff.tampered.add(pod)
    del site.fleet.pods[pod]
    taken = {sku: staff.pods.pop((holder, sku)) for holder, sku in list(staff.pods) if holder == pod}
    yield lasts / 2
    while pod not in site.fleet.pods:
        place = rng.choice(site.layout.places)
        point = site.layout.points[place]
        if may_set_down_at(site, point) and site.ask(AddPod(pod, site.layout.names[place])):
            site.fleet.pods[pod] = point
            for sku, units in taken.items():
                assert site.network.call(SetStock(pod, sku, units)).code <= 1, "a new pod takes no stock"
                staff.pods[pod, sku] = units
        yield 0.5


def deliver(site, rng, lasts):
    """It may be a unit short."""
    name, units = f"d{rng.random()}", rng.randint(2, 7)
    site.staff.door[name, "common"] = units - rng.randint(0, 1)
    yield from site.insist(SubmitDelivery(name, (OrderLine("common", units),)))


def cancel_in_mid_pick(site, rng, lasts):
    until = site.now + lasts
    while site.now < until and not site.staff.in_hand:
        yield 0.25
    for job, _ in list(site.staff.in_hand.values())[:1]:
        site.ask(CancelOrder(job.order_id))


def walk_away(site, rng, lasts):
    """Perhaps with units in hand. The shift lead may release the station."""
    staff, name = site.staff, rng.choice(site.layout.stations).name
    if name in staff.absent:
        return
    staff.absent.add(name)
    site.note(f"the picker leaves {name}")
    yield lasts / 4
    if released := rng.random() < 0.7 and site.ask(SetService("", name, False, release=True)):
        staff.sent_off_at[name] = site.now
    yield lasts
    staff.absent.remove(name)
    if released:
        yield from site.insist(SetService("", name, True))


INCIDENTS = (mislay_units, count_pod, set_count, remove_pod, deliver, cancel_in_mid_pick, walk_away, walk_away)
