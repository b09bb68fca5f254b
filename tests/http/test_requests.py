"""What each option puts on the wire, and what is refused."""

import base64
import email
import email.policy
import random
import unittest
from urllib.parse import parse_qsl, urlsplit

from http_case import HttpCase
from support.web_server import reply

AWKWARD = "a b&c=d+e%20/é?#\r\n"


def basic(pair):
    return "Basic " + base64.b64encode(pair.encode()).decode()


def parts_of(request):
    head = f"Content-Type: {request.headers['Content-Type']}\r\n\r\n".encode()
    message = email.message_from_bytes(head + request.body, policy=email.policy.HTTP)
    return [(part.get_param("name", header="content-disposition"), part.get_filename(),
             part["Content-Type"], part.get_payload(decode=True)) for part in message.iter_parts()]


class Methods(HttpCase):
    def test_default_is_get_or_post_with_a_body(self):
        self.workspace.write("f", "x")
        bodies = [{"json": 1}, {"form": {"a": 1}}, {"body": ""}, {"files": {"f": "f"}}]
        got = self.sends("${base}/short", *({"url": "${base}", **body} for body in bodies),
                         {"url": "${base}"})
        self.assertEqual([r.method for r in got], ["GET"] + ["POST"] * 4 + ["GET"])
        self.assertEqual(got[0].target, "/short")
        self.assertIsNone(got[-1].headers["Content-Length"])

    def test_any_method_with_or_without_a_body(self):
        methods = ["GET", "post", "Put", "PATCH", "DELETE", "OPTIONS", "PROPFIND"]
        got = self.sends(*({"url": "${base}", "method": method, **body}
                           for body in ({"body": "hi"}, {}) for method in methods))
        self.assertEqual([(r.method, r.body) for r in got],
                         [(method.upper(), body) for body in (b"hi", b"") for method in methods])
        self.assertEqual([r.headers["Content-Length"] for r in got[7:]],
                         [None, "0", "0", "0", None, None, None])
        self.assertEqual({r.headers["Content-Type"] for r in got}, {None})

    def test_head_waits_for_no_body_and_the_next_step_does(self):
        self.passes({"http": {"url": "${base}", "method": "head"}, "timeout": "20s",
                     "expect": {"body": "", "headers.content-length": 2}},
                    {"http": "${base}", "expect": {"body": "ok"}})

    def test_bad_methods(self):
        self.refuses(({"method": "GET /x"}, "'GET /x' is not an HTTP method"),
                     ({"method": "GET\r\nX"}, "line break"),
                     ({"method": "HEAD", "json": 1}, "HEAD request cannot have a body"))


class Urls(HttpCase):
    def test_query_is_encoded_and_lists_repeat_the_key(self):
        query = {"q": "${text}", "tag": ["a", 2], "k&=": "", "absent": None}
        got, = self.sends({"url": "${base}/p?own=1#part", "query": query},
                          variables={"text": AWKWARD})
        self.assertEqual(parse_qsl(urlsplit(got.target).query, keep_blank_values=True),
                         [("own", "1"), ("q", AWKWARD), ("tag", "a"), ("tag", "2"), ("k&=", "")])

    def test_targets(self):
        got = self.sends("${base}", "${base}/a b/é%2F?x=[1] 2",
                         {"url": "${base}", "query": {"a": 1}},
                         {"url": "${base}/?", "query": {"a": 1}}, {"url": "${base}", "query": {}},
                         self.server.url.upper())
        self.assertEqual([r.target for r in got],
                         ["/", "/a%20b/%C3%A9%2F?x=[1]%202", "/?a=1", "/?a=1", "/", "/"])

    def test_bad_urls(self):
        place = f"127.0.0.1:{self.server.port}"
        scheme = "must start with http:// or https://"
        self.refuses(({"url": f"file://{self.workspace.path}/s.yaml"}, scheme),
                     ({"url": f"ftp://{place}/"}, scheme), ({"url": place}, scheme),
                     ({"url": "${unset:-}"}, scheme), ({"url": f"http:///{place}"}, "no host"),
                     ({"url": "http://127.0.0.1:port/"}, "is not valid: Port"),
                     ({"url": "${base}/\r\nX: y"}, "line break"),
                     ({"query": "a=1"}, "'query' must be a mapping"),
                     ({"query": {"a": {"b": 1}}}, "'a' in 'query' must be text"))

    def test_netrc_is_not_read(self):
        self.workspace.write(".netrc", "default login ann password made-up\n")
        [request] = self.sends("${base}", env={"HOME": str(self.workspace.path)})
        self.assertIsNone(request.headers["Authorization"])

    def test_a_url_that_is_no_text_is_found_before_the_run(self):
        self.write_scenario({"test": {"http": {"url": ["${base}"]}}})
        self.run_scenario(status=2)
        self.assertIn("http: {method: POST, url:", self.console)

    def test_a_proxy_from_the_environment_is_used_except_for_loopback(self):
        proxy = self.start_server()
        # The server's own address, in a spelling that does not count as loopback.
        remote = f"http://[::ffff:127.0.0.1]:{self.server.port}/far"
        got = self.sends("${base}/near", remote,
                         env={"http_proxy": proxy.url, "no_proxy": "", "NO_PROXY": ""})
        self.assertEqual([r.target for r in got], ["/near"])
        self.assertEqual([r.target for r in proxy.received], [remote])

    def test_a_misspelt_option_stops_the_load(self):
        self.write_scenario({"a": {"http": {"url": "${base}", "header": {}}},
                             "b": {"http": {"method": "GET"}},
                             "c": {"http": {"url": "${base}", "auth": {"baerer": "x"}}}})
        self.run_scenario(status=2)
        for text in ("'headers'", "needs 'url'", "'bearer'"):
            self.assertIn(text, self.console)


