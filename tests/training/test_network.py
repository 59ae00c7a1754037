from collections import Counter

import numpy as np

from htr.networks.definitions.crnn import build_crnn
from htr.networks.definitions.framework import tf
from htr.networks.model_folder import NetworkSize
from htr.training.transfer import copy_weights

SMALL = NetworkSize((3, 4, 5, 6, 8), 5)
STRIPS = np.random.default_rng(0).random((2, 32, 56, 1), np.float32)


def test_five_convolutions_two_bilstms_and_a_frame_every_four_columns():
    model = build_crnn(32, 10)
    kinds = Counter(type(layer).__name__ for layer in model.layers)
    assert (kinds["Conv2D"], kinds["Bidirectional"]) == (5, 2)
    assert model(STRIPS)[0].shape == (2, 14, 10)


def test_the_fast_lstm_equals_the_stock_one():
    fast, stock = build_crnn(32, 10, for_training=True), build_crnn(32, 10)
    stock.set_weights(fast.get_weights())
    np.testing.assert_allclose(fast(STRIPS)[0], stock(STRIPS)[0], atol=1e-5)


def test_shared_labels_keep_their_scores_in_a_new_alphabet():
    source, target = build_crnn(32, 4), build_crnn(32, 5)
    copy_weights(source, "abc", target, "cxay")
    np.testing.assert_allclose(
        target(STRIPS)[0].numpy()[..., [2, 0, 4]],
        source(STRIPS)[0].numpy()[..., [0, 2, 3]],
        atol=1e-5,
    )


def test_the_fast_lstm_has_the_stock_ones_gradients():
    fast, stock = build_crnn(32, 10, True, SMALL), build_crnn(32, 10, False, SMALL)
    stock.set_weights(fast.get_weights())
    gradients = []
    for model in (fast, stock):
        with tf.GradientTape() as tape:
            loss = sum(tf.reduce_sum(tf.sin(3 * output)) for output in model(STRIPS)[:2])
        gradients.append(tape.gradient(loss, model.trainable_weights))
    for ours, theirs in zip(*gradients, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-3, atol=1e-4)


def test_a_widened_network_gives_the_same_scores():
    source = build_crnn(32, 4, size=SMALL)
    target = build_crnn(32, 4, size=NetworkSize((5, 6, 9, 10, 12), 9))
    copy_weights(source, "abc", target, "abc")
    for old, new in zip(source(STRIPS)[:2], target(STRIPS)[:2], strict=True):
        np.testing.assert_allclose(new, old, atol=1e-5)


def test_a_taller_network_weighs_each_part_of_the_strip_as_before():
    source, target = build_crnn(32, 4, size=SMALL), build_crnn(64, 4, size=SMALL)
    kernel = np.ones_like(source.get_layer("conv5").get_weights()[0])
    source.get_layer("conv5").set_weights([kernel * np.arange(4)[:, None, None, None]])
    copy_weights(source, "abc", target, "abc")
    rows = target.get_layer("conv5").get_weights()[0][:, 0, 0, 0]
    np.testing.assert_allclose(2 * rows, [0, 0.25, 0.75, 1.25, 1.75, 2.25, 2.75, 3], atol=1e-6)
