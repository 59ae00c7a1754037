"""The options of reading, shared by the library, the command line and the page."""

from dataclasses import dataclass
from pathlib import Path

from htr.errors import OptionError
from htr.text.character_sets import parse_characters

LANGS = ("auto", "en", "ne", "hi", "fr", "de")
LAYOUTS = ("auto", "char", "word", "line", "page")
DECODERS = ("bestpath", "beam", "wordbeam")
WORD_BEAM_MODES = ("words", "ngrams", "forecast", "sample")
BACKENDS = ("onnx", "tensorflow")
WIDEST_BEAM = 1000


@dataclass(frozen=True)
class ReadOptions:
    lang: str = "auto"
    layout: str = "auto"
    decoder: str = "wordbeam"
    beam_width: int = 25
    wordbeam_mode: str = "forecast"
    correct: bool = True
    words: str | Path | tuple[str, ...] | None = None  # a file, or the words themselves
    corpus: str | Path | None = None
    model: str | Path | None = None
    backend: str = "onnx"
    second_opinion: bool = True  # unsure words are looked at again, unless a model is named
    threads: int | None = None  # for the networks; None leaves it to the runtime
    chars: str | None = None  # print only these, as in "0-9.,", and spaces
    hand: str | Path | None = None  # a taught model, in place of the shipped one for its script

    def __post_init__(self) -> None:
        choices = {
            "lang": LANGS,
            "layout": LAYOUTS,
            "decoder": DECODERS,
            "wordbeam_mode": WORD_BEAM_MODES,
            "backend": BACKENDS,
        }
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                listed = ", ".join(allowed)
                raise OptionError(f"{name} cannot be {getattr(self, name)!r}: choose from {listed}")
        if self.chars is not None:
            parse_characters(self.chars)
        if self.hand is not None and self.model is not None:
            raise OptionError("model reads alone, and hand joins the shipped models: give only one")
        if not isinstance(self.beam_width, int) or not 1 <= self.beam_width <= WIDEST_BEAM:
            raise OptionError(
                f"beam width cannot be {self.beam_width!r}: "
                f"give a whole number from 1 to {WIDEST_BEAM}"
            )
