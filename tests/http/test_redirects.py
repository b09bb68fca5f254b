"""Redirects and cookies, and where credentials may go."""

import unittest

from http_case import HttpCase
from support.web_server import make_certificate, redirect, reply


def set_cookies(*cookies):
    return reply(headers=[("Set-Cookie", cookie) for cookie in cookies])


class Redirects(HttpCase):
    def test_they_are_followed_unless_told_otherwise(self):
        self.routes["/a/b"] = redirect("../c d/é?x=1#part".encode().decode("latin-1"))
        self.routes["/start"] = redirect("next/page?x=1#part")
        self.routes["/next/page"] = redirect("/end")
        self.routes["/nowhere"] = reply(302)
        self.routes["/created"] = redirect("/end", 201)
        self.passes({"http": {"url": "${base}/start", "query": {"q": 1}},
                     "expect": {"status": 200, "body": "ok", "url": "${base}/end",
                                "headers.location": {"exists": False}}},
                    {"http": {"url": "${base}/next/page", "follow_redirects": False},
                     "expect": {"status": 302, "body": "moved", "headers.location": "/end"}},
                    {"http": "${base}/nowhere", "expect": {"status": 302}},
                    {"http": "${base}/created", "expect": {"status": 201}},
                    {"http": "${base}/a/b",
                     "expect": {"url": {"matches": r"(?i)\d/c%20d/%C3%A9\?x=1$"}}})
        self.assertEqual([r.target for r in self.received[:3]],
                         ["/start?q=1", "/next/page?x=1", "/end"])

    def test_the_status_decides_on_method_and_body(self):
        becomes_get = {(301, "POST"), (302, "POST"), (303, "POST"), (303, "PUT")}
        cases = [(status, method) for status in (301, 302, 303, 307, 308)
                 for method in ("POST", "PUT")]
        self.routes.update({f"/{status}": redirect("/end", status) for status, _ in cases})
        got = self.sends(*({"method": method, "url": f"${{base}}/{status}", "body": "hi",
                            "headers": {"Content-Type": "a/b"}} for status, method in cases),
                         {"method": "HEAD", "url": "${base}/303"})
        self.assertEqual([(r.method, r.body, r.headers["Content-Type"]) for r in got[1::2]],
                         [("GET", b"", None) if case in becomes_get else (case[1], b"hi", "a/b")
                          for case in cases] + [("HEAD", b"", None)])

    def test_files_are_sent_again(self):
        self.routes["/"] = redirect("/end", 307)
        self.workspace.write("f", "the content")
        got = self.sends({"url": "${base}", "files": {"f": "f"}})
        self.assertEqual([b"the content" in r.body for r in got], [True, True])

    def test_they_are_bounded_and_stay_with_http(self):
        self.routes.update({f"/{i}": redirect(f"/{i - 1}") for i in range(1, 22)})
        self.routes["/file"] = redirect(f"file://{self.workspace.path}/s.yaml")
        self.routes["/ftp"] = redirect(self.server.url.replace("http", "ftp"))
        self.routes["/bad"] = redirect("http://127.0.0.1:port/")
        self.each_ends(({"http": "${base}/20"}, None),
                       ({"http": "${base}/21"}, "more than 20 redirects"),
                       ({"http": "${base}/file"}, "must start with http:// or https://"),
                       ({"http": "${base}/ftp"}, "must start with http:// or https://"),
                       ({"http": "${base}/bad"}, "the redirect to 'http://127.0.0.1:port/' is not"))

    def test_credentials_go_to_no_other_host_port_or_scheme(self):
        home = self.start_server(certificate=make_certificate(self.workspace.path, "home"))
        plain_home = home.url.replace("https", "http")
        other_host = self.start_server(host="127.0.0.2", port=home.port)
        headers = {"X-Api-Key": "k", "Cookie": "raw=1", "Referer": "r", "Accept-Language": "nl"}
        names = ["Authorization", *headers]
        logins = [lambda url: {"url": url, "auth": {"user": "a", "password": "b"}},
                  lambda url: {"url": url.replace("//", "//a:b@")},
                  lambda url: {"url": url, "headers": {**headers, "Authorization": "Basic YTpi"}}]
        for start, away, server in ((plain_home, other_host.url, other_host),
                                    (plain_home, self.server.url, self.server),
                                    (plain_home, home.url, home), (home.url, plain_home, home)):
            with self.subTest(f"{start} to {away}"):
                for each in (home, server):
                    each.received.clear()
                home.routes.update({"/": redirect("/near"), "/near": redirect(f"{away}/away")})
                server.routes.update({"/away": redirect("/still"),
                                      "/still": redirect(f"{start}/back")})
                self.sends(*({"headers": headers, "cookies": {"id": 1}, "ca_file": "home.pem",
                              **login(start)} for login in logins))

                def seen(at, *targets):
                    return [[r.headers[name] for name in names]
                            for r in at.received if r.target in targets]
                self.assertEqual(seen(home, "/", "/near", "/back"),
                                 [["Basic YTpi", "k", "raw=1; id=1", "r", "nl"]] * 9)
                self.assertEqual(seen(server, "/away", "/still"), [[None] * 4 + ["nl"]] * 6)


