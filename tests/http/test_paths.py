"""Which path a request goes to, and which cookies belong to it."""

import unittest

from http_case import HttpCase
from support.web_server import redirect, reply


def set_cookies(*cookies, location=None):
    headers = [("Set-Cookie", cookie) for cookie in cookies]
    return reply(302, b"", [*headers, ("Location", location)]) if location else reply(
        headers=headers)


class Paths(HttpCase):
    def test_a_tidied_path_warns_unless_the_step_chooses(self):
        for options, sent in (({}, "/b"), ({"path_as_is": False}, "/b"),
                              ({"path_as_is": True}, "/a/../b")):
            self.assertEqual(self.sends({"url": "${base}/a/../b", **options})[0].target, sent)
            self.assertEqual("the path /a/../b is sent as /b" in self.console, not options)

    def test_a_location_without_a_path_keeps_the_path(self):
        for location, target in (("#top", "/a/b?q=1"), ("?r=2#top", "/a/b?r=2")):
            answers = [reply(), redirect(location)]
            self.routes["/a/b"] = lambda handler: answers.pop()(handler)
            self.assertEqual(self.sends("${base}/a/b?q=1")[1].target, target)

    def test_a_cookie_is_deleted_only_on_its_own_path_and_domain(self):
        self.routes["/set"] = set_cookies("a=1; Path=/", "a=; Path=/old; Max-Age=0",
                                          "a=; Path=/; Domain=example.com; Max-Age=0")
        self.routes["/other"] = set_cookies("a=; Path=/old; Max-Age=0")
        self.routes["/own"] = set_cookies("a=; Path=/; Max-Age=0")
        self.passes({"http": "${base}/set", "expect": {"cookies.a": "1"}},
                    {"http": {"url": "${base}/other", "cookies": {"a": 1}},
                     "expect": {"cookies.a": "1"}},
                    {"http": {"url": "${base}/own", "cookies": {"a": 1}},
                     "expect": {"cookies.a": {"exists": False}}})

    def test_a_redirect_gets_the_cookies_of_its_path(self):
        self.routes["/"] = set_cookies("a=in; Path=/app", "a=all; Path=/", "b=2; Path=/ap",
                                       location="/app/x")
        self.assertEqual(self.sends("${base}")[1].headers["Cookie"], "a=in")


if __name__ == "__main__":
    unittest.main()
