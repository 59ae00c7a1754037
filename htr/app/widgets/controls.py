"""The widgets that set the options of reading."""

from collections.abc import Collection, Mapping
from typing import Any

import streamlit as st

from htr.app import names, readers
from htr.app.state.session import Session, Widgets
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


def setting(widgets: Widgets, name: str) -> Any:
    return st.session_state.get(widgets.key(name), _starting_value(widgets, name))


def toggle(widgets: Widgets, label: str, name: str, help: str | None = None) -> None:
    st.toggle(label, _starting_value(widgets, name), widgets.key(name), help)


def show_settings(
    session: Session, widgets: Widgets
) -> tuple[dict[str, Any], TextFileError | None]:
    """The options, and what is wrong with the word list if it had to be left out."""
    st.segmented_control(
        "Decoder",
        list(names.DECODERS),
        default=_starting_value(widgets, "decoder"),
        key=widgets.key("decoder"),
        required=True,
        format_func=names.DECODERS.__getitem__,
    )
    with st.container(horizontal=True, gap="medium"):
        toggle(widgets, "Correction", "correct", "Mends spelling where the image supports it.")
        if readers.setup.model is None:
            help = "Unsure words are read again, by PP-OCR or at another size."
            toggle(widgets, "Second opinion", "second_opinion", help)
        toggle(widgets, "Digits only", "digits_only")
    with st.container(horizontal=True):
        _select(widgets, "Language", "lang", names.LANGUAGES, 160)
        _select(widgets, "Read as", "layout", names.LAYOUTS, 160)
    with st.expander("Word list and characters", type="compact"):
        words, error = _word_list(widgets)
        st.text_input(
            "Only these characters",
            _starting_value(widgets, "chars"),
            key=widgets.key("chars"),
            placeholder="Such as A-Z or 0-9.,",
            disabled=setting(widgets, "digits_only"),
        )
    values = {name: setting(widgets, name) for name in _DEFAULTS}
    session.note_settings(widgets, values | {"words": "\n".join(words)})
    options = {name: value for name, value in values.items() if hasattr(ReadOptions, name)}
    return options | {"words": words or None, "chars": _characters(values)}, error


def show_search_settings(widgets: Widgets) -> None:
    with st.container(horizontal=True):
        start, key = _starting_value(widgets, "beam_width"), widgets.key("beam_width")
        st.number_input("Beam width", 1, WIDEST_BEAM, start, key=key, width=160)
        _select(widgets, "Word beam mode", "wordbeam_mode", names.WORD_BEAM_MODES, 240)


def _select(widgets: Widgets, label: str, name: str, shown: Mapping[str, str], width: int) -> None:
    choices = list(_choices()[name])
    place = choices.index(_starting_value(widgets, name))
    st.selectbox(label, choices, place, shown.__getitem__, widgets.key(name), width=width)


def _choices() -> dict[str, Collection[Any]]:
    return {
        "decoder": names.DECODERS,
        "lang": readers.languages(),
        "layout": names.LAYOUTS,
        "beam_width": range(1, WIDEST_BEAM + 1),
        "wordbeam_mode": names.WORD_BEAM_MODES,
    }


def _starting_value(widgets: Widgets, name: str) -> Any:
    """The value that the browser had kept, if this app has such a choice."""
    value, default = widgets.starting_values.get(name), _DEFAULTS[name]
    is_valid = type(value) is type(default) and value in _choices().get(name, [value])
    return value if is_valid else default


def _characters(values: dict[str, Any]) -> str | None:
    if values["digits_only"]:
        return _DIGITS + (_DEVANAGARI_DIGITS if values["lang"] in DEVANAGARI.languages else "")
    return values["chars"].strip() or None


def _word_list(widgets: Widgets) -> tuple[tuple[str, ...], TextFileError | None]:
    typed = st.text_area(
        "Your word list",
        _starting_value(widgets, "words"),
        key=widgets.key("words"),
        placeholder="One entry a line. Word beam then reads only these.",
    )
    file = st.file_uploader("Or a file of words", max_upload_size=10, key=widgets.key("word_file"))
    try:
        words = parse_word_list(typed, "your word list") if typed.strip() else []
        if file:
            words += parse_word_list(decode_text(file.getvalue(), file.name), file.name)
    except TextFileError as error:
        return (), error
    return tuple(words), None
