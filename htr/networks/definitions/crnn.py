"""The CRNN: five convolutions, two bidirectional LSTMs, and label scores for each frame."""

from htr.networks.definitions.fast_lstm import FastLSTM
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import NetworkSize

# kernel, stride, pooling
_CONVOLUTIONS = ((5, 2, None), (3, 1, (2, 2)), (3, 1, (2, 1)), (3, 1, None))
_DROPOUT = 0.1


def build_crnn(
    height: int, classes: int, for_training: bool = False, size: NetworkSize | None = None
) -> keras.Model:
    """[B, height, W, 1] -> logits and shortcut logits [B, W/4, classes], features [B, W/4, F].

    The shortcut head reads the convolutions directly. It serves only in training.
    """
    layers, size = keras.layers, size or NetworkSize()
    lstm = FastLSTM if for_training else layers.LSTM
    strip = keras.Input((height, None, 1), name="strip")
    x = strip
    for number, (kernel, stride, pooling) in enumerate(_CONVOLUTIONS, 1):
        filters = size.filters[number - 1]
        x = layers.Conv2D(filters, kernel, stride, "same", use_bias=False, name=f"conv{number}")(x)
        if pooling:  # before the normalisation, which then has fewer values to work on
            x = layers.MaxPooling2D(pooling)(x)
        x = layers.ReLU()(layers.BatchNormalization(momentum=0.98, name=f"norm{number}")(x))
    x = layers.ZeroPadding2D((0, 1))(x)  # [B, height/8, W/4 + 2, filters]
    x = layers.Conv2D(size.filters[4], (height // 8, 3), use_bias=False, name="conv5")(x)
    x = layers.ReLU()(layers.BatchNormalization(momentum=0.98, name="norm5")(x))
    features = keras.ops.squeeze(x, axis=1)  # [B, W/4, F]

    def bilstm(name: str) -> keras.Layer:
        return layers.Bidirectional(lstm(size.lstm_units, return_sequences=True), name=name)

    first = bilstm("lstm1")(layers.Dropout(_DROPOUT)(features))  # [B, W/4, 2 * units]
    second = first + bilstm("lstm2")(layers.Dropout(_DROPOUT)(first))
    logits = layers.Dense(classes, name="logits")(layers.Dropout(_DROPOUT)(second))
    shortcut = layers.Dense(classes, name="shortcut_logits")(features)
    return keras.Model(strip, [logits, shortcut, features], name="crnn")
