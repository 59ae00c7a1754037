"""The signs that layout tells by their shape."""

EMPTY_BOX, TICKED_BOX, TICK = "☐", "☑", "✓"
SIGNS = frozenset((EMPTY_BOX, TICKED_BOX, TICK))  # no network has a label for these
DITTO = '"'


def box_sign(is_ticked: bool) -> str:
    return TICKED_BOX if is_ticked else EMPTY_BOX