class Headers(HttpCase):
    def test_headers_are_added_repeated_emptied_and_dropped(self):
        headers = {"X-One": 1, "X-Many": ["a", "b"], "X-Empty": "", "X-Blank": " ", "Accept": None,
                   "user-agent": "mine"}
        got, plain = self.sends({"url": "${base}", "headers": headers}, "${base}")
        self.assertEqual([got.headers.get_all(name) for name in headers],
                         [["1"], ["a", "b"], [""], [""], None, ["mine"]])
        self.assertEqual([plain.headers[name] for name in headers],
                         [None, None, None, None, "*/*", "insdog"])

    def test_line_breaks_are_refused(self):
        self.refuses(*(({"headers": {"X-A": f"a{end}X-B: b"}}, "'X-A' has a line break")
                       for end in ("\r\n", "\n", "\r")),
                     *(({"headers": {name: "a"}}, "is not a header's name")
                       for name in ("X\r\nY", "X: Y", "X Y", "")),
                     ({"headers": ["X-A: b"]}, "'headers' must be a mapping"),
                     ({"auth": {"bearer": "a\r\nX: y"}}, "line break"),
                     ({"cookies": {"a": "b\r\nX: y"}}, "line break"),
                     ({"cookies": {"a": "b; admin=1"}}, "cannot be sent"),
                     ({"cookies": {"a=b": "c"}}, "cannot be sent"),
                     ({"cookies": {"a": ["b"]}}, "must be text"))

    def test_auth_is_for_one_step(self):
        passwords = ["", "p", "p:", "pä ß"]
        got = self.sends(*({"url": "${base}", "auth": {"user": "ann", "password": password}}
                           for password in passwords),
                         {"url": "${base}", "auth": "${login}"},
                         self.server.url.replace("//", "//bob:p%40ss@"), "${base}",
                         variables={"login": {"bearer": "t0ken"}})
        self.assertEqual([r.headers["Authorization"] for r in got],
                         [basic(f"ann:{password}") for password in passwords]
                         + ["Bearer t0ken", basic("bob:p@ss"), None])

    def test_bad_auth_and_flags(self):
        self.refuses(({"auth": {"bearer": "t", "password": "p"}}, "or else 'bearer'"),
                     ({"auth": {"bearer": "${unset:-}"}}, "'auth.bearer' is empty"),
                     ({"auth": {"user": "a:b"}}, "cannot have a ':'"),
                     ({"auth": "${odd}"}, "unknown key 'token' in 'auth'"),
                     ({"auth": "${base}"}, "'auth' must be a mapping"),
                     ({"auth": {"bearer": "t"}, "headers": {"authorization": "x"}}, "not both"),
                     ({"insecure": "${base}"}, "neither true nor false"),
                     ({"follow_redirects": "${base}"}, "neither true nor false"),
                     variables={"odd": {"token": "t"}})


