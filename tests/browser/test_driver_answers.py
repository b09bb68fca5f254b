"""Errors and malformed answers of a WebDriver server, which a scripted one gives on demand."""

import json
import unittest

from support.program import Workspace
from support.web_server import WebServer, raw, reply

SCRIPT = "/execute/sync"


def value(content, status=200):
    return reply(status, json.dumps({"value": content}).encode())


def error(code, status=500):
    return value({"error": code, "message": f"{code}: as scripted", "stacktrace": ""}, status)


def in_turn(*answers):
    """A route that gives each answer once, and then stays with the last."""
    left = list(answers)
    return lambda handler: (left.pop(0) if len(left) > 1 else left[0])(handler)


def endless(handler):
    raw(b'HTTP/1.1 200 OK\r\n\r\n{"value": "')(handler)
    while True:
        handler.wfile.write(b"x" * (1 << 20))


class DriverAnswers(unittest.TestCase):
    def setUp(self):
        self.workspace = self.enterContext(Workspace())
        self.server = WebServer()
        self.addCleanup(self.server.close)

    def reason(self, action, answers):
        """Why the action fails, or None, where the driver has these answers by path."""
        usual = {"/timeouts": value(None), "/url": value("about:blank"), "/title": value(""),
                 "/screenshot": value(""), SCRIPT: value({})}
        self.server.routes = {f"/session/1{path}": answer
                              for path, answer in {**usual, **answers}.items()}
        session = {"webdriver": self.server.url, "id": "1", "folder": str(self.workspace.path)}
        self.workspace.write("s.yaml", json.dumps({"vars": {"browser": session},
                                                   "scenes": {"a": {"browser": action}}}))
        process, report = self.workspace.run_with_report("run", "s.yaml")
        self.assertIsNotNone(report, process.stderr)
        [row] = report["results"]
        return None if row["status"] == "passed" else row["reason"]

    def test_each_bad_answer_fails_the_step_and_says_why(self):
        for answer, reason in (
            (error("script timeout"), "the script did not end in time"),
            (error("invalid session id", 404), "closed, or has crashed"),
            (error("no such window", 404), "the window was closed"),
            (error("unknown error"), "unknown error: as scripted"),
            (value({"error": "no message"}, 500), "no message"),
            (value(None, 500), "of status 500, is not WebDriver's"),
            (reply(502, b"<html>"), "of status 502, is not WebDriver's"),
            (reply(200, b""), "is not WebDriver's"),
            (reply(200, b'{"value": [1,'), "is not WebDriver's"),
            (reply(200, b'{"value": %s}' % (b"[" * 200 + b"]" * 200)), "nests too deep"),
            (raw(b""), "is not there"),
            (endless, "limit of 64 MiB"),
        ):
            with self.subTest(reason):
                self.assertIn(reason, self.reason({"eval": "return 1"}, {SCRIPT: answer}))

    def test_a_script_may_return_null_or_what_looks_like_an_error(self):
        for content in None, "a\0b", {"error": "timeout"}:
            self.assertIsNone(self.reason({"eval": "return 1"}, {SCRIPT: value(content)}))

    def test_a_value_of_the_wrong_kind_is_no_success(self):
        for action, answers, reason in (
            ({"screenshot": "a"}, {"/screenshot": value(None)}, "/screenshot is not text"),
            ({"read": {}}, {"/title": value(None)}, "/title is not text"),
            ({"wait": {"url": "null"}}, {"/url": value(None)}, "/url is not text"),
            ({"click": {"text": "a", "if_present": True}}, {}, "no count"),
            ({"click": "a"}, {}, "no element"),
            ({"save_state": "a.json"}, {"/goog/cdp/execute": value(None)}, "no list of cookies"),
        ):
            with self.subTest(reason):
                self.assertIn(reason, self.reason(action, answers))

    def test_a_dialog_may_open_during_a_command(self):
        answers = {"/title": in_turn(value(None), error("unexpected alert open"), value("")),
                   "/alert/text": value("Late?"), "/alert/accept": value(None)}
        self.assertIsNone(self.reason({"eval": "return 1", "dialog": "accept"}, answers))

    def test_only_errors_of_a_changing_page_are_tried_again(self):
        for code, passes in (("stale element reference", True), ("detached shadow root", True),
                             ("invalid selector", False)):
            with self.subTest(code):
                answers = {SCRIPT: in_turn(error(code, 404), value({}))}
                self.assertEqual(self.reason({"wait": "a"}, answers) is None, passes)


if __name__ == "__main__":
    unittest.main()
