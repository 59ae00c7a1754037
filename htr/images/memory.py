"""How many bytes a pixel takes while it is decoded, told from a file's header.

The figures are the peak resident memory that Pillow's decoders and PDFium were measured to take.
"""

from PIL import ExifTags, Image

# Deep samples are copied several times on their way to eight bits.
_DEEP_MODES = {"I;16": 7, "I": 14, "F": 18}
# These decoders hold whole copies of their own, and cannot decode at a smaller size.
_WHOLE_COPIES = {"WEBP": 19, "AVIF": 15, "HEIF": 7.5}
_JPEG2000_PER_BAND = 5
_PDF_FILTERS = {"JPXDecode": 19, "CCITTFaxDecode": 1, "JBIG2Decode": 1}
_PDF_OTHERWISE = 5


def bytes_per_pixel(image: Image.Image, mode: str) -> float:
    """For an image that is not yet loaded, on its way to an array in `mode`, L or RGB."""
    deep = next((size for start, size in _DEEP_MODES.items() if image.mode.startswith(start)), 0)
    held = 1 if image.mode in ("1", "L", "P") else 4
    converted = 4 if mode == "RGB" and image.mode == "P" else held
    return max(deep, converted + len(mode), _while_decoding(image, held))


def bytes_per_pdf_pixel(filters: list[str]) -> float:
    """For a picture inside a PDF, with its share of the drawn page."""
    return next((_PDF_FILTERS[name] for name in filters if name in _PDF_FILTERS), _PDF_OTHERWISE)


def _while_decoding(image: Image.Image, held: int) -> float:
    bands = len(image.getbands())
    if image.format == "JPEG2000":
        return held + _JPEG2000_PER_BAND * bands
    if image.format in ("JPEG", "MPO") and image.info.get("progressive"):
        samples = [across * down for _, across, down, _ in getattr(image, "layer", [])] or [1]
        return held + 2 * sum(samples) / max(samples)  # every coefficient waits for the last scan
    if image.format == "TIFF":
        tags = image.getexif()
        if tags.get(ExifTags.Base.Orientation, 1) != 1:
            return 2 * held
        if image.info.get("compression") != "raw" and ExifTags.Base.TileWidth not in tags:
            bits = tags.get(ExifTags.Base.BitsPerSample, 1)
            rows = min(tags.get(ExifTags.Base.RowsPerStrip, image.height), image.height)
            depth = (bits[0] if isinstance(bits, tuple) else bits) / 8
            return held + bands * depth * rows / image.height  # one unpacked strip
    return _WHOLE_COPIES.get(image.format or "", held)
