"""One line as the network saw it, its features, and its probabilities over time."""

import math
from dataclasses import replace
from typing import Any

import cv2
import numpy as np
import streamlit as st

from htr.app.state.items import Item, transcribe
from htr.app.state.pictures import to_data_url
from htr.app.state.sheets import Sheet
from htr.app.widgets.components import mount
from htr.ctc.frames import Frames
from htr.reader import Reader
from htr.recognition.model import Scores
from htr.text.devanagari import DRAWN_REPH, NASALS, NUKTA, VIRAMA, VOWEL_SIGNS

_LEAST_SHOWN = 0.03  # a label gets a row if some frame gives it this probability
_MOST_RIVALS = 12


def show_network(_: Item, sheet: Sheet, reader: Reader, chosen: int) -> None:
    if sheet.analysis is None or not (regions := sheet.analysis.regions):
        st.caption("The network was given nothing to read.")
        return
    place = 1
    if len(regions) > 1:
        unit = "Character" if sheet.analysis.layout.kind == "char" else "Line"
        parts = [part for line in sheet.draft[chosen:][:1] for part, _ in sheet.parts_of(line)]
        first = next((regions.index(part) for part in parts if part in regions), 0)
        place = st.number_input(unit, 1, len(regions), first + 1, width=160)
    region = regions[place - 1]
    if region.tile is not None:
        st.image(to_data_url(_enlarged(region.tile)), "What the character classifier saw")
    if scores := region.scores:
        if region.second_scores and reader.options.second_opinion:
            network = st.radio("Network", ("CRNN", "PP-OCR"), horizontal=True)
            scores = region.second_scores if network == "PP-OCR" else scores
        text = transcribe(reader, replace(sheet.analysis, regions=[region])).text
        mount("frames", plot(scores, region.model.script.to_network(text)))


def plot(scores: Scores, labels: str) -> dict[str, Any]:
    """`labels` is the chosen text, in the network's order."""
    frames = scores.frames
    probabilities = np.exp(frames.log_probs)
    path = chosen_path(frames, labels)
    blank = len(frames.alphabet)
    peaks = probabilities.max(axis=0)
    rivals = [int(label) for label in np.argsort(-peaks) if label not in (*path, blank)]
    shown = {*path, *(label for label in rivals[:_MOST_RIVALS] if peaks[label] >= _LEAST_SHOWN)}
    first_frames = {
        label: path.index(label) if label in path else int(probabilities[:, label].argmax())
        for label in shown - {blank}
    }
    rows = [*sorted(first_frames, key=first_frames.__getitem__), blank]
    return {
        "seen": to_data_url(_dark_on_light(scores.seen)),
        "aspect": scores.seen.shape[1] / len(scores.seen),
        "features": None if scores.features is None else to_data_url(_heat(scores.features.T)),
        "labels": ["blank" if label == blank else _name(frames.alphabet[label]) for label in rows],
        "probabilities": probabilities[:, rows].T.round(2).tolist(),
        "path": [rows.index(label) for label in path],
    }


def chosen_path(frames: Frames, labels: str) -> list[int]:
    """Each frame's label. It is the best path if these frames cannot spell the text."""
    if not labels or frames.log_likelihood(labels) == -math.inf:
        return list(frames.log_probs.argmax(axis=1).tolist())
    path = [len(frames.alphabet)] * len(frames.log_probs)
    for label, (start, stop) in zip(labels, frames.spans(labels), strict=True):
        path[start:stop] = [frames.alphabet.index(label)] * (stop - start)
    return path


def _name(label: str) -> str:
    if label in VOWEL_SIGNS + NASALS + NUKTA + VIRAMA:
        return f"◌{label}"
    return {" ": "space", DRAWN_REPH: "reph"}.get(label, label)


def _dark_on_light(seen: np.ndarray) -> np.ndarray:
    return seen if seen.dtype == np.uint8 else (255 - 255 * seen.clip(0, 1)).astype(np.uint8)


def _enlarged(tile: np.ndarray) -> np.ndarray:
    return _dark_on_light(tile).repeat(4, axis=0).repeat(4, axis=1)


def _heat(features: np.ndarray) -> np.ndarray:
    """Each channel is scaled by itself, or a few would outshine the rest."""
    raised = features - features.min(axis=1, keepdims=True)
    levels = 255 * raised / np.maximum(raised.max(axis=1, keepdims=True), 1e-6)
    return cv2.applyColorMap(levels.astype(np.uint8), cv2.COLORMAP_VIRIDIS)[:, :, ::-1]
