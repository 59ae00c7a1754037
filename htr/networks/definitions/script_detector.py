"""The script detector."""

from functools import partial

from htr.networks.definitions.framework import keras


def build_detector(height: int, classes: int) -> keras.Model:
    """[B, height, W, 1] -> logits [B, classes].

    It has no batch normalisation: a batch holds one width, and width goes with the class.
    """
    convolution = partial(keras.layers.Conv2D, activation="relu", kernel_initializer="he_normal")
    strip = keras.Input((height, None, 1), name="strip")
    x = convolution(16, 5, 2, "same", name="conv1")(strip)
    x = convolution(32, 3, 2, "same", name="conv2")(x)
    x = convolution(32, 3, 1, "same", name="conv3")(x)
    x = convolution(64, 3, 2, "same", name="conv4")(x)  # [B, height/8, W/8, 64]
    x = x + convolution(64, 3, 1, "same", name="conv5")(x)
    x = convolution(128, (height // 8, 3), name="conv6")(keras.layers.ZeroPadding2D((0, 1))(x))
    pooled = [keras.layers.GlobalAveragePooling2D()(x), keras.layers.GlobalMaxPooling2D()(x)]
    logits = keras.layers.Dense(classes, name="logits")(keras.layers.Concatenate()(pooled))
    return keras.Model(strip, logits, name="script")
