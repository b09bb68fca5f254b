"""`connect` and `send`, against Python's websockets and a server of streams."""

import asyncio
import gzip
import json
import logging
import queue
import ssl
import threading
import unittest

import websockets
import yaml

from support.program import Workspace
from support.web_server import WebServer, make_certificate, raw, redirect, reply

logging.getLogger("websockets").setLevel(logging.CRITICAL)  # some connections are meant to break

LIMIT = 8 << 20
EVENTS = {"Content-Type": "text/event-stream; charset=utf-8"}
NOTHING_CAME = {"receive": {"from": "${c}", "for": "30s"}, "expect": {"count": 0}}


def connect(url, **options):
    return {"connect": {"as": "c", "url": url, **options}}


def send(**options):
    return {"send": {"to": "${c}", **options}}


def gets(**expected):
    return {"receive": "${c}", "expect": expected}


def byte_by_byte(body, headers):
    def answer(handler):
        handler.wfile.write(b"HTTP/1.1 103 Early Hints\r\n\r\n")
        handler.send_response(200)
        for header in {**headers, "Transfer-Encoding": "chunked"}.items():
            handler.send_header(*header)
        handler.end_headers()
        for byte in body:
            handler.wfile.write(b"1\r\n%c\r\n" % byte)
        handler.wfile.write(b"0\r\n\r\n")
    return answer


