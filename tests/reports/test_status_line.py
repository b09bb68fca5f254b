"""The live status line, in a real pseudo-terminal."""

import contextlib
import os
import pty
import re
import select
import subprocess
import termios
import unittest

from support.program import INSDOG, SANITIZER_REPORT, Workspace

WIPE = "\r\x1b[K"
GATED = "{run: 'until test -e go; do sleep 0.02; done; rm go'}"


class StatusLine(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())

    def watch(self, scenario, *arguments, until, columns=100, term="xterm"):
        """Returns all that a run wrote. The file `go` is made once `until` has been written."""
        self.space.write("s.yaml", scenario)
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        termios.tcsetwinsize(slave, (24, columns))
        child = subprocess.Popen([INSDOG, "run", "--color=never", *arguments], cwd=self.space.path,
                                 env={**self.space.env, "TERM": term}, stdin=subprocess.DEVNULL,
                                 stdout=slave, stderr=slave)
        os.close(slave)
        written = b""
        with contextlib.suppress(OSError):  # Linux gives EIO at the end
            while select.select([master], [], [], 30)[0] and len(written) < 10000:
                written += os.read(master, 4096)
                if until and re.search(until, written.decode(errors="replace")):
                    self.space.write("go", "")
                    until = None
        text = written.decode()
        self.assertIsNone(until, text)
        self.assertEqual(child.wait(30), 0, text)
        self.assertNotRegex(text, SANITIZER_REPORT)
        self.assertNotRegex(re.sub("[^\n]*" + re.escape(WIPE), "", text), r"\[\d+/\d+\]")
        return text

    def test_it_counts_and_names_what_runs(self):
        text = self.watch(f"scenes: {{a: {{}}, b: {GATED}, c: {{}}}}", until=r"\[1/3\] \S+ - b")
        self.assertNotIn("left", text)

    def test_it_names_every_slot(self):
        waits = "{run: 'until test -e go; do sleep 0.02; done'}"
        self.watch(f"execution: {{parallel: true}}\nscenes: {{a: {waits}, b: {waits}}}", "-j2",
                   until=r"\[0/2\] \S+ - a.*, b")

    def test_a_second_run_knows_the_time_left(self):
        scenario = f"scenes: {{a: {GATED}, b: {{run: 'test -e once || sleep 1; touch once'}}}}"
        self.watch(scenario, until=" - a")
        self.watch(scenario, until=r"about \S+s left - a")

    def test_it_fits_a_narrow_window(self):
        text = self.watch(f"scenes: {{{'犬' * 30}: {GATED}}}", until="犬", columns=24)
        for line in re.findall(r"\[0/1\][^\r]*", text):
            self.assertLess(len(line) + line.count("犬"), 24)

    def test_it_is_wiped_before_a_warning(self):
        text = self.watch("scenes:\n"
                          f"  a: {GATED}\n"
                          "  b: {run: 'true', reuse: {inputs: missing}}\n"
                          "  c: {}\n"
                          "execution: {before_all: [a, b], main: c}\n", "-q", until=" - a")
        self.assertRegex(text, re.escape(WIPE) + "warning: ")

    def test_a_dumb_terminal_and_a_pipe_get_plain_lines(self):
        scenario = "scenes: {a: {run: sleep 0.3}}"
        self.assertNotRegex(self.watch(scenario, until=None, term="dumb"), r"\x1b|\[0/")
        piped = self.space.shell('TERM=xterm "$INSDOG" run | cat').stdout
        self.assertRegex(piped, r"^passed +main +a")
        self.assertNotRegex(piped, r"[\x1b\r]|\[0/")


if __name__ == "__main__":
    unittest.main()
