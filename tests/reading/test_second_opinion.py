import cv2
import numpy as np
from PIL import Image

import htr
from htr.ctc.frames import Frames
from htr.options import ReadOptions
from htr.pixels.normalise import find_writing
from htr.reading.decoder import Decoder
from htr.reading.line_reading import read_line
from htr.recognition.analysis import WHOLE_LINE
from htr.recognition.calibration import Opinions
from htr.recognition.model import Scores
from htr.recognition.pp_ocr import load_pp_ocr
from tests.decoding.matrices import written
from tests.samples import grey_sample

DECODER = Decoder(ReadOptions(), ("en",), None, "")


def scores(text, doubts=None):
    frames = Frames.from_scores(*written(text, doubts))
    return Scores(frames, np.linspace(0, 400, len(frames.log_probs)), np.zeros((1, 1)))


def texts(ours, theirs):
    return [word.text for word in read_line(DECODER, ours, theirs)]


def test_the_surer_network_wins_each_word():
    ours = scores("red cat and big dog", {6: {"r": 0.45}})
    theirs = scores("red car and bag dog", {13: {"i": 0.45}})
    assert texts(ours, theirs) == ["red", "car", "and", "big", "dog"]


def test_the_networks_may_disagree_about_spaces():
    ours = scores("the hou se is", {7: {"_": 0.2, "-": 0.2}})
    assert texts(ours, scores("the house is")) == ["the", "house", "is"]


def test_a_sure_reading_needs_no_second_opinion():
    assert [word.way for word in read_line(DECODER, scores("house"), scores("mouse"))] == [
        "dictionary"
    ]


def test_the_bonus_for_skipped_letters_does_not_favour_the_longer_entry_of_a_word_list():
    seen = scores("cart")
    seen.frames.log_probs[6, [seen.frames.alphabet.index("t"), -1]] = np.log([0.2, 0.8])
    listed = Decoder(ReadOptions(), ("en",), ("car", "cart"), "")
    (word,) = read_line(listed, seen, seen, "", Opinions(letter=50.0))
    assert (word.text, word.way) == ("car", "combined")


def test_an_empty_reading_takes_the_other():
    nothing = np.full((10, 96), -5.5)
    nothing[:, -1] = 0
    ours = Scores(
        Frames.from_scores(nothing, scores("a").frames.alphabet), np.linspace(0, 400, 10), nothing
    )
    assert texts(ours, scores("house")) == ["house"]


def test_a_network_that_sees_nothing_has_no_vote():
    nothing = scores("x")
    nothing.frames.log_probs[0] = nothing.frames.log_probs[1]
    assert texts(scores("a[i]=b[j]", {3: {"l": 0.001}}), nothing) == ["a[i]=b[j]"]


def test_a_sloping_line_is_shown_level():
    line = Image.fromarray(grey_sample("english-line"))
    grey = np.asarray(line.rotate(10, Image.BICUBIC, expand=True, fillcolor=line.getpixel((0, 0))))
    level, sloping = (load_pp_ocr(1).score(g, find_writing(g)) for g in (np.asarray(line), grey))
    assert sloping.seen.shape[1] > 0.8 * level.seen.shape[1]


def test_unsure_devanagari_is_seen_again_larger_and_never_by_pp_ocr():
    clear = grey_sample("hindi-line")
    (line,) = htr.Reader(lang="hi").analyse(clear).pages[0].regions
    assert WHOLE_LINE not in line.second_looks  # some of its words are sure
    mirrored = clear[:, ::-1].copy()
    (line,) = htr.Reader(lang="hi").analyse(mirrored).pages[0].regions
    assert line.second_scores is None and line.second_looks
    assert all(look.seen.size > 1.1 * line.scores.seen.size for look in line.second_looks.values())
    (line,) = htr.Reader(lang="hi", second_opinion=False).analyse(mirrored).pages[0].regions
    assert not line.second_looks


def test_spaced_out_letters_are_squeezed_for_pp_ocr_and_close_ones_are_not():
    def frames(grey, characters):
        seen = load_pp_ocr(1).score(grey, find_writing(grey), characters=characters)
        assert seen.text.replace(" ", "").upper() == "MARKET"
        return len(seen.frame_x)

    spaced, close = (np.full((60, 500), 255, np.uint8) for _ in range(2))
    for grey, step in ((spaced, 60), (close, 22)):
        for place, letter in enumerate("MARKET"):
            cv2.putText(grey, letter, (10 + step * place, 40), cv2.FONT_HERSHEY_SIMPLEX, 1, 0, 2)
    assert frames(spaced, 6) < 0.5 * frames(spaced, 0)
    assert frames(close, 6) > 0.5 * frames(close, 0)


def test_a_second_look_that_missed_most_of_a_piece_cannot_delete_it():
    ours = scores("red Lloydish", {6: {"a": 0.4}})
    assert texts(ours, scores("red")) == texts(ours, None)


def test_a_word_is_no_surer_for_being_in_a_piece_that_the_networks_part_differently():
    ours = scores("bit cat hat pat bat", {n: dict.fromkeys("ieou", 0.19) for n in (5, 9, 13, 17)})
    blurred = scores("Z" * 24, {n: dict.fromkeys("XQJKV", 0.16) for n in range(24)})
    both, alone = (read_line(DECODER, ours, second)[2] for second in (blurred, None))
    assert both.text == alone.text == "hot"
    assert both.evidence.share <= alone.evidence.share < 0.5 and len(both.alternatives) > 1
