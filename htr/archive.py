"""The earlier name of `htr.batch`, which stays importable."""

import sys

from htr import batch

sys.modules[__name__] = batch
