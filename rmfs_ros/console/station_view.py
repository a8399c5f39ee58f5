"""Jobs, put walls and the packing shelf, as the station screens get them."""

from collections.abc import Mapping, Sequence

from rmfs_ros.console.view import Entry
from rmfs_ros.messages.orders import Pick
from rmfs_ros.messages.stations import StationState
from rmfs_ros.messages.stock import StockWork
from rmfs_ros.messages.totes import PackingShelf, PutWall, ToteState
from rmfs_ros.warehouse.products import Product

_NEXT_JOBS = 8


def describe_jobs(
    desk: StationState | None, jobs: Sequence[Pick], pods: Sequence[str], products: Mapping[str, Product]
) -> Entry:
    """`pods` are in the order in which they come."""

    def described(job: Pick) -> Entry:
        product = products.get(job.sku)
        known = {"name": product.name, "pictured": bool(product.image)} if product else {}
        return {**job._asdict(), "kind": job.kind.name.lower(), **known}

    turns = {pod: turn for turn, pod in enumerate(dict.fromkeys(pods)) if pod}
    later = [job for job in jobs if not (desk and job.pick_id == desk.pick_id)]
    later.sort(key=lambda job: turns.get(job.pod, len(pods)))
    return {
        "pick": {**described(desk.shown[0]), "withdrawn": desk.withdrawn} if desk and desk.shown else None,
        "unanswered": list(map(described, desk.unanswered if desk else ())),
        "next": list(map(described, later[:_NEXT_JOBS])),
    }


def describe_wall(wall: PutWall) -> Entry:
    return {"slots": wall.slots, "totes": list(map(_tote, wall.totes))}


def describe_shelf(shelf: PackingShelf) -> Entry:
    boxes = [{**box._asdict(), "parts": list(map(_tote, box.parts))} for box in shelf.boxes]
    return {**shelf._asdict(), "boxes": boxes}


def describe_stock_work(work: StockWork) -> Entry:
    lists = {"counts": [each._asdict() for each in work.counts], "loose": [each._asdict() for each in work.loose]}
    return {**work._asdict(), **lists}


def _tote(tote: ToteState) -> Entry:
    return {**tote._asdict(), "destination": tote.destination.name.lower() if tote.destination else ""}
