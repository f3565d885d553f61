"""The local server, and the gate that every request has to pass."""

import asyncio
import logging
import secrets
import signal
import webbrowser
from contextlib import suppress
from typing import Any

from bokeh.protocol.exceptions import ProtocolError
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from panel.io.application import build_applications
from tornado.httpserver import HTTPServer
from tornado.httputil import HTTPHeaders, HTTPMessageDelegate, HTTPServerRequest
from tornado.ioloop import IOLoop
from tornado.iostream import StreamClosedError
from tornado.netutil import bind_sockets
from tornado.routing import Router
from tornado.web import Application, OutputTransform, RequestHandler
from tornado.websocket import WebSocketClosedError

from wigglewell.errors import WigglewellError
from wigglewell.explore.page import page
from wigglewell.explore.sources import LARGEST_BYTES
from wigglewell.explore.tab import Tab

LOOPBACK = "127.0.0.1"
TOKEN_S = 300  # within which a loaded page must open its socket. After a break, it loads again and gets a new token
LARGEST_MESSAGE = 6 * LARGEST_BYTES  # JSON takes up to six bytes for a letter
# The browser then loads nothing from elsewhere. Bokeh and Panel need inline scripts, and compile some of their own.
POLICY = (
    "default-src 'self' data: blob:; script-src 'self' blob: 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'"
)


class Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish("Refused. Open the whole address that `wigglewell explore` printed, with its token.\n")


class Gate(Router):
    """Only three kinds of request reach Panel, whose other routes can read files and import modules.

    They are the page, which needs the token; its web socket, which needs the signed session that the page contains;
    and the scripts and styles of Bokeh and Panel. A cookie would not do, since every local port would receive it.
    """

    def __init__(self, application: Application, hosts: list[str], token: str) -> None:
        self.application, self.hosts, self.token = application, hosts, token.encode()
        self.refusing = Application([(r".*", Refusal)])

    def admits(self, request: HTTPServerRequest) -> bool:
        own_origin = f"http://{request.host}"
        if request.method != "GET" or request.host not in self.hosts:
            return False
        if request.headers.get("Origin", own_origin) != own_origin:
            return False
        if request.path == "/":
            given = request.query_arguments.get("token", [b""])[0]
            return secrets.compare_digest(given, self.token)
        return request.path in ("/ws", "/favicon.ico") or request.path.startswith("/static/")

    def find_handler(self, request: HTTPServerRequest, **_: Any) -> HTTPMessageDelegate:
        return (self.application if self.admits(request) else self.refusing).find_handler(request)


class SafeHeaders(OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        headers["Content-Security-Policy"] = POLICY
        headers["Referrer-Policy"] = "no-referrer"  # the address holds the token
        return status_code, headers, chunk


def _listen(port: int) -> tuple[BaseServer, str]:
    """The server, and the address of its page."""
    try:
        sockets = bind_sockets(port, LOOPBACK)
    except OSError as error:
        raise WigglewellError(f"--port {port} cannot be used: {error.strerror}. Choose another") from None
    port, token = sockets[0].getsockname()[1], secrets.token_urlsafe(24)
    hosts = [f"{LOOPBACK}:{port}", f"localhost:{port}"]
    tabs: dict[str, Tab] = {}
    application = BokehTornado(
        build_applications({"/": lambda: page(tabs)}, title="wigglewell", location=False),
        extra_websocket_origins=hosts,
        sign_sessions=True,
        secret_key=secrets.token_bytes(32),
        websocket_max_message_size_bytes=LARGEST_MESSAGE,
        session_token_expiration=TOKEN_S,
        transforms=[SafeHeaders],
    )
    http = HTTPServer(Gate(application, hosts, token))
    http.add_sockets(sockets)
    return BaseServer(IOLoop.current(), application, http), f"http://{hosts[0]}/?token={token}"


async def _serve(port: int, opens_browser: bool) -> None:
    server, address = _listen(port)
    server.start()
    print(f"The page is at {address}\nPress Ctrl-C to stop it.", flush=True)
    loop, stopped = asyncio.get_running_loop(), asyncio.Event()
    with suppress(NotImplementedError, AttributeError):  # Windows has only Ctrl-C
        for ending in (signal.SIGTERM, signal.SIGHUP):
            loop.add_signal_handler(ending, stopped.set)
    if opens_browser:
        loop.run_in_executor(None, webbrowser.open, address)
    await stopped.wait()


def _is_news(record: logging.LogRecord) -> bool:
    """A browser may leave at any time, or try its old token again after a break. Neither is worth a traceback."""
    return not (
        record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError | StreamClosedError | ProtocolError)
    )


def serve(port: int = 0, opens_browser: bool = True) -> None:
    """Until the process is stopped, which also cancels all work. The port 0 stands for any free one."""
    if not 0 <= port < 2**16:
        raise WigglewellError(f"--port {port} is not allowed: it must be from 0 to 65535")
    for name in ("tornado.access", "bokeh"):  # they would print each refused address, and each closed tab
        logging.getLogger(name).setLevel(logging.ERROR)
    for name in ("asyncio", "tornado.application", "tornado.general"):
        logging.getLogger(name).addFilter(_is_news)
    asyncio.run(_serve(port, opens_browser))
