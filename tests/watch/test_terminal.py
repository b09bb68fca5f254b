"""The keys and signals of `insdog watch`, on a real terminal."""

import contextlib
import fcntl
import os
import signal
import subprocess
import termios
import unittest

from support.program import INSDOG
from watching import HOLD, WatchCase, scenario


class Terminal(WatchCase):
    def watch(self, *arguments):
        self.keyboard, self.terminal = os.openpty()
        self.addCleanup(os.close, self.keyboard)
        self.addCleanup(os.close, self.terminal)
        self.settings = termios.tcgetattr(self.terminal)
        self.screen = b""
        os.set_blocking(self.keyboard, False)
        self.child = subprocess.Popen(
            [INSDOG, "watch", *arguments], cwd=self.space.path, env=self.space.env,
            stdin=self.terminal, stdout=self.terminal, stderr=self.terminal,
            start_new_session=True, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        self.addCleanup(self.child.wait)
        self.addCleanup(self.child.kill)

    def output(self):
        with contextlib.suppress(OSError):
            self.screen += os.read(self.keyboard, 1 << 16)
        return self.screen.decode(errors="replace")

    def expect_end(self, status):
        self.assertEqual(self.child.wait(30), status, self.output())
        self.assertEqual(termios.tcgetattr(self.terminal), self.settings)

    def test_keys(self):
        self.write("s.yaml", scenario(good="", bad="false"))
        self.watch()
        self.expect("good bad")
        os.write(self.keyboard, b"xf")
        self.expect("bad")
        os.write(self.keyboard, b"\r")
        self.expect("bad good")
        os.write(self.keyboard, b"q")
        self.expect_end(0)

    def test_a_signal_while_idle_restores_the_terminal(self):
        self.write("s.yaml", scenario(t=""))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
            self.waits = 0
            self.watch()
            self.expect("t")
            self.assertNotEqual(termios.tcgetattr(self.terminal), self.settings)
            self.child.send_signal(number)
            self.expect_end(128 + number)

    def test_stopping_a_round_cleans_up(self):
        self.write("hold", "")
        self.write("s.yaml", scenario(close="sleep 0.1; echo closed >> $TRACE", t=HOLD)
                   + "    depends_on: open\n  open: {run: 'true', closed_by: close}\n")
        for status, stop in ((130, lambda: os.write(self.keyboard, b"\x03")),
                             (143, lambda: self.child.terminate())):
            self.watch()
            self.await_hold()
            stop()
            self.expect_end(status)
            self.assertEqual(self.space.take_trace(), ["t", "close", "closed"])
            (self.space.path / "trace.held").unlink()


if __name__ == "__main__":
    unittest.main()
