"""The widgets that set the options of reading. Each has its option's name as its key."""

from typing import Any

import streamlit as st

from htr.app import names, readers
from htr.app.state.session import Session
from htr.errors import TextFileError
from htr.options import WIDEST_BEAM, ReadOptions
from htr.text.files import decode_text, parse_word_list
from htr.text.scripts import DEVANAGARI

_DIGITS = "0-9"
_DEVANAGARI_DIGITS = "०-९"
_DEFAULTS: dict[str, Any] = {
    **{
        name: getattr(ReadOptions, name)
        for name in ("decoder", "correct", "second_opinion", "lang", "layout")
    },
    "beam_width": ReadOptions.beam_width,
    "wordbeam_mode": ReadOptions.wordbeam_mode,
    "digits_only": False,
    "chars": "",
    "words": "",
    "taught_hand": False,
}


def prepare(restored: dict[str, Any]) -> None:
    """Gives the widgets their defaults, or the values that the browser had kept."""
    allowed = {
        "decoder": names.DECODERS,
        "lang": readers.languages(),
        "layout": names.LAYOUTS,
        "beam_width": range(1, WIDEST_BEAM + 1),
        "wordbeam_mode": names.WORD_BEAM_MODES,
    }
    for name, default in _DEFAULTS.items():
        value = restored.get(name)
        if type(value) is type(default) and value in allowed.get(name, [value]):
            st.session_state[name] = value
        st.session_state.setdefault(name, default)
    if restored:
        st.session_state["input"] = "Upload"


def show_settings(session: Session) -> tuple[dict[str, Any], TextFileError | None]:
    """The options, and what is wrong with the word list if it had to be left out."""
    st.segmented_control(
        "Decoder",
        list(names.DECODERS),
        key="decoder",
        required=True,
        format_func=names.DECODERS.__getitem__,
    )
    with st.container(horizontal=True, gap="medium"):
        st.toggle("Correction", key="correct", help="Mends spelling where the image supports it.")
        if readers.setup.model is None:
            st.toggle(
                "Second opinion",
                key="second_opinion",
                help="PP-OCR also reads English, and the two readings are weighed together.",
            )
        st.toggle("Digits only", key="digits_only")
    with st.container(horizontal=True):
        for label, key, choices, shown in (
            ("Language", "lang", readers.languages(), names.LANGUAGES),
            ("Read as", "layout", tuple(names.LAYOUTS), names.LAYOUTS),
        ):
            st.selectbox(label, choices, key=key, format_func=shown.__getitem__, width=160)
    with st.expander("Word list and characters", type="compact"):
        words, error = _word_list()
        st.text_input(
            "Only these characters",
            key="chars",
            placeholder="Such as A-Z or 0-9.,",
            disabled=st.session_state["digits_only"],
        )
    values = {name: st.session_state.get(name, default) for name, default in _DEFAULTS.items()}
    session.note_settings(values | {"words": "\n".join(words)})
    options = {name: value for name, value in values.items() if hasattr(ReadOptions, name)}
    return options | {"words": words or None, "chars": _characters(values)}, error


def show_search_settings() -> None:
    with st.container(horizontal=True):
        st.number_input("Beam width", 1, WIDEST_BEAM, key="beam_width", width=160)
        st.selectbox(
            "Word beam mode",
            list(names.WORD_BEAM_MODES),
            key="wordbeam_mode",
            format_func=names.WORD_BEAM_MODES.__getitem__,
            width=240,
        )


def _characters(values: dict[str, Any]) -> str | None:
    if values["digits_only"]:
        return _DIGITS + (_DEVANAGARI_DIGITS if values["lang"] in DEVANAGARI.languages else "")
    return values["chars"].strip() or None


def _word_list() -> tuple[tuple[str, ...], TextFileError | None]:
    typed = st.text_area(
        "Your word list",
        key="words",
        placeholder="One entry a line. Word beam then reads only these.",
    )
    file = st.file_uploader("Or a file of words", max_upload_size=10, key="word_file")
    try:
        words = parse_word_list(typed, "your word list") if typed.strip() else []
        if file:
            words += parse_word_list(decode_text(file.getvalue(), file.name), file.name)
    except TextFileError as error:
        return (), error
    return tuple(words), None
