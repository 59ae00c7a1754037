import http.client
import os
from contextlib import closing
from itertools import pairwise

import pytest

from htr import HTRError
from htr.tunnel import Tunnel
from tests.app.servers import HTR_APP, eventually, serving
from tests.tunnel_stand_in import ADDRESSES, FAILED, UNCONNECTED, StandIn

LOCAL = "http://127.0.0.1:1234"


@pytest.mark.parametrize(
    ("name", "program", "target"),
    [("cloudflared", "cloudflared", LOCAL), ("localtunnel", "lt", "1234")],
)
def test_the_address_is_found_and_closing_stops_the_program(
    tmp_path, monkeypatch, name, program, target
):
    stand_in = StandIn(tmp_path, program)
    monkeypatch.setenv("PATH", stand_in.path)
    with closing(Tunnel(name)) as tunnel:
        assert tunnel.open(LOCAL) == ADDRESSES[program]
        assert stand_in.arguments[-1] == target and stand_in.is_running()
    tunnel.wait()
    assert eventually(lambda: not stand_in.is_running())


@pytest.mark.parametrize(
    ("says", "lives", "patience", "complaint"),
    [
        (FAILED, 0, 90, "before it gave an address.*no such host"),
        ("", 600, 0, "gave no address"),
        (f"{UNCONNECTED}\nERR Failed to dial", 0, 90, "before it made a connection.*to dial"),
    ],
)
def test_a_tunnel_that_does_not_open_says_why(
    tmp_path, monkeypatch, says, lives, patience, complaint
):
    monkeypatch.setenv("PATH", StandIn(tmp_path, "cloudflared", says, lives).path)
    with closing(Tunnel("cloudflared")) as tunnel, pytest.raises(HTRError, match=complaint):
        tunnel.open(LOCAL, patience)


def test_cloudflared_ignores_the_users_own_tunnels(tmp_path, monkeypatch):
    stand_in = StandIn(tmp_path, "cloudflared")
    monkeypatch.setenv("PATH", stand_in.path)
    monkeypatch.setenv("TUNNEL_HOSTNAME", "mine.test")
    with closing(Tunnel("cloudflared")) as tunnel:
        tunnel.open(LOCAL)
    assert {("--config", os.devnull), ("--protocol", "auto")} <= set(pairwise(stand_in.arguments))
    assert stand_in.tunnel_variables == []


@pytest.mark.parametrize(("netloc", "host"), [("127.0.0.2:80", "127.0.0.2"), ("[::1]:80", "::1")])
def test_localtunnel_dials_the_host_that_is_listening(tmp_path, monkeypatch, netloc, host):
    stand_in = StandIn(tmp_path, "lt")
    monkeypatch.setenv("PATH", stand_in.path)
    with closing(Tunnel("localtunnel")) as tunnel:
        tunnel.open(f"http://{netloc}")
    assert ("--local-host", host) in pairwise(stand_in.arguments)


def test_the_app_knows_its_public_name_though_localtunnel_rewrites_the_host(tmp_path):
    stand_in = StandIn(tmp_path, "lt")
    with serving((*HTR_APP, "--tunnel", "localtunnel"), PATH=stand_in.path) as server:
        headers = {
            "Host": "127.0.0.1",
            "Cookie": f"htr_token={server.link.partition('token=')[2]}",
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Sec-WebSocket-Version": "13",
            "Sec-WebSocket-Key": "A" * 22 + "==",
        }
        for origin, status in ((ADDRESSES["lt"], 101), ("https://other.loca.lt", 403)):
            with closing(http.client.HTTPConnection("127.0.0.1", stand_in.arguments[-1])) as client:
                client.request("GET", "/_stcore/stream", headers=headers | {"Origin": origin})
                assert client.getresponse().status == status
