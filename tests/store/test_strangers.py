"""A process that merely has a recorded pid is never signalled.

The kernel cannot be asked to hand out a pid again, so the records are pointed at another process.
"""

import contextlib
import re
import sqlite3
import struct
import subprocess
import time
import unittest
from pathlib import Path

from support.program import Workspace

SCENARIO = """
scenes:
  server:
    start: echo $$ > server.pid; echo up; exec sleep 60
    ready: {output: up}
    reuse: true
  passes: {depends_on: server}
  kills: {run: 'echo $$ > step.pid; kill -KILL "$(cat pid)"; exec sleep 60'}
"""


def encoded(text):
    """The end of a short scalar in the store's encoding: its length, then its bytes."""
    return bytes([len(str(text))]) + str(text).encode()


class Strangers(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.workspace.write("s.yaml", SCENARIO)
        self.store = Path(self.workspace.env["INSDOG_STATE_DIR"])

    def run_and_read_pid(self, scene, name):
        self.workspace.insdog("run", "s.yaml", "--scene", scene)
        return int((self.workspace.path / name).read_text())

    def start_stranger(self):
        """Starts the leader of a process group, later than any recorded clock tick."""
        time.sleep(0.05)
        stranger = subprocess.Popen(["sleep", "60"], cwd=self.workspace.path,
                                    start_new_session=True)
        self.addCleanup(stranger.wait)
        self.addCleanup(stranger.kill)
        return stranger.pid

    def replace_in_debt(self, field, old, new):
        [path] = self.store.glob("*.db")
        with contextlib.closing(sqlite3.connect(path)) as database, database:
            [(content,)] = database.execute("SELECT content FROM debts")
            pattern = b"(%s...)%s" % (field.encode(), re.escape(encoded(old)))
            content, count = re.subn(pattern, lambda match: match[1] + encoded(new), content,
                                     flags=re.DOTALL)
            self.assertEqual(count, 1)
            database.execute("UPDATE debts SET content = ?", (content,))

    def assert_cleanup_spares(self, pid):
        self.assertEqual(self.workspace.insdog("cleanup").returncode, 0)
        self.assertIn(pid, self.workspace.processes())

    def test_a_stranger_is_not_taken_for_a_kept_service(self):
        server = self.run_and_read_pid("passes", "server.pid")
        stranger = self.start_stranger()
        self.replace_in_debt("leader", server, stranger)
        self.assertNotEqual(self.run_and_read_pid("passes", "server.pid"), server)
        self.assert_cleanup_spares(stranger)

    def test_the_same_pid_and_start_time_of_another_boot_is_a_stranger(self):
        server = self.run_and_read_pid("passes", "server.pid")
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        self.replace_in_debt("boot", boot, "another boot")
        self.assert_cleanup_spares(server)

    def test_a_stranger_is_not_taken_for_a_leftover_step(self):
        step = self.run_and_read_pid("kills", "step.pid")
        stranger = self.start_stranger()
        [path] = self.store.glob("runs/*/steps")
        leader = struct.Struct("q")  # begins the record; 0 if the kill came before it was noted
        record = path.read_bytes()
        self.assertIn(leader.unpack_from(record)[0], (step, 0))
        path.write_bytes(leader.pack(stranger) + record[leader.size:])
        self.assert_cleanup_spares(stranger)


if __name__ == "__main__":
    unittest.main()
