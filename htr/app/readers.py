"""What all visitors share: the choice of model, and turns at heavy work."""

import threading
from dataclasses import dataclass
from typing import Any

from htr.options import LANGS
from htr.reader import Reader
from htr.recognition.model import load_model

# A large photo takes hundreds of megabytes while it is opened and read.
heavy_work = threading.BoundedSemaphore(2)


@dataclass(frozen=True)
class Setup:
    """Set from the command line alone: a model's name is a path on the server."""

    model: str | None = None
    hand: str | None = None
    tunnelled: bool = False


setup = Setup()


def new_reader(**options: Any) -> Reader:
    options.setdefault("hand", setup.hand)
    return Reader(model=setup.model, **options)


def languages() -> tuple[str, ...]:
    return LANGS if setup.model is None else ("auto", *load_model(setup.model).script.languages)
