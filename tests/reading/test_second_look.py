import math
from dataclasses import replace

import numpy as np

from htr.dictionaries import built_in_lexicon
from htr.pixels.gaps import blankest, wide_gaps
from htr.pixels.normalise import find_writing, measure_writing
from htr.reading.second_look import pieces_of, second_view
from htr.recognition.model import struck_apart
from htr.recognition.pp_ocr import load_pp_ocr
from htr.text.scripts import LATIN_ALPHABET, STRUCK
from tests.layout.drawing import word
from tests.reading.test_keeping_ink import read, scores


def looked_at(ours, answer):
    writing = strokes(*(left for left in range(0, 400, 4) if not 130 < left < 150))
    pieces, theirs = pieces_of(ours, writing, built_in_lexicon(("en",))), scores(answer)
    looks = {
        piece.columns: replace(theirs, frame_x=theirs.frame_x + max(piece.columns[0], 0) + 10)
        for piece in pieces
        if not piece.own_frames
    }
    return list(looks), [word.text for word in second_view(ours, pieces, looks).path]


def test_only_the_unsure_piece_is_looked_at_again():
    asked, words = looked_at(scores("the red cat is here", {10: {"r": 0.4}}), "car")
    ((left, right),) = asked
    assert 136 < left < 157 and 200 <= right <= 240  # on blank paper where there is any
    assert words == ["the", "red", "car", "is", "here"]


def test_a_line_with_no_sure_word_is_looked_at_whole():
    assert looked_at(scores("xqzt"), "next") == ([(-math.inf, math.inf)], ["next"])


def test_a_crossed_out_word_is_left_out_by_both_networks():
    ours = struck_apart(
        scores(f"a bag {STRUCK} dog", {3: {"i": 0.45}}, (), LATIN_ALPHABET + STRUCK)
    )
    assert ours.frames.alphabet == LATIN_ALPHABET
    ((left, right),) = ours.struck
    assert 80 < left <= 120 <= right < 160  # between the g and the d
    theirs = replace(scores("a big x dog"), left_out=ours.left_out).blanked()
    assert read(ours, theirs=theirs) == "a big dog"


def strokes(*lefts):
    ink = np.zeros((40, max(lefts) + 20), np.float32)
    for left in lefts:
        ink[5:35, left + 5 : left + 8] = 1
    return measure_writing(ink)


def test_a_gap_is_wide_beside_the_writing_and_its_other_gaps():
    ((left, right),) = wide_gaps(strokes(0, 8, 16, 100, 108, 116))
    assert (left, right) == (23, 105)
    assert wide_gaps(strokes(0, 8, 16, 40, 48)) == []
    assert wide_gaps(strokes(0, 60, 120, 180, 240)) == []  # spaced out, as on a form


def test_a_cut_leans_with_the_writing():
    ink = np.zeros((44, 160), np.float32)
    for left in (0, 8, 16, 24, 50, 58, 66, 74):
        for row in range(2, 42):
            ink[row, left + 46 - row : left + 49 - row] = 1
    writing = measure_writing(ink)
    (cut,) = blankest(writing, [(30, 100)], writing.geometry.slant)
    assert abs(cut - 62) < 4  # at half height, the words end at 51 and begin at 74


def test_a_doubtful_space_between_two_pieces_stays_doubtful():
    ours = scores("xq house")
    space = ours.frames.alphabet.index(" ")
    frame = ours.frames.log_probs[:, space].argmax()
    ours.frames.log_probs[frame, [space, -1]] = np.log([0.6, 0.4])
    pieces = pieces_of(ours, strokes(*range(0, 400, 4)), built_in_lexicon(("en",)))
    frames = second_view(ours, pieces, {pieces[0].columns: scores("out")}).frames
    assert 0 < frames.log_likelihood("out house") - frames.log_likelihood("outhouse") < 1


def test_two_pieces_may_have_become_one_word_since_they_were_cut():
    """They are cut before the scores are adapted to the page's hand."""
    pieces = pieces_of(scores("xq house"), strokes(*range(0, 400, 4)), built_in_lexicon(("en",)))
    view = second_view(scores("xqthouse"), pieces, {pieces[0].columns: scores("out")})
    assert view.text == "outhouse"


def test_a_piece_with_no_ink_does_not_show_the_rest_of_the_line_again():
    grey = word("morning", margin=12)
    look = load_pp_ocr(1).score
    assert look(grey, find_writing(grey)).text == "morning"
    assert look(grey, find_writing(grey), columns=(-math.inf, 3.0)).text == ""
