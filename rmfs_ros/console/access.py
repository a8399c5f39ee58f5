"""Who may use the console: checks of Host, Origin, token and body size, and the headers that protect its pages."""

import hmac
import ipaddress
import socket
from collections.abc import Collection
from pathlib import Path
from urllib.parse import quote, urlsplit

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rmfs_ros.bringup.address import HOSTS_VARIABLE, is_loopback

MAX_BODY = 2 << 20
MAX_UPLOAD = 20 << 20
UPLOAD = "/ui/upload"

_COOKIE = "rmfs_console"
_COOKIE_SECONDS = 30 * 86400
_SIGN_IN = Path(__file__).with_name("assets") / "sign-in.html"
_OPEN_PATHS = ("/assets/sign-in.css",)
_POLICY = (
    "default-src 'self'; img-src 'self' {}; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def guard(
    app: FastAPI, token: str | None = None, hosts: Collection[str] = (), picture_sites: Collection[str] = ()
) -> None:
    """With no token, only loopback names are served. With one, also addresses, this machine's name and `hosts`."""
    app.add_middleware(_Guard, token=token, hosts=hosts, picture_sites=picture_sites)


class _Guard:
    def __init__(self, app: ASGIApp, token: str | None, hosts: Collection[str], picture_sites: Collection[str]) -> None:
        self._headers = {**_HEADERS, "Content-Security-Policy": _POLICY.format(" ".join(("data:", *picture_sites)))}
        self._app, self._token = app, token or ""
        self._names = {name.lower() for name in (*hosts, socket.gethostname(), f"{socket.gethostname()}.local")}
        # Cookies go to every port of a host, so this one must not give the token away.
        self._session = hmac.new(self._token.encode(), _COOKIE.encode(), "sha256").hexdigest()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send) if scope["type"] == "lifespan" else None

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        request = Request(scope)
        answer = self._check_site(request) or self._check_token(request)
        if answer:
            return await answer(scope, receive, send_protected)
        limit = MAX_UPLOAD if scope["path"] == UPLOAD else MAX_BODY
        declared = request.headers.get("content-length", "")
        body, more = bytearray(), True
        too_large = declared.isdecimal() and int(declared) > limit
        while more and not too_large:
            message = await receive()
            if message["type"] != "http.request":
                return
            body += message.get("body", b"")
            more, too_large = message.get("more_body", False), len(body) > limit
        if too_large:
            refusal = _refusal(413, f"the body is larger than the limit of {limit >> 20} MB")
            return await refusal(scope, receive, send_protected)
        unread = [{"type": "http.request", "body": bytes(body)}]

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, receive_again, send_protected)

    def _check_site(self, request: Request) -> Response | None:
        headers = request.headers
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._serves(host):
            remedy = f"add it to {HOSTS_VARIABLE}" if self._token else "without a token, only loopback is served"
            return _refusal(403, f"the Host {host!r:.80} is not known here; {remedy}")
        # A link from elsewhere may open a page, and do no more.
        followed_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not followed_link
        if from_elsewhere or (origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")):
            return _refusal(403, "pages of other sites may not use the console")
        return None

    def _serves(self, host: str) -> bool:
        try:
            parts = urlsplit(f"//{host}")
            name = parts.hostname or ""
            if parts.netloc != host or "@" in host:
                return False
            # An address cannot be rebound to another site, as a name can.
            return is_loopback(name) or bool(self._token and (name in self._names or ipaddress.ip_address(name)))
        except ValueError:
            return False

    def _check_token(self, request: Request) -> Response | None:
        path = request.scope["path"]
        if not self._token or path in _OPEN_PATHS:
            return None
        is_page = request.method == "GET" and not path.startswith(("/api/", "/ui/", "/metrics", "/openapi.json"))
        typed = request.query_params.get("token") if is_page else None
        if typed is not None and _same(typed.strip(), self._token):
            query = request.url.remove_query_params("token").query
            welcome = RedirectResponse(quote("/" + path.lstrip("/")) + (f"?{query}" if query else ""), 303)
            welcome.set_cookie(_COOKIE, self._session, _COOKIE_SECONDS, httponly=True, samesite="lax")
            return welcome
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and _same(bearer.strip(), self._token):
            return None
        if _same(request.cookies.get(_COOKIE, ""), self._session):
            return None
        challenge = {"WWW-Authenticate": "Bearer"}
        if is_page:
            page = _SIGN_IN.read_text(encoding="utf-8")
            return HTMLResponse(page if typed is None else page.replace(" hidden>", ">"), 401, challenge)
        return JSONResponse({"detail": "this needs the token, as `Authorization: Bearer TOKEN`"}, 401, challenge)


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


def _refusal(status: int, cause: str) -> Response:
    return JSONResponse({"detail": cause}, status)
