"""Every decoder on the same frames, side by side."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape

import streamlit as st
from rapidfuzz.distance import Levenshtein

from htr.app import names
from htr.app.state.drafts import overlap
from htr.app.state.items import Item, transcribe
from htr.app.state.sheets import Sheet
from htr.document import Line, Page
from htr.reader import Reader
from htr.recognition.analysis import PageAnalysis
from htr.text import devanagari
from htr.text.scoring import Score

# Marking a part of a Devanagari syllable would break its shape.
_SIGN = f"[{devanagari.VOWEL_SIGNS}{devanagari.NASALS}{devanagari.NUKTA}{devanagari.VIRAMA}]"
_SYLLABLE = re.compile(f"(?s).(?:{devanagari.VIRAMA}[{devanagari.CONSONANTS}]|{_SIGN})*")
_SAME_LINE = 0.6  # the overlap of two boxes, as a share of their union

_Rows = dict[str, dict[str, str]]  # HTML, by decoder and then by heading


@dataclass(frozen=True)
class Trial:
    name: str
    page: Page
    seconds: float


def show_decoders(_: Item, sheet: Sheet, reader: Reader, chosen: int) -> None:
    if sheet.analysis is None:
        return
    if (trials := sheet.panels.get("trials")) is None:
        trials = sheet.panels["trials"] = compare(reader, sheet.analysis)
    draft, line = sheet.draft, None
    if len(draft) > 1:
        first = min(max(chosen, 0), len(draft) - 1)
        place = st.number_input("Line", 1, len(draft), first + 1, width=160) - 1
        line = draft[place]
    table = st.container()
    truth = st.text_input(
        "True text",
        line.text if line and line.status == "mended" else "",
        placeholder="Type it to see each decoder's error rates.",
        key=f"truth {id(sheet)} {line and (line.box, line.text)}",
    )
    table.html(_table(_line_rows(trials, line, truth)))
    table.caption(
        "Each decoder reads the same frames, with no correction and no second opinion. "
        "Marks show where it differs from your settings' result, and a bar where it lacks a part."
    )
    if line:
        mended = [one for one in draft if one.status == "mended"]
        st.html(_table(_page_rows(trials, mended), "Whole page", "htr-totals"))
        if mended:
            st.caption(f"The page's error rates count the lines that you edited: {len(mended)}.")


def compare(reader: Reader, analysis: PageAnalysis) -> list[Trial]:
    """The visitor's settings come first."""
    bare = reader.with_options(correct=False, second_opinion=False)
    trials = [_trial("Your settings", reader, analysis)]
    for decoder, name in names.DECODERS.items():
        trials.append(_trial(name, bare.with_options(decoder=decoder), analysis))
    theirs = [replace(r, scores=r.second_scores) for r in analysis.regions if r.second_scores]
    if theirs and reader.options.second_opinion:
        best_path = bare.with_options(decoder="bestpath")
        trials.append(_trial("PP-OCR, best path", best_path, replace(analysis, regions=theirs)))
    return trials


def _line_rows(trials: list[Trial], line: Line | None, truth: str) -> _Rows:
    """With no line, the page is one line, and the time is that line's."""
    readings = [_reading_of(line, trial.page) if line else trial.page for trial in trials]
    return {
        trial.name: {
            "Text": marked(reading.text, readings[0].text),
            "Confidence": f"{reading.confidence:.0%}",
            **({} if line else {"Time": f"{1000 * trial.seconds:.1f} ms"}),
            **_error_rates([(truth, reading.text)] if truth.strip() else []),
        }
        for trial, reading in zip(trials, readings, strict=True)
    }


def _page_rows(trials: list[Trial], mended: Sequence[Line]) -> _Rows:
    own_words = trials[0].page.text.split()
    return {
        trial.name: {
            "Words that differ": str(Levenshtein.distance(trial.page.text.split(), own_words)),
            "Confidence": f"{trial.page.confidence:.0%}",
            "Time": f"{1000 * trial.seconds:.0f} ms",
            **_error_rates([(line.text, _reading_of(line, trial.page).text) for line in mended]),
        }
        for trial in trials
    }


def _reading_of(line: Line, page: Page) -> Line:
    nearest = max(page.lines, key=lambda one: overlap(one.box, line.box), default=None)
    if nearest and overlap(nearest.box, line.box) >= _SAME_LINE:
        return nearest
    return Line("", line.box, 0.0, ())


def _error_rates(pairs: list[tuple[str, str]]) -> dict[str, str]:
    score = Score()
    for truth, reading in pairs:
        score.add(truth, reading)
    return {"CER": f"{score.cer:.1f}%", "WER": f"{score.wer:.1f}%"} if pairs else {}


def _table(rows: _Rows, title: str = "Decoder", kind: str = "htr-trials") -> str:
    head = "".join(f"<th>{heading}</th>" for heading in (title, *next(iter(rows.values()))))
    body = "".join(
        f"<tr><th>{name}</th>"
        + "".join(f'<td data-heading="{heading}">{cell}</td>' for heading, cell in cells.items())
        + "</tr>"
        for name, cells in rows.items()
    )
    return f'<table class="htr-table {kind}"><thead><tr>{head}</tr></thead>{body}</table>'


def marked(text: str, reference: str) -> str:
    """HTML. An empty mark stands where the text lacks something."""
    ours, theirs = _SYLLABLE.findall(text), _SYLLABLE.findall(reference)
    pieces = []
    for change in Levenshtein.opcodes(ours, theirs):
        piece = escape("".join(ours[change.src_start : change.src_end]))
        pieces.append(piece if change.tag == "equal" else f"<mark>{piece}</mark>")
    return "".join(pieces)


def _trial(name: str, reader: Reader, analysis: PageAnalysis) -> Trial:
    start = time.perf_counter()
    page = transcribe(reader, analysis)
    return Trial(name, page, time.perf_counter() - start)
