"""The results of a step, and responses that are odd, huge, broken or late."""

import gzip
import os
import signal
import socket
import time
import unittest
import zlib

from http_case import HttpCase
from support.program import eventually
from support.web_server import raw, reply

MIB = 1 << 20


def endless(handler):
    raw(b"HTTP/1.1 200 OK\r\n\r\nstart")(handler)
    while True:
        handler.wfile.write(b"x" * MIB)


class Results(HttpCase):
    def test_every_result(self):
        def late(handler):
            time.sleep(0.05)
            reply(201, b'{"id": 12345678901234567890, "price": 1.10}', {"X-Id": "7"})(handler)
        self.routes["/a"] = late
        self.passes({"http": {"url": "${base}/a", "query": {"b": "c d"}},
                     "expect": {"status": 201, "headers.x-id": 7, "headers.X-ID": 7,
                                "body": {"contains": "price"}, "cookies": {"length": 0},
                                "duration_ms": {"ge": 50}, "url": "${base}/a?b=c%20d"},
                     "capture": {"id": "json.id", "price": "json.price"}},
                    {"run": 'echo "$id $price" > "$TRACE"'})
        self.assertEqual(self.workspace.take_trace(), ["12345678901234567890", "1.10"])

    def test_400_and_up_fails_unless_expect_speaks_of_status(self):
        for status in (399, 400, 503):
            self.routes[f"/{status}"] = reply(status, b"why")
        self.each_ends(({"http": "${base}/399"}, None),
                       ({"http": "${base}/400"}, f"GET {self.server.url}/400: status 400"),
                       ({"http": "${base}/503", "expect": {"body": "why"}}, "status 503"),
                       ({"http": "${base}/503", "expect": {"status": {"ge": 500}}}, None),
                       ({"http": "${base}/503", "expect": {"status": 404}}, "404, got 503"),
                       ({"http": "${base}", "expect": {"json.a": 1}}, "body is not JSON"))

    def test_repeated_folded_empty_and_interim_headers(self):
        self.routes["/"] = raw(
            b"HTTP/1.1 103 Early Hints\r\nX-Early: 1\r\n\r\n"
            b"HTTP/1.1 200 OK\r\nVary: a\r\nSet-Cookie: a=1; Path=/\r\nVARY:b \r\nX-Empty:\r\n"
            b"X-Long: one\r\n\ttwo: 2\r\nSet-Cookie: b=2\r\nTransfer-Encoding: chunked\r\n\r\n"
            b"1\r\na\r\n2\r\nbc\r\n0\r\n\r\n")
        self.passes({"http": "${base}", "expect": {"body": "abc", "headers": {"equals": {
            "vary": "a, b", "set-cookie": "a=1; Path=/\nb=2", "x-empty": "",
            "x-long": "one two: 2", "transfer-encoding": "chunked"}}}})

    def test_trailers_count_as_headers(self):
        self.routes["/"] = raw(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
                               b"1\r\na\r\n0\r\nX-Sum: 97\r\n\r\n")
        self.passes({"http": "${base}", "expect": {"body": "a", "headers.x-sum": 97}})

    def test_a_body_is_decoded_by_its_charset(self):
        xml = '<?xml version="1.0" encoding="ISO-8859-1"?><r>Köln</r>'
        rows = [("text/plain; charset=ISO-8859-1", b"K\xf6ln", {"body": "Köln"}),
                ('application/json;Charset="utf-16"', '["é"]'.encode("utf-16"), {"json[0]": "é"}),
                ("text/xml; charset=latin1", xml.encode("latin1"), {'xpath["/r"]': ["Köln"]}),
                ("text/plain; charset=us-ascii", "Köln".encode(), {"body": "Köln"}),
                ("text/plain; charset=us-ascii", b"K\xf6ln", {"body": "Köln"}),
                ("text/plain; charset=latin1", b"\x93\x81", {"body": {"matches": r"^“\x{81}$"}}),
                ("text/plain; charset=latin1", "é".encode("utf-16"), {"body": "é"}),
                ("text/plain; charset=sjis", b"\\\x87\x40", {"body": "\\①"}),
                ("text/plain; charset=gb2312", b"\x80\x81\x40", {"body": "€丂"}),
                ("text/plain; charset=ks_c_5601-1987", b"\x81\x41", {"body": "갂"}),
                ("text/plain; charset=nonsense", "Köln".encode(), {"body": "Köln"}),
                ("image/png; charset=latin1", "Köln".encode(), {"body": "Köln"})]
        for number, (kind, body, _) in enumerate(rows):
            self.routes[f"/{number}"] = reply(200, body, {"Content-Type": kind})
        self.passes(*({"http": f"${{base}}/{number}", "expect": row[2]}
                      for number, row in enumerate(rows)))

    def test_an_undecoded_body_cannot_be_judged(self):
        cases = []
        absent = {"body": {"not": {"contains": "Köln"}}}
        for charset in ("nonsense", "utf-8"):
            self.routes[f"/{charset}"] = reply(200, b"K\xf6ln",
                                               {"Content-Type": f"text/plain; charset={charset}"})
            get = {"http": f"${{base}}/{charset}"}
            cases += [({**get, "expect": {"status": 200, "size": 4}}, None),
                      ({**get, "expect": absent}, "cannot be judged"),
                      ({**get, "expect": {"body": "x"}, "expect_failure": True}, "be judged"),
                      ({**get, "skip_if": absent}, "cannot be judged"),
                      ({**get, "capture": {"text": "body"}}, "cannot be judged")]
        self.each_ends(*cases)

    def test_compressed_data_must_be_whole_and_may_have_members(self):
        text = b"tea " * 20000
        bare = zlib.compressobj(wbits=-zlib.MAX_WBITS)
        # The last two are frames that hold "tea" uncompressed.
        rows = [("gzip", gzip.compress(text) * 2, text * 2),
                ("deflate", zlib.compress(text) * 2, text * 2),
                ("deflate", bare.compress(text) + bare.flush(), text),
                ("deflate, gzip", gzip.compress(zlib.compress(text)), text),
                ("br", b"\x0b\x01\x80tea\x03", b"tea"),
                ("zstd", b"\x28\xb5\x2f\xfd\x20\x03\x19\0\0tea" * 2, b"teatea")]
        cases = []
        for number, (coding, packed, plain) in enumerate(rows):
            self.routes[f"/{number}"] = reply(200, packed, {"Content-Encoding": coding})
            self.routes[f"/{number}/cut"] = reply(200, packed[:-1], {"Content-Encoding": coding})
            url = f"${{base}}/{number}"
            cases += [({"http": url, "expect": {"body": plain.decode()}}, None),
                      ({"http": {"url": url, "method": "HEAD"}}, None),
                      ({"http": f"{url}/cut"}, "ends early")]
        self.each_ends(*cases)

    def test_compressed_bodies(self):
        self.routes["/gzip"] = reply(200, gzip.compress(b"[1]"), {"Content-Encoding": "gzip"})
        self.routes["/deflate"] = reply(200, zlib.compress(b"[2]"), {"Content-Encoding": "deflate"})
        self.routes["/mislabelled"] = reply(200, b"plain text", {"Content-Encoding": "gzip"})
        undecoded = {"url": "${base}/mislabelled", "headers": {"Accept-Encoding": None}}
        self.each_ends(({"http": "${base}/gzip", "expect": {"json[0]": 1}}, None),
                       ({"http": "${base}/deflate", "expect": {"json[0]": 2}}, None),
                       ({"http": "${base}/mislabelled"}, "cannot be decompressed"),
                       ({"http": undecoded, "expect": {"body": "plain text"}}, None))
        self.assertIn("gzip", self.received[0].headers["Accept-Encoding"])

    def test_a_body_is_cut_after_16_mib(self):
        self.routes["/endless"] = endless
        self.routes["/fits"] = reply(body=b"x" * 16 * MIB)
        self.routes["/packed"] = reply(200, gzip.compress(b"x" * (16 * MIB + 1)),
                                       {"Content-Encoding": "gzip"})
        whole = {"body": {"length": 16 * MIB}}
        start = {"body": {"contains": "start"}}
        self.each_ends(({"http": "${base}/endless", "expect": start}, None),
                       ({"http": "${base}/endless", "expect": whole}, "limit of 16 MiB"),
                       ({"http": "${base}/packed", "expect": whole}, "limit of 16 MiB"),
                       ({"http": "${base}/fits", "expect": whole}, None))

    def test_steps_share_a_connection_and_replace_a_closed_one(self):
        self.routes["/close"] = raw(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")
        self.routes["/error"] = reply(500)
        self.each_ends(({"http": {"url": "${base}", "auth": {"user": "ann"}, "json": 1}}, None),
                       ({"http": "${base}/error"}, "status 500"),
                       ({"http": "${base}/close"}, None), ({"http": "${base}"}, None))
        first, *others = [r.connection for r in self.received]
        self.assertEqual([other == first for other in others], [True, True, False])

    def test_side_by_side(self):
        for i in range(12):
            self.routes[f"/{i}"] = reply(body=str(i).encode())
        self.write_scenario({f"s{i}": {"http": f"${{base}}/{i}", "expect": {"body": i}}
                             for i in range(12)}, execution={"parallel": True})
        self.assertEqual([row["status"] for row in self.run_scenario("-j3")], ["passed"] * 12)


class Errors(HttpCase):
    def test_each_says_why(self):
        unused = socket.socket()
        self.addCleanup(unused.close)
        unused.bind(("127.0.0.1", 0))
        self.routes.update({
            "/silent": raw(b""), "/other": raw(b"220 ready for mail\r\n"),
            "/short": raw(b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc"),
            "/many": reply(headers=[("X", "y")] * 1001),
            "/enough": reply(headers=[("X", "y")] * 997),
        })
        port = unused.getsockname()[1]
        self.each_ends(({"http": f"http://127.0.0.1:{port}"}, "Connection refused"),
                       ({"http": "${base}/silent"}, "Empty reply"),
                       ({"http": "${base}/other"}, "not valid HTTP"),
                       ({"http": "${base}/short", "expect": {"status": 200}}, "6 bytes"),
                       ({"http": "${base}/many"}, "limit of 1000 headers"),
                       ({"http": "${base}/enough"}, None),
                       ({"http": self.server.url.replace("http", "https")}, "speak HTTPS?"))

    def test_a_response_that_ends_before_its_body_is_no_success(self):
        self.routes.update({"/head": raw(b"HTTP/1.1 200 OK\r\nX-A: 1\r\n"),
                            "/interim": raw(b"HTTP/1.1 103 Early Hints\r\n\r\n"),
                            "/bare": raw(b"HTTP/1.0 200 OK\n\n")})
        self.each_ends(({"http": "${base}/head"}, "within the response's headers"),
                       ({"http": "${base}/interim"}, "Empty reply"),
                       ({"http": "${base}/bare"}, None))

    def test_a_header_past_libcurls_limits_is_named(self):
        self.routes["/long"] = reply(headers={"X": "y" * 101 * 1024})
        self.routes["/fits"] = reply(headers={"X": "y" * 99 * 1024})
        self.each_ends(({"http": "${base}/long"}, "too large"), ({"http": "${base}/fits"}, None),
                       ({"http": {"url": "${base}", "headers": {"X": "y" * MIB}}}, "too large"))

    def test_only_an_idempotent_request_is_repeated_when_a_kept_connection_dies(self):
        self.routes["/dies"] = raw(b"")
        for method, reason, times in (("POST", "not sent again", 1), ("PATCH", "not sent again", 1),
                                      ("PUT", "Empty reply", 2), ("GET", "Empty reply", 2)):
            self.received.clear()
            self.each_ends(({"http": "${base}"}, None),
                           ({"http": {"url": "${base}/dies", "method": method}}, reason))
            self.assertEqual([r.method for r in self.received[1:]], [method] * times)

    def test_a_post_replaces_a_connection_that_was_closed_before_it(self):
        def close_and_tell(handler):
            raw(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")(handler)
            handler.connection.shutdown(socket.SHUT_RDWR)
            self.workspace.write("closed", "")
        self.routes["/close"] = close_and_tell
        self.passes({"http": "${base}/close"}, {"run": "until [ -e closed ]; do sleep 0.01; done"},
                    {"http": {"url": "${base}", "json": 1}})
        self.assertEqual([r.method for r in self.received], ["GET", "POST"])

    def test_a_timeout_says_how_far_it_got(self):
        self.routes["/hang"] = raw(b"", then_hang=True)
        self.routes["/stall"] = raw(b"HTTP/1.1 200 OK\r\n\r\nabc", then_hang=True)
        self.each_ends(({"http": "${base}"}, None),
                       ({"http": "${base}/stall", "timeout": "1s"}, "timed out after 1"),
                       ({"http": "${base}"}, None),
                       ({"http": "${base}/hang", "timeout": "1s", "expect_failure": True},
                        "timed out after 1"))
        # A worker that had to be killed would have told nothing.
        self.assertIn("stopped after 3 bytes of the body", self.console)
        self.assertIn("stopped while waiting for the response", self.console)

    def test_a_signal_ends_the_transfer_and_the_closer_can_still_send(self):
        self.routes["/hang"] = raw(b"", then_hang=True)
        self.write_scenario({"open": {"http": "${base}/open", "closed_by": "close"},
                             "close": {"http": "${base}/close"},
                             "test": {"depends_on": "open", "http": "${base}/hang"}})
        process = self.workspace.start("run", "s.yaml")
        self.assertTrue(eventually(lambda: len(self.received) == 2))
        os.kill(process.pid, signal.SIGTERM)
        self.assertIn("stopped while waiting for the response", process.finish().stdout)
        self.assertEqual([r.target for r in self.received], ["/open", "/hang", "/close"])


if __name__ == "__main__":
    unittest.main()
