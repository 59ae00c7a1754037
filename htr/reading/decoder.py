"""The decoder that the options chose, for one script."""

import math
from dataclasses import dataclass
from functools import cached_property

from htr.ctc.frames import Frames
from htr.decoding import (
    Hypothesis,
    LanguageModel,
    beam_search,
    best_path,
    correct,
    word_beam_search,
)
from htr.decoding.correction import is_correctable, near_words
from htr.decoding.lexicon import WORD
from htr.decoding.shorthand import as_shorthand, shorthand_in
from htr.dictionaries import for_lone_letters, language_model, loosened
from htr.options import ReadOptions

# In log score. Where any word may be spelled, a text that is so far behind does not catch up.
HOPELESS = 13.0
_SECOND_BEAM_WIDTH = 10
_ON_THE_PAGE = 2e-3  # the probability of a word that was surely written elsewhere on the page


@dataclass(frozen=True, eq=False)
class Decoder:
    options: ReadOptions
    languages: tuple[str, ...]
    words: tuple[str, ...] | None
    corpus: str
    prose: bool = True
    lone_letters: bool = False  # the line has letters, but none beside another
    page_words: frozenset[str] = frozenset()  # in small letters

    @cached_property
    def model(self) -> LanguageModel:
        model = language_model(self.languages, self.words, self.corpus)
        if model.closed:
            return model
        if not self.prose:
            return loosened(model)
        return for_lone_letters(model) if self.lone_letters else model

    @property
    def uses_dictionary(self) -> bool:
        return self.options.decoder == "wordbeam" or self.options.correct

    @property
    def closed(self) -> bool:
        """Whether only the user's words may come out."""
        return self.words is not None and self.options.decoder == "wordbeam"

    @property
    def _knows_shorthand(self) -> bool:
        return self.languages == ("en",) and self.words is None

    @property
    def way(self) -> str:
        """Which of a model's calibrations applies."""
        if self.options.decoder == "wordbeam":
            return "dictionary"
        return "corrected" if self.options.correct else "network"

    def search(self, frames: Frames, before: str = "") -> list[Hypothesis]:
        return self._search(frames, before, self.options.beam_width)

    def search_second(self, frames: Frames, before: str) -> list[Hypothesis]:
        """A second look has few rivals to its best path, unless it must reach a listed entry."""
        width = self.options.beam_width
        return self._search(
            frames, before, width if self.closed else min(width, _SECOND_BEAM_WIDTH)
        )

    @cached_property
    def _found(self) -> dict[tuple[bytes, str, int], list[Hypothesis]]:
        """A decoder serves one line, whose unsure words are asked for again by a second opinion."""
        return {}

    def _search(self, frames: Frames, before: str, width: int) -> list[Hypothesis]:
        if (key := (frames.log_probs.tobytes(), before, width)) not in self._found:
            self._found[key] = self._search_anew(frames, before, width)
        return self._found[key]

    def _search_anew(self, frames: Frames, before: str, width: int) -> list[Hypothesis]:
        scores, alphabet, options = frames.log_probs, frames.alphabet, self.options
        if options.decoder == "bestpath":
            return best_path(scores, alphabet)
        if options.decoder == "beam":
            return beam_search(scores, alphabet, width)
        mode, margin = options.wordbeam_mode, math.inf if self.closed else HOPELESS
        return word_beam_search(scores, alphabet, self.model, width, mode, before, margin)

    def corrections(self, frames: Frames, text: str, before: str) -> list[Hypothesis]:
        """Empty if correction is off, or has no word to doubt."""
        if not self.options.correct or self.closed:
            return []
        found = []
        if any(is_correctable(word, self.model.lexicon) for word in WORD.finditer(text)):
            found = correct(frames.log_probs, frames.alphabet, text, self.model, before)
        others = near_words(text, self.page_words)
        if self._knows_shorthand:
            others += as_shorthand(frames, text, before)
        if not others:
            return found
        texts = dict.fromkeys([text, *others, *(hypothesis.text for hypothesis in found)])
        found = []
        for candidate in texts:
            scores = (
                frames.log_likelihood(candidate),
                self.language_score(frames, candidate, before),
            )
            found.append(Hypothesis(candidate, 0.0, *scores, frames, candidate))
        return sorted(found, key=lambda hypothesis: -hypothesis.score)

    def language_score(self, frames: Frames, text: str, before: str) -> float:
        model = self.model.opened
        score = model.score(frames, text, before)
        on_the_page = self.page_words.intersection(WORD.findall(text.lower()))
        likelier = [(word, _ON_THE_PAGE) for word in on_the_page]
        if self._knows_shorthand:
            likelier += shorthand_in(text, before)
        for word, probability in likelier:
            known = model.weights.language * math.log(probability) + model.weights.bonus * len(word)
            if (alone := model.score(frames, word)) > -math.inf:
                score += max(known - alone, 0.0)
        return score

    def is_listed(self, text: str) -> bool:
        return all(
            self.model.lexicon.find(word) >= 0 or word.lower() in self.page_words
            for word in WORD.findall(text)
        )

    def is_rare(self, word: str) -> bool:
        """Whether it would gain from being known on the page."""
        return self.model.lexicon.probability(word) < _ON_THE_PAGE / 20
