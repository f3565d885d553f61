"""Who may reach the page. Every request here goes to a server that the test has started."""

import asyncio
import http.client
import re
import socket
from urllib.parse import urlsplit

import psutil
import pytest
from bokeh.util.token import generate_jwt_token
from serving import served
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from wigglewell.cli import commands
from wigglewell.cli.main import main

pytestmark = pytest.mark.xdist_group("server")


@pytest.fixture(scope="module")
def running():
    with served() as (server, address):
        yield server, urlsplit(address)


def get(url, target, method="GET", **headers):
    connection = http.client.HTTPConnection(url.hostname, url.port, timeout=60)
    connection.request(method, target, headers=headers)
    response = connection.getresponse()
    return response.status, response.read().decode(errors="replace"), response.headers


def first_message(url, session, origin):
    async def connect():
        request = HTTPRequest(f"ws://{url.netloc}/ws", headers={"Origin": origin})
        return await (await websocket_connect(request, subprotocols=["bokeh", session])).read_message()

    return asyncio.run(connect())


def test_it_listens_on_the_loopback_address_alone(running):
    server, url = running
    listening = [one.laddr for one in psutil.Process(server.pid).net_connections() if one.status == "LISTEN"]
    assert listening == [("127.0.0.1", url.port)]


def test_the_page_needs_this_starts_token(running):
    _, url = running
    status, page, headers = get(url, f"/?{url.query}")
    assert status == 200 and "default-src 'self'" in headers["Content-Security-Policy"]
    assert not re.findall(r"""(?:src|href)=["']https?://(?!127.0.0.1)""", page)
    with served() as (_, other):
        stale = urlsplit(other).query
    for target in ("/", "/?token=", "/?token=%C3%BC", f"/?{url.query[:-1]}", f"/?{stale}"):
        status, text, _ = get(url, target)
        assert status == 403 and "token" in text and url.query not in text


def test_other_hosts_origins_and_routes_are_refused(running):
    _, url = running
    page = f"/?{url.query}"
    assert get(url, page, Host=f"localhost:{url.port}")[0] == 200
    assert get(url, page, Host=f"other.invalid:{url.port}")[0] == 403
    assert get(url, page, Origin="http://127.0.0.1:1")[0] == 403
    assert get(url, page, method="POST")[0] == 403
    for route in ("/autoload.js", "/metadata", "/components/panel.pane/HTML/_css/x.css", "/static/../../__init__.py"):
        assert get(url, f"{route}?{url.query}")[0] == 403


def test_the_socket_needs_the_pages_own_session_and_origin(running):
    _, url = running
    session, own = re.search(r'"token":"([^"]+)"', get(url, f"/?{url.query}")[1])[1], f"http://{url.netloc}"
    with pytest.raises(HTTPClientError, match="403"):
        first_message(url, session, "http://127.0.0.1:1")
    assert "ACK" in first_message(url, session, own)
    assert first_message(url, generate_jwt_token("made-up"), own) is None


def test_a_port_that_is_taken(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["explore", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert main(["explore", "--port", "70000"]) == 2
    assert capsys.readouterr().err.count("error: --port") == 2


def test_without_the_extra_it_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setattr(commands, "find_spec", lambda _: None)
    assert main(["explore"]) == 2 and "pip install '.[explore]'" in capsys.readouterr().err
