"""One vehicle on PyPI's vda5050-sdk, with the options and the log of vehicle.js.

The library accepts orders, answers instant actions and walks the nodes. This adds wheels and a lift.
"""

import asyncio
import json
import math
import sys
import time
from pathlib import Path

from vda5050.client.agv import OrderExecutor, VehicleClient
from vda5050.config import VehicleConfig
from vda5050.model.enums import ActionStatus
from vda5050.model.state import Load

TICK = 0.04


class Machine(OrderExecutor):
    def __init__(self, state, speed):
        super().__init__(state)
        self.report, self.speed = state, speed

    async def visit_node(self, node):
        state, target = self.report, node.node_position
        while (distance := math.dist((state.agv_position.x, state.agv_position.y), (target.x, target.y))) > 1e-9:
            await asyncio.sleep(TICK)
            if not state.paused:
                at, share = state.agv_position, min(1, self.speed * TICK / distance)
                x, y = at.x + (target.x - at.x) * share, at.y + (target.y - at.y) * share
                state.agv_position = at.model_copy(update={"x": x, "y": y})
            if state.driving == state.paused:
                state.set_driving(not state.paused)

    async def run_action(self, action, **_):
        self.report.report_action(action.action_id, ActionStatus.RUNNING)
        await asyncio.sleep(0.5)
        parameters = {each.key: each.value for each in action.action_parameters}
        self.report.set_loads([Load(load_id=parameters["loadId"])] if action.action_type == "pick" else [])
        self.report.report_action(action.action_id, ActionStatus.FINISHED)


async def main(name, port, log, start, speed, timeLapse):
    url = f"mqtt://127.0.0.1:{port}"
    client = VehicleClient(VehicleConfig(manufacturer="sdk", serial_number=name, broker_url=url, state_interval=0.5))
    await client.connect()
    state, running, driven = client.publisher, None, None
    state.update_position(**start, map_id="map")
    state.set_loads([])

    @client.on_order
    def follow(order):
        """The executor knows no updates, so it begins again with all that is left."""
        nonlocal running, driven
        if running:
            running.cancel()
        if driven and driven.order_id == order.order_id:
            left = range(state.last_node_sequence_id, order.nodes[0].sequence_id)
            parts = {key: [p for p in getattr(driven, key) if p.sequence_id in left] for key in ("nodes", "edges")}
            order = order.model_copy(update={key: kept + getattr(order, key) for key, kept in parts.items()})
        driven = order
        running = asyncio.create_task(Machine(state, speed * timeLapse).run(order))

    @client.on_instant_actions
    def stop_on_cancel(message):
        if running and any(action.action_type == "cancelOrder" for action in message.actions):
            running.cancel()

    with Path(log).open("a", buffering=1) as file:
        while True:
            at, load = state.agv_position, state.loads[0].load_id if state.loads else None
            print(json.dumps({"t": time.time(), "x": at.x, "y": at.y, "load": load, "paused": state.paused}), file=file)
            await asyncio.sleep(TICK)


asyncio.run(main(**json.loads(sys.argv[1])))
