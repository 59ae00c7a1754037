"""The buttons that take the work out of the app. Each file is made when it is clicked."""

from functools import partial

import streamlit as st

from htr.app.state import downloads
from htr.app.state.corrections import as_data_set
from htr.app.state.session import Session
from htr.export import FORMATS

_FIRST_FORMATS = ("text", "docx", "md", "xlsx", "pdf")  # the rest are for other programs


def show_downloads(session: Session) -> None:
    items = [item for item in session.items if item.has_reading or item.error]
    if any(item.has_reading for item in items):
        label = "Download all" if len(items) > 1 else "Download"
        with st.popover(label, icon=":material/download:", key="downloads"):
            for format in dict.fromkeys([*(f for f in _FIRST_FORMATS if f in FORMATS), *FORMATS]):
                name, mime = downloads.name_and_type(items, format)
                content = partial(downloads.content, items, format)
                label = FORMATS[format].label
                st.download_button(label, content, name, mime, on_click="ignore", type="tertiary")
    if corrections := session.corrections:
        st.download_button(
            f"Corrections ({len(corrections)})",
            lambda: as_data_set(session.corrections),
            "corrections.zip",
            "application/zip",
            help="Every line that you have edited, as a data set for `htr train`.",
            on_click="ignore",
            key="corrections",
        )
