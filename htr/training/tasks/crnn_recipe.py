"""Set up a CRNN run: its alphabet, starting weights and data."""

import random
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from htr.datasets.sample import Sample
from htr.errors import DatasetError, OptionError
from htr.networks.definitions.framework import keras
from htr.networks.model_folder import ModelSettings
from htr.pixels.normalise import FRAME_WIDTH, Normalisation
from htr.text.scripts import DEVANAGARI, SCRIPTS, script_of
from htr.training.data.batches import BATCH_COLUMNS
from htr.training.data.examples import Example, label_tidier, load_examples
from htr.training.data.letter_cuts import (
    WORST_LOSS,
    WORST_TAUGHT_LOSS,
    CutExample,
    cut_into_letters,
)
from htr.training.data.mixture import (
    Ingredient,
    is_character_set,
    is_syllable_set,
    mixture_for,
    without_surplus,
)
from htr.training.data.splits import Splits, dataset_weights
from htr.training.options import FEW_SAMPLES, SIZES, TrainingOptions
from htr.training.synthesis.devanagari.syllable_cuts import legible_syllables
from htr.training.synthesis.devanagari.syllable_splicing import spliced_syllables
from htr.training.tasks.crnn_steps import CrnnSteps
from htr.training.tasks.crnn_task import CrnnTask, worst_first

# Devanagari has more strokes to a letter, and its signs need rows above and below.
_DEVANAGARI_NORMALISATION = Normalisation(core=13.0, pitch=8.4)
_MOST_OF_A_CHARACTER = 600  # from each data set; composing words needs no more
_MOST_CUT_SAMPLES = 32_000
_RAREST_NEW_LABEL = 1 / 50_000  # of all characters; a rarer one cannot be learned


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
        fresh = ModelSettings(tuple(script.alphabet), script.name, normalisation=normalisation)
        if start:  # its weights must still fit
            normalisation = _at_height(normalisation, start.normalisation.height)
            fresh = replace(fresh, normalisation=normalisation, size=start.size)
        start = fresh
    counts = Counter(SCRIPTS[start.script].to_network(" ".join(texts)))
    wanted = {label for label in counts if counts[label] > _RAREST_NEW_LABEL * counts.total()}
    if options.fonts:  # they can draw what the data lacks
        wanted |= set(SCRIPTS[start.script].alphabet)
    size = SIZES[options.size] if options.size else start.size
    if options.start_from and size.lstm_units < start.size.lstm_units:
        raise OptionError(
            f"{options.start_from} is larger than --size {options.size}: leave it out"
        )
    normalisation = _at_height(start.normalisation, options.height or start.normalisation.height)
    normalisation = replace(
        normalisation,
        pitch=options.pitch or normalisation.pitch,
        deslant=normalisation.deslant if options.deslant is None else options.deslant,
    )
    if start.script == DEVANAGARI.name:  # in Latin script, it costs words more than numbers gain
        normalisation = replace(normalisation, least_step=2 * FRAME_WIDTH)
    labels = (*start.labels, *sorted(wanted - set(start.labels)))
    return replace(start, labels=labels, normalisation=normalisation, size=size)


def _at_height(normalisation: Normalisation, height: int) -> Normalisation:
    """The width grows less, since each added frame costs the LSTMs a step."""
    factor = height / normalisation.height
    core, pitch = normalisation.core * factor, normalisation.pitch * factor**0.5
    return replace(normalisation, height=height, core=round(core, 2), pitch=round(pitch, 2))


def words_and_characters(
    datasets: list[list[Sample]], seed: int, skip: Callable[[str], None]
) -> tuple[list[Example], list[Example]]:
    words, characters = [], []
    for samples in datasets:
        if is_character_set(samples) or is_syllable_set(samples):
            characters += load_examples(_some_of_each(samples, seed), skip)
        else:
            words += load_examples(samples, skip)
    return words, characters


def _some_of_each(samples: list[Sample], seed: int) -> list[Sample]:
    counts: Counter[str] = Counter()
    chosen = []
    for sample in random.Random(seed).sample(samples, len(samples)):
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
    words, characters = weighted_examples(splits, options, skip)
    # Twins take time, and larger batches save it. A short run needs its many steps more.
    is_long = len(words) >= FEW_SAMPLES
    steps = CrnnSteps(model, _unpractised(settings, words + characters, options), is_long)
    is_trained = bool(options.start_from or options.resume)
    mixture, validation = training_data(
        steps, is_trained, settings, (words, characters), splits, options, rng, skip
    )
    batch_columns = BATCH_COLUMNS * (3 if is_long else 1)
    return CrnnTask(steps, settings, mixture, validation, rng, batch_columns)


