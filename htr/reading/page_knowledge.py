"""What the other lines of a page tell about a line: its writer's letters, and its rare words."""

from collections import defaultdict
from collections.abc import Sequence

from htr.decoding import word_beam_search
from htr.decoding.constraints import keeping_ink, with_look_alikes
from htr.decoding.correction import near_words
from htr.decoding.lexicon import WORD
from htr.reading.adaptation import adapted
from htr.reading.decoder import HOPELESS, Decoder
from htr.reading.line_reading import WordReading
from htr.recognition.analysis import RegionAnalysis
from htr.recognition.model import Scores

_FIRST_BEAM_WIDTH = 8
_KNOWN_FROM = 0.8  # confidence
_SHORTEST_PAGE_WORD = 3


def in_this_hand(
    regions: Sequence[RegionAnalysis], views: Sequence[Scores | None], decoders: Sequence[Decoder]
) -> list[Scores | None]:
    """Each region's view, adapted to all that the same CRNN read on the page."""
    results = list(views)
    for model in {region.model for region in regions}:
        lines = {n: view for n, view in enumerate(views) if regions[n].model is model and view}
        texts = [_first_reading(scores, decoders[place]) for place, scores in lines.items()]
        for place, scores in zip(lines, adapted(list(lines.values()), texts), strict=True):
            results[place] = scores
    return results


def _first_reading(scores: Scores, decoder: Decoder) -> str:
    frames = keeping_ink(with_look_alikes(scores.frames))
    found = word_beam_search(
        frames.log_probs, frames.alphabet, decoder.model, _FIRST_BEAM_WIDTH, margin=HOPELESS
    )
    return found[0].text


def page_words(
    lines: Sequence[RegionAnalysis],
    decoders: Sequence[Decoder],
    words: Sequence[Sequence[WordReading]],
) -> dict[int, frozenset[str]]:
    """For each line that may gain from a second reading, the rare words that are sure elsewhere.

    A word cannot vouch for itself, so each line gets only the other lines' words.
    """
    sure_in: dict[str, set[int]] = defaultdict(set)
    unsure: dict[int, list[str]] = defaultdict(list)
    for place, (line, decoder) in enumerate(zip(lines, decoders, strict=False)):
        for reading in words[place]:
            evidence = reading.evidence._replace(listed=True)
            if line.model.calibration.confidence(reading.way, evidence) < _KNOWN_FROM:
                unsure[place].append(reading.text)
                continue
            for word in WORD.findall(reading.text.lower()):
                if len(word) >= _SHORTEST_PAGE_WORD and decoder.is_rare(word):
                    sure_in[word].add(place)
    helped = {}
    for place, texts in unsure.items():
        known = frozenset(word for word, places in sure_in.items() if places != {place})
        if any(near_words(text, known) for text in texts):
            helped[place] = known
    return helped
