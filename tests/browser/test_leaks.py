"""However a run ends, no process of the browser and no temporary file is left."""

import contextlib
import os
import signal
import tempfile
import unittest
from pathlib import Path

from support.program import Workspace, eventually

SCENARIO = """
include: std:browser
scenes:
  passes:
    depends_on: browser
    steps:
      - run: echo opened >> "$TRACE"; until [ -e go ]; do sleep 0.05; done
      - browser: read
  fails:
    depends_on: passes
    browser: {click: {text: Nowhere}, wait_for: 100ms}
  waits:
    depends_on: browser
    steps:
      - run: echo opened >> "$TRACE"
      - browser: {click: {text: Nowhere}, wait_for: 5m}
"""

KEPT = """
scenes:
  browser: {browser: open, reuse: true, closed_by: close_browser}
  close_browser: {browser: close}
  reads: {depends_on: browser, browser: read}
"""


class Leaks(unittest.TestCase):
    def setUp(self):
        # Every process of this test has this folder in its environment or its command line.
        # Chromium's children overwrite the former, and its crash handler leaves the process group.
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.temporary = temporary.name
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.addCleanup(self.kill_survivors)
        self.workspace.env["TMPDIR"] = self.temporary
        self.workspace.write("web.yaml", SCENARIO)

    def processes(self):
        """Maps the id of each live process that bears the mark to its command line."""
        found = {}
        for entry in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                command = (entry / "cmdline").read_bytes()
                if os.fsencode(self.temporary) in command + (entry / "environ").read_bytes():
                    found[int(entry.name)] = command.replace(b"\0", b" ").decode(errors="replace")
        return found

    def is_running(self, word):
        return any(word in command for command in self.processes().values())

    def kill_survivors(self):
        for pid in self.processes():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    def assert_browser_is_seen(self):
        """Shows that the mark works, without which finding nothing would prove nothing."""
        for word in ("chromedriver", "--type=renderer"):
            self.assertTrue(self.is_running(word), f"no {word} in {self.processes()}")
        self.assertNotEqual(os.listdir(self.temporary), [])

    def assert_ends_clean(self, process, status):
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        eventually(lambda: not self.processes(), timeout=10)
        self.assertEqual(self.processes(), {})
        self.assertEqual(list(Path(self.temporary).rglob("*")), [])

    def start_until_open(self, scene):
        run = self.workspace.start("run", "web.yaml", "--scene", scene)
        self.assertTrue(eventually(Path(self.workspace.env["TRACE"]).exists, 60), run.output())
        self.assert_browser_is_seen()
        return run

    def start_until_opening(self):
        """Returns a run whose Chromium has started, but has yet to give it a session."""
        run = self.workspace.start("run", "web.yaml", "--scene", "waits")
        self.assertTrue(eventually(lambda: self.is_running("--type=zygote"), 60), run.output())
        return run

    def kill_and_clean_up(self, run):
        run.kill()
        self.assertEqual(run.finish().returncode, -signal.SIGKILL)
        self.assertTrue(self.is_running("chromedriver"))
        self.assert_ends_clean(self.workspace.insdog("cleanup"), 0)

    def test_pass(self):
        run = self.start_until_open("passes")
        self.workspace.write("go", "")
        self.assert_ends_clean(run.finish(), 0)

    def test_failure(self):
        run = self.start_until_open("fails")
        self.workspace.write("go", "")
        process = run.finish()
        self.assertIn("Nowhere", process.stdout)
        self.assert_ends_clean(process, 1)

    def test_sigint(self):
        run = self.start_until_open("waits")
        os.kill(run.pid, signal.SIGINT)
        self.assert_ends_clean(run.finish(), 128 + signal.SIGINT)

    def test_sigint_in_the_middle_of_open(self):
        run = self.start_until_opening()
        os.kill(run.pid, signal.SIGINT)
        self.assert_ends_clean(run.finish(), 128 + signal.SIGINT)
        self.assertEqual(self.workspace.take_trace(), [])

    def test_kill(self):
        self.kill_and_clean_up(self.start_until_open("waits"))

    def test_kill_in_the_middle_of_open(self):
        self.kill_and_clean_up(self.start_until_opening())
        self.assertEqual(self.workspace.take_trace(), [])

    def test_cleanup_of_a_kept_browser(self):
        self.workspace.write("kept.yaml", KEPT)
        process = self.workspace.insdog("run", "kept.yaml")
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        self.assert_browser_is_seen()
        self.assert_ends_clean(self.workspace.insdog("cleanup"), 0)


if __name__ == "__main__":
    unittest.main()
