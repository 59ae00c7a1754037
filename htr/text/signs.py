"""The signs that layout tells by their shape. No network has a label for them."""

EMPTY_BOX, TICKED_BOX, TICK = "☐", "☑", "✓"
SIGNS = frozenset((EMPTY_BOX, TICKED_BOX, TICK))


def box_sign(is_ticked: bool) -> str:
    return TICKED_BOX if is_ticked else EMPTY_BOX
