"""What is fitted to a model's weights: word confidence, and how it is weighed against others."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from htr.atomic import replacing
from htr.errors import ModelError
from htr.text.scripts import LATIN

FORMAT_VERSION = 2
CALIBRATION_FILE = "calibration.json"
# For a model that has no calibration of its own.
GENERAL = (-0.9, 0.5, 0.25, 0.0, 0.6, 0.0)
FIGURES = (
    " figures"  # ends the name of a way, for numbers and code, which no dictionary vouches for
)


class Evidence(NamedTuple):
    share: float  # of the word among its alternatives
    log_likelihood: float  # by the network
    length: int
    listed: bool  # in the dictionary, or holds no letters

    def terms(self) -> tuple[float, ...]:
        share = min(max(self.share, 1e-3), 1 - 1e-4)
        doubt = min(max(-self.log_likelihood, 1e-3), 50.0)
        odds = math.log(share / (1 - share))
        return 1.0, odds, -math.log(doubt), -doubt / self.length, self.listed, math.log(self.length)


class Votes(NamedTuple):
    """What speaks for some rival texts. Each field is [texts]."""

    ours: np.ndarray  # log likelihood
    theirs: np.ndarray
    language: np.ndarray
    lead: np.ndarray  # the log of the other network's doubt over ours
    letters: np.ndarray
    figures: np.ndarray  # digits and large signs
    marks: np.ndarray  # small ones
    spaces: np.ndarray
    is_our_reading: np.ndarray
    is_their_reading: np.ndarray


@dataclass(frozen=True)
class Opinions:
    """How our CRNN, the second opinion and the language model are weighed against each other."""

    adapters_share: float = 0.6  # of the second opinion on Latin script; the rest is PP-OCR's own
    language_share: float = 0.8  # two networks need less help from it than one
    least_weight: float = 0.3  # of ours
    most_weight: float = 0.7
    slope: float = 2.5
    softening: float = 40.0
    # Added to a text's log score. PP-OCR tends to skip a letter or mark, and to part words.
    letter: float = 0.0  # for each one
    figure: float = 0.0
    mark: float = 0.0
    space: float = 0.0
    our_reading: float = 0.0  # for the text that our search over the whole line found
    their_reading: float = 0.0  # for the other network's best path

    def likelihoods(self, votes: Votes) -> np.ndarray:
        """By both networks. The surer one counts for more."""
        rise = 0.5 + 0.5 * np.tanh(self.slope * votes.lead / 2)
        weight = self.least_weight + (self.most_weight - self.least_weight) * rise
        ours, theirs = self._softened(votes.ours), self._softened(votes.theirs)
        return np.asarray(weight * ours + (1 - weight) * theirs)

    def priors(self, votes: Votes) -> np.ndarray:
        """A text's log score is the sum of this and its likelihood."""
        return np.asarray(
            self.language_share * votes.language
            + self.letter * votes.letters
            + self.figure * votes.figures
            + self.mark * votes.marks
            + self.space * votes.spaces
            + self.our_reading * votes.is_our_reading
            + self.their_reading * votes.is_their_reading
        )

    def _softened(self, log_likelihoods: np.ndarray) -> np.ndarray:
        """A network that is very sure and wrong must not have a veto."""
        doubts = np.minimum(-log_likelihoods, 100.0)
        return np.asarray(-self.softening * np.log1p(doubts / self.softening))


@dataclass(frozen=True)
class ScriptChoice:
    """What this CRNN's reading says for its own script, in log odds beside the detector's."""

    lead: float = 0.0
    legibility: float = 6.0  # what a perfectly clear reading is worth
    text: float = 0.5  # the weight of its best text's log score, where the choice is close


@dataclass(frozen=True)
class Refusal:
    """What this CRNN's reading says for there being writing at all, beside the detector."""

    lead: float = -1.0
    legibility: float = 6.0  # what a perfectly clear reading is worth, in log odds

    def odds(self, not_writing: float, legibility: float) -> float:
        """A region is refused if this is above 0. `not_writing` is the detector's log odds."""
        return not_writing - self.lead - self.legibility * legibility


@dataclass(frozen=True)
class Calibration:
    """`coefficients` are logistic regressions on `Evidence.terms`, one for each way of reading.

    Format version 1 held only those, and was used with the defaults of the rest.
    """

    coefficients: dict[str, tuple[float, ...]] = field(default_factory=dict)
    opinions: Opinions = Opinions()
    script_choice: ScriptChoice | None = None
    refusal: Refusal = Refusal()
    language: str = "en"  # of Latin writing that gives no clear sign of another

    def for_way(self, way: str) -> tuple[float, ...]:
        return self.coefficients.get(way) or self.coefficients.get(
            way.removesuffix(FIGURES), GENERAL
        )

    def confidence(self, way: str, evidence: Evidence) -> float:
        coefficients = self.for_way(way)
        odds = sum(c * term for c, term in zip(coefficients, evidence.terms(), strict=True))
        return 1 / (1 + math.exp(-max(odds, -30.0)))


def load_calibration(folder: Path) -> Calibration:
    path = folder / CALIBRATION_FILE
    if not path.exists():
        return Calibration()
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise ModelError(f"{path} was written by a newer release: upgrade the package")
        ways = {way: tuple(map(float, values)) for way, values in stored["coefficients"].items()}
        if any(len(values) != len(GENERAL) for values in ways.values()):
            raise ValueError("wrong number of coefficients")
        opinions = Opinions(**_numbers(stored.get("opinions", {})))
        choice = stored.get("script_choice")
        script_choice = ScriptChoice(**_numbers(choice)) if choice else None
        refusal = Refusal(**_numbers(stored.get("refusal", {})))
        if (language := stored.get("language", "en")) not in LATIN.languages:
            raise ValueError(f"unknown language {language!r}")
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise ModelError(f"{path} is damaged ({error}): delete it, or copy it again") from error
    return Calibration(ways, opinions, script_choice, refusal, language)


def _numbers(stored: dict[str, float]) -> dict[str, float]:
    return {name: float(value) for name, value in stored.items()}


def save_calibration(calibration: Calibration, folder: Path) -> None:
    stored = {"format_version": FORMAT_VERSION, **asdict(calibration)}
    with replacing(folder / CALIBRATION_FILE) as draft:
        draft.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")
