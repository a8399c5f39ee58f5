"""Puts the console's routes together."""

from collections.abc import Collection
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from rmfs_ros import __version__
from rmfs_ros.console.access import guard
from rmfs_ros.console.event_api import event_routes
from rmfs_ros.console.figures_api import figure_routes
from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.order_api import order_routes, problems, stock_routes
from rmfs_ros.console.page_api import control_routes, watching_routes
from rmfs_ros.console.pages import serve_docs, serve_pages
from rmfs_ros.console.port import Call, Intake
from rmfs_ros.console.schemas import explain
from rmfs_ros.console.station_api import picture_sites, station_routes
from rmfs_ros.console.stock_api import stock_work_routes
from rmfs_ros.console.upload import upload_routes
from rmfs_ros.console.zone_api import zone_routes

_DESCRIPTION = "Orders, stock and order events. Where a token is set, send it as `Authorization: Bearer TOKEN`."


def make_app(
    live: LiveModel, call: Call, token: str | None = None, hosts: Collection[str] = (), durable: bool = False
) -> FastAPI:
    """`call` gives a controller's reply to a request, or raises UnavailableError."""
    app = FastAPI(title="rmfs order API", version=__version__, description=_DESCRIPTION, docs_url=None, redoc_url=None)
    app.state.closing = False
    intake = Intake(call)

    def closing() -> bool:
        return bool(app.state.closing)

    errors = problems(_422="Invalid", _429="Too much; try again", _503="No order manager or store; try again")
    for router in (
        order_routes(live, call, intake),
        stock_routes(live, call),
        stock_work_routes(live, call),
        event_routes(live, call, closing),
        zone_routes(live, call),
    ):
        app.include_router(router, prefix="/api", responses=errors)
    app.include_router(figure_routes(live))
    for router in (
        watching_routes(live, durable, closing),
        control_routes(call),
        station_routes(call, live.scenario.products),
        upload_routes(live, call, intake),
    ):
        app.include_router(router, prefix="/ui", include_in_schema=False)
    _declare_token(app, required=bool(token))
    serve_docs(app)
    serve_pages(app)
    guard(app, token, hosts, picture_sites(live.scenario.products))

    @app.exception_handler(RequestValidationError)
    async def refuse(request: Request, error: RequestValidationError) -> JSONResponse:
        return JSONResponse({"detail": explain(error.errors())}, 422)

    @app.exception_handler(400)
    async def refuse_unreadable(request: Request, error: Exception) -> JSONResponse:
        cause = "it is nested too deeply" if isinstance(error.__cause__, RecursionError) else error.__cause__
        return JSONResponse({"detail": f"the body is not JSON: {cause}"}, 422)

    return app


def _declare_token(app: FastAPI, required: bool) -> None:
    """The guard checks it for all routes, so FastAPI does not know of it."""
    describe = app.openapi

    def openapi() -> dict[str, Any]:
        document = describe()
        token = {"type": "http", "scheme": "bearer", "description": "The value of RMFS_TOKEN, where that is set."}
        document["components"]["securitySchemes"] = {"token": token}
        document["security"] = [{"token": []}, *([] if required else [{}])]
        for operation in (operation for path in document["paths"].values() for operation in path.values()):
            operation["responses"]["401"] = {"description": "The token is missing or wrong"}
        return document

    app.openapi = openapi  # type: ignore[method-assign]
