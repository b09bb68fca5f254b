"""What a failure shows of request and response, and what it never shows."""

import base64
import unittest

from http_case import HttpCase
from support.web_server import raw, redirect, reply


def echo(handler):
    head = " ".join([handler.path, *handler.headers.values(), ""]).encode("latin-1")
    reply(500, head + handler.server.received[-1].body)(handler)


class Transcript(HttpCase):
    def test_a_failed_expectation_shows_the_whole_exchange(self):
        self.routes["/a"] = redirect("/b", 307)
        self.routes["/b"] = raw(b"HTTP/1.1 200 Fine\r\nX-Why: none left\r\n\r\nsold out")
        request = {"url": "${base}/a", "json": {"item": "tea"}, "headers": {"X-A": 1}}
        self.each_ends(({"http": request, "expect": {"status": 201}}, "expected 201"))
        lines = [line.partition("| ")[2] for line in self.console.splitlines() if "| " in line]
        self.assertEqual(lines[0], f"> POST {self.server.url}/a")
        self.assertIn("< Location: /b", lines)
        self.assertEqual(lines[-7:], [f"> POST {self.server.url}/b", "> X-A: 1",
                                      "> Content-Type: application/json", '{"item":"tea"}',
                                      "< HTTP/1.1 200 Fine", "< X-Why: none left", "sold out"])

    def test_a_page_that_fails_a_check_is_shown_once(self):
        for count in (5, 2000):
            self.routes["/"] = reply(200, "".join(f"<p>{i}</p>\n" for i in range(count)).encode())
            self.each_ends(({"http": "${base}", "expect": {"body": {"contains": "tea"}}}, "tea"))
            for line in ("<p>0</p>", f"<p>{count - 1}</p>", "< HTTP/1.1 200"):
                self.assertEqual(self.console.count(f"| {line}"), 1, self.console)

    def test_a_pass_shows_it_only_with_verbose(self):
        self.passes({"http": "${base}"})
        self.assertNotIn("> GET", self.shown)
        self.passes({"http": "${base}"}, options=["-v"])
        self.assertIn("> GET", self.console)

    def test_binary_bodies_and_uploads_are_described(self):
        self.routes["/"] = reply(500, b"\x89PNG\0")
        self.each_ends(({"http": {"url": "${base}", "files": {"f": "s.yaml"}, "form": {"a": "b"}}},
                        "status 500"))
        for text in ("| a: b\n", "| f: (the file s.yaml)\n", "| (5 bytes of binary data)\n"):
            self.assertIn(text, self.console)

    def test_credentials_are_hidden_though_not_declared_and_though_echoed(self):
        self.routes["/"] = echo
        self.routes["/set"] = redirect("/", cookie="fresh=hidden-fresh; HttpOnly")
        requests = [{"auth": {"bearer": "hidden-bearer"}},
                    {"auth": {"user": "ann", "password": "hidden-password"}},
                    {"headers": {"Authorization": "hidden-header"}},
                    {"headers": "${headers}"}, {"cookies": "${session}"}, {"url": "${base}/set"},
                    {"url": "${with_login}"}]
        variables = {"headers": {"Cookie": "a=hidden-a; hidden-b", "X-Api-Key": "hidden-key"},
                     "session": {"id": "hidden-id", "theme": "hidden-theme"},
                     "with_login": self.server.url.replace("//", "//bob:hidden-url@"),
                     "malformed": "http://bob:hidden-bad@127.0.0.1:port"}
        self.each_ends(*(({"http": {"url": "${base}", **request}}, "status 500")
                         for request in requests),
                       ({"http": "${malformed}"}, "'***@127.0.0.1:port' is not valid"),
                       variables=variables)
        self.assertNotIn("hidden", self.shown)
        for pair in (b"ann:hidden-password", b"bob:hidden-url"):
            self.assertNotIn(base64.b64encode(pair).decode()[:12], self.shown)
        for line in ("> Authorization: Bearer ***", "> Cookie: id=***; theme=***",
                     "< Set-Cookie: fresh=***; HttpOnly"):
            self.assertIn(line, self.console)

    def test_fields_named_like_credentials_are_hidden(self):
        self.routes["/"] = echo
        self.routes["/token"] = reply(
            500, b'{"access_token" : "hid\\"den", "secrets": ["hidden"], "a": {"pin_key": 987654},'
                 b' "inner": "{\\"jwt\\":\\"hidden\\"}", "has_token": false, "user": "ann"}',
            {"Link": "</next?api_key=hidden&page=2>"})
        field = {"password": "hidden-field", "user": "bob"}
        requests = [{"query": field}, {"form": field}, {"json": field},
                    {"form": field, "files": {"f": "empty"}}, {"url": "${base}/?token=hidden"},
                    {"url": "${base}/token"}]
        self.workspace.write("empty", "")
        self.each_ends(*(({"http": {"url": "${base}", **request}}, "status 500")
                         for request in requests))
        for text in ("hidden", 'den"', "987654"):
            self.assertNotIn(text, self.shown)
        for text in ("password=***&user=bob", '"has_token": false, "user": "ann"', "page=2"):
            self.assertIn(text, self.console)

    def test_a_mismatch_shows_the_field_that_it_is_about(self):
        self.routes["/"] = reply(200, b'{"token_type": "Macaroon", "token": "hidden"}')
        self.each_ends(({"http": "${base}", "expect": {"json.token_type": "Bearer"}}, "Bearer"))
        self.assertIn("Macaroon", self.console)
        self.assertNotIn("hidden", self.shown)

    def test_passwords_in_malformed_urls_are_hidden(self):
        urls = ["http://ann:hidden#x@127.0.0.1:1", "http://ann:a hidden@127.0.0.1:1",
                "ann:hidden@127.0.0.1:1", "http:/ann:hidden@127.0.0.1:1",
                'http://a@b:"hidden/@127.0.0.1:x']
        self.each_ends(*(({"http": url}, "is not valid") for url in urls))
        self.assertNotIn("hidden", self.shown)
        self.write_scenario({"a": {"http": f"http://[::ffff:127.0.0.1]:{self.server.port}"}})
        for proxy in (urls[0], "odd://ann:hidden@127.0.0.1:1",
                      f"http://ann:{'hidden' * 60}#@127.0.0.1:1"):
            self.run_scenario("--report", "junit=junit.xml", status=1,
                              env={"http_proxy": proxy, "no_proxy": "", "NO_PROXY": ""})
            self.assertIn("'***@127.0.0.1:1' in http_proxy", self.console)
            self.assertNotIn("hidden", self.shown + (self.workspace.path / "junit.xml").read_text())

    def test_short_credentials_are_hidden_in_their_headers_alone(self):
        self.routes["/"] = reply(500, b"abc is ordinary text")
        request = {"url": "${base}", "auth": {"bearer": "abc"}, "cookies": {"a": "abc"}}
        self.each_ends(({"http": request}, "status 500"))
        for line in ("> Authorization: Bearer ***", "> Cookie: a=***", "abc is ordinary text"):
            self.assertIn(line, self.console)

    def test_secrets_are_masked_in_every_encoding(self):
        self.routes["/"] = echo
        field = {"p": "${password}"}
        self.each_ends(*(({"http": {"url": "${base}", option: field}}, "status 500")
                         for option in ("query", "form", "json", "headers")),
                       variables={"password": 'hidden "é&/ too'}, secrets=["password"])
        self.assertIn("/?p=***", self.console)
        self.assertNotIn("hidden", self.shown)

    def test_shortening_a_long_body_leaves_no_part_of_a_secret(self):
        secret = "Q" + "Z" * 997 + "Q"
        self.routes["/"] = reply(500, b"first " + f"{secret} ".encode() * 200 + b"last")
        self.each_ends(({"http": "${base}"}, "status 500"),
                       variables={"long": secret}, secrets=["long"])
        self.assertIn("first ***", self.shown)
        self.assertIn("*** last", self.shown)
        self.assertNotIn("ZZ", self.shown)


if __name__ == "__main__":
    unittest.main()
