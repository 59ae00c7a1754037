"""Set up a CRNN run: its alphabet, starting weights and data."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from htr.datasets.sample import Sample
from htr.errors import DatasetError
from htr.recognition.model_folder import ModelSettings
from htr.recognition.normalise import Normalisation
from htr.text.scripts import DEVANAGARI, SCRIPTS, script_of
from htr.training.batches import BATCH_COLUMNS
from htr.training.crnn_task import CrnnTask, worst_first
from htr.training.examples import Example, label_tidier, load_examples
from htr.training.framework import keras
from htr.training.letter_cuts import cut_into_letters
from htr.training.mixture import is_character_set, mixture_for
from htr.training.options import FEW_SAMPLES, TrainingOptions
from htr.training.splits import Splits
from htr.training.steps import CrnnSteps
from htr.training.synthesis.splicing import spliced_words
from htr.training.synthesis.syllable_cuts import legible_syllables
from htr.training.synthesis.syllable_splicing import spliced_syllables

# Devanagari has more strokes to a letter, and its signs need rows above and below.
_DEVANAGARI_NORMALISATION = Normalisation(core=13.0, pitch=8.4)
_MOST_OF_A_CHARACTER = 600  # from each data set; composing words needs no more
_MOST_CUT_SAMPLES = 24_000


def crnn_settings(
    splits: Splits, start: ModelSettings | None, options: TrainingOptions
) -> ModelSettings:
    """The alphabet is the script's or the starting model's, and then any new characters."""
    texts = [
        text
        for samples in splits.training
        for text in map(label_tidier(samples), (s.text for s in samples))
    ]
    script = script_of("".join(texts))
    if start is None or (start.script != script.name and any(map(str.isalpha, "".join(texts)))):
        normalisation = _DEVANAGARI_NORMALISATION if script is DEVANAGARI else Normalisation()
        start = ModelSettings(tuple(script.alphabet), script.name, normalisation=normalisation)
    new = sorted(set(SCRIPTS[start.script].to_network(" ".join(texts))) - set(start.labels))
    deslant = start.normalisation.deslant if options.deslant is None else options.deslant
    normalisation = _at_height(start.normalisation, options.height or start.normalisation.height)
    return replace(
        start, labels=(*start.labels, *new), normalisation=replace(normalisation, deslant=deslant)
    )


def _at_height(normalisation: Normalisation, height: int) -> Normalisation:
    """The width grows less, since each added frame costs the LSTMs a step."""
    factor = height / normalisation.height
    core, pitch = normalisation.core * factor, normalisation.pitch * factor**0.5
    return replace(normalisation, height=height, core=round(core, 2), pitch=round(pitch, 2))


def words_and_characters(
    datasets: list[list[Sample]], skip: Callable[[str], None]
) -> tuple[list[Example], list[Example]]:
    words, characters = [], []
    for samples in datasets:
        if is_character_set(samples):
            characters += load_examples(_some_of_each(samples), skip)
        else:
            words += load_examples(samples, skip)
    return words, characters


def _some_of_each(samples: list[Sample]) -> list[Sample]:
    counts: Counter[str] = Counter()
    chosen = []
    for sample in random.Random(0).sample(samples, len(samples)):
        counts[sample.text] += 1
        if counts[sample.text] <= _MOST_OF_A_CHARACTER:
            chosen.append(sample)
    return chosen


def crnn_task(
    model: keras.Model,
    settings: ModelSettings,
    splits: Splits,
    options: TrainingOptions,
    rng: np.random.Generator,
    skip: Callable[[str], None],
) -> CrnnTask:
    steps = CrnnSteps(model)
    words, characters = words_and_characters(splits.training, skip)
    if dropped := round(len(words) * options.drop_worst / 100):
        words = worst_first(steps, words, settings)
        for example in words[:dropped]:
            skip(f"{example.name} is among the worst fits to its label, {example.text!r}")
        del words[:dropped]
    validation = [e for samples in splits.validation for e in load_examples(samples, skip)]
    script, spliced = SCRIPTS[settings.script], None
    if options.start_from or options.resume:
        chosen = rng.permutation(len(words))[:_MOST_CUT_SAMPLES]
        cut = cut_into_letters([words[i] for i in chosen], steps.local_logits, settings)
        if script is DEVANAGARI:
            spliced = spliced_syllables(legible_syllables(cut, steps.logits, settings))
        else:
            spliced = spliced_words(cut)
    mixture = mixture_for(script, words, characters, options.fonts, skip, spliced)
    if not mixture or not validation:
        named = options.validation if mixture and options.validation else options.datasets
        raise DatasetError(
            f"{', '.join(map(str, named))}: too few usable samples, for the reasons above"
        )
    # Larger batches cost a tenth less for each sample; a short run needs the many steps more.
    batch_columns = BATCH_COLUMNS * (1 if len(words) < FEW_SAMPLES else 2)
    return CrnnTask(steps, settings, mixture, validation, rng, batch_columns)
