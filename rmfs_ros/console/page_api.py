"""The routes behind the console's own pages. They are no public interface."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from typing import Any

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from rmfs_ros.console import sse
from rmfs_ros.console.floor import describe_floor
from rmfs_ros.console.live import REFRESH_SECONDS, LiveModel
from rmfs_ros.console.port import Call, accepted
from rmfs_ros.console.schemas import Body, Id, OptionalId
from rmfs_ros.console.view import frame
from rmfs_ros.controller import Message
from rmfs_ros.messages.floor import SetLane
from rmfs_ros.messages.operations import SetService, SetStop
from rmfs_ros.messages.replies import Code

_PULSE_SECONDS = 0.5


class _Stop(Body):
    robot: OptionalId = ""
    stopped: bool


class _Lane(Body):
    start: Id
    end: Id
    closed: bool


class _Service(Body):
    robot: OptionalId = ""
    station: OptionalId = ""
    in_service: bool
    release: bool = False


def watching_routes(live: LiveModel, durable: bool, closing: Callable[[], bool]) -> APIRouter:
    router = APIRouter()
    scenario, settings = live.scenario, live.scenario.settings
    run = {
        "method": settings.method,
        "objective": settings.objective,
        "hardware": scenario.hardware,
        "human_pickers": scenario.human_pickers,
        "language": settings.stations.language,
        "tote_prefix": settings.stations.tote_prefix,
        "bins": bool(scenario.bins),
        "replenishment": bool(scenario.put_stations),
        "durable": durable,
    }

    async def frames(only: list[str]) -> AsyncIterator[str]:
        """A slow page skips views, so nothing piles up for it."""
        yield "retry: 1000\n\n"
        shown, sent_at = None, 0.0
        while not closing():
            if (view := live.view) is not shown:
                changes = frame(view, shown, only)
                if changes or shown is None or time.monotonic() - sent_at >= _PULSE_SECONDS:
                    yield sse.message({"t": round(view.t, 2), "speed": view.speed, "whole": shown is None, **changes})
                    sent_at = time.monotonic()
                shown = view
            await asyncio.sleep(REFRESH_SECONDS)

    @router.get("/floor")
    async def floor() -> JSONResponse:
        return JSONResponse({**describe_floor(scenario.layout), "run": run})

    @router.get("/history")
    async def history() -> JSONResponse:
        return JSONResponse(live.history.columns())

    @router.get("/stream")
    async def stream(only: str = "") -> sse.EventStream:
        return sse.EventStream(frames([*only.split(","), "stale"] if only else []))

    return router


def control_routes(call: Call) -> APIRouter:
    router = APIRouter()

    async def ask(request: Message) -> dict[str, Any]:
        reply = accepted(await call(request))
        return {"changed": reply.code == Code.OK, "message": reply.message}

    @router.post("/stop")
    async def stop(body: _Stop) -> dict[str, Any]:
        return await ask(SetStop(**body.model_dump()))

    @router.post("/lane")
    async def lane(body: _Lane) -> dict[str, Any]:
        return await ask(SetLane(**body.model_dump()))

    @router.post("/service")
    async def service(body: _Service) -> dict[str, Any]:
        return await ask(SetService(**body.model_dump()))

    return router
