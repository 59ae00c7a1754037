"""Programs that print what cloudflared and localtunnel print, and open no connection."""

import json
import os
import sys

import psutil

ADDRESSES = {
    "cloudflared": "https://four-made-up-words.trycloudflare.com",
    "lt": "https://a.loca.lt",
}
UNCONNECTED = f"""\
2026-01-01T10:00:00Z INF Thank you for trying Cloudflare Tunnel. (https://www.cloudflare.com/terms/)
2026-01-01T10:00:00Z INF Requesting new quick Tunnel on trycloudflare.com...
2026-01-01T10:00:03Z INF |  Your quick Tunnel has been created! Visit it at:  |
2026-01-01T10:00:03Z INF |  {ADDRESSES["cloudflared"]}  |"""
OPENED = {
    "cloudflared": f"{UNCONNECTED}\n2026-01-01T10:00:04Z INF Registered tunnel connection",
    "lt": f"your url is: {ADDRESSES['lt']}",
}
FAILED = 'failed to request quick Tunnel: Post "https://api.trycloudflare.com/tunnel": no such host'
_SOURCE = """\
import json, os, pathlib, sys, time
call = [os.getpid(), sys.argv[1:], [name for name in os.environ if name.startswith("TUNNEL_")]]
pathlib.Path(__file__).with_name("call.json").write_text(json.dumps(call))
print({says!r}, file=sys.{stream}, flush=True)
time.sleep({seconds})
"""


class StandIn:
    def __init__(self, folder, program, says=None, seconds=600):
        self._folder = folder
        self.path = f"{folder}{os.pathsep}{os.environ['PATH']}"
        stream = "stderr" if program == "cloudflared" else "stdout"
        script = folder / "stand_in.py"
        says = OPENED[program] if says is None else says
        script.write_text(_SOURCE.format(says=says, stream=stream, seconds=seconds))
        # As with npm's launchers, the real work is in a child of the program.
        if sys.platform == "win32":
            (folder / f"{program}.cmd").write_text(f'@"{sys.executable}" "{script}" %*')
        else:
            (folder / program).write_text(f'#!/bin/sh\n"{sys.executable}" "{script}" "$@"\nexit\n')
            (folder / program).chmod(0o755)

    @property
    def arguments(self):
        return self._call()[1]

    @property
    def tunnel_variables(self):
        return self._call()[2]

    def is_running(self):
        try:
            return psutil.Process(self._call()[0]).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    def _call(self):
        return json.loads((self._folder / "call.json").read_text())
