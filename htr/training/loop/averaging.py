"""The mean of a run's late weights, which is steadier than the weights of any one step."""

import numpy as np


class WeightMean:
    def __init__(self) -> None:
        self.count = 0
        self.weights: list[np.ndarray] = []

    def add(self, weights: list[np.ndarray]) -> None:
        self.count += 1
        self.weights = [
            mean + (new - mean) / self.count
            for mean, new in zip(self.weights or weights, weights, strict=True)
        ]
