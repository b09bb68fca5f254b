"""A running `insdog watch`, whose rounds are told apart by its output and never by time."""

import os
import signal
import unittest

from support.program import SANITIZER_REPORT, Workspace, eventually

WAITING = "waiting for changes"
# A step that stays until the test removes the file `hold`. No word of it names that file.
HOLD = 'touch "$TRACE.held"; while eval "test -e hold"; do sleep 0.02; done'


def scenario(**tests):
    """Each test adds its name to the trace, and then runs its command."""
    return "scenes:\n" + "".join(
        f"  {name}:\n    run: |\n      echo {name} >> $TRACE; {command}\n"
        for name, command in tests.items())


class WatchCase(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())
        self.write = self.space.write
        self.waits = 0

    def watch(self, *arguments):
        self.process = self.space.start("watch", *arguments)
        self.output = self.process.output
        self.addCleanup(self.stop)

    def stop(self):
        os.kill(self.process.pid, signal.SIGTERM)
        self.assertEqual(self.process.finish().returncode, 128 + signal.SIGTERM)

    def expect(self, trace):
        """Waits until the watch is idle again, and compares what ran meanwhile."""
        self.waits += 1
        self.assertTrue(eventually(lambda: self.output().count(WAITING) >= self.waits),
                        self.output())
        self.assertNotRegex(self.output(), SANITIZER_REPORT)
        self.assertEqual(" ".join(self.space.take_trace()), trace, self.output())

    def save(self, name, text):
        """Saves by renaming, as many editors do."""
        self.write(".saving", text)
        (self.space.path / ".saving").replace(self.space.path / name)

    def await_file(self, name):
        self.assertTrue(eventually((self.space.path / name).exists), self.output())

    def await_hold(self):
        self.await_file("trace.held")
