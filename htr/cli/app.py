"""Open the app in a browser, on this machine or through a tunnel."""

import argparse
import secrets
import signal
import socket
import sys
import webbrowser
from contextlib import suppress

from htr.errors import HTRError, OptionError
from htr.tunnel import SERVICES, Tunnel

_LOOPBACK = ("127.0.0.1", "::1", "localhost")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=_port, metavar="N", help="default: the first free one from 8501")
    add("--host", default=_LOOPBACK[0], metavar="ADDRESS", help="default: %(default)s")
    add("--headless", action="store_true", help="do not open a browser")
    add(
        "--tunnel",
        nargs="?",
        const="cloudflared",
        choices=list(SERVICES),
        help="print a public link with an access token (default program: cloudflared)",
    )
    add("--model", metavar="NAME_OR_FOLDER", help="read with this model alone")
    add("--hand", metavar="FOLDER", help="read with a taught model in the shipped one's place")


def run(arguments: argparse.Namespace) -> int:
    tunnel = Tunnel(arguments.tunnel) if arguments.tunnel else None
    token = secrets.token_urlsafe(24) if tunnel else None
    _check_address(arguments.host, arguments.port)

    from htr.app.server import serve
    from htr.reader import Reader

    Reader(model=arguments.model, hand=arguments.hand)  # a wrong one is refused here, at once
    failures: list[HTRError] = []
    origins: list[str] = []

    def on_ready(address: str) -> None:
        if tunnel is None:
            _announce(address, arguments)
            return
        try:
            origins.append(tunnel.open(address))
            print(f"The page is at {origins[0]}/?token={token}", flush=True)
            _say(f"Anyone who has this link can use the page. {tunnel.service.advice}")
            _say("Press Ctrl-C to stop.")
            tunnel.wait()
        except HTRError as error:
            failures.append(error)
            signal.raise_signal(signal.SIGTERM)

    _interrupt_on_termination()
    try:
        with suppress(KeyboardInterrupt):  # the usual way to end
            serve(
                arguments.host,
                arguments.port,
                arguments.model,
                token,
                on_ready,
                arguments.hand,
                origins,
            )
        failure = failures[0] if failures else None
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        if tunnel:
            tunnel.close()
    if failure:
        raise failure
    return 0


def _announce(address: str, arguments: argparse.Namespace) -> None:
    print(f"The page is at {address}", flush=True)
    if arguments.host not in _LOOPBACK:
        _say(f"It listens on {arguments.host}: anyone who can reach that address can use it.")
    _say("Press Ctrl-C to stop.")
    if not arguments.headless:
        webbrowser.open(address)


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _interrupt_on_termination() -> None:
    """Dying at once would leave the tunnel open."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"give a whole number up to 65535, not {text!r}")
    return int(text)


def _check_address(host: str, port: int | None) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    place = f"{host}, port {port}" if port else host
    try:
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise OptionError(f"cannot listen on {place} ({cause}): change --port or --host") from error
