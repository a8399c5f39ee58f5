"""The web application of `rmfs view`."""

from typing import Annotated

from fastapi import FastAPI, Query
from fastapi.responses import FileResponse, JSONResponse

from rmfs_ros.console.floor import describe_floor
from rmfs_ros.console.pages import STATIC, serve_pages
from rmfs_ros.errors import InputError
from rmfs_ros.replay.recording import Recording


def replay_app(recording: Recording) -> FastAPI:
    app = FastAPI(openapi_url=None)
    summary = {**recording.summary(), "map": describe_floor(recording.layout)}

    @app.get("/")
    def page() -> FileResponse:
        return FileResponse(STATIC / "replay" / "index.html")

    @app.get("/ui/replay")
    def overview() -> JSONResponse:
        return JSONResponse(summary)

    @app.get("/ui/replay/clip")
    def clip(
        start: Annotated[float, Query(allow_inf_nan=False)], step: Annotated[float, Query(gt=0, le=3600)]
    ) -> JSONResponse:
        try:
            return JSONResponse(recording.clip(start, step))
        except InputError as error:
            return JSONResponse({"detail": str(error)}, 409)

    serve_pages(app)
    return app
