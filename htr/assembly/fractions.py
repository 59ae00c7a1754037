"""Make one word of what was read in a fraction, with the brackets that a slash needs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from htr.document import Alternative, Box, Word
from htr.layout.region import Region
from htr.text.fractions import with_brackets

_WITHOUT_A_SLASH = 0.3  # the most confidence that such a reading can have


def with_whole_fractions(words: list[Word], centres: Sequence[float], region: Region) -> list[Word]:
    """`centres` has each word's column in the region's image."""

    def fraction_at(centre: float) -> int | None:
        ends = (fraction.image for fraction in region.fractions)
        return next((n for n, (left, right) in enumerate(ends) if left < centre < right), None)

    whole = []
    for number, run in groupby(zip(words, centres, strict=True), lambda pair: fraction_at(pair[1])):
        own = [word for word, _ in run]
        whole += own if number is None else [_as_fraction(own)]
    return whole


def _as_fraction(words: list[Word]) -> Word:
    read, confidence = " ".join(word.text for word in words), min(w.confidence for w in words)
    if "/" in read:
        text = with_brackets(read)
    else:
        text, confidence = read, min(confidence, _WITHOUT_A_SLASH)
    rivals = words[0].alternatives[1:] if len(words) == 1 else ()
    others = {with_brackets(r.text): min(r.confidence, confidence) for r in rivals if "/" in r.text}
    alternatives = (Alternative(*pair) for pair in ({text: confidence} | others).items())
    box = Box.around(word.box for word in words)
    return replace(
        words[0], text=text, box=box, confidence=confidence, alternatives=tuple(alternatives)
    )
