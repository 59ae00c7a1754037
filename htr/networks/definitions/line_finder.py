"""The line finder: a small U-Net (Ronneberger et al. 2015) whose deepest layer looks far along."""

from functools import partial

from htr.networks.definitions.framework import keras


def build_line_finder(channels: int) -> keras.Model:
    """[B, H, W, 2] -> logits [B, H/2, W/2, channels]. H and W are multiples of 16."""
    layers = keras.layers
    convolution = partial(
        layers.Conv2D, padding="same", activation="relu", kernel_initializer="he_normal"
    )

    def refined(
        x: keras.KerasTensor, name: str, kernel: int | tuple[int, int] = 3
    ) -> keras.KerasTensor:
        return x + convolution(x.shape[-1], kernel, kernel_initializer="glorot_uniform", name=name)(
            x
        )

    def joined(fine: keras.KerasTensor, coarse: keras.KerasTensor, name: str) -> keras.KerasTensor:
        return layers.ReLU()(fine + layers.Conv2DTranspose(fine.shape[-1], 2, 2, name=name)(coarse))

    page = keras.Input((None, None, 2), name="page")
    half = convolution(16, 5, 2, name="conv1")(page)  # [B, H/2, W/2, 16]
    quarter = refined(convolution(32, 3, 2, name="conv2")(half), "conv3")
    eighth = refined(convolution(48, 3, 2, name="conv4")(quarter), "conv5")
    x = refined(convolution(64, 3, 2, name="conv6")(eighth), "conv7")  # [B, H/16, W/16, 64]
    x = refined(refined(x, "along", (1, 7)), "down", (7, 1))
    x = refined(joined(eighth, x, "up8"), "conv8")
    x = refined(joined(quarter, x, "up4"), "conv9")
    rare = keras.initializers.Constant(-1.0)
    logits = layers.Conv2D(channels, 1, bias_initializer=rare, name="logits")(
        joined(half, x, "up2")
    )
    return keras.Model(page, logits, name="lines")
