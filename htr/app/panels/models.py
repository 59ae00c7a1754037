"""Each model's card and training curves."""

import re

import streamlit as st

from htr.app import readers
from htr.networks.model_folder import CARD_FILE, PLOT_FILE, find_model, shipped_models

_IMAGE = re.compile(r"!\[[^\]]*\]\([^)]*\)")
_LINK_TO_FILE = re.compile(r"\[([^\]]*)\]\((?!https?:)[^)]*\)")
_HEADING = re.compile(r"(?ms)^```.*?^```|^(#{1,3}) ")


def show_models() -> None:
    model, hand = readers.setup.model, readers.setup.hand
    named = [model] if model else [*([hand] if hand else []), *shipped_models()]
    folders = [find_model(name) for name in named]
    place = st.selectbox(
        "Model", range(len(folders)), format_func=lambda at: folders[at].resolve().name, width=240
    )
    folder = folders[place]
    if (card := folder / CARD_FILE).is_file():
        st.markdown(for_the_page(card.read_text("utf-8", "replace")))
    else:
        st.caption("This model has no card.")
    if (curves := folder / PLOT_FILE).is_file():
        st.image(curves.read_bytes(), "Training curves")


def for_the_page(card: str) -> str:
    """Smaller headings, and no pictures of or links to files, which the page does not serve."""
    card = _LINK_TO_FILE.sub(r"\1", _IMAGE.sub("", card))
    return _HEADING.sub(lambda found: f"###{found[0]}" if found[1] else found[0], card)
