"""Runs steps in one Chromium, which `reuse` keeps from test to test, against pages/."""

import textwrap
import unittest
from pathlib import Path

from support.program import Workspace
from support.web_server import WebServer, raw, reply

SCENARIO = """
include: [std:browser]
scenes:
  kept_browser:
    browser: open
    reuse: {check: browser_answers, vars: []}
    closed_by: close_browser
  browser_answers:
    browser: {switch: {window: main}}
  test:
    depends_on: [%s]
    steps:
"""


class BrowserTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = WebServer()
        cls.addClassCleanup(cls.server.close)
        cls.server.routes["/broken"] = raw(b"")
        for page in (Path(__file__).parent / "pages").iterdir():
            cls.server.routes[f"/{page.name}"] = reply(body=page.read_bytes(),
                                                       headers={"Content-Type": "text/html"})
        cls.workspace = cls.enterClassContext(Workspace())
        cls.addClassCleanup(cls.workspace.insdog, "cleanup")

    def run_steps(self, steps, page=None, needs="kept_browser", env=None):
        """Returns the finished process, and the row of the report for the steps' scene."""
        first = '- browser: {goto: "${base}/%s"}\n' % page if page else ""
        body = textwrap.indent(first + textwrap.dedent(steps), " " * 6)
        self.workspace.write("test.yaml", SCENARIO % needs + body)
        process, report = self.workspace.run_with_report(
            "run", "test.yaml", "-v", "--scene=test", f"--var=base={self.server.url}", env=env)
        rows = report["results"] if report else []
        return process, next((row for row in rows if row["scene"] == "test"), None)

    def passes(self, steps, page=None, **options):
        process, _ = self.run_steps(steps, page, **options)
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        return process.stdout

    def fails(self, steps, message, page=None, **options):
        process, row = self.run_steps(steps, page, **options)
        self.assertEqual(process.returncode, 1, process.stdout + process.stderr)
        self.assertIn(message, row["reason"])
        return process.stdout

    def take_pictures(self):
        """Returns the names of the PNG files that were attached since the last call."""
        paths = list(self.workspace.path.rglob("*.png"))
        for path in paths:
            image = path.read_bytes()
            self.assertEqual((image[:4], image[-8:-4]), (b"\x89PNG", b"IEND"))
            path.unlink()
        return [path.name for path in paths]
