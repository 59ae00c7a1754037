"""The models that a reader's options call for. Each is loaded when it is first needed."""

from pathlib import Path

from htr.errors import ModelError, OptionError
from htr.options import ReadOptions
from htr.recognition.model import Model, load_model
from htr.text.character_sets import parse_characters
from htr.text.devanagari import has_devanagari
from htr.text.scripts import DEVANAGARI, LATIN, Script


class ModelSet:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.fixed: Model | None = None  # None: chosen for each line
        self._crnns: dict[Script, str | Path] = {LATIN: "english", DEVANAGARI: "devanagari"}
        if options.hand is not None:
            hand = self.load(options.hand)
            if hand.settings.kind != "crnn":
                raise ModelError(f"{options.hand} is no taught hand: it reads no words or lines")
            self._crnns[hand.script] = options.hand
        if options.model is not None:
            self.fixed = self._named_model(options.model)
        elif len(scripts := self._possible_scripts()) == 1:
            self.fixed = self.crnn(scripts[0])
        self._check_characters()

    @property
    def needs_no_crnn(self) -> bool:
        options = self._options
        return options.layout == "char" and options.model is None and options.lang in ("ne", "hi")

    @property
    def has_only_classifier(self) -> bool:
        return self.fixed is not None and self.fixed.settings.kind == "characters"

    def load(self, name: str | Path) -> Model:
        return load_model(name, self._options.backend, self._options.threads)

    def crnn(self, script: Script) -> Model:
        """The shipped one, or the taught hand that takes its place."""
        return self.load(self._crnns[script])

    def _possible_scripts(self) -> list[Script]:
        options = self._options
        if options.lang != "auto":
            return [script for script in self._crnns if options.lang in script.languages]
        if options.chars is None:
            return list(self._crnns)
        allowed = parse_characters(options.chars)
        if not any(map(has_devanagari, allowed)):
            return [LATIN]
        has_latin = any(
            character.isalnum() and character in LATIN.alphabet for character in allowed
        )
        return list(self._crnns) if has_latin else [DEVANAGARI]

    def _check_characters(self) -> None:
        chars, model = self._options.chars, self.fixed
        if chars and model and not (parse_characters(chars) - {" "}) & set(model.settings.alphabet):
            raise OptionError(f"the model {model.folder.name} knows no character of {chars}")

    def _named_model(self, name: str | Path) -> Model:
        model, lang = self.load(name), self._options.lang
        if model.settings.kind not in ("crnn", "characters"):
            raise ModelError(f"{name} reads no text: name english, devanagari or a trained folder")
        if lang not in ("auto", *model.script.languages):
            raise OptionError(f"the model {name} does not read the language {lang}: leave one out")
        return model
