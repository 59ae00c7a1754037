"""Read each region with the CRNN of every script that it may be in, and weigh those readings."""

from collections.abc import Container
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from htr.pixels.normalise import Strip, Writing, to_strip
from htr.recognition.analysis import ScriptReading
from htr.recognition.model_set import ModelSet
from htr.recognition.scripts.detection import SURE_ODDS, Verdicts, clarity_of, detect
from htr.recognition.scripts.digit_pull import digit_pull, in_devanagari, is_number
from htr.text.scripts import DEVANAGARI, LATIN, Script

_PAGE_PULL = 0.6  # how far a page's script sways each of its lines
_DANDA_ODDS = 3.0  # a bare stroke is a danda unless the English CRNN reads it far more clearly


def readings_of(
    models: ModelSet, pages: list[list[Writing]], dandas: Container[int] = ()
) -> list[list[ScriptReading]]:
    """`dandas` numbers the pages that hold only a stroke that is likely to be one."""
    writings = [writing for page in pages for writing in page]
    fixed = models.fixed
    if fixed and (models.has_only_classifier or models.needs_no_crnn):
        return [[ScriptReading(fixed)] for _ in writings]
    detector = models.load("script")
    strips = [to_strip(writing, detector.settings.normalisation) for writing in writings]
    odds, not_writing = detect(detector, strips)
    by_page = np.split(odds, np.cumsum([len(page) for page in pages]))
    for number, page_odds in enumerate(by_page):
        if number in dandas:
            page_odds[0] = _DANDA_ODDS
        elif len(page_odds) > 2:
            page_odds += _PAGE_PULL * np.clip(np.median(page_odds), -5, 5)
    readings = _by_each_script(models, writings, strips, Verdicts(odds, not_writing))
    if fixed:
        return readings
    # The detector may not rule out Devanagari digits.
    unasked = [n for n, one in enumerate(readings) if is_number(one) and not in_devanagari(one)]
    again = _by_each_script(
        models,
        [writings[place] for place in unasked],
        [strips[place] for place in unasked],
        Verdicts(odds[unasked], not_writing[unasked]),
        only=DEVANAGARI,
    )
    for place, more in zip(unasked, again, strict=True):
        readings[place] += more
    ends = pairwise(accumulate(map(len, pages), initial=0))
    pulls = (pull for start, stop in ends for pull in digit_pull(readings[start:stop]))
    return [
        [replace(one, merit=one.merit + pull * (one.model.script is DEVANAGARI)) for one in each]
        for each, pull in zip(readings, pulls, strict=True)
    ]


def _by_each_script(
    models: ModelSet,
    writings: list[Writing],
    strips: list[Strip],
    verdicts: Verdicts,
    only: Script | None = None,
) -> list[list[ScriptReading]]:
    """`strips` are the detector's. A script that it rules out is tried only if named."""
    (odds, not_writing), fixed, detector = verdicts, models.fixed, models.load("script")
    readings: list[list[ScriptReading]] = [[] for _ in writings]
    for script, sign in ((LATIN, 0),) if fixed else ((LATIN, -1), (DEVANAGARI, 1)):
        is_tried = np.full(len(odds), script is only) if only else sign * odds > -SURE_ODDS
        places = np.flatnonzero(is_tried).tolist()
        if not places:
            continue
        model = fixed or models.crnn(script)
        normalisation, choice = model.settings.normalisation, model.script_choice
        same = normalisation == detector.settings.normalisation
        seen = [strips[i] if same else to_strip(writings[i], normalisation) for i in places]
        for place, scores in zip(places, model.score_strips(seen), strict=True):
            legibility = scores.legibility
            clarity = clarity_of(scores, writings[place])
            merit = sign * odds[place] / 2 + choice.lead + choice.legibility * clarity
            doubt = model.calibration.refusal.odds(not_writing[place], legibility)
            readings[place].append(ScriptReading(model, scores, merit, doubt))
    return readings
