"""The language model's steps, a label at a time. Compiled with the search that calls them."""

import math
from typing import NamedTuple

import numpy as np

from htr.ctc.compiled import Kernel, helper
from htr.ctc.forward import IMPOSSIBLE
from htr.decoding.lexicon import USUALLY_CAPITAL, Tables

NO_MODEL, WORDS, NGRAMS, FORECAST, SAMPLE = range(5)
# Kinds of label. LOWER is also any caseless letter, and a STOP ends a sentence.
# The first three number the columns of `Tables.endings`.
STOP, COMMA, SPACE, MARK, LOWER, UPPER, DIGIT = range(7)
BETWEEN_WORDS, UNKNOWN_WORD = 0, -1  # trie nodes
# What came last: the case of the word so far, the kind of mark, or what stood before a space.
_FRESH, _SMALL, _INITIAL, _INITIAL_AMONG_CAPITALS, _CAPITALS = range(5)
_AFTER_MARK, _AFTER_DIGIT, _AFTER_STOP = range(5, 8)
_IN_SENTENCE, _NEW_SENTENCE, _AMONG_CAPITALS = range(8, 11)
_SAMPLED_WORDS = 20
_AFTER_A_SPACE = -7.0  # for a comma or stop, in log probability
_JOINED = -2.0  # for no space before a word, or between it and a digit
_CAPITAL_INSIDE = 0.03  # the chance that a small word gets one inside a sentence
_TRUST_INSIDE = 2.0  # a word's usual case says more there than in a label or at the head of a line
_AS_A_UNIT = -1.0  # in log probability, besides what any word pays for touching a digit
_CODE_BEGINS = -3.0  # with a letter, as in a postcode
_OTHER_LETTER = -6.2  # no listed word has it, yet a model that knows it must be able to print it


class Rules(NamedTuple):
    """A language model fitted to an alphabet."""

    mode: int
    weight: float
    bonus: float  # for each label, against the model's liking for short texts
    unknown: float  # the probability of a word outside the dictionary; 0 forbids them
    capitals: float  # how far a word's usual case counts
    punctuation: float  # how far its usual marks count
    letters: float  # the least probability of a letter as a word of its own
    names: float  # the share of unknown words that begin with a capital inside a sentence
    symbols: np.ndarray  # [labels]: each label's symbol in the lexicon, or -1
    kinds: np.ndarray  # [labels]
    mark_scores: np.ndarray  # [labels]: log probability of each mark, and of each foreign accent
    number_scores: np.ndarray  # [labels]: the same, after a digit; for a letter, within a code
    units: np.ndarray  # the words that often follow a digit
    spoken: np.ndarray  # [labels]: the word that a digit stands for, or -1


# Letters that touch a digit, as in `SW1A` or `500g`, need not be a word. This holds the log
# probability of the text with the letters priced one by one, and whether a digit came before them.
Code = tuple[float, bool]
_NO_CODE = (IMPOSSIBLE, False)
# Trie node, context of words, run of letters, what came last; log probability of the word's
# spelling, of the text before the word, and of the text with a forecast for the word; how the word
# began, as `_opening` gives it; the word as part of a code.
State = tuple[int, int, int, int, float, float, float, float, Code]
Context = tuple[int, int]  # of the text before: its context of words or -1, and what came last
NO_CONTEXT = (-1, _FRESH)


@helper
def start(context: Context) -> State:
    return BETWEEN_WORDS, context[0], 0, context[1], 0.0, 0.0, 0.0, 0.0, _NO_CODE


@helper
def _first_from(starts: np.ndarray, values: np.ndarray, row: int, value: int) -> int:
    """Where `value` belongs in the sorted stretch starts[row] .. starts[row + 1] of `values`."""
    low, high = int(starts[row]), int(starts[row + 1])
    while low < high:
        middle = (low + high) // 2
        if values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _place_of(starts: np.ndarray, values: np.ndarray, row: int, value: int) -> int:
    """The same, but -1 unless it is there."""
    place = _first_from(starts, values, row, value)
    return place if place < starts[row + 1] and values[place] == value else -1


