"""Train a model, or teach one your own hand."""

import argparse
import math
import os
from dataclasses import fields
from pathlib import Path

from htr.cli.read_options import positive_integer
from htr.networks.model_folder import load_settings
from htr.training.options import DEFAULT_MINUTES, HEIGHTS, KINDS, SIZES, TrainingOptions

_USED_WITH = {"crnn": "--hand or --model", "characters": "--model"}


def _positive_number(text: str) -> float:
    if not 0 < (number := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"give a number above 0, not {text!r}")
    return number


def _percentage(text: str) -> float:
    if not 0 <= (number := float(text)) <= 50:
        raise argparse.ArgumentTypeError(f"give a number from 0 to 50, not {text!r}")
    return number


def _weight(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    if not name or _positive_number(number) > 1000:
        raise argparse.ArgumentTypeError(f"give DATASET=N, with N at most 1000, not {text!r}")
    return name, float(number)


def _pitch(text: str) -> float:
    if not 4 <= (number := float(text)) <= 20:
        raise argparse.ArgumentTypeError(f"give a number from 4 to 20, not {text!r}")
    return number


def _seed(text: str) -> int:
    if not 0 <= (number := int(text)) < 2**32:
        raise argparse.ArgumentTypeError(f"give a whole number from 0 to {2**32 - 1}, not {text!r}")
    return number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("datasets", nargs="+", type=Path, metavar="DATASET", help="labelled images to train on")
    add("--out", type=Path, default=Path("my-model"), metavar="FOLDER", help="default: %(default)s")
    add(
        "--val",
        dest="validation",
        action="append",
        default=[],
        type=Path,
        metavar="DATASET",
        help="to validate on; may be repeated (default: samples held out of the training data)",
    )
    add("--from", dest="start_from", metavar="MODEL", help="start from this model's weights")
    add(
        "--minutes",
        type=_positive_number,
        metavar="N",
        help=f"how long to train (default: {DEFAULT_MINUTES:g}); with --resume, how much longer",
    )
    add(
        "--steps",
        type=positive_integer,
        metavar="N",
        help="a schedule in steps, which can be repeated exactly",
    )
    add("--resume", action="store_true", help="go on from the checkpoint in --out")
    add("--fonts", type=Path, metavar="FOLDER", help="also train on text drawn with these fonts")
    add("--seed", type=_seed, default=TrainingOptions.seed, metavar="N")
    add("--learning-rate", type=_positive_number, metavar="RATE", help="the schedule's peak")
    add(
        "--patience",
        type=positive_integer,
        default=TrainingOptions.patience,
        metavar="N",
        help="stop after this many validations with no gain (default: %(default)s)",
    )
    add(
        "--deslant",
        action=argparse.BooleanOptionalAction,
        help="set leaning writing upright (default: on)",
    )
    add(
        "--height",
        type=int,
        choices=HEIGHTS,
        help="rows that a CRNN sees; more is slower (default: as the starting model, or 32)",
    )
    add(
        "--pitch",
        type=_pitch,
        metavar="N",
        help="columns that a CRNN sees from one stroke to the next; four columns make a frame",
    )
    add("--size", choices=SIZES, help="a CRNN's channels (default: as the starting model has)")
    add(
        "--weight",
        dest="weights",
        action="append",
        default=[],
        type=_weight,
        metavar="DATASET=N",
        help="draw this data set's samples N times as often; may be repeated",
    )
    add(
        "--mend-case",
        action="store_true",
        help="put a label in capitals where the starting weights plainly see capitals",
    )
    add(
        "--drop-worst",
        type=_percentage,
        default=0.0,
        metavar="PERCENT",
        help="leave out the samples whose labels fit the starting weights worst",
    )
    add(
        "--bfloat16",
        action="store_true",
        help="multiply in 16 bits with oneDNN: faster on a processor with AVX-512 BF16 or AMX",
    )
    add("--kind", choices=KINDS, default="auto", help="which network (default: by the labels)")


def run(arguments: argparse.Namespace) -> int:
    if arguments.bfloat16:  # TensorFlow reads this when it is imported
        os.environ["TF_ENABLE_ONEDNN_OPTS"] = "1"
    from htr.training.run import train

    chosen = {field.name: getattr(arguments, field.name) for field in fields(TrainingOptions)}
    chosen |= {name: tuple(chosen[name]) for name in ("datasets", "validation", "weights")}
    outcome = train(TrainingOptions(**chosen))
    for title, row in (("Before", outcome.before), ("After", outcome.after)):
        if row:
            print(f"{title}: validation CER {row.cer:.2f}%, word accuracy {row.word_accuracy:.1f}%")
    if outcome.before and outcome.after.cer > outcome.before.cer:
        print(
            "The result is worse than the model it started from. "
            "Keep that one, or add samples and check their labels."
        )
    option = _USED_WITH.get(load_settings(arguments.out).kind)
    print(
        f"Saved in {arguments.out}." + (f" Use it with {option} {arguments.out}" if option else "")
    )
    return 0
