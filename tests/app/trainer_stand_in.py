"""Serves the app with this script in the place of `htr train`. It ends when the file GO exists."""

import shutil
import sys
import time
from pathlib import Path

from htr.resources import MODELS

COMMAND = (sys.executable, "-u", __file__)

if __name__ == "__main__" and "--out" in sys.argv:
    out = Path(sys.argv[-1])
    print("   2.5 min  1,000 samples  validation loss 0.100  CER 9.00%", file=sys.stderr)
    while not (out / "GO").exists():
        time.sleep(0.05)
    if complaint := (out / "GO").read_text():
        sys.exit(complaint)
    shutil.copytree(MODELS / "english", out, dirs_exist_ok=True)
    print("Before: validation CER 12.00%\nAfter: validation CER 8.00%")
elif __name__ == "__main__":
    from htr.app.state.teaching import teacher
    from htr.cli import main

    teacher.command = COMMAND
    sys.exit(main(sys.argv[1:]))
