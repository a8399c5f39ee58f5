"""Runs an app on a socket, with uvicorn."""

import socket
import threading

import uvicorn
from fastapi import FastAPI

_LAST_ANSWERS = 1  # seconds that open requests get at the end
_IDLE_CONNECTION = 75  # seconds; longer than most clients keep one, so that it is they who close it


def serve(app: FastAPI, listener: socket.socket) -> None:
    """Until Ctrl-C."""
    _server(app).run([listener])


class BackgroundServer:
    def __init__(self, app: FastAPI, listener: socket.socket) -> None:
        self._app, self._server = app, _server(app)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        self._app.state.closing = self._server.should_exit = True  # streams end by themselves
        self._thread.join(_LAST_ANSWERS + 1)


def _server(app: FastAPI) -> uvicorn.Server:
    config = uvicorn.Config(
        app,
        log_level="error",
        access_log=False,
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=_IDLE_CONNECTION,
        timeout_graceful_shutdown=_LAST_ANSWERS,
    )
    return uvicorn.Server(config)
