"""What the app calls the options."""

DECODERS = {"bestpath": "Best path", "beam": "Beam", "wordbeam": "Word beam"}
LANGUAGES = {
    "auto": "Detect",
    "en": "English",
    "fr": "French",
    "de": "German",
    "ne": "Nepali",
    "hi": "Hindi",
}
LAYOUTS = {"auto": "Detect", "char": "Characters", "word": "Word", "line": "Line", "page": "Page"}
WORD_BEAM_MODES = {
    "words": "Dictionary alone",
    "ngrams": "Word n-grams",
    "forecast": "Forecast",
    "sample": "Forecast with sampling",
}