class Cookies(HttpCase):
    def test_only_a_variable_carries_them_to_the_next_step(self):
        self.routes["/login"] = redirect("/home", cookie="id=a=b; Path=/; HttpOnly")
        self.routes["/home"] = set_cookies("seen=1", 'quoted="x y"')
        given = {"id": "old", "own": 7, "absent": None}
        self.passes({"http": {"url": "${base}/login", "cookies": given},
                     "capture": {"session": "cookies"}},
                    {"http": {"url": "${base}", "cookies": "${unset:-}"}},
                    {"http": {"url": "${base}", "cookies": "${session}"},
                     "expect": {"cookies": "${session}"}})
        self.assertEqual([r.headers["Cookie"] for r in self.received],
                         ["id=old; own=7", "id=a=b; own=7", None,
                          'id=a=b; own=7; seen=1; quoted="x y"'])

    def test_deleted_and_malformed_ones_are_left_out(self):
        past = "Expires=Thu, 01 Jan 1970 00:00:00 GMT"
        future = "expires=Fri, 01-Jan-2100 00:00:00 GMT"
        self.routes["/"] = set_cookies(
            "a=; Max-Age=0", f"b=x; {past}", f"c=x; max-age=-1; {future}",
            f"d=2; {past}; Max-Age=9", f"e=2; {future}", "f=2; Max-Age=soon; Expires=never",
            " g = ", "nameless", "=x")
        self.passes({"http": {"url": "${base}", "cookies": dict.fromkeys("abcdefg", 1)},
                     "expect": {"cookies": {"equals": {"d": "2", "e": "2", "f": "2", "g": ""}}}})

    def test_each_origin_on_the_way_gets_only_its_own(self):
        other = self.start_server()
        self.routes["/"] = redirect(f"{other.url}/a", cookie="mine=1")
        other.routes["/a"] = redirect("/b", cookie="theirs=2")
        other.routes["/b"] = redirect(f"{self.server.url}/back", cookie="mine=; Max-Age=0")
        self.passes({"http": "${base}",
                     "expect": {"cookies": {"equals": {"mine": "1", "theirs": "2"}}}})
        self.assertEqual([r.headers["Cookie"] for r in other.received], [None, "theirs=2"])
        self.assertEqual(self.received[-1].headers["Cookie"], "mine=1")

    def test_a_later_run_reuses_the_login(self):
        self.routes["/login"] = redirect("/home", 303, cookie="id=007")
        self.write_scenario({
            "login": {"http": {"url": "${base}/login", "form": {"user": "ann"}},
                      "capture": {"session": "cookies"}, "reuse": True},
            "test": {"depends_on": "login",
                     "http": {"url": "${base}/me", "cookies": "${session}"}}})
        self.run_scenario()
        self.received.clear()
        self.assertEqual([row["status"] for row in self.run_scenario()], ["reused", "passed"])
        self.assertEqual([(r.target, r.headers["Cookie"]) for r in self.received],
                         [("/me", "id=007")])


if __name__ == "__main__":
    unittest.main()
