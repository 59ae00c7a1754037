"""Where making a sample costs more than learning from it, earlier ones come again."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from htr.training.data.batches import Label

_MOST_KEPT = 120_000  # samples; an adapter's take about 80 kB each


def replayed(
    rows: Iterator[tuple[np.ndarray, Label]], times: int, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, Label]]:
    """As float16. Later samples are likelier to come, since earlier ones have had more chances."""
    kept: deque[tuple[np.ndarray, Label]] = deque(maxlen=_MOST_KEPT)
    for values, label in rows:
        kept.append((values.astype(np.float16, copy=False), label))
        yield kept[-1]
        yield from (kept[int(len(kept) * share**0.5)] for share in rng.random(times))
