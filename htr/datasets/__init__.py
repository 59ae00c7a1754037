"""Load labelled images, whatever their layout."""

from htr.datasets.layouts import load_dataset
from htr.datasets.sample import Sample, WordPosition

__all__ = ["Sample", "WordPosition", "load_dataset"]
