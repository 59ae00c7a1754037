"""Best path decoding: the likeliest label in each frame."""

import math

import numpy as np

from htr.ctc.frames import Frames, Hypothesis


def best_path(scores: np.ndarray, alphabet: str, alternatives: int = 5) -> list[Hypothesis]:
    """The best path's text, then those of the paths that differ from it in one doubtful frame.

    Confidence is the probability of the text over all its paths.
    """
    frames = Frames.from_scores(scores, alphabet)
    path = frames.log_probs.argmax(axis=1)
    texts = [_collapse(path, alphabet)]
    if alternatives > 1:
        losses = frames.log_probs.max(axis=1, keepdims=True) - frames.log_probs
        losses[np.arange(len(path)), path] = np.inf
        for place in np.argsort(losses, axis=None)[
            : min(4 * alternatives, losses.size - len(path))
        ]:
            other = path.copy()
            other[place // losses.shape[1]] = place % losses.shape[1]
            if (text := _collapse(other, alphabet)) not in texts:
                texts.append(text)
            if len(texts) == alternatives:
                break
    scored = [(text, frames.log_likelihood(text)) for text in texts]
    scored[1:] = sorted(scored[1:], key=lambda pair: -pair[1])
    return [
        Hypothesis(text, min(math.exp(score), 1.0), score, 0.0, frames, text)
        for text, score in scored
    ]


def _collapse(path: np.ndarray, alphabet: str) -> str:
    changes = path[np.diff(path, prepend=-1) != 0]
    return "".join(alphabet[label] for label in changes[changes < len(alphabet)].tolist())
