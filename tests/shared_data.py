"""Real data lives beside the checkout. Without it tests skip, except in CI, where they fail."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
IN_CI = os.environ.get("CI") == "true"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir() and not IN_CI, reason="the real data is not here"
)