@helper
def _probability(tables: Tables, previous: int, first: int, end: int) -> float:
    """That one of the words first .. end follows. Never zero, even for a pair not seen."""
    alone = max(tables.word_sums[end] - tables.word_sums[first], 1e-15)
    surplus, left = 0.0, 1.0
    while previous >= 0:
        low = _first_from(tables.pairs, tables.follower, previous, first)
        if low < tables.pairs[previous + 1] and tables.follower[low] < end:
            high = _first_from(tables.pairs, tables.follower, previous, end)
            surplus += left * (tables.pair_sums[high] - tables.pair_sums[low])
        left *= float(tables.backoff[previous])
        previous = int(tables.shorter[previous])
    return float(surplus + left * alone)


@helper
def _left_over(tables: Tables, previous: int) -> float:
    """The log of what a context leaves to the words that it does not expect."""
    left = 1.0
    while previous >= 0:
        left *= float(tables.backoff[previous])
        previous = int(tables.shorter[previous])
    return math.log(left)


@helper
def _context_after(tables: Tables, previous: int, word: int) -> int:
    if previous < 0:
        return word
    if tables.shorter[previous] >= 0:
        previous = int(tables.shorter[previous])
    place = _place_of(tables.pairs, tables.follower, previous, word)
    return word if place < 0 else int(tables.leads_to[place])


@helper
def _forecast(tables: Tables, mode: int, previous: int, node: int) -> float:
    first, end = int(tables.first_word[node]), int(tables.end_word[node])
    if mode == FORECAST or end - first <= _SAMPLED_WORDS:
        return _probability(tables, previous, first, end)
    # Evenly spread by frequency, not at random, so that a reading can be repeated.
    mass = tables.word_sums[end] - tables.word_sums[first]
    lift = 0.0
    for draw in range(_SAMPLED_WORDS):
        point = tables.word_sums[first] + mass * (draw + 0.5) / _SAMPLED_WORDS
        word = min(max(int(np.searchsorted(tables.word_sums, point)) - 1, first), end - 1)
        lift += _probability(tables, previous, word, word + 1) / _probability(
            tables, -1, word, word + 1
        )
    return float(max(mass, 1e-15) * lift / _SAMPLED_WORDS)


@helper
def _edge(tables: Tables) -> int:
    """The run that holds only the edge of a word."""
    return int(tables.longer_runs[1]) - 1


@helper
def _spell(tables: Tables, run: int, symbol: int) -> tuple[int, float]:
    """The longest known run that ends in the symbol, and the symbol's log probability."""
    if symbol < 0:
        return 0, _OTHER_LETTER
    score = 0.0
    while True:  # the empty run has every symbol
        longer = _place_of(tables.longer_runs, tables.run_symbol, run, symbol)
        if longer >= 0:
            return longer, score + float(tables.run_score[longer])
        score += float(tables.run_backoff[run])
        run = int(tables.shorter_run[run])


@helper
def _with_unknown(rules: Rules, known: float, spelled: float) -> float:
    if rules.unknown == 0:
        return math.log(known) if known > 0 else IMPOSSIBLE
    if (
        rules.mode == WORDS
    ):  # known words are free, so an unknown one is let off a word's usual price
        return 0.0 if known > 0 else math.log(rules.unknown) + min(spelled + 7.0, 0.0)
    if known == 0:
        return math.log(rules.unknown) + spelled
    return math.log((1 - rules.unknown) * known + rules.unknown * math.exp(spelled))


@helper
def _case_step(last: int, kind: int) -> tuple[int, float]:
    joined = _JOINED if _AFTER_MARK <= last <= _AFTER_STOP else 0.0
    if kind == UPPER:
        if last == _SMALL:
            return _INITIAL, -6.5
        if last in (_INITIAL, _INITIAL_AMONG_CAPITALS, _CAPITALS):
            return _CAPITALS, -1.5 if last == _INITIAL else 0.0
        if last in (_NEW_SENTENCE, _AMONG_CAPITALS):
            return _INITIAL if last == _NEW_SENTENCE else _INITIAL_AMONG_CAPITALS, 0.0
        return _INITIAL, -1.8 if last == _IN_SENTENCE else joined - 1.2
    if kind == LOWER:
        if last in (_NEW_SENTENCE, _AMONG_CAPITALS):
            return _SMALL, -1.2
        if last == _INITIAL_AMONG_CAPITALS:
            return _SMALL, -2.0
        return _SMALL, -5.5 if last == _CAPITALS else joined
    return _FRESH, 0.0


