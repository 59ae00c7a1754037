"""Where the other script came close, as with 90 and १०, the words say so."""

from dataclasses import replace

from htr.document import MOST_ALTERNATIVES, Alternative, Word


def with_rival(words: list[Word], rival: Alternative | None) -> list[Word]:
    """Each word that the `rival` reading of their line lacks is less sure by its chance."""
    if [word.text for word in words] == ["।"]:
        return [_doubted_danda(words[0])]
    if rival is None:
        return words
    theirs = rival.text.split()
    in_place = theirs if len(theirs) == len(words) else [""] * len(words)
    return [
        word if word.text in theirs else _doubted(word, Alternative(text, rival.confidence))
        for word, text in zip(words, in_place, strict=True)
    ]


def _doubted_danda(word: Word) -> Word:
    """No network can tell it from an I or a 1, however sure it seems."""
    half = word.confidence / 2
    rivals = Alternative("।", half), Alternative("I", half / 2), Alternative("1", half / 2)
    return replace(word, confidence=half, alternatives=rivals)


def _doubted(word: Word, rival: Alternative) -> Word:
    kept = 1 - rival.confidence
    confidence = kept * word.confidence
    others = {one.text: kept * one.confidence for one in word.alternatives[1:]}
    if rival.text:
        others[rival.text] = min(others.get(rival.text, 0.0) + rival.confidence, confidence)
    ranked = [(word.text, confidence), *sorted(others.items(), key=lambda pair: -pair[1])]
    alternatives = tuple(Alternative(*pair) for pair in ranked[:MOST_ALTERNATIVES])
    return replace(word, confidence=confidence, alternatives=alternatives)
