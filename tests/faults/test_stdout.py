"""A standard output that is closed, full, or not read."""

import os
import select
import signal
import subprocess
import unittest

from fault_case import GATED, FaultCase
from support.program import INSDOG

# With -v these print several times what a pipe holds.
LOUD = "steps:\n" + "- run: seq 5000\n" * 6


class Stdout(FaultCase):
    def start_unread(self, *arguments):
        run = self.enterContext(subprocess.Popen(
            [INSDOG, "run", "s.yaml", "-v", *arguments], cwd=self.space.path, env=self.space.env,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        self.addCleanup(run.kill)
        return run

    def test_a_closed_or_full_one_costs_nothing(self):
        self.owe(LOUD)
        for redirection in (">&-", "<&- >&- 2>&-", "> /dev/full 2>&1"):
            self.assert_ended(self.space.shell(f'"$INSDOG" run s.yaml -v {redirection}'), 0)
            self.assert_clean()

    def test_nor_does_a_reader_that_leaves(self):
        self.owe(LOUD)
        run = self.start_unread("--report=json=-")
        select.select([run.stdout], [], [], 30)
        run.stdout.close()
        self.assertEqual(run.wait(30), 0)
        self.assert_clean()

    def test_an_idle_reader_holds_up_no_timeout_and_misses_nothing(self):
        self.owe(LOUD, "u: {run: sleep 600, timeout: 50ms}")
        run = self.start_unread("--report=json=r.json")
        self.wait_for((self.space.path / "r.json").exists)
        output = run.stdout.read().decode()
        self.assertEqual(run.wait(30), 1)
        self.assertEqual(output.count(" 4999\n"), 6)
        self.assertRegex(output, "Result: +failed")
        self.assert_clean()

    def test_an_idle_reader_holds_up_no_signal(self):
        self.owe(LOUD, f"u: {{run: {GATED}}}")
        run = self.start_unread("--report=json=-")
        self.signal_once(run, "u")
        self.assertEqual(run.wait(30), 128 + signal.SIGTERM)
        self.assert_clean()

    def test_a_signal_ends_the_last_wait_for_the_reader(self):
        self.owe(LOUD)
        run = self.start_unread("--report=json=r.json")
        self.wait_for((self.space.path / "r.json").exists)
        os.kill(run.pid, signal.SIGTERM)
        self.assertEqual(run.wait(30), -signal.SIGTERM)
        self.assert_clean()


if __name__ == "__main__":
    unittest.main()
