"""A scenario that owes one of each kind of clean-up, and the checks that it was all done."""

import contextlib
import os
import signal
import unittest
from pathlib import Path

from support.program import INSDOG, Workspace, eventually

# The test `t` goes last. `open` and `up` trace themselves, as do `shut` and `down`.
OWING = """
vars: {token: hunter2-tea}
secrets: [token]
scenes:
  open:
    steps: [{start: exec sleep 600}, {run: echo open >> "$TRACE"}]
    closed_by: shut
  shut: {run: echo shut >> "$TRACE"; while test -e hold; do sleep 0.02; done}
  up: {fixtures_setup: F, run: echo up >> "$TRACE"}
  down: {fixtures_cleanup: F, run: echo down >> "$TRACE"}
  t:
    depends_on: open
    fixtures_required: F
"""
ALL_PAID = ["open", "up", "down", "shut"]
# Writes its process id to a file named after its scene, and waits for the file `go`.
GATED = """'echo $$ > "$INSDOG_SCENE.pid"; until test -e go; do sleep 0.02; done'"""


def state_of(pid):
    """The letter that `ps` shows."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]


class FaultCase(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())
        self.space.env["INSDOG_PLUGIN_PATH"] = str(Path(INSDOG).parent / "tests/plugins")
        self.space.env["WORKERS"] = str(self.space.path / "worker.pid")

    def owe(self, test, scenes="", top="", name="s.yaml"):
        """Writes OWING, with `test` as the rest of `t`, then more scenes and top-level keys."""
        lines = [f"    {line}" for line in test.splitlines()]
        lines += [f"  {line}" for line in scenes.splitlines()]
        self.space.write(name, OWING + "\n".join([*lines, top, ""]))

    def wait_for(self, condition):
        self.assertTrue(eventually(condition))

    def wait_for_pid(self, name):
        path = self.space.path / f"{name}.pid"
        self.wait_for(lambda: path.exists() and path.read_text().endswith("\n"))
        return int(path.read_text().split()[-1])

    def signal_once(self, run, name, number=signal.SIGTERM):
        """Signals the run once `name`.pid has been written."""
        self.wait_for_pid(name)
        os.kill(run.pid, number)

    def leftovers(self):
        """The processes that descend from this test, wherever their working folder is."""
        mark = f"\0TRACE={self.space.env['TRACE']}\0".encode()
        found = set(self.space.processes())
        for path in Path("/proc").glob("[0-9]*/environ"):
            with contextlib.suppress(OSError):
                if mark in b"\0" + path.read_bytes():
                    found.add(int(path.parent.name))
        return found

    def assert_ended(self, process, status, says=""):
        output = process.stdout + process.stderr
        self.assertEqual(process.returncode, status, output)
        self.assertRegex(output, says or "^")

    def assert_clean(self, trace=tuple(ALL_PAID)):
        """That is what ran, no process is left, and `cleanup` finds nothing to add."""
        self.assertEqual(self.space.take_trace(), list(trace))
        self.assertTrue(eventually(lambda: not self.leftovers(), 10), self.leftovers())
        self.assert_ended(self.space.insdog("cleanup"), 0)
        self.assertEqual(self.space.take_trace(), [])
