"""Read live video.

Frames are posted to an address of the visitor's own, and cause no rerun. A stream of fragment
reruns would race with the visitor's clicks, which can break Streamlit's front end.
"""

import secrets
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from htr.app.readers import heavy_work
from htr.app.widgets.components import mount
from htr.app.widgets.tracking import Tracker
from htr.document import NO_HANDWRITING
from htr.errors import HTRError
from htr.images import open_grey
from htr.reader import Reader

_MOST_BYTES = 2_000_000  # many times what the page sends


class _Feed:
    def __init__(self, reader: Reader) -> None:
        self.key = secrets.token_urlsafe(24)
        self.reader = reader
        self._tracker = Tracker()

    def answer(self, frame: bytes) -> dict[str, Any]:
        try:
            with heavy_work:
                page = self._tracker.read(self.reader, open_grey(frame, "the video frame"))
        except HTRError as error:
            return {"message": str(error)}
        return {
            "size": [page.width, page.height],
            "words": [
                {"text": word.text, "box": word.box, "doubtful": word.doubtful}
                for line in page.lines
                for word in line.words
            ],
            "text": page.text,
            "message": "" if page.text else NO_HANDWRITING,
        }


_feeds: WeakValueDictionary[str, _Feed] = WeakValueDictionary()  # each ends with its session


def show_live(reader: Reader) -> None:
    feed = st.session_state.setdefault("feed", _Feed(reader))
    feed.reader, _feeds[feed.key] = reader, feed
    mount("inputs/camera", {"feed": f"live-frames/{feed.key}"})


def frames_route() -> Route:
    return Route("/{base:path}live-frames/{key}", _take_frame, methods=["POST"])


async def _take_frame(request: Request) -> Response:
    if (feed := _feeds.get(request.path_params["key"])) is None:
        return JSONResponse({"message": "This visit has ended: reload the page."}, 404)
    frame = bytearray()
    try:
        async for chunk in request.stream():
            frame += chunk
            if len(frame) > _MOST_BYTES:
                return JSONResponse({"message": "The video frame is too large."}, 413)
    except ClientDisconnect:
        return Response(status_code=400)
    return JSONResponse(await run_in_threadpool(feed.answer, bytes(frame)))
