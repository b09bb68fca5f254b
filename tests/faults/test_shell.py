"""`insdog shell` and `run --debug`, as jobs of an interactive shell on a pseudo-terminal."""

import os
import pty
import re
import select
import signal
import subprocess
import time
import unittest

from fault_case import FaultCase, state_of
from support.program import SANITIZER_REPORT

CTRL_C, CTRL_Z = "\x03", "\x1a"
NAP = "sh -c 'echo $$ > nap.pid; exec sleep 600'"


class Shell(FaultCase):
    def setUp(self):
        super().setUp()
        master, slave = pty.openpty()
        self.terminal = self.enterContext(open(master, "r+b", buffering=0))
        self.screen, self.seen = "", 0
        self.space.write("rc", "PS1='inner=$?;'\n")
        self.outer = self.enterContext(subprocess.Popen(
            ["setsid", "--ctty", "env", "--default-signal", "sh", "-i"],
            cwd=self.space.path, stdin=slave, stdout=slave, stderr=slave,
            env={**self.space.env, "TERM": "dumb", "ENV": "", "SHELL": "/bin/sh",
                 "PS1": "outer=$?;"}))
        self.addCleanup(self.outer.kill)
        os.close(slave)
        self.answer("", "outer=0")
        self.answer(f"export ENV={self.space.path}/rc\n", "outer=0")

    def type(self, text):
        self.terminal.write(text.encode())

    def answer(self, keys, prompt):
        """Types the keys, checks the next prompt, and returns what was shown before it."""
        self.type(keys)
        while not (found := re.search(r"((?:inner|outer)=\d+);", self.screen[self.seen:])):
            self.assertTrue(select.select([self.terminal], [], [], 20)[0], self.screen)
            self.screen += self.terminal.read(65536).decode(errors="replace").replace("\r", "")
        shown = self.screen[self.seen:self.seen + found.start()]
        self.seen += found.end()
        self.assertNotRegex(self.screen, SANITIZER_REPORT)
        self.assertRegex(found[1], f"^{prompt}$", self.screen)
        return shown

    def leftovers(self):
        return super().leftovers() - {self.outer.pid}

    def enter(self):
        """Opens a shell with a job in its background, and returns insdog's process id."""
        self.owe("run: echo t >> $TRACE")
        self.answer('"$INSDOG" shell t s.yaml\n', "inner=0")
        self.answer("sleep 600 & echo $PPID > insdog.pid\n", "inner=0")
        return self.wait_for_pid("insdog")

    def debug(self, scenes, options=""):
        self.space.write("s.yaml", scenes)
        return self.answer(f'"$INSDOG" run s.yaml --debug {options}\n', "inner=0")

    def test_job_control_and_ctrl_c_stay_within_the_shell(self):
        self.enter()
        self.type(NAP + "\n")
        nap = self.wait_for_pid("nap")
        self.answer(CTRL_Z, "inner=148")
        self.type("fg\n")
        self.wait_for(lambda: state_of(nap) == "S")
        self.answer(CTRL_C, "inner=130")
        self.answer(CTRL_C, r"inner=\d+")
        self.assertNotIn("interrupted", self.answer("exit 5\n", "outer=5"))
        self.assert_clean()

    def test_ctrl_z_and_ctrl_c_reach_a_command(self):
        for redirection in ("", "> out"):
            self.owe("run: 'true'")
            self.type(f'"$INSDOG" shell t s.yaml -- {NAP} {redirection}\n')
            nap = self.wait_for_pid("nap")
            self.answer(CTRL_Z, "outer=148")
            self.assertEqual(state_of(nap), "T")
            self.type("fg\n")
            self.wait_for(lambda: state_of(nap) == "S")
            self.assertNotIn("interrupted", self.answer(CTRL_C, "outer=130"))
            self.assert_clean()
            (self.space.path / "nap.pid").unlink()

    def test_a_redirected_command_can_read_the_terminal(self):
        self.owe("run: 'true'")
        self.answer('"$INSDOG" shell t s.yaml -- head -1 > out\nhello\n', "outer=0")
        self.assertEqual((self.space.path / "out").read_text(), "hello\n")

    def test_cleanup_after_a_kill(self):
        os.kill(self.enter(), signal.SIGKILL)
        self.answer("", "outer=137")
        self.assert_ended(self.space.insdog("cleanup"), 0)
        self.assert_clean()

    def test_sigterm_ends_the_shell(self):
        os.kill(self.enter(), signal.SIGTERM)
        self.answer("", "outer=143")
        self.assert_clean()

    def test_a_hang_up_cleans_up(self):
        self.enter()
        self.terminal.close()
        self.wait_for(lambda: not self.leftovers())
        self.assert_clean()

    def test_debug_stops_within_a_call_before_anything_closes(self):
        shown = self.debug("""
vars: {token: hunter2-tea}
secrets: [token]
scenes:
  up: {run: touch up, closed_by: down}
  down: {run: rm up}
  inner:
    params: [who]
    steps:
      - start: echo $$ > service.pid; exec sleep 600
      - run: [sh, -c, 'echo "$0" >> said; exit 3', "${who}'s ${token} ${base64(token)}"]
  t: {depends_on: up, steps: [{call: inner, with: {who: Ann}}]}
""")
        self.assertIn("exited with status 3", shown)
        self.assertNotIn("hunter2", shown)
        service = self.wait_for_pid("service")
        self.answer(f'test -e up && test "$who" = Ann && kill -0 {service}\n', "inner=0")
        self.answer(re.search(r"again:\n(.*\n)", shown)[1], "inner=3")
        first, second = (self.space.path / "said").read_text().splitlines()
        self.assertEqual(first, second)
        self.answer("exit 0\n", "outer=1")
        self.assertFalse((self.space.path / "up").exists())
        self.assert_clean([])

    def test_debug_passes_over_failures_that_do_not_count(self):
        shown = self.debug("""
vars: {token: hunter2-tea}
secrets: [token]
scenes:
  bad: {run: "false"}
  good: {run: "true"}
  second_time: {params: [f], run: 'test -e $f || { touch $f; false; }'}
  chained: {prepared_by: [[bad], [good]], run: "true"}
  retried: {retry: 1, steps: [{call: second_time, with: {f: a}}]}
  step_retried: {steps: [{call: second_time, with: {f: b}, retry: 1}]}
  waited: {steps: [{call: second_time, with: {f: c}, eventually: 20s}]}
  expected: {steps: [{call: bad, expect_failure: true}]}
  last: {steps: [{for_each: {n: [1, 2]}, run: [test, "${n}${token}", =, "1${token}"]}]}
""")
        self.assertIn('\ntest 2"$token" ', shown)
        self.assertIn("debug: last failed", shown)
        self.answer("exit $n\n", "outer=1")

    def test_a_run_under_debug_reuses_what_is_kept_and_refuses_what_is_being_built(self):
        self.debug("""
scenes:
  db: {reuse: true, steps: [{temp_dir: dir}, {run: touch "$dir/x"}]}
  seed: {depends_on: db, reuse: true, run: test -e "$dir/mended"}
  t: {depends_on: seed}
""")
        shown = self.answer('"$INSDOG" run s.yaml\n', "inner=1")
        self.assertRegex(shown, "reused .* db")
        self.assertRegex(shown, r"opened this shell \(pid \d+\) is preparing 'seed'")
        self.answer("exit\n", "outer=1")
        self.assert_ended(self.space.insdog("cleanup"), 0)

    def test_debug_stops_one_at_a_time_and_holds_the_clock(self):
        self.debug("""
execution: {parallel: true}
scenes:
  a: {run: "false"}
  b: {run: "false"}
  slow: {timeout: 2s, run: until test -e go; do sleep 0.05; done}
""", "-j3 --deadline 2s")
        time.sleep(2.2)
        self.answer("exit\n", "inner=0")
        shown = self.answer("touch go; exit\n", "outer=1")
        self.assertRegex(shown, "1 passed, 2 failed")
        self.assertNotIn("deadline", shown)


if __name__ == "__main__":
    unittest.main()
