"""Mount the parts that run in the browser. They get users' text as data, and never as markup."""

from collections.abc import Callable
from functools import cache, partial
from html import escape
from typing import Any

import streamlit as st

from htr.app.routes import FRONTEND

FAVICON = FRONTEND / "icon.svg"  # the browser would fetch an emoji or a Material icon
# The scripts are modules that import each other, so the component only names its own.
_LOADER = """
const folder = location.origin + location.pathname.replace(/\\/?$/, "/") + "htr-scripts/";
export default (await import(folder + "%s.js")).default;
"""


def mount(path: str, data: Any = None, /, **handlers: Callable[[Any], None]) -> None:
    """Shows frontend/PATH.js. A handler gets what the script sent under its name."""
    name = path.rpartition("/")[2]
    callbacks = {
        f"on_{event}_change": partial(_handle, name, event, handler)
        for event, handler in handlers.items()
    }
    _component(name, path)(key=name, data=data, **callbacks)


def apply_styles() -> None:
    st.html(f"<style>{_source('page.css')}</style>")


def hide(key: str | None) -> None:
    """Hides the element or container of that key, and leaves it alive."""
    found = f".st-key-{key}, div:has(> .st-key-{key}:only-child)"
    rule = f"{found} {{ display: none; }}" if key else "/* nothing */"
    st.html(f"<style>{rule}</style>")


def show_error(message: object) -> None:
    """`st.error` would take a file's name for Markdown."""
    st.html(f'<p class="htr-error" role="alert">{escape(str(message))}</p>')


def _handle(name: str, event: str, handler: Callable[[Any], None]) -> None:
    if (value := st.session_state[name].get(event)) is not None:
        handler(value)


@cache
def _component(name: str, path: str) -> Callable[..., Any]:
    styles = _source("shared.css") + _source(f"{path}.css")
    return st.components.v2.component(f"htr_{name}", js=_LOADER % path, css=styles)


@cache
def _source(name: str) -> str:
    path = FRONTEND / name
    return path.read_text("utf-8") if path.exists() else ""
