"""How a request reaches its server, how it logs in, and the details of the response."""

import hashlib
import socketserver
import threading
import unittest
from urllib.request import parse_http_list, parse_keqv_list

import h2.config
import h2.connection
import h2.events
from botocore.auth import S3SigV4Auth, SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials

from http_case import HttpCase
from support.web_server import make_certificate, redirect, reply

DIGEST = {"digest": {"user": "ann", "password": "hidden-word"}}
AWS = {"access_key": "AKID", "secret_key": "hidden-key", "region": "eu-west-1", "service": "sqs"}


def get(expect=None, url="${base}", **options):
    return {"http": {"url": url, **options}, "expect": expect or {"status": 200}}


def md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


def digest_route(handler):
    sent = parse_keqv_list(parse_http_list(handler.headers.get("Authorization", "")[7:]))
    if "nc" in sent and sent["response"] == md5(
            md5("ann", "shop", "hidden-word"), "n1", sent["nc"], sent["cnonce"], "auth",
            md5(handler.command, handler.path)):
        reply(body=b"in")(handler)
    else:
        reply(401, b"out", {"WWW-Authenticate": 'Digest realm="shop", nonce="n1", qop="auth"'})(
            handler)


class Named(socketserver.StreamRequestHandler):
    """Answers each request with the name of the server's socket."""

    def handle(self):
        name = self.server.server_address.encode()
        for line in self.rfile:
            if line == b"\r\n":
                self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%s"
                                 % (len(name), name))


class Http2(socketserver.BaseRequestHandler):
    def handle(self):
        peer = h2.connection.H2Connection(h2.config.H2Configuration(client_side=False))
        peer.initiate_connection()
        while data := self.request.recv(65536):
            for event in peer.receive_data(data):
                if isinstance(event, h2.events.StreamEnded):
                    peer.send_headers(event.stream_id, [(":status", "200")], end_stream=True)
            self.request.sendall(peer.data_to_send())


class Routes(HttpCase):
    def serve(self, server):
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        return server.server_address

    def test_each_socket_has_its_own_connection(self):
        for name in "ab":
            self.serve(socketserver.ThreadingUnixStreamServer(f"{self.workspace.path}/{name}.sock",
                                                              Named))
        other = self.start_server()
        self.each_ends((get({"body": {"ends_with": "a.sock"}}), None),
                       (get({"body": {"ends_with": "b.sock"}}, unix_socket="b.sock"), None),
                       (get({"body": "ok"}, unix_socket=None), None),
                       (get({"body": "ok"}, other.url), None),
                       (get(unix_socket="none.sock"), "the socket 'none.sock'"),
                       defaults={"http": {"base_url": "${base}", "unix_socket": "a.sock"}})

    def test_resolve_is_for_one_step(self):
        port = self.server.port
        other = self.start_server(host="127.0.0.2", port=port)
        url, name = f"http://shop.localhost:{port}", "shop.localhost"
        self.sends({"url": url, "resolve": {name: "127.0.0.2"}},
                   {"url": url},
                   {"url": url, "resolve": {name: "127.0.0.1", f"{name}:{port}": "127.0.0.2"}},
                   {"url": f"http://{name}", "resolve": {name: f"127.0.0.1:{port}"}})
        self.assertEqual([r.headers["Host"] for r in other.received], [f"{name}:{port}"] * 2)
        self.assertEqual([r.headers["Host"] for r in self.received], [f"{name}:{port}", name])

    def test_a_proxy_and_its_login_are_for_one_step(self):
        proxy = self.start_server()
        proxy.routes["/echo"] = lambda h: reply(407, h.headers["Proxy-Authorization"].encode())(h)
        login = f"http://ann:hidden%23word@127.0.0.1:{proxy.port}"
        self.each_ends((get(proxy=login), None), (get(proxy=proxy.url), None), (get(), None),
                       (get(url="${base}/echo", proxy=login), "407"),
                       (get(proxy=login.replace("%23", "#")), "percent-encode"))
        first, second, _ = proxy.received
        self.assertEqual(first.target, self.server.url + "/")
        self.assertEqual(first.headers["Proxy-Authorization"], "Basic YW5uOmhpZGRlbiN3b3Jk")
        self.assertIsNone(second.headers["Proxy-Authorization"])
        self.assertEqual([r.headers["Proxy-Authorization"] for r in self.received], [None])
        self.assertNotRegex(self.shown, "hidden|YW5uOmhpZGRlbiN3b3Jk")

    def test_versions(self):
        url = "http://%s:%d" % self.serve(socketserver.ThreadingTCPServer(("127.0.0.1", 0), Http2))
        secure = self.start_server(certificate=make_certificate(self.workspace.path, "shop"))
        self.routes["/"] = lambda h: reply(body=h.request_version.encode())(h)
        self.each_ends(*[(get({"http_version": 2}, url, http_version=2), None)] * 2,
                       (get({"body": "HTTP/1.0", "http_version": 1.1}, http_version=1.0), None),
                       (get({"body": "HTTP/1.1"}, http_version=1.1), None),
                       (get(url=secure.url, insecure=True, http_version=2), "not HTTP/2"))

    def test_bad_options(self):
        self.refuses(({"http_version": 3}, "must be 1.0, 1.1 or 2"),
                     ({"max_redirects": -1}, "0 or more"),
                     ({"resolve": {"a": "http://b"}}, "'resolve' maps"),
                     ({"proxy": "${base}", "unix_socket": "a"}, "not both"),
                     ({"auth": {"digest": "ann"}}, "takes 'user' and 'password'"),
                     ({"auth": {"aws": {"region": "x"}}}, "needs 'access_key'"),
                     ({"auth": {"aws": AWS}, "body_file": "s.yaml"}, "only to the service s3"),
                     ({"files": {"a": {"path": "s.yaml", "content": "x"}}}, "not both"))


