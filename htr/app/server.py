"""Serve the app."""

import http.client
import sys
import threading
import tomllib
import webbrowser
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.middleware import Middleware
from starlette.types import ASGIApp

from htr.app import readers
from htr.app.gate import Gate
from htr.app.routes import work_routes
from htr.app.state.teaching import teacher
from htr.app.warm_up import warming_up
from htr.app.widgets.live import frames_route

SCRIPT = Path(__file__).with_name("script.py")
ROUTES = (frames_route(), *work_routes())
_CONFIG = Path(__file__).with_name("config.toml")

OnReady = Callable[[str], None]  # is given the page's address


def serve(
    host: str,
    port: int | None,
    model: str | None,
    token: str | None,
    on_ready: OnReady,
    hand: str | None = None,
    origins: Sequence[str] = (),
) -> None:
    """Runs until a signal stops it. With no port, takes the first free one from 8501.

    `origins` are public addresses of the app. The list may grow later, when a tunnel opens.
    """
    readers.setup = readers.Setup(model, hand, tunnelled=token is not None)
    config = dict(_flattened(tomllib.loads(_CONFIG.read_text("utf-8"))))
    config |= {"server.address": host, "server.headless": True, "server.baseUrlPath": ""}
    if port is not None:
        config["server.port"] = port
    sys.argv = [str(SCRIPT)]  # Streamlit puts the folder of argv[0] first on the import path
    app = st.App(
        SCRIPT, routes=ROUTES, middleware=middleware(token, origins), lifespan=lifespan(on_ready)
    )
    app.run(config=config)


def middleware(token: str | None = None, origins: Sequence[str] = ()) -> list[Middleware]:
    def gate(app: ASGIApp) -> ASGIApp:
        return Gate(app, token, st.get_option("server.corsAllowedOrigins"), origins)

    return [Middleware(gate)]


def lifespan(
    on_ready: OnReady | None = None,
) -> Callable[[Any], AbstractAsyncContextManager[None]]:
    @asynccontextmanager
    async def running(_app: Any) -> AsyncIterator[None]:
        stopped = threading.Event()
        waiting = (_own_address(), on_ready or _announce, stopped)
        threading.Thread(target=_when_healthy, args=waiting, daemon=True).start()
        try:
            with warming_up():
                yield
        finally:
            stopped.set()
            teacher.stop()

    return running


def _announce(address: str) -> None:
    print(f"The page is at {address}", flush=True)
    if not st.get_option("server.headless"):
        webbrowser.open(address)


def _own_address() -> str:
    host = st.get_option("server.address") or "0.0.0.0"
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    place = f"[{host}]" if ":" in host else host
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{place}:{st.get_option('server.port')}/{path}".rstrip("/")


def _when_healthy(address: str, on_ready: OnReady, stopped: threading.Event) -> None:
    while not stopped.wait(0.1):
        if address.startswith("https") or _is_healthy(address):  # a certificate names another host
            on_ready(address)
            return


def _is_healthy(address: str) -> bool:
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=5)  # never through a proxy
    with suppress(OSError, http.client.HTTPException), closing(connection):
        connection.request("GET", f"{parts.path}/_stcore/health")
        return connection.getresponse().status == 200
    return False


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