class Bodies(HttpCase):
    def test_json_keeps_spelling_and_types(self):
        self.workspace.write("s.yaml", """
            vars: {id: 12345678901234567890, text: "a\\"\\né"}
            scenes:
              test:
                http:
                  url: ${base}
                  json: [1.10, 1e3, 007, "5", no, true, null, "${id}", "#${id}", {k: "${text}"}]
              nothing: {http: {url: "${base}", json: null}}
            """)
        self.run_scenario("--var", f"base={self.server.url}")
        self.assertEqual([r.body.decode() for r in self.received],
                         ['[1.10,1e3,"007","5","no",true,null,12345678901234567890,'
                          '"#12345678901234567890",{"k":"a\\"\\né"}]', "null"])
        self.assertEqual(self.received[0].headers["Content-Type"], "application/json")

    def test_a_given_content_type_wins(self):
        got, = self.sends({"url": "${base}", "json": {}, "headers": {"content-type": "a/b+json"}})
        self.assertEqual(got.headers.get_all("Content-Type"), ["a/b+json"])

    def test_a_default_content_type_yields_to_another_kind_of_body(self):
        bodies = [{"json": 1}, {"body": "1"}, {"form": {"a": 1}}, {"files": {"f": "s.yaml"}}]
        got = self.sends(*({"url": "${base}", **body} for body in bodies),
                         defaults={"http": {"headers": {"content-type": "a/b+json"}}})
        self.assertEqual([r.headers["Content-Type"].split(";")[0] for r in got],
                         ["a/b+json", "a/b+json", "application/x-www-form-urlencoded",
                          "multipart/form-data"])
        self.assertEqual(parts_of(got[3])[0][:2], ("f", "s.yaml"))

    def test_a_misframed_request_does_not_spoil_the_next(self):
        for header in ({"Content-Length": 2}, {"Transfer-Encoding": "chunked"}):
            got = self.sends({"url": "${base}", "body": "abcdef", "headers": header}, "${base}")
            self.assertEqual(got[-1].method, "GET")
            self.assertNotEqual(got[0].connection, got[-1].connection)

    def test_form_is_encoded(self):
        got, empty = self.sends({"url": "${base}", "form": {"a": AWKWARD, "n": [1, 2]}},
                                {"url": "${base}", "form": {}})
        self.assertEqual(parse_qsl(got.body.decode()), [("a", AWKWARD), ("n", "1"), ("n", "2")])
        self.assertEqual(got.headers["Content-Type"], "application/x-www-form-urlencoded")
        self.assertEqual((empty.method, empty.body), ("POST", b""))

    def test_a_large_binary_body_survives_both_ways(self):
        data = random.Random(5).randbytes(2_000_000) + b"\0"
        self.routes["/data"] = reply(body=data)
        self.passes({"http": "${base}/data", "capture": {"data": "body"}},
                    {"http": {"url": "${base}", "body": "${data}"}})
        self.assertTrue(self.received[1].body == data)
        self.assertIsNone(self.received[1].headers["Expect"])

    def test_a_nul_is_sent_where_it_can_be_and_refused_elsewhere(self):
        def with_nul(**options):
            return {"steps": [{"run": r"printf 'a\0b'", "capture": {"nul": "stdout"}},
                              {"http": {"url": "${base}", **options}}]}
        field = {"f": "${nul}"}
        self.each_ends((with_nul(query=field, form=field), None), (with_nul(json=field), None),
                       (with_nul(form=field, files={}), None),
                       (with_nul(url="${base}/${nul}"), "control character"),
                       (with_nul(headers=field), "control character"),
                       (with_nul(cookies=field), "control character"))
        form, json, multipart = self.received
        self.assertEqual((form.target, form.body), ("/?f=a%00b", b"f=a%00b"))
        self.assertEqual(json.body, rb'{"f":"a\u0000b"}')
        self.assertEqual(parts_of(multipart), [("f", None, None, b"a\0b")])

    def test_files_go_with_the_form(self):
        data = bytes(range(256))
        (self.workspace.path / "a.bin").write_bytes(data)
        self.workspace.write("in/b.txt", "bee")
        files = {"one": "a.bin",
                 "more": ["in/b.txt", {"path": "a.bin", "filename": "c.x", "content_type": "x/y"}]}
        got, = self.sends({"method": "PUT", "url": "${base}", "files": files,
                           "form": {"note": "a\nb", "absent": None}})
        self.assertEqual(got.method, "PUT")
        self.assertEqual(parts_of(got), [("note", None, None, b"a\nb"),
                                         ("one", "a.bin", "application/octet-stream", data),
                                         ("more", "b.txt", "text/plain", b"bee"),
                                         ("more", "c.x", "x/y", data)])

    def test_bad_bodies(self):
        files = {"f": "s.yaml"}
        self.refuses(({"json": 1, "form": {"a": 1}}, "'json' or 'form', not both"),
                     ({"json": 1, "body": "a"}, "'json' or 'body', not both"),
                     ({"json": 1, "files": files}, "'json' or 'files', not both"),
                     ({"form": {"a": 1}, "body": "a"}, "'form' or 'body', not both"),
                     ({"files": files, "body": "a"}, "'files' or 'body', not both"),
                     ({"body": {"a": 1}}, "'body' must be text"),
                     ({"form": "a=1"}, "'form' must be a mapping"),
                     ({"files": {"f": "nothing"}}, "cannot read 'nothing' for 'files.f': No such"),
                     ({"files": {"f": "."}}, "not a plain file"),
                     ({"files": {"f": {"filename": "a"}}}, "needs a path"),
                     ({"files": {"f": {"path": "s.yaml", "type": "a"}}}, "unknown key 'type'"),
                     ({"files": {"f": {"path": "s.yaml", "content_type": "a\nb"}}}, "line break"),
                     ({"files": {"f\r\n": "s.yaml"}}, "line break"),
                     ({"files": files, "form": {"a\n": 1}}, "line break"))


if __name__ == "__main__":
    unittest.main()
