"""Make one word of the halves of `Name/नाम`, which were read by different CRNNs."""

import re

from htr.document import MOST_ALTERNATIVES, Alternative, Box, Word

_JOINED = re.compile(r"[^\s/]/ [^\s/]|[^\s/] /[^\s/]")  # the slash touches one half


def joined_at_slashes(words: list[Word]) -> list[Word]:
    whole = words[:1]
    for word in words[1:]:
        if word.lang != whole[-1].lang and _JOINED.search(f"{whole[-1].text} {word.text}"):
            whole[-1] = _joined(whole[-1], word)
        else:
            whole.append(word)
    return whole


def _joined(left: Word, right: Word) -> Word:
    """It takes the language of the longer half."""
    both, *others = (
        Alternative(a.text + b.text, a.confidence * b.confidence)
        for a in left.alternatives
        for b in right.alternatives
    )
    ranked = (both, *sorted(others, key=lambda one: -one.confidence))[:MOST_ALTERNATIVES]
    lang = max(left, right, key=lambda half: len(half.text)).lang
    return Word(both.text, Box.around((left.box, right.box)), both.confidence, ranked, lang=lang)
