"""What the scripts in the browser call. These calls cause no rerun, so typing waits for none.

A call is a POST to an address that holds the session's secret key. Its body is one line of JSON,
and then the bytes of a file if there is one.
"""

import json
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote
from weakref import WeakValueDictionary

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from htr.app.state import downloads
from htr.app.state.corrections import as_data_set
from htr.app.state.exchange import Message, exchange, restored_item
from htr.app.state.items import Item
from htr.app.state.pictures import Framing
from htr.app.state.session import Session
from htr.app.state.sheets import Sheet
from htr.document import Box
from htr.errors import HTRError

FRONTEND = Path(__file__).with_name("frontend")
_SCRIPTS = {path.relative_to(FRONTEND).as_posix(): path for path in FRONTEND.rglob("*.js")}
_PRIVATE = {"Cache-Control": "no-store"}
_MOST_MEGABYTES_OF_TEXT = 50
# Control characters and half a surrogate pair cannot be stored in the exports.
_UNPRINTABLE = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff]")

_sessions: WeakValueDictionary[str, Session] = WeakValueDictionary()


def address_of(session: Session) -> str:
    _sessions[session.key] = session
    return f"htr-work/{session.key}/"


def work_routes() -> list[Route]:
    return [
        Route("/{base:path}htr-scripts/{name:path}", _script),
        Route("/{base:path}htr-work/{key}/{action}", _call, methods=["POST"]),
    ]


async def _script(request: Request) -> Response:
    if (path := _SCRIPTS.get(request.path_params["name"])) is None:
        return Response(status_code=404)
    return FileResponse(path, media_type="text/javascript", headers={"Cache-Control": "no-cache"})


async def _call(request: Request) -> Response:
    session = _sessions.get(request.path_params["key"])
    if session is None or (action := _ACTIONS.get(request.path_params["action"])) is None:
        return _answer({"message": "This visit has ended: reload the page."}, 404)
    most_bytes = (st.get_option("server.maxUploadSize") + _MOST_MEGABYTES_OF_TEXT) * 2**20
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most_bytes:
                return _answer({"message": "The file is too large."}, 413)
    except ClientDisconnect:
        return Response(status_code=400)
    return await run_in_threadpool(_act, action, session, bytes(body))


def _act(action: "_Action", session: Session, body: bytes) -> Response:
    head, _, data = body.partition(b"\n")
    try:
        outcome = action(session, json.loads(head, object_hook=_printable), data)
    except HTRError as error:
        return _answer({"message": str(error)}, 422)
    except (ValueError, TypeError, LookupError, AttributeError):
        return _answer({"message": "What the browser sent is damaged."}, 400)
    return outcome if isinstance(outcome, Response) else _answer(outcome)


def _printable(record: Message) -> Message:
    if isinstance(text := record.get("text"), str):
        record["text"] = _UNPRINTABLE.sub(" ", text)
    return record


def _answer(content: object, status: int = 200) -> Response:
    return Response(json.dumps(content, default=vars), status, _PRIVATE, "application/json")


def _page(session: Session, told: Message) -> tuple[Item, Sheet]:
    if (found := session.find(told["page"])) is None:
        raise HTRError("This page is no longer open.")
    return found


def _picture(session: Session, told: Message, _: bytes) -> Response:
    item, sheet = _page(session, told)
    if (picture := item.picture(sheet)) is None:
        raise HTRError(item.error)
    size = {"X-Page-Size": f"{picture.width} {picture.height}"}
    return Response(picture.jpeg, 200, _PRIVATE | size, "image/jpeg")


def _original(session: Session, told: Message, _: bytes) -> Response:
    return Response(_page(session, told)[0].data, 200, _PRIVATE, "application/octet-stream")


def _read_box(session: Session, told: Message, _: bytes) -> object:
    item, sheet = _page(session, told)
    if (reader := session.queue.reader) is None:
        raise HTRError("Mend the settings first.")
    return item.read_box(reader, sheet, Box(*map(int, told["box"])))


def _adjust(session: Session, told: Message, _: bytes) -> None:
    item, sheet = _page(session, told)
    if told["how"] == "crop":
        left, top, right, bottom = map(float, told["edges"])
        view = sheet.view.cropped((left, top, right, bottom))
    else:
        view = sheet.view.turned() if told["how"] == "turn" else Framing()
    item.set_view(sheet, view)


def _download(session: Session, told: Message, _: bytes) -> Response:
    if told["format"] == "corrections":
        name, mime, content = "corrections.zip", "application/zip", as_data_set(session.corrections)
    else:
        items = session.finished_items
        name, mime = downloads.name_and_type(items, told["format"])
        content = downloads.content(items, told["format"])
    return Response(content, 200, _PRIVATE | {"X-File-Name": quote(name, errors="replace")}, mime)


_Action = Callable[[Session, Message, bytes], object]
_ACTIONS: dict[str, _Action] = {
    "exchange": lambda session, told, _: exchange(session, told),
    "picture": _picture,
    "original": _original,
    "read-box": _read_box,
    "adjust": _adjust,
    "stop": lambda session, *_: session.queue.stop(),
    "discard": lambda session, *_: session.discard(),
    "restore-file": lambda session, told, data: session.restore(restored_item(told, data)),
    "restore-settings": lambda session, told, _: session.restore_settings(told),
    "download": _download,
}
