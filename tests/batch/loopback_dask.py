"""Runs a Dask scheduler, a worker or `htr`, kept to loopback.

Left to its defaults, Dask connects a socket to a public address to learn its own.
"""

import asyncio
import os
import runpy
import sys
from pathlib import Path

HOST = "127.0.0.1"
LISTEN = {"host": HOST, "dashboard": False, "dashboard_address": f"{HOST}:0"}


def stay_on_loopback(event, arguments):
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] not in (HOST, "::1"):
            print(f"stopped before {event} {address}", file=sys.stderr, flush=True)
            os._exit(70)


async def serve(role, place):
    from distributed import Scheduler, Worker

    if role == "scheduler":
        async with Scheduler(port=0, **LISTEN) as scheduler:
            Path(place).write_text(scheduler.address)
            await scheduler.finished()
    else:
        async with Worker(place, nthreads=1, **LISTEN) as worker:
            print("joined", flush=True)
            await worker.finished()


if __name__ == "__main__":
    sys.addaudithook(stay_on_loopback)
    if sys.argv[1] == "read":
        runpy.run_module("tests.batch.labelled_reader", run_name="__main__")
    else:
        asyncio.run(serve(*sys.argv[1:]))