class Logins(HttpCase):
    def test_digest(self):
        self.routes["/"] = digest_route
        self.each_ends((get({"body": "in"}, auth=DIGEST, body="tea"), None),
                       (get({"body": "in"}, auth=DIGEST, body_file="s.yaml"), None),
                       (get(auth={"digest": {"user": "ann", "password": "hidden-not"}}), "401"),
                       (get(), "401"), defaults={"http": {"auth": {"user": "bob"}}})
        self.assertEqual([r.body for r in self.received[:2]], [b"tea"] * 2)
        self.assertNotIn("hidden", self.shown)

    def test_aws_signs_as_botocore_does(self):
        aws = {**AWS, "session_token": "hidden-token"}
        common = {"url": "${base}/a b/c?z=1&a-b=&a=%2F", "query": {"a": "+ é"},
                  "headers": {"X-Amz-Meta": ["b  c", "a"]}}
        sent = self.sends({**common, "auth": {"aws": aws}},
                          {**common, "auth": {"aws": aws}, "json": {"a": 1}},
                          {**common, "auth": {"aws": {**aws, "service": "s3"}}, "body": "x"},
                          {**common, "auth": {"aws": {**aws, "service": "s3"}},
                           "body_file": "s.yaml"}, options=["-v"])
        for got, service in zip(sent, ["sqs", "sqs", "s3", "s3"], strict=True):
            request = AWSRequest(got.method, self.server.url + got.target, data=got.body)
            for name, value in got.headers.items():
                if name.startswith(("X-Amz-", "Host", "Content-Type")):
                    request.headers[name] = value
            request.context["timestamp"] = got.headers["X-Amz-Date"]
            signer = (S3SigV4Auth if service == "s3" else SigV4Auth)(
                Credentials("AKID", "hidden-key"), service, "eu-west-1")
            summary = signer.string_to_sign(request, signer.canonical_request(request))
            self.assertIn(signer.signature(summary, request), got.headers["Authorization"])
            self.assertEqual(got.headers["X-Amz-Security-Token"], "hidden-token")
        self.assertNotIn("hidden", self.shown)

    def test_no_login_follows_a_redirect_to_another_origin(self):
        other = self.start_server()
        other.routes["/"] = digest_route
        self.routes["/"] = redirect(other.url)
        self.passes(get({"status": 401}, auth=DIGEST),
                    get({"status": 401}, auth={"aws": {**AWS, "session_token": "hidden-token"}}))
        self.assertEqual(len(other.received), 2)
        for request in other.received:
            self.assertNotRegex(str(request.headers), "Authorization|X-Amz")

    def test_pkcs12(self):
        authority, _ = make_certificate(self.workspace.path, "ann")
        self.workspace.shell("openssl pkcs12 -export -in ann.pem -inkey ann.key -out ann.p12 "
                             "-passout pass:hidden")
        strict = self.start_server(certificate=make_certificate(self.workspace.path, "shop"),
                                   client_authority=authority)
        ann = {"url": strict.url, "insecure": True, "cert_file": "ann.p12"}
        self.each_ends((get(**ann, key_password="hidden"), None),
                       (get(**ann, key_password="other"), "missing or wrong"),
                       (get(**ann, key_file="ann.key"), "takes no 'key_file'"))


class Details(HttpCase):
    def test_inline_parts(self):
        part = {"content": "a,b", "filename": "t.csv", "content_type": "text/csv"}
        sent, = self.sends({"url": "${base}", "files": {"t": part, "none": {"content": ""}}})
        self.assertIn(b'filename="t.csv"\r\nContent-Type: text/csv\r\n\r\na,b\r\n', sent.body)
        self.assertIn(b'name="none"\r\n\r\n\r\n--', sent.body)

    def test_redirects_and_their_cookies(self):
        self.routes["/a"] = redirect("/b", 301, "id=old; Domain=x")
        self.routes["/b"] = redirect("/c", 307, "id=7; secure; Max-Age=60; SameSite=Lax; Path=/c")
        hops = [{"url": "${base}/a", "status": 301}, {"url": "${base}/b", "status": 307}]
        cookie = {"value": "7", "path": "/c", "domain": None, "secure": True, "http_only": False,
                  "same_site": "Lax", "max_age": 60, "expires": None}
        self.each_ends((get({"redirects": hops, "cookie_details": {"id": cookie}}, "${base}/a",
                            max_redirects=2), None),
                       (get(url="${base}/a", max_redirects=1), "more than 1 redirects"))

    def test_a_check_that_misreads_a_joined_header_warns(self):
        self.routes["/"] = reply(headers=[("Fruit", "fig, dried"), ("fruit", "lime"), ("A", "bc")])
        self.passes(get({"header_values.FRUIT": ["fig, dried", "lime"], "headers.a": {"length": 2},
                         "headers.fruit": {"not": {"contains": "kiwi"}}}))
        self.assertNotIn("joined", self.console)
        for check in {"not": "lime"}, {"length": 16}:
            self.passes(get({"headers.Fruit": check}))
            self.assertIn("header_values.Fruit is the list", self.console)

    def test_the_certificate_is_known_after_a_kept_connection(self):
        secure = self.start_server(certificate=make_certificate(self.workspace.path, "shop"))
        known = {"certificate.subject": {"matches": "CN ?= ?shop"},
                 "certificate.days_left": {"one_of": [1, 2]},
                 "certificate.expires": {"is_a": "date_time"}}
        self.passes(*(get(each, secure.url, ca_file="shop.pem") for each in (None, known, known)),
                    get({"certificate": {"exists": False}}))


if __name__ == "__main__":
    unittest.main()
