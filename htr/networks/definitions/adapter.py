"""The adapter, which reads handwriting from the inner layers of PP-OCR's recogniser."""

from htr.networks.definitions.framework import keras

FEATURES = 3 * 192 + 384 + 120  # as PpOcr.features gives them, before PP-OCR's own scores
_WIDTH, _BLOCKS = 256, 3


def build_adapter(classes: int) -> keras.Model:
    """[B, frames, FEATURES + classes] -> logits [B, frames, classes]. Padding is all zeros."""
    layers, ops = keras.layers, keras.ops
    given = keras.Input((None, FEATURES + classes), name="features")
    is_real = ops.sign(ops.sum(ops.abs(given[:, :, FEATURES:]), axis=-1, keepdims=True))
    standardise = layers.BatchNormalization(center=False, scale=False, name="standardise")
    standardise.trainable = False  # its statistics are set once, from the first samples
    x = layers.Dropout(0.1)(standardise(given[:, :, :FEATURES]))
    x = layers.Dense(_WIDTH, name="projection")(x)
    for block in range(1, _BLOCKS + 1):
        inner = layers.LayerNormalization(name=f"norm{block}")(x) * is_real
        conv = layers.Conv1D(_WIDTH, 3, padding="same", activation="relu", name=f"conv{block}")
        x = x + layers.Dense(_WIDTH, name=f"mix{block}")(layers.Dropout(0.2)(conv(inner)))
    x = layers.Dropout(0.1)(layers.LayerNormalization(name="last_norm")(x))
    # PP-OCR's own scores carry what our data has little of, such as print and rare signs.
    trust = layers.Dense(1, "sigmoid", kernel_initializer="zeros", name="logits_trusted")(x)
    own = layers.Dense(classes, kernel_initializer="zeros", name="logits")(x)
    return keras.Model(given, own + trust * given[:, :, FEATURES:], name="adapter")
