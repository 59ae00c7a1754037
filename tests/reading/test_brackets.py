"""A doubtful stroke is read as the bracket that its line lacks."""

from dataclasses import replace

import pytest

from htr.options import ReadOptions
from htr.reading.brackets import favouring_pairs
from htr.reading.candidates import Candidate
from tests.reading.test_keeping_ink import ENGLISH, read, scores


def first(before, shares, after="", prose=False):
    candidates = [Candidate(text, share, 0.0) for text, share in shares.items()]
    return favouring_pairs(candidates, before, after, prose)[0].text


@pytest.mark.parametrize("second_opinion", [False, True])
def test_a_stroke_closes_a_bracket_several_words_on(second_opinion):
    def with_a_doubtful_end(text):
        seen = scores(text, {len(text) - 1: {")": 0.4}})
        return read(seen, theirs=seen if second_opinion else None)

    assert with_a_doubtful_end("(see the page 821") == "(see the page 82)"
    assert with_a_doubtful_end("see the page 821") == "see the page 821"


def test_the_plain_decoders_go_by_the_frames_alone():
    seen = scores("(see 821", {7: {")": 0.4}})
    assert read(seen, replace(ENGLISH, options=ReadOptions(decoder="beam"))) == "(see 821"


def test_a_later_bracket_opens_one_too_and_of_its_own_kind():
    shares = {"Cx": 0.5, "(x": 0.3, "[x": 0.2}
    assert [first("", shares, after) for after in ("+1", "+1)", "+1]")] == ["Cx", "(x", "[x"]


def test_an_empty_pair_is_expected_only_in_code():
    shares = {"Himmel)": 0.6, "Himme()": 0.4}
    assert [first("", shares, prose=prose) for prose in (True, False)] == ["Himmel)", "Himme()"]


def test_a_lone_bracket_stays():
    assert first("", {"1)": 0.51, "11": 0.49}) == "1)"
    assert first("", {"(the": 0.51, "the": 0.49}) == "(the"


def test_a_clear_character_stays():
    assert first("(page", {"821": 0.95, "82)": 0.05}) == "821"


def test_no_pair_is_won_by_leaving_ink_out():
    assert first("", {"(11": 0.5, "()": 0.3, "(1)": 0.2}) == "(1)"
