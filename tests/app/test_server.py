import os
import shutil
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from htr.app.gate import COOKIE
from htr.resources import MODELS
from tests.app.servers import HTR_APP, ROOT, eventually, serving
from tests.app.visitor import PROXY_HOST, WORD, Visitor
from tests.tunnel_stand_in import StandIn

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
PROXY = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  access_log access.log; client_max_body_size 0;
  client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t;
  scgi_temp_path t;
  server {{
    listen 127.0.0.1:{port} ssl; ssl_certificate cert.pem; ssl_certificate_key key.pem;
    location / {{
      proxy_pass {target}; proxy_http_version 1.1;
      proxy_set_header Host $host; proxy_set_header X-Forwarded-Proto https;
      proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;
    }}
  }}
}}"""
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def status(address, path, headers=None, method="GET"):
    with closing(HTTPConnection(urlsplit(address).netloc)) as connection:
        connection.request(method, path, headers=headers or {})
        return connection.getresponse().status


def listening(process):
    sockets = psutil.Process(process.pid).net_connections()
    return {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN}


@contextmanager
def reverse_proxy(folder, target):
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("nginx is not installed")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    certify = f"openssl req -x509 -nodes -subj /CN={PROXY_HOST} -keyout key.pem -out cert.pem"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    (folder / "nginx.conf").write_text(PROXY.format(port=port, target=target))
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            eventually(lambda: listening(nginx))
            yield f"https://{PROXY_HOST}:{port}"
        finally:
            nginx.terminate()


@pytest.fixture(scope="module")
def tunnelled(tmp_path_factory):
    """Its local address and its token. It reads with a model folder of its own."""
    folder = tmp_path_factory.mktemp("tunnel")
    shutil.copytree(MODELS / "english", folder / "my-hand")
    stand_in = StandIn(folder, "cloudflared")
    command = (*HTR_APP, "--tunnel", "--model", "my-hand")
    with serving(command, folder, PATH=stand_in.path) as server:
        token = server.link.partition("/?token=")[2]
        yield stand_in.arguments[-1], token
        if sys.platform != "win32":  # where a test cannot press Ctrl-C
            assert server.stop() == 0
            assert eventually(lambda: not stand_in.is_running())


def test_both_ways_to_start_have_the_same_settings():
    packaged = (ROOT / "htr/app/config.toml").read_text()
    assert (ROOT / ".streamlit/config.toml").read_text() == packaged


def test_htr_app_listens_on_loopback_alone(server):
    assert server.link and listening(server.process) == {"127.0.0.1"}


def test_streamlit_run_serves_the_same_page_from_any_folder(browser, tmp_path):
    script = str(ROOT / "streamlit_app.py")
    command = ("streamlit", "run", script, "--server.headless=true", "--server.port=0")
    with serving(command, tmp_path) as server:
        visitor = Visitor(browser, server.link)
        with closing(visitor.context):
            visitor.read(WORD)
            expect(visitor.text).to_have_text("handwriting")
        assert all(url.startswith((server.link, "blob:", "data:")) for url in visitor.requests)
        assert listening(server.process) == {"127.0.0.1"}
        assert status(server.link, "/_stcore/stream", SOCKET | {"Origin": "http://b.test"}) == 403


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({"Origin": "https://b.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://["}, 403),
        ({"Origin": "https://b.test:8443", "Host": "b.test"}, 101),
        ({"Origin": "https://b.test", "X-Forwarded-Host": "b.test"}, 101),
    ],
)
def test_origins_are_judged_without_a_look_outside(server, headers, expected):
    assert status(server.link, "/_stcore/stream", SOCKET | headers) == expected
    assert "REACHED OUT" not in server.output


def test_without_the_token_nothing_is_offered(tunnelled):
    address, token = tunnelled
    assert len(token) >= 32
    for cookie in ({}, {"Cookie": f"{COOKIE}="}, {"Cookie": f"{COOKIE}=é{token}"}):
        for path in ("/", "/?token=", "/?token=%C3%A9", "/_stcore/metrics", "/media/a.png"):
            assert status(address, path, cookie) == 403
        assert status(address, "/_stcore/stream", SOCKET | cookie) == 403
        for path in ("/live-frames/a", "/htr-work/a/exchange"):
            assert status(address, path, cookie, "POST") == 403
    admitted = {"Cookie": f"{COOKIE}={token}"}
    assert status(address, "/", admitted) == 200
    assert status(address, "/_stcore/stream", SOCKET | admitted) == 101
    assert status(address, "/_stcore/upload_file/a/b", admitted, "PUT") == 403  # XSRF


def test_upload_download_and_video_work_behind_a_proxy(browser, tunnelled, tmp_path):
    address, token = tunnelled
    with reverse_proxy(tmp_path, address) as public:
        visitor = Visitor(browser, f"{public}/?token={token}")
        with closing(visitor.context):
            assert visitor.page.url == f"{public}/"
            visitor.read(WORD)
            visitor.click("Download")
            assert visitor.download("Text")[1] == b"handwriting\n"
            visitor.page.keyboard.press("Escape")
            visitor.retype("mine")
            expect(visitor.page.get_by_text("Corrections (1)").first).to_be_visible()
            expect(visitor.page.get_by_text("Teach it my hand")).to_have_count(0)
            visitor.click("Models")
            expect(visitor.page.get_by_role("combobox", name="Model")).to_have_value("my-hand")
            expect(visitor.page.get_by_text("Second opinion", exact=True)).to_have_count(0)
            visitor.click("Live")
            expect(visitor.page.locator(".reading")).to_have_text("handwriting")
    assert '" 403 ' not in (tmp_path / "access.log").read_text()
