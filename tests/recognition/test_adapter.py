import numpy as np
import pytest

from htr.datasets import load_dataset
from htr.errors import MissingDependencyError
from htr.images import open_grey
from htr.pixels.normalise import find_writing
from htr.recognition import pp_ocr
from htr.recognition.model import load_model
from htr.recognition.pp_ocr import PpOcr, load_pp_ocr
from htr.resources import rapidocr_weights
from htr.text.scoring import Score
from htr.text.scripts import LATIN_ALPHABET
from tests.layout.drawing import word
from tests.shared_data import SHARED, needs_shared


def look(grey, network=None, alphabet=LATIN_ALPHABET, adapter="english-adapter", share=0.6):
    network, adapter = network or load_pp_ocr(1), adapter and load_model(adapter)
    return network.score(grey, find_writing(grey), alphabet, adapter=adapter, adapters_share=share)


@needs_shared
def test_the_adapter_saves_a_third_of_pp_ocrs_errors_on_real_words():
    samples = load_dataset(SHARED / "iam-words-val.parquet")[::12]

    def error_rate(share):
        score = Score()
        for sample in samples:
            score.add(sample.text, look(open_grey(sample.image), share=share).text)
        return score.cer

    plain, blended = error_rate(0.0), error_rate(0.6)
    assert error_rate(1.0) < 2 / 3 * plain
    assert blended < plain


def test_another_models_alphabet_gets_its_own_columns():
    alphabet = "ø" + "".join(reversed("abcdefghijklmnopqrstuvwxyz "))
    adapted, plain = (
        look(word("morning"), alphabet=alphabet, adapter=name) for name in ("english-adapter", None)
    )
    assert adapted.text == "morning"
    taught = [scores.frames.log_probs[:, 0] for scores in (adapted, plain)]
    np.testing.assert_allclose(*taught, atol=0.5)  # the adapter has no ø, so PP-OCR speaks for it


def test_other_weights_read_without_the_adapter(tmp_path, monkeypatch):
    other = tmp_path / "other.onnx"
    other.write_bytes(rapidocr_weights("rec").read_bytes() + b"\x32\x01!")  # adds a doc string
    monkeypatch.setattr(pp_ocr, "rapidocr_weights", lambda task: other)
    network, grey = PpOcr(1), word("morning")
    plain = look(grey, adapter=None)
    assert not np.allclose(look(grey).frames.log_probs, plain.frames.log_probs, atol=0.1)
    np.testing.assert_allclose(
        look(grey, network).frames.log_probs, plain.frames.log_probs, atol=1e-2
    )
    with pytest.raises(MissingDependencyError, match="other PP-OCR weights"):
        network.features(plain.seen, LATIN_ALPHABET)