def training_data(
    steps: CrnnSteps,
    is_trained: bool,
    settings: ModelSettings,
    examples: tuple[list[Example], list[Example]],
    splits: Splits,
    options: TrainingOptions,
    rng: np.random.Generator,
    skip: Callable[[str], None],
) -> tuple[list[Ingredient], list[Example]]:
    """The mixture and the validation set. A trained CRNN finds letters to compose with."""
    words, characters = examples
    if options.drop_worst:
        words = without_worst(worst_first(steps, words, settings), options.drop_worst, skip)
    validation = [e for samples in splits.validation for e in load_examples(samples, skip)]
    script, spliced, cut = SCRIPTS[settings.script], None, list[CutExample]()
    if is_trained:
        worst = WORST_TAUGHT_LOSS if len(words) < FEW_SAMPLES else WORST_LOSS
        cut = cut_into_letters(
            _to_cut(words, rng), steps.local_logits, settings, options.mend_case, worst
        )
        words = _with_mended_labels(words, cut)
    if script is not DEVANAGARI:
        words = without_surplus(words)
    elif cut:
        spliced = spliced_syllables(legible_syllables(cut, steps.logits, settings))
    mixture = mixture_for(script, words, characters, options.fonts, skip, spliced, cut=cut)
    if not mixture or not validation:
        named = options.validation if mixture and options.validation else options.datasets
        raise DatasetError(
            f"{', '.join(map(str, named))}: too few usable samples, for the reasons above"
        )
    _print_shares(mixture, words)
    return mixture, validation


def without_worst(
    ranked: list[Example], percent: float, skip: Callable[[str], None]
) -> list[Example]:
    """Of each data set by itself, or a set that the model has yet to learn would go whole."""
    sizes = Counter(example.dataset for example in ranked)
    to_drop = {dataset: round(size * percent / 100) for dataset, size in sizes.items()}
    kept = []
    for example in ranked:
        if to_drop[example.dataset]:
            to_drop[example.dataset] -= 1
            skip(f"{example.name} is among the worst fits to its label, {example.text!r}")
        else:
            kept.append(example)
    return kept


def _unpractised(
    settings: ModelSettings, examples: list[Example], options: TrainingOptions
) -> list[int]:
    """The starting model's labels that no sample can hold. Latin ones are always made up."""
    is_taught = options.start_from and not options.fonts and len(examples) < FEW_SAMPLES
    if not is_taught or settings.script != DEVANAGARI.name:
        return []
    written = set(DEVANAGARI.to_network(" ".join(example.text for example in examples))) | {" "}
    return [place for place, label in enumerate(settings.labels) if label not in written]


def weighted_examples(
    splits: Splits, options: TrainingOptions, skip: Callable[[str], None]
) -> tuple[list[Example], list[Example]]:
    words: list[Example] = []
    characters: list[Example] = []
    for samples, path, weight in zip(
        splits.training, options.datasets, dataset_weights(options), strict=True
    ):
        for kept, loaded in zip(
            (words, characters), words_and_characters([samples], options.seed, skip), strict=True
        ):
            kept += [replace(example, dataset=path.name, weight=weight) for example in loaded]
    return words, characters


def _to_cut(words: list[Example], rng: np.random.Generator) -> list[Example]:
    """Lines come first, since they also give excerpts."""
    shuffled = [words[place] for place in rng.permutation(len(words))]
    chosen = sorted(shuffled, key=lambda example: " " not in example.text)[:_MOST_CUT_SAMPLES]
    return [chosen[place] for place in rng.permutation(len(chosen))]


def _with_mended_labels(words: list[Example], cut: list[CutExample]) -> list[Example]:
    mended = {id(one.example.packed): one.example for one in cut}
    result = [mended.get(id(example.packed), example) for example in words]
    if count := sum(new.text != old.text for new, old in zip(result, words, strict=True)):
        print(f"Put {count} labels in capitals.", file=sys.stderr)
    return result


def _print_shares(mixture: list[Ingredient], words: list[Example]) -> None:
    datasets: dict[str, float] = {}
    for example in words:
        datasets[example.dataset] = datasets.get(example.dataset, 0.0) + example.weight
    print("Shares of the samples drawn:", file=sys.stderr)
    for part in mixture:
        weights = datasets if part.name == "real" else {part.name: 1.0}
        for name, weight in weights.items():
            share = part.share / sum(p.share for p in mixture) * weight / sum(weights.values())
            print(f"{share:8.1%}  {name}", file=sys.stderr)