@helper
def _opening(last: int, kind: int) -> float:
    """The chance that any word gets a capital in this place; negative if this one did not."""
    chance = _CAPITAL_INSIDE if last == _IN_SENTENCE else 0.65 if last >= _NEW_SENTENCE else 0.2
    return chance if kind == UPPER else -chance


@helper
def _case_fit(opening: float, share: float) -> float:
    """`_case_step` priced the first letter as any word's. This word has `share` of capitals."""
    trust = _TRUST_INSIDE if abs(opening) == _CAPITAL_INSIDE else 1.0
    if opening < 0:
        return trust * math.log((1 - share) / (1 - USUALLY_CAPITAL))
    if opening == 0:  # all in capitals
        return 0.0
    usual = opening + (1 - opening) * USUALLY_CAPITAL
    return trust * math.log((opening + (1 - opening) * share) / usual)


@helper
def _after_space(last: int) -> int:
    if last == _SMALL:
        return _IN_SENTENCE
    if last == _AFTER_STOP:
        return _NEW_SENTENCE
    if last in (_INITIAL_AMONG_CAPITALS, _CAPITALS):
        return _AMONG_CAPITALS
    return last if last >= _IN_SENTENCE else _FRESH


@helper
def _code_step(rules: Rules, state: State, label: int) -> Code:
    if rules.unknown == 0 or rules.mode == WORDS or rules.kinds[label] not in (LOWER, UPPER):
        return _NO_CODE
    score, after_digit = state[8]
    if state[0] == BETWEEN_WORDS:
        after_digit = state[3] == _AFTER_DIGIT
        score = state[5] + (0.0 if after_digit else _CODE_BEGINS)
    return score + rules.number_scores[label], after_digit


@helper
def _is_a_unit(tables: Tables, rules: Rules, node: int) -> bool:
    if node == UNKNOWN_WORD or not tables.is_word[node]:
        return False
    return int(tables.first_word[node]) in rules.units


@helper
def within_word(tables: Tables, rules: Rules, state: State, label: int) -> State:
    """The label begins or continues a word. Its forecast is IMPOSSIBLE if it cannot."""
    node, previous, context, last, spelled, settled, _, opening, _ = state
    symbol, kind = int(rules.symbols[label]), int(rules.kinds[label])
    if node == BETWEEN_WORDS:
        context, opening = _edge(tables), _opening(last, kind)
        # An unknown word is no more expected here than a rare one, and must not gain on it.
        spelled = 0.0 if rules.mode == WORDS else _left_over(tables, previous)
        spelled += rules.capitals * _case_fit(opening, rules.names)
    child = UNKNOWN_WORD
    if node != UNKNOWN_WORD:
        child = _place_of(tables.children, tables.symbol, node, symbol)
    if child == UNKNOWN_WORD and (rules.unknown == 0 or kind not in (LOWER, UPPER)):
        return child, previous, context, last, spelled, settled, IMPOSSIBLE, opening, _NO_CODE
    context, letter_score = _spell(tables, context, symbol)
    spelled += letter_score
    last, case_score = _case_step(last, kind)
    settled += case_score
    if kind in (LOWER, UPPER):
        settled += rules.mark_scores[label]
    if child == UNKNOWN_WORD:
        outlook = _with_unknown(rules, 0.0, spelled)
    elif rules.mode >= FORECAST:
        outlook = _with_unknown(rules, _forecast(tables, rules.mode, previous, child), spelled)
    else:
        outlook = 0.0
    code = _code_step(rules, state, label)
    if code[1] and _is_a_unit(tables, rules, child):
        code = max(code[0], settled + _AS_A_UNIT), True
    return (
        child,
        previous,
        context,
        last,
        spelled,
        settled,
        max(settled + outlook, code[0]),
        0.0 if last == _CAPITALS else opening,
        code,
    )