class Case(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.certificate = make_certificate(self.workspace.path, "right")
        self.web = WebServer(certificate=self.certificate)
        self.addCleanup(self.web.close)
        self.plain = f"http://127.0.0.1:{self.web.port}"

    def run_steps(self, steps, status, env=None):
        self.workspace.write("s.yaml", yaml.safe_dump({"scenes": {"t": {"steps": list(steps)}}}))
        process, report = self.workspace.run_with_report("run", "s.yaml", env=env)
        self.shown = process.stdout + process.stderr + json.dumps(report)
        self.assertEqual(process.returncode, status, self.shown[:3000])

    def passes(self, *steps, env=None):
        self.run_steps(steps, 0, env)

    def fails(self, reason, *steps):
        self.run_steps(steps, 1)
        self.assertIn(reason, self.shown)


class WebSocket(Case):
    def serve(self, handler, is_secure=False):
        """Returns the URL of a server that runs the handler for each connection."""
        tls = None
        if is_secure:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(*self.certificate)
        loop = asyncio.new_event_loop()
        threading.Thread(target=loop.run_forever, daemon=True).start()

        async def start():
            return await websockets.serve(handler, "127.0.0.1", 0, ssl=tls, max_size=None)

        server = asyncio.run_coroutine_threadsafe(start(), loop).result()
        self.addCleanup(loop.call_soon_threadsafe, server.close)
        return f"{'wss' if tls else 'ws'}://127.0.0.1:{server.sockets[0].getsockname()[1]}"

    def test_fragments_pings_binary_and_the_close(self):
        async def talk(peer):
            async def fragments():
                yield '{"word": '
                await (await peer.ping())
                yield '"Grüße"}'
            await peer.send(fragments())
            await peer.send(b"\xff\x00a")
            await peer.send("")
            await peer.close(4001, "done")

        (self.workspace.path / "bytes").write_bytes(b"\xff\x00a")
        for is_secure in False, True:
            self.fails("cannot send: the WebSocket has closed, with the code 4001",
                       connect(self.serve(talk, is_secure), ca_file="right.pem"),
                       gets(json={"word": "Grüße"}), gets(text={"same_bytes_as": "bytes"}),
                       gets(text=""), gets(closed=4001, text="done"), send(text="late"))

    def test_a_connection_that_closed_before_the_test_proves_nothing(self):
        async def leave(peer):
            await peer.close(4001)

        self.workspace.write("s.yaml", yaml.safe_dump({"scenes": {
            "up": {"helper": True, "steps": [connect(self.serve(leave)), gets(closed=4001)]},
            "t": {"depends_on": "up", **NOTHING_CAME}}}))
        process, _ = self.workspace.run_with_report("run", "s.yaml")
        self.assertEqual(process.returncode, 1)
        self.assertIn("had closed before this test began", process.stdout + process.stderr)

    def test_sends_and_says_goodbye(self):
        heard = queue.Queue()

        async def echo(peer):
            async for message in peer:
                heard.put(message)
                await peer.send(message)
            heard.put(peer.close_code)

        large = "é" * 3_000_000
        self.workspace.write("large", large)
        self.passes(connect(self.serve(echo, True), insecure=True), send(text=""),
                    send(json={"a": [1]}), send(json=None), send(text='"\n'),
                    {"run": "cat large", "capture": {"large": "stdout"}}, send(text="${large}"),
                    send(text="end"), {"receive": {"from": "${c}", "where": {"text": "end"}}})
        for message in "", '{"a":[1]}', "null", '"\n', large, "end", 1000:
            self.assertTrue(heard.get(timeout=30) == message, str(message)[:20])

    def test_a_lost_connection_is_a_message(self):
        async def drop(peer):
            peer.transport.close()

        self.passes(connect(self.serve(drop)), gets(closed=1006))

    def test_the_request(self):
        async def tell(peer):
            await peer.send(json.dumps({"path": peer.path, **peer.request_headers}))

        self.passes(connect(self.serve(tell) + "/a b?c=d", headers={"X-A": "b", "Cookie": "a=1"},
                            auth={"user": "ann", "password": "pw"}, cookies={"b": 2}),
                    gets(**{"json.path": "/a%20b?c=d", "json.x-a": "b", "json.cookie": "a=1; b=2",
                            "json.authorization": "Basic YW5uOnB3"}),
                    env={"http_proxy": self.plain})
        self.assertEqual(self.web.received, [])

    def test_a_refused_frame_cannot_prove_that_nothing_came(self):
        async def misbehave(peer):
            await peer.recv()
            if peer.path == "/whole":
                await peer.send(b"x" * (LIMIT + 1))
            elif peer.path == "/fragments":
                await peer.send([b"x" * LIMIT, b"x"])
            else:
                peer.transport.write(bytes.fromhex(peer.path[1:]))
            await peer.wait_closed()

        url = self.serve(misbehave)
        for path, reason in (("whole", "limit of 8 MiB"), ("fragments", "limit of 8 MiB"),
                             ("8101ff", "not UTF-8"), ("c10161", "breaks the WebSocket protocol")):
            with self.subTest(path):
                self.fails(reason, connect(f"{url}/{path}"), send(text="go"), NOTHING_CAME)
                self.assertIn("cannot be judged", self.shown)

    def test_refusals(self):
        url = f"ws://127.0.0.1:{self.web.port}"
        self.web.routes.update({
            "/no": reply(403), "/mute": raw(b""), "/other": raw(b"hello\n"),
            "/bare": raw(b"HTTP/1.1 101 OK\r\n\r\n"),
            "/key": raw(b"HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        b"Sec-WebSocket-Accept: AAAA\r\n\r\n")})
        for path, reason in (("/no", "/no: status 403"), ("/", "status 200"), ("/mute", "hung up"),
                             ("/other", "not HTTP"), ("/bare", "lacks"), ("/key", "or wrong")):
            self.fails(reason, connect(url + path))
        self.fails("name its certificate in 'ca_file'", connect("wss" + url[2:]))
        self.passes({**connect(url + "/no"), "expect_failure": True})


class Stream(Case):
    def test_events(self):
        body = ('\ufeffevent: tick\rid: 7\r\ndata: {"n": 1}\n\n: note\r\n\r\nevent: unused\n\n'
                "data:a\r\ndata\rdata:  é\nretry: 5\ndatum: x\r\rid: a\0\ndata:\n\n"
                "data: unfinished\n").encode()
        for route in (byte_by_byte(body, EVENTS), reply(200, body, EVENTS),
                      reply(200, gzip.compress(body), {**EVENTS, "Content-Encoding": "gzip"})):
            self.web.routes["/"] = route
            self.passes(connect(self.web.url, ca_file="right.pem"),
                        gets(event="tick", id="7", json={"n": 1}),
                        gets(event="message", id="7", text="a\n\n é"), gets(id="7", text=""),
                        gets(closed=True))

    def test_lines(self):
        self.web.routes["/"] = byte_by_byte(b'\xef\xbb\xbf{"n": 1}\r\ndata: a\rb\n\nlast', {})
        self.passes(connect(self.plain), gets(json={"n": 1}), gets(text="data: a"), gets(text="b"),
                    gets(text=""), gets(text="last"), gets(closed=True))

    def test_the_limit(self):
        head = b"HTTP/1.1 200 OK\r\nContent-Type: text/event-stream\r\n\r\n"
        self.web.routes["/"] = raw(head + b"data: " + b"x" * LIMIT + b"\n\n")
        self.passes(connect(self.plain), gets(event="message"))
        for body in b"x" * 2 * LIMIT, (b"data: " + b"x" * 1024 + b"\n") * (LIMIT // 1024):
            self.web.routes["/"] = raw(head + body, then_hang=True)
            self.fails("limit of 8 MiB", connect(self.plain), NOTHING_CAME)

    def test_refusals(self):
        self.web.routes.update({"/no": reply(401), "/moved": redirect("/")})
        self.fails("status 302", connect(self.plain + "/moved"))
        self.fails("name its certificate in 'ca_file'", connect(self.web.url))
        self.fails("must be a WebSocket", connect(self.plain), send(text="a"))
        self.fails("must start with ws://", connect("127.0.0.1"))
        self.web.received.clear()
        for options in ({"headers": {"A": "b\r\nC: d"}}, {"headers": {"A\nC": "d"}},
                        {"cookies": {"a": "b\nC: d"}}, {"auth": {"bearer": "b\nC: d"}}):
            self.fails("line break", connect(self.plain, **options))
        self.assertEqual(self.web.received, [])

    def test_credentials_are_sent_and_not_shown(self):
        self.web.routes["/"] = reply(401)
        self.fails("status 401", connect(self.plain + "/?token=hidden1", auth={"bearer": "hidden2"},
                                         headers={"X-Api-Key": "hidden3"}))
        self.assertNotIn("hidden", self.shown)
        self.assertEqual(self.web.received[0].headers["Authorization"], "Bearer hidden2")


if __name__ == "__main__":
    unittest.main()
