"""Lay the app out, and start to read what the visitor has asked for."""

from collections.abc import Callable

import streamlit as st

from htr.app.panels.decoders import show_decoders
from htr.app.panels.layout import show_layout
from htr.app.panels.models import show_models
from htr.app.panels.network import show_network
from htr.app.readers import new_reader
from htr.app.routes import address_of
from htr.app.state.items import Item
from htr.app.state.session import Session
from htr.app.state.sheets import Sheet, new_id
from htr.app.widgets import controls, inputs, teach
from htr.app.widgets.components import FAVICON, apply_styles, mount, show_error
from htr.app.widgets.live import show_live
from htr.app.widgets.outputs import show_downloads
from htr.document import DOUBTFUL_BELOW
from htr.errors import HTRError
from htr.reader import Reader

_PATIENCE = 1.0  # seconds: a reading that is done by then is drawn in the same run

_Panel = Callable[[Item, Sheet, Reader, int], None]  # the number is the chosen line's place


def show_page() -> None:
    st.set_page_config("Handwriting reader", str(FAVICON), layout="wide")
    apply_styles()
    st.title("Handwriting reader", anchor=False)
    session: Session = st.session_state.setdefault("session", Session())
    widgets = session.widgets  # once, since Restore may replace them during this run

    # The widgets come first: Streamlit forgets those that an interrupted run has not reached.
    left, right = st.container(key="workbench").columns(2, gap="medium")
    with left:
        inputs.choose_input(session, widgets)
        picture = st.container()
        if session.input != "Live":
            st.button("Predict", type="primary", width="stretch", on_click=_note_predict)
    with right:
        errors, text = st.container(), st.container()
        buttons, lesson = st.container(horizontal=True), st.container()
        options, list_error = controls.show_settings(session, widgets)
    decoders, network, layout, models = (
        st.expander(title, key=title, on_change="rerun")
        for title in ("Compare decoders", "Inside the network", "Layout steps", "Models")
    )
    with decoders:
        comparison = st.container()
        controls.show_search_settings(widgets)

    if st.session_state.pop("predict_pressed", False):
        _want(session)
    reader = None
    with errors:
        if list_error:
            show_error(list_error)
        try:
            reader = new_reader(**options, hand=teach.chosen_hand(widgets))
            session.queue.use(reader)
        except HTRError as error:
            show_error(error)
    session.queue.go_on(_PATIENCE)

    session.panel_is_open = bool(decoders.open or network.open or layout.open)
    session.drawn_outline, session.drawn_widgets = session.outline, widgets
    with picture:
        if session.input != "Live":
            inputs.show_input(session)
        elif reader:
            show_live(reader.with_options(second_opinion=False))
    with buttons:
        show_downloads(session)
        asked = teach.show_teach_button(session)
    with lesson:
        teach.show_lesson(session, widgets, asked)
    with text:
        _show_text(session)

    for panel, place, show in (
        (decoders, comparison, show_decoders),
        (network, network, show_network),
        (layout, layout, show_layout),
    ):
        if panel.open and reader:
            with place:
                _show_panel(show, session, reader)
    if models.open:
        with models:
            show_models()


def _show_text(session: Session) -> None:
    """These parts get the pages by calls of their own. A new `run` has them ask for news."""
    data = {"address": address_of(session), "doubtfulBelow": DOUBTFUL_BELOW, "run": new_id()}
    mount("work/keeper", data, stale=lambda _: None)
    mount("text/table")
    mount("text/text")


def _show_panel(show: _Panel, session: Session, reader: Reader) -> None:
    item, sheet = session.current or (None, None)
    if not (item and sheet and sheet.reading):
        st.caption("Read an image first.")
        return
    try:
        show(item, sheet, reader, session.chosen_line)
    except HTRError as error:
        show_error(error)


def _note_predict() -> None:
    """Streamlit calls this before it hands over a stroke or a file that came with the click."""
    st.session_state["predict_pressed"] = True


def _want(session: Session) -> None:
    session.queue.want_all()
    if not session.items:
        st.toast("Bring some handwriting first.")
