"""Runs as a job of an interactive shell, on a pseudo-terminal."""

import contextlib
import os
import pty
import re
import select
import subprocess
import unittest

from fault_case import GATED, FaultCase, state_of
from support.program import SANITIZER_REPORT

CTRL_C, CTRL_Z = "\x03", "\x1a"
OTHER_SLOT = f"u: {{depends_on: open, run: {GATED}}}"
PARALLEL = "execution: {parallel: true}"


class Terminal(FaultCase):
    def setUp(self):
        super().setUp()
        master, slave = pty.openpty()
        self.terminal = self.enterContext(open(master, "r+b", buffering=0))
        self.screen = ""
        self.shell = self.enterContext(subprocess.Popen(
            ["setsid", "--ctty", "env", "--default-signal", "sh", "-i"],
            cwd=self.space.path, stdin=slave, stdout=slave, stderr=slave,
            env={**self.space.env, "TERM": "xterm", "ENV": "", "PS1": "exit=$?;"}))
        self.addCleanup(self.shell.kill)
        os.close(slave)
        self.next_status()

    def type(self, text):
        self.terminal.write(text.encode())

    def next_status(self):
        """Reads up to the next prompt, which shows the last job's exit status."""
        start = len(self.screen)
        while not (prompt := re.search(r"exit=(\d+);", self.screen[start:])):
            self.assertTrue(select.select([self.terminal], [], [], 30)[0], self.screen)
            self.screen += self.terminal.read(65536).decode(errors="replace")
        self.assertNotRegex(self.screen, SANITIZER_REPORT)
        return int(prompt[1])

    def leftovers(self):
        return super().leftovers() - {self.shell.pid}

    def start(self, *scenes):
        """Returns the process ids of those scenes, once they all run."""
        self.type(f'"$INSDOG" run s.yaml -j{len(scenes) or 1}\n')
        return [self.wait_for_pid(scene) for scene in scenes]

    def suspend(self):
        self.type(CTRL_Z)
        self.assertEqual(self.next_status(), 148)

        def all_are_still():
            with contextlib.suppress(OSError):
                # A shell waits, in state D, for a child that was stopped before its exec.
                return all(state_of(pid) in "TDZ" for pid in self.leftovers())

        self.wait_for(all_are_still)

    def test_ctrl_c(self):
        self.owe(f"run: {GATED}")
        self.start("t")
        self.type(CTRL_C)
        self.assertEqual(self.next_status(), 130)
        self.assert_clean()

    def test_ctrl_z_stops_every_slot_and_fg_goes_on(self):
        self.owe(f"run: {GATED}", OTHER_SLOT, PARALLEL)
        self.start("t", "u")
        self.suspend()
        self.space.write("go", "")
        self.type("fg\n")
        self.assertEqual(self.next_status(), 0, self.screen)
        self.assert_clean()

    def test_ctrl_z_stops_a_plugin_act_and_ctrl_c_ends_every_slot(self):
        self.owe("steps: [{misbehave: hang}]", OTHER_SLOT, PARALLEL + "\nplugins: [unruly]")
        step, _ = self.start("u", "worker")
        self.suspend()
        self.type("fg\n")
        self.wait_for(lambda: state_of(step) == "S")
        self.type(CTRL_C)
        self.assertEqual(self.next_status(), 130)
        self.assert_clean()

    def test_a_closed_terminal_costs_no_clean_up(self):
        self.owe(f"run: {GATED}")
        self.start("t")
        self.terminal.close()
        self.shell.kill()
        self.wait_for(lambda: not self.leftovers())
        self.assert_clean()

    def test_a_step_that_reads_the_terminal_fails_at_once(self):
        self.owe("run: read -r password < /dev/tty")
        self.start()
        self.assertEqual(self.next_status(), 1)
        self.assertIn("/dev/tty: No such device", self.screen)
        self.assert_clean()


if __name__ == "__main__":
    unittest.main()
