"""HTTP and HTTPS servers on loopback, which record what they receive.

A test gives each path its answer in `server.routes`. Any other path answers `ok`.
"""

import contextlib
import socket
import ssl
import subprocess
import threading
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


@dataclass
class Received:
    method: str
    target: str
    headers: Message
    body: bytes
    connection: int  # the client's port


def reply(status=200, body=b"", headers=()):
    """A route with a fixed answer. `headers` is a mapping, or pairs if a name repeats."""
    def answer(handler):
        handler.send_response(status)
        for name, value in headers.items() if isinstance(headers, dict) else headers:
            handler.send_header(name, value)
        handler.send_header("Content-Length", str(len(body)))
        handler.end_headers()
        if handler.command != "HEAD":
            handler.wfile.write(body)
    return answer


def redirect(location, status=302, cookie=None):
    cookies = {"Set-Cookie": cookie} if cookie else {}
    return reply(status, b"moved", {"Location": location, **cookies})


def raw(data, then_hang=False):
    """A route that writes these bytes, and closes the connection or waits for the client to."""
    def answer(handler):
        handler.close_connection = True
        handler.wfile.write(data)
        if then_hang:
            handler.rfile.read()
    return answer


def make_certificate(folder, name):
    """Writes a self-signed NAME.pem for 127.0.0.1, and returns its path and its key's."""
    certificate, key = folder / f"{name}.pem", folder / f"{name}.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2", "-subj", f"/CN={name}",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key],
                   check=True, capture_output=True)
    return certificate, key


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def __getattr__(self, name):
        if name.startswith("do_"):
            return self._answer
        raise AttributeError(name)

    def _answer(self):
        body = self.rfile.read(int(self.headers["Content-Length"] or 0))
        self.server.received.append(
            Received(self.command, self.path, self.headers, body, self.client_address[1]))
        self.server.routes.get(urlsplit(self.path).path, reply(body=b"ok"))(self)

    def log_message(self, *arguments):
        pass


class WebServer(ThreadingHTTPServer):
    """Speaks HTTP. Given a certificate and its key, it speaks HTTPS too, on the same port."""

    def __init__(self, host="127.0.0.1", port=0, certificate=None, client_authority=None):
        super().__init__((host, port), _Handler)
        self.routes = {}
        self.received = []
        self.port = self.server_address[1]
        self.url = f"{'https' if certificate else 'http'}://{host}:{self.port}"
        self._tls = None
        if certificate:
            self._tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            self._tls.load_cert_chain(*certificate)
        if client_authority:
            self._tls.verify_mode = ssl.CERT_REQUIRED
            self._tls.load_verify_locations(client_authority)
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def finish_request(self, request, client_address):
        with contextlib.suppress(OSError):  # clients hang up, and refuse certificates
            if request.recv(1, socket.MSG_PEEK) != b"\x16":
                super().finish_request(request, client_address)
            elif self._tls:
                with self._tls.wrap_socket(request, server_side=True) as secured:
                    super().finish_request(secured, client_address)

    def close(self):
        self.shutdown()
        self.server_close()
