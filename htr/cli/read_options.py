"""The options of reading, for every command that reads."""

import argparse
from dataclasses import fields

from htr.options import BACKENDS, DECODERS, LANGS, LAYOUTS, WORD_BEAM_MODES, ReadOptions


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 up, not {text!r}")
    return int(text)


def add_read_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    switch = argparse.BooleanOptionalAction
    add(
        "--lang", choices=LANGS, help="English, Nepali, Hindi, French or German (default: detected)"
    )
    add("--layout", choices=LAYOUTS, help="what an image holds (default: detected)")
    add("--decoder", choices=DECODERS, help="default: %(default)s")
    add("--beam-width", type=int, metavar="N", help="readings kept (default: %(default)s)")
    add(
        "--wordbeam-mode",
        choices=WORD_BEAM_MODES,
        help="how wordbeam scores words: dictionary alone, n-grams, forecast, or forecast with "
        "sampling (default: %(default)s)",
    )
    add("--correct", action=switch, help="mend spelling where the image supports it (default: on)")
    add("--words", metavar="FILE", help="your own word list")
    add("--corpus", metavar="FILE", help="your own text, for the language model")
    add("--model", metavar="NAME_OR_FOLDER", help="read with this model alone")
    add("--hand", metavar="FOLDER", help="a taught model, in place of the shipped one")
    add("--chars", metavar="SET", help='print only these characters and spaces, as in "0-9.,"')
    add("--backend", choices=BACKENDS, help="what runs the network (default: %(default)s)")
    add(
        "--second-opinion",
        action=switch,
        help="look at unsure words again, unless --model is given (default: on)",
    )
    add("--threads", type=positive_integer, metavar="N", help="threads for the networks")
    parser.set_defaults(**vars(ReadOptions()))


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        **{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    )
