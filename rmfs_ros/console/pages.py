"""The pages and their files, all from inside the package."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

STATIC = Path(__file__).with_name("static")
_ASSETS = Path(__file__).with_name("assets")


def serve_pages(app: FastAPI) -> None:
    """`/` is index.html. `/pick`, and all below it, is pick.html, and so on."""
    # colcon's symlink install makes links of the files.
    app.mount("/static", StaticFiles(directory=STATIC, follow_symlink=True))
    app.mount("/assets", StaticFiles(directory=_ASSETS, follow_symlink=True))
    for page in STATIC.glob("*.html"):
        _add_page(app, page, *(["/"] if page.stem == "index" else [f"/{page.stem}", f"/{page.stem}/{{rest:path}}"]))


def serve_docs(app: FastAPI) -> None:
    app.mount("/swagger", StaticFiles(packages=[("fastapi_offline", "static")]))
    _add_page(app, _ASSETS / "docs.html", "/docs")


def _add_page(app: FastAPI, page: Path, *paths: str) -> None:
    async def send_page() -> FileResponse:
        return FileResponse(page)

    for path in paths:
        app.get(path, include_in_schema=False)(send_page)
