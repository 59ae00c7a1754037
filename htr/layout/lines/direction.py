"""Which way the lines of a page run, and how far apart they are."""

import cv2
import numpy as np

DIRECTIONS = np.arange(-45.0, 135.0)
_MOST_POINTS = 5000


def find_skew(ink: np.ndarray) -> float:
    """Degrees clockwise, -45 to 45, that set the lines level or upright."""
    return (45 - find_direction(ink)) % 90 - 45


def find_direction(ink: np.ndarray, angles: np.ndarray = DIRECTIONS) -> float:
    """The degrees by which the lines fall to the right; within one of the `angles`.

    A Hough transform in whole degrees finds the direction; projections in tenths refine it.
    """
    found = cv2.findNonZero(ink)
    if found is None:
        return 0.0
    points = found.reshape(-1, 2).astype(np.float32)
    random = np.random.default_rng(0)
    if len(points) > _MOST_POINTS:
        points = points[random.integers(len(points), size=_MOST_POINTS)]
    # Without the jitter, the pixel grid itself would vote for 0 and 45 degrees.
    points += random.random(points.shape, np.float32) - points.mean(axis=0)
    coarse = angles[np.argmax(_sharpness(_hough(points, angles, 200)))]
    angles = coarse + np.linspace(-1, 1, 21)
    return float(angles[np.argmax(_sharpness(_hough(points, angles, 500)))])


def _hough(points: np.ndarray, degrees: np.ndarray, bins: int) -> np.ndarray:
    """[angles, bins]: how many points lie on each line that falls by each angle."""
    radius = float(np.linalg.norm(points, axis=1).max()) + 1
    radians = np.radians(degrees)
    sines, cosines = np.array([np.sin(radians), np.cos(radians)], np.float32)[..., None]
    cells = ((cosines * points[:, 1] - sines * points[:, 0] + radius) * (bins / 2 / radius)).astype(
        np.int32
    )
    cells += bins * np.arange(len(degrees), dtype=np.int32)[:, None]
    return np.bincount(cells.ravel(), minlength=bins * len(degrees)).reshape(-1, bins)


def _sharpness(votes: np.ndarray) -> np.ndarray:
    """Lines make peaks and troughs; the outline of the whole block is left out."""
    profile = votes.astype(np.float32)
    return np.asarray(((profile - cv2.blur(profile, (votes.shape[1] // 6, 1))) ** 2).sum(axis=1))


def line_pitch(ink: np.ndarray) -> float | None:
    """The distance from one line to the next, if the page repeats itself downwards."""
    height, width = ink.shape
    if height < 24:
        return None
    strips = cv2.resize(ink * np.uint8(255), (min(6, width), height), interpolation=cv2.INTER_AREA)
    profiles = cv2.blur(strips.astype(np.float32), (1, 3))
    profiles -= profiles.mean(axis=0)
    power = np.abs(np.fft.rfft(profiles, 2 * height, axis=0)) ** 2
    likeness = np.fft.irfft(power.sum(axis=1))[: 2 * height // 3]
    likeness /= likeness[0] + 1e-6
    rise = likeness - np.minimum.accumulate(likeness)
    rise[likeness < 0.1] = 0
    peaks = 1 + np.flatnonzero((rise[1:-1] >= rise[:-2]) & (rise[1:-1] > rise[2:]))
    peaks = peaks[rise[peaks] > max(0.25, 0.5 * rise.max())]
    return float(peaks[0]) if len(peaks) else None
