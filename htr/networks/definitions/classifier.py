"""The classifier of single characters."""

from htr.networks.definitions.framework import keras

_SIDE = 32


def build_classifier(classes: int) -> keras.Model:
    """[B, 32, 32, 1] -> logits [B, classes]."""
    tile = keras.Input((_SIDE, _SIDE, 1), name="tile")
    x = _convolution(tile, "1", 24, 5, stride=2)  # [B, 16, 16, 24]
    x = _convolution(x, "2", 64, 3, pool=True)  # [B, 8, 8, 64]
    x = _convolution(x, "3", 80, 3)
    x = _convolution(x, "4", 112, 3, pool=True)  # [B, 4, 4, 112]
    x = x + _convolution(x, "5", 112, 3)
    x = keras.layers.Dense(256, use_bias=False, name="hidden")(keras.layers.Flatten()(x))
    x = keras.layers.ReLU()(keras.layers.BatchNormalization(momentum=0.98, name="norm6")(x))
    logits = keras.layers.Dense(classes, name="logits")(keras.layers.Dropout(0.15)(x))
    return keras.Model(tile, logits, name="characters")


def _convolution(
    x: keras.KerasTensor, name: str, filters: int, kernel: int, stride: int = 1, pool: bool = False
) -> keras.KerasTensor:
    layers = keras.layers
    x = layers.Conv2D(filters, kernel, stride, "same", use_bias=False, name=f"conv{name}")(x)
    if pool:
        x = layers.MaxPooling2D()(x)
    return layers.ReLU()(layers.BatchNormalization(momentum=0.98, name=f"norm{name}")(x))
