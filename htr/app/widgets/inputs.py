"""Take handwriting by upload, paste, sample, pen or camera, and show it."""

from functools import partial

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from htr.app.state.items import Item
from htr.app.state.pictures import from_data_url
from htr.app.state.session import Session, Widgets
from htr.app.state.sheets import new_id
from htr.app.widgets.components import hide, mount
from htr.images import is_image_name
from htr.resources import SAMPLES

INPUTS = ("Upload", "Samples", "Draw", "Camera", "Live")
_SAMPLE_ORDER = ("english-word", "english-line", "english-page")  # the rest follow by name


def choose_input(session: Session, widgets: Widgets) -> None:
    key = widgets.key("input")
    chosen = st.segmented_control(
        "Input",
        INPUTS,
        default="Upload",
        key=key,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    session.note_input(widgets, str(chosen))
    _uploader(session, key)
    if session.input == "Samples":
        _samples(session)


def show_input(session: Session) -> None:
    if session.input == "Draw":
        mount("inputs/canvas", drawn=partial(_take, session, "Draw", "drawing.png"))
    elif session.items:
        mount("picture/picture")
    elif session.input == "Camera":
        shot = partial(_take, session, "Camera", "photo.jpg")
        mount("inputs/camera", {"feed": None}, shot=shot)


def _uploader(session: Session, input_key: str) -> None:
    """The other inputs only hide it, so that it keeps its files and can take a paste."""
    name = session.uploader
    with st.container(key="uploader"):
        files = st.file_uploader(
            "Images or PDFs of handwriting",
            accept_multiple_files=True,
            key=f"files_{name}",
            on_change=lambda: st.session_state.update({input_key: "Upload"}),
            label_visibility="collapsed",
        )
        mount("inputs/paste")
    _free_uploads_but({file.file_id for file in files})
    session.upload(name, {file.file_id: Item(file.name, file.getvalue()) for file in files})
    hide("uploader" if session.input != "Upload" else "paste" if session.items else None)


def _free_uploads_but(file_ids: set[str]) -> None:
    """Streamlit would keep the files of an uploader that is gone."""
    run = get_script_run_ctx()
    if run and (remove := getattr(run.uploaded_file_mgr, "remove_file", None)):
        for file_id in st.session_state.get("uploads", set()) - file_ids:
            remove(run.session_id, file_id)
    st.session_state["uploads"] = file_ids


def _samples(session: Session) -> None:
    paths = {path.stem: path for path in sorted(SAMPLES.glob("*")) if is_image_name(path)}
    ordered = list(dict.fromkeys([*(stem for stem in _SAMPLE_ORDER if stem in paths), *paths]))
    chosen = st.selectbox(
        "Synthetic samples, made from fonts",
        ordered,
        format_func=lambda stem: stem.replace("-", " ").capitalize(),
        key="sample",
        persist_state="session",
    )
    if chosen in paths:
        session.bring("Samples", {chosen: Item(paths[chosen].name, paths[chosen].read_bytes())})


def _take(session: Session, input_name: str, file_name: str, url: str) -> None:
    session.bring(input_name, {new_id(): Item(file_name, from_data_url(url))} if url else {})
