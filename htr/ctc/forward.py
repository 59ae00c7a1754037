"""The CTC forward pass and alignment, in log space so that long lines cannot underflow."""

import math

import numpy as np

from htr.ctc.compiled import Kernel, helper

IMPOSSIBLE = -math.inf


@helper
def log_add(a: float, b: float) -> float:
    if a < b:
        a, b = b, a
    if b == IMPOSSIBLE or a - b > 30:
        return a
    return a + math.log1p(math.exp(b - a))


def _log_likelihood(log_probs: np.ndarray, labels: np.ndarray) -> float:
    blank, count = log_probs.shape[1] - 1, len(labels)
    on_label = np.full(count + 1, IMPOSSIBLE)  # [i]: i labels are out, and the last is still on
    on_blank = np.full(count + 1, IMPOSSIBLE)
    on_blank[0] = 0.0
    for frame in range(len(log_probs)):
        for i in range(min(count, frame + 1), 0, -1):
            arriving = on_blank[i - 1]
            if i > 1 and labels[i - 1] != labels[i - 2]:
                arriving = log_add(arriving, on_label[i - 1])
            on_blank[i] = log_add(on_blank[i], on_label[i]) + log_probs[frame, blank]
            on_label[i] = log_add(on_label[i], arriving) + log_probs[frame, labels[i - 1]]
        on_blank[0] += log_probs[frame, blank]
    return log_add(on_label[count], on_blank[count])


def _align(log_probs: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """[labels, 2]: each label's first frame and the frame after its last, on the likeliest path."""
    frames, blank = len(log_probs), log_probs.shape[1] - 1
    states = 2 * len(labels) + 1  # blank, label, blank, ..., blank
    best = np.full(states, IMPOSSIBLE)
    best[0] = 0.0
    moves = np.zeros((frames, states), np.int8)
    for frame in range(frames):
        for state in range(min(states - 1, 2 * frame + 1), -1, -1):
            label = labels[state // 2] if state % 2 else blank
            move = 1 if state > 0 and best[state - 1] > best[state] else 0
            may_skip = state % 2 == 1 and state > 1 and label != labels[state // 2 - 1]
            if may_skip and best[state - 2] > best[state - move]:
                move = 2
            moves[frame, state] = move
            best[state] = best[state - move] + log_probs[frame, label]
    spans = np.zeros((len(labels), 2), np.int64)
    state = states - 2 if states > 1 and best[states - 2] > best[states - 1] else states - 1
    for frame in range(frames - 1, -1, -1):
        if state % 2:
            spans[state // 2, 0] = frame
            spans[state // 2, 1] = max(spans[state // 2, 1], frame + 1)
        state -= int(moves[frame, state])
    return spans


def _plain_seconds(log_probs: np.ndarray, labels: np.ndarray) -> float:
    return 2e-6 * len(log_probs) * len(labels)


log_likelihood = Kernel(_log_likelihood, _plain_seconds)
align = Kernel(_align, _plain_seconds)
