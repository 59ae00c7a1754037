"""Logistic regression by Newton's method."""

from collections.abc import Sequence

import numpy as np

from htr.recognition.calibration import GENERAL

PULL = 2.0  # towards the prior, which steadies a fit to a few hundred rows


def fit(
    terms: np.ndarray,
    right: np.ndarray,
    prior: Sequence[float] = GENERAL,
    pull: float = PULL,
    offsets: np.ndarray | float = 0.0,
    weights: np.ndarray | float = 1.0,
) -> tuple[float, ...]:
    """`offsets` are log odds that each row has already. Only the ratios of `weights` count."""
    weighed = terms.T * (weights / np.mean(weights))
    coefficients = np.zeros(len(prior))
    for _ in range(60):
        predicted = 0.5 + 0.5 * np.tanh((terms @ coefficients + offsets) / 2)
        slope = weighed @ (right - predicted) - pull * (coefficients - prior)
        curvature = (weighed * (predicted * (1 - predicted))) @ terms + pull * np.eye(len(prior))
        step = np.linalg.solve(curvature, slope)
        coefficients += step / max(np.abs(step).max(), 1.0)  # a whole step can overshoot
    return tuple(coefficients.round(4).tolist())