@helper
def finish_word(tables: Tables, rules: Rules, state: State) -> tuple[int, float]:
    """The context for the next word or -1, and the text's log probability if it ends here."""
    node, previous, context, _, spelled, settled, _, opening, (coded, after_digit) = state
    if node == BETWEEN_WORDS:
        return previous, settled
    following, known = -1, 0.0
    if node != UNKNOWN_WORD and tables.is_word[node]:
        word = int(tables.first_word[node])
        known = 1.0 if rules.mode == WORDS else _probability(tables, previous, word, word + 1)
        settled += rules.capitals * _case_fit(opening, float(tables.capitals[word]))
        following = _context_after(tables, previous, word)
    if tables.children[BETWEEN_WORDS] <= node < tables.children[BETWEEN_WORDS + 1]:  # one letter
        known = max(known, rules.letters)
    spelled += _spell(tables, context, int(tables.run_symbol[_edge(tables)]))[1]
    settled += _with_unknown(rules, known, spelled)
    return following, max(settled, coded) if after_digit else settled


@helper
def between_words(tables: Tables, rules: Rules, state: State, label: int) -> State:
    """The label is a space, digit or mark, and ends the word before it."""
    kind = rules.kinds[label]
    if kind in (LOWER, UPPER):
        return BETWEEN_WORDS, -1, 0, _FRESH, 0.0, IMPOSSIBLE, IMPOSSIBLE, 0.0, _NO_CODE
    word, score = finish_word(tables, rules, state)
    context = word if kind == COMMA else -1
    if rules.mode != WORDS:
        in_number = state[3] == _AFTER_DIGIT
        score += rules.number_scores[label] if in_number else rules.mark_scores[label]
        if kind <= SPACE and state[0] > BETWEEN_WORDS and tables.is_word[state[0]]:
            score += rules.punctuation * float(tables.endings[tables.first_word[state[0]], kind])
    spoken = int(rules.spoken[label])
    if spoken >= 0 and state[0] == BETWEEN_WORDS and state[3] != _AFTER_DIGIT:
        # A number fits in where its word would, as in `day 1` and `1 cup`.
        after = _probability(tables, word, spoken, spoken + 1)
        alone = _probability(tables, -1, spoken, spoken + 1)
        score += math.log(0.5 + 0.5 * after / alone)
        context = _context_after(tables, word, spoken)
    if kind == DIGIT:
        score += _JOINED if state[0] != BETWEEN_WORDS and rules.mode != WORDS else 0.0
        score = max(score, state[8][0] + rules.number_scores[label])
    if kind in (STOP, COMMA) and state[3] >= _IN_SENTENCE:
        score += _AFTER_A_SPACE
    if kind == SPACE:
        return BETWEEN_WORDS, word, 0, _after_space(state[3]), 0.0, score, score, 0.0, _NO_CODE
    last = _AFTER_STOP if kind == STOP else _AFTER_MARK
    if kind == DIGIT or state[3] == _AFTER_DIGIT:
        last = _AFTER_DIGIT
    return BETWEEN_WORDS, context, 0, last, 0.0, score, score, 0.0, _NO_CODE


def _walk(
    tables: Tables, rules: Rules, labels: np.ndarray, context: Context
) -> tuple[float, Context]:
    """The text's language score, and the context that it gives to a word after a space."""
    state = start(context)
    for label in labels:
        following = within_word(tables, rules, state, int(label))
        if following[6] == IMPOSSIBLE:
            following = between_words(tables, rules, state, int(label))
        state = following
    word, score = finish_word(tables, rules, state)
    return rules.weight * score + rules.bonus * len(labels), (word, _after_space(state[3]))


walk = Kernel(_walk, lambda tables, rules, labels, context: 1e-5 * len(labels))
