"""Flatten any of Pillow's modes to grey or RGB without losing the writing."""

import numpy as np
from PIL import Image, ImageChops, ImageFilter

from htr.images.arrays import to_eight_bits
from htr.images.tints import mend_tints

_SAMPLE_SIDE = 640
_STRIP_PIXELS = 4_000_000
_CLEAR_CONTRAST = 60  # grey levels between ink and paper
_FAINT_CONTRAST = 40
_LIGHT_STROKES = 160
_NO_TINT = 8

Colour = tuple[int, int, int]


def flatten(image: Image.Image, mode: str) -> Image.Image:
    """`mode` is L or RGB. The result may be `image` itself."""
    if image.mode.startswith(("I", "F")):
        image = Image.fromarray(to_eight_bits(np.asarray(image)))
    transparent = image.has_transparency_data
    if not transparent and image.mode in ("1", "L", mode):
        return image if image.mode == mode else image.convert(mode)
    sample = _sample(image)
    ground = _ground(sample) if transparent else None
    if mode == "RGB":
        return _converted(image, mode, ground, None)
    sample = _to_rgb(sample, ground)
    if not _has_colour(sample):
        return _converted(image, mode, ground, None)
    channel = _ink_channel(sample)
    grey = _converted(image, mode, ground, channel)
    if channel is None:
        mend_tints(grey, image, sample)
    return grey


def _converted(
    image: Image.Image, mode: str, ground: Colour | None, channel: int | None
) -> Image.Image:
    if image.mode == "RGB" and ground is None and channel is None:
        return image.convert(mode)
    flat = Image.new(mode, image.size)
    rows = max(1, _STRIP_PIXELS // image.width)
    for top in range(0, image.height, rows):  # in strips: each whole copy costs 4 bytes a pixel
        strip = _to_rgb(image.crop((0, top, image.width, min(top + rows, image.height))), ground)
        flat.paste(strip.convert(mode) if channel is None else strip.getchannel(channel), (0, top))
    return flat


def _sample(image: Image.Image) -> Image.Image:
    """Some of the pixels, unmixed, so that thin strokes keep their colour."""
    step = -(-max(image.size) // _SAMPLE_SIDE)
    if step == 1:
        return image
    size = (max(1, image.width // step), max(1, image.height // step))
    return image.resize(size, Image.Resampling.NEAREST)


def _to_rgba(image: Image.Image) -> Image.Image:
    return (image.convert("LA") if image.mode == "La" else image).convert("RGBA")


def _to_rgb(image: Image.Image, ground: Colour | None) -> Image.Image:
    if ground is None:
        return image if image.mode == "RGB" else image.convert("RGB")
    layer = _to_rgba(image)
    flat = Image.new("RGB", image.size, ground)
    flat.paste(layer, mask=layer)
    return flat


def _ground(sample: Image.Image) -> Colour:
    """What to put behind transparency: more paper around a sheet, else the strokes' opposite."""
    layer = _to_rgba(sample)
    pixels = np.asarray(layer)
    solid = pixels[:, :, 3] > 0.75 * pixels[:, :, 3].max()
    if not solid.any():
        return (255, 255, 255)
    shades = np.asarray(layer.convert("L"))[solid]
    filled = solid.sum() / (solid.any(axis=0).sum() * solid.any(axis=1).sum())
    if filled > 0.5 and np.ptp(shades) > _FAINT_CONTRAST:
        red, green, blue, _ = (int(level) for level in np.median(pixels[solid], axis=0))
        return (red, green, blue)
    return (0, 0, 0) if np.median(shades) > _LIGHT_STROKES else (255, 255, 255)


def _has_colour(sample: Image.Image) -> bool:
    red, green, blue = sample.split()
    tint = ImageChops.lighter(*(ImageChops.difference(green, other) for other in (red, blue)))
    return any(tint.histogram()[_NO_TINT:])


def _ink_channel(sample: Image.Image) -> int | None:
    """The channel to use where plain grey would hide the ink, as yellow on white or red on green.

    Plain grey is otherwise better: it keeps coloured rulings and highlighter faint.
    """
    in_grey = max(_contrast(sample.convert("L")))
    if in_grey >= _CLEAR_CONTRAST:
        return None
    darker, lighter = zip(*map(_contrast, sample.split()), strict=True)
    for contrasts in (darker, lighter):
        if max(contrasts) > max(2 * in_grey, _FAINT_CONTRAST):
            return int(np.argmax(contrasts))
    return None


def _contrast(channel: Image.Image) -> tuple[int, int]:
    """How much darker, and how much lighter, the strongest marks are than their surroundings."""
    around = channel.filter(ImageFilter.BoxBlur(15))
    detail = np.asarray(channel, np.int16) - np.asarray(around, np.int16)
    counts = np.cumsum(np.bincount(detail.ravel() + 255))
    specks = min(10, detail.size // 100)
    darkest, lightest = np.searchsorted(counts, [specks + 1, detail.size - specks]) - 255
    return -int(darkest), int(lightest)
