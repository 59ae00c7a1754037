"""The button that teaches the reader the visitor's hand, and what came of that."""

import shlex
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st

from htr.app import readers
from htr.app.state.session import Session, Widgets
from htr.app.state.teaching import MINUTES, Lesson, has_tensorflow, install_command, teacher
from htr.app.widgets.components import show_error
from htr.app.widgets.controls import setting, toggle
from htr.errors import HTRError


def may_teach() -> bool:
    """Only the machine's owner may, since it takes minutes of processor time and writes to disk."""
    headers = st.context.headers
    return (
        not (readers.setup.tunnelled or readers.setup.model)
        and _is_loopback(st.get_option("server.address"))
        and _is_loopback(urlsplit(f"//{headers.get('host', '')}").hostname)  # not through a proxy
        and not ("x-forwarded-for" in headers or "x-forwarded-host" in headers)
    )


def chosen_hand(widgets: Widgets) -> str | Path | None:
    if may_teach() and setting(widgets, "taught_hand") and teacher.last_hand:
        return teacher.last_hand
    return readers.setup.hand


def show_teach_button(session: Session) -> bool:
    """Whether it was pressed."""
    if not (may_teach() and session.corrections):
        return False
    return st.button(
        "Teach it my hand",
        key="teach",
        icon=":material/school:",
        help=f"Trains for {MINUTES} minutes on the lines that you have checked.",
        disabled=bool(teacher.lesson and teacher.lesson.state == "running"),
    )


def show_lesson(session: Session, widgets: Widgets, asked: bool) -> None:
    if asked and not has_tensorflow():
        st.caption("Teaching needs TensorFlow. Install it with this command, and press again.")
        st.code(install_command(), None, wrap_lines=True)
    elif asked:
        try:
            teacher.start(session.corrections, chosen_hand(widgets))
        except HTRError as error:
            show_error(error)
    if not (may_teach() and (lesson := teacher.lesson)):
        return
    if lesson.state == "running":
        _show_progress(lesson)
    elif lesson.state == "done":
        _show_result(lesson)
    elif lesson.state == "failed":
        show_error(f"Teaching failed. {lesson.error}")
    else:
        st.caption("Teaching was stopped, and nothing was saved.")
    if teacher.last_hand:
        toggle(widgets, "Read with the taught hand", "taught_hand")


def _show_progress(lesson: Lesson) -> None:
    rate = "" if lesson.after is None else f": {lesson.after:.1f}% errors so far"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(lesson.share_done, f"Learning from {lesson.lines} lines{rate}")
        st.button("Stop teaching", on_click=teacher.stop)


def _show_result(lesson: Lesson) -> None:
    if lesson.before is not None and lesson.after is not None:
        advice = "" if lesson.after < lesson.before else " Check more lines, and teach it again."
        st.markdown(
            f"On lines held out of the training, **{lesson.before:.1f}%** of the characters were "
            f"wrong before, and **{lesson.after:.1f}%** are now.{advice}"
        )
    st.caption("The hand is saved. To read with it on another day, start the app with:")
    st.code(f"htr app --hand {shlex.quote(str(lesson.folder))}", None, wrap_lines=True)


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False
