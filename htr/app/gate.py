"""Decide who gets in, before Streamlit sees the request."""

import secrets
from collections.abc import Sequence
from itertools import chain
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

COOKIE = "htr_token"
_HEALTH = "/_stcore/health"  # says only "ok"
_REFUSAL = "This page is private. Open the whole link that `htr app` printed, with its token."


class Gate:
    """Asks for the token, if there is one, and refuses sockets that other sites open."""

    def __init__(self, app: ASGIApp, token: str | None, *origins: Sequence[str]) -> None:
        self._app, self._token, self._origins = app, token, origins

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer: ASGIApp | None = None
        if scope["type"] == "http":
            answer = self._instead_of_page(HTTPConnection(scope))
        elif scope["type"] == "websocket":
            answer = self._instead_of_socket(HTTPConnection(scope))
        await (answer or self._app)(scope, receive, send)

    def _instead_of_page(self, request: HTTPConnection) -> Response | None:
        if self._token and self._admits(request.query_params.get("token")):
            # The token moves to a cookie, out of the address bar and of screenshots.
            response = RedirectResponse("./", 303, {"Cache-Control": "no-store"})
            response.set_cookie(COOKIE, self._token, httponly=True, samesite="lax")
            return response
        if request.scope["path"] == _HEALTH or self._admits(request.cookies.get(COOKIE)):
            return None
        return PlainTextResponse(_REFUSAL, 403, {"Cache-Control": "no-store"})

    def _instead_of_socket(self, request: HTTPConnection) -> WebSocketClose | None:
        if not self._admits(request.cookies.get(COOKIE)):
            return WebSocketClose(1008)
        if (origin := request.headers.get("origin")) is None:
            return None
        own = (f"//{request.headers.get(name, '')}" for name in ("host", "x-forwarded-host"))
        name = _host_name(origin)
        if not name or name not in map(_host_name, chain(own, *self._origins)):
            return WebSocketClose(1008)
        # If these two differed, Streamlit would ask outside servers for this machine's address.
        MutableHeaders(scope=request.scope)["host"] = urlsplit(origin).netloc
        return None

    def _admits(self, offered: str | None) -> bool:
        if self._token is None:
            return True
        return secrets.compare_digest((offered or "").encode(), self._token.encode())


def _host_name(address: str) -> str | None:
    try:
        return urlsplit(address).hostname
    except ValueError:
        return None
