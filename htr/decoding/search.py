"""The inner loop of both beam searches: prefix search, with or without a language model."""

import math

import numpy as np

from htr.ctc.compiled import Kernel, helper
from htr.ctc.forward import IMPOSSIBLE, log_add
from htr.decoding.language_state import (
    NO_MODEL,
    Context,
    Rules,
    State,
    between_words,
    finish_word,
    start,
    within_word,
)
from htr.decoding.lexicon import Tables

# Prefixes form a tree. A move is 2 * label, plus 1 if the label stands between words: a space or
# hyphen may also be part of a listed entry.
_PARENT, _MOVE, _CHILD, _SIBLING, _LENGTH, _SLOT = range(6)


@helper
def _advance(tables: Tables, rules: Rules, state: State, move: int) -> State:
    if rules.mode == NO_MODEL:
        return state
    if move % 2:
        return between_words(tables, rules, state, move // 2)
    return within_word(tables, rules, state, move // 2)


@helper
def _child(tree: np.ndarray, prefix: int, move: int) -> int:
    child = int(tree[prefix, _CHILD])
    while child >= 0 and tree[child, _MOVE] != move:
        child = int(tree[child, _SIBLING])
    return child


@helper
def _rank(
    ranked: np.ndarray, count: int, score: float, prefix: int, move: int, blank: float, label: float
) -> int:
    """Insert a row into the best-first table, whose last row is spare. Gives the new count."""
    place = count
    while place > 0 and ranked[place - 1, 0] < score:
        place -= 1
    for row in range(count, place, -1):
        for column in range(5):
            ranked[row, column] = ranked[row - 1, column]
    for column, value in enumerate((score, float(prefix), float(move), blank, label)):
        ranked[place, column] = value
    return min(count + 1, len(ranked) - 1)


def _search(
    log_probs: np.ndarray,
    width: int,
    margin: float,
    tables: Tables,
    rules: Rules,
    context: Context,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A prefix that trails the best one by `margin` is given up.

    Gives the surviving prefixes' moves [beams, frames] padded with -1, their trie nodes, and their
    network and language scores [beams, 2]. A half word that may not stand has an IMPOSSIBLE one.
    """
    frames, blank = len(log_probs), log_probs.shape[1] - 1
    tree = np.full((frames * width + 1, 6), -1, np.int32)
    tree[0, _LENGTH] = tree[0, _SLOT] = 0
    states = [start(context)]
    beams, count = np.zeros(width, np.int64), 1
    on_blank, on_label = np.zeros(width), np.full(width, IMPOSSIBLE)
    totals, ranked = np.zeros(width), np.zeros((width + 1, 5))
    ways = 1 if rules.mode == NO_MODEL else 2
    # Few of a frame's labels are ever tried, so they are sorted only as far as that.
    order, unsorted = np.zeros(blank, np.int64), log_probs[:, :blank].copy()

    for frame in range(frames):
        row, kept, in_order = log_probs[frame], 0, 0
        for slot in range(count):  # the prefix stays as it is, or its parent grows into it
            prefix = int(beams[slot])
            totals[slot] = log_add(on_blank[slot], on_label[slot])
            ends_blank = totals[slot] + row[blank]
            ends_label = IMPOSSIBLE
            if prefix:
                label, parent = tree[prefix, _MOVE] // 2, tree[prefix, _PARENT]
                ends_label = on_label[slot]
                if tree[parent, _SLOT] >= 0:
                    ends_label = log_add(ends_label, on_blank[tree[parent, _SLOT]])
                    if tree[parent, _MOVE] // 2 != label:
                        ends_label = log_add(ends_label, on_label[tree[parent, _SLOT]])
                ends_label += row[label]
            language = rules.weight * states[prefix][6] + rules.bonus * tree[prefix, _LENGTH]
            score = log_add(ends_blank, ends_label) + language
            kept = _rank(ranked, kept, score, prefix, -1, ends_blank, ends_label)

        for slot in range(count):  # the prefix grows into one that is not in the beam
            prefix = int(beams[slot])
            state, either = states[prefix], totals[slot]
            bonus = rules.bonus * (tree[prefix, _LENGTH] + 1)
            for place in range(blank):
                if place == in_order:
                    order[place] = unsorted[frame].argmax()
                    unsorted[frame, order[place]] = -np.inf
                    in_order += 1
                label = order[place]
                # A longer text is hardly ever likelier, so no later label will make the beam.
                at_best = either + row[label] + rules.weight * state[6] + bonus
                if at_best < ranked[0, 0] - margin or (
                    kept == width and at_best <= ranked[width - 1, 0]
                ):
                    break
                is_doubled = tree[prefix, _MOVE] // 2 == label
                network = (on_blank[slot] if is_doubled else either) + row[label]
                for move in range(2 * label, 2 * label + ways):
                    child = _child(tree, prefix, move)
                    if network == IMPOSSIBLE or (child >= 0 and tree[child, _SLOT] >= 0):
                        continue
                    outlook = (
                        states[child][6] if child >= 0 else _advance(tables, rules, state, move)[6]
                    )
                    if outlook > IMPOSSIBLE:
                        score = network + rules.weight * outlook + bonus
                        kept = _rank(ranked, kept, score, prefix, move, IMPOSSIBLE, network)

        for slot in range(count):
            tree[beams[slot], _SLOT] = -1
        count = kept
        while ranked[count - 1, 0] < ranked[0, 0] - margin:
            count -= 1
        for slot in range(count):
            prefix, move = int(ranked[slot, 1]), int(ranked[slot, 2])
            child = prefix if move < 0 else _child(tree, prefix, move)
            if child < 0:
                child = len(states)
                states.append(_advance(tables, rules, states[prefix], move))
                tree[child, _PARENT], tree[child, _MOVE] = prefix, move
                tree[child, _LENGTH] = tree[prefix, _LENGTH] + 1
                tree[child, _SIBLING], tree[prefix, _CHILD] = tree[prefix, _CHILD], child
            beams[slot], tree[child, _SLOT] = child, slot
            on_blank[slot], on_label[slot] = ranked[slot, 3], ranked[slot, 4]

    moves = np.full((count, frames), -1, np.int64)
    nodes, scores = np.zeros(count, np.int64), np.zeros((count, 2))
    for slot in range(count):
        prefix = int(beams[slot])
        nodes[slot] = states[prefix][0]
        ending = finish_word(tables, rules, states[prefix])[1]
        scores[slot, 0] = log_add(on_blank[slot], on_label[slot])
        scores[slot, 1] = ending
        if ending > IMPOSSIBLE:
            scores[slot, 1] = rules.weight * ending + rules.bonus * tree[prefix, _LENGTH]
        while prefix:
            moves[slot, tree[prefix, _LENGTH] - 1] = tree[prefix, _MOVE]
            prefix = int(tree[prefix, _PARENT])
    return moves, nodes, scores


def _moves_score(tables: Tables, rules: Rules, moves: np.ndarray, context: Context) -> float:
    """The language score that the search gives to these moves."""
    state = start(context)
    for move in moves:
        state = _advance(tables, rules, state, int(move))
    return rules.weight * finish_word(tables, rules, state)[1] + rules.bonus * len(moves)


def _plain_seconds(log_probs: np.ndarray, width: int, margin: float, *rest: object) -> float:
    return (1.5e-4 if math.isinf(margin) else 3e-5) * len(log_probs) * width


moves_score = Kernel(_moves_score, lambda tables, rules, moves, context: 1e-5 * len(moves))
search = Kernel(_search, _plain_seconds)
