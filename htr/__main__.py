"""`python -m htr` is the `htr` command."""

import sys

from htr.cli import launch

if __name__ == "__main__":
    sys.exit(launch())
