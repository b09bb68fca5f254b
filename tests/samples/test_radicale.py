"""The Radicale sample passes cold and warm, fails when it should, and leaves nothing behind."""

import shutil
import tempfile
import unittest
from pathlib import Path

from support.program import ROOT, Workspace, eventually, last_statuses

TESTS = 23


class RadicaleSample(unittest.TestCase):
    def setUp(self):
        # Chromium makes a socket in this folder, so its path has to be short.
        self.temporary = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.workspace = self.enterContext(Workspace())
        self.workspace.env["TMPDIR"] = str(self.temporary)
        self.addCleanup(self.workspace.insdog, "cleanup")
        self.sample = self.workspace.path / "radicale"
        shutil.copytree(ROOT / "samples/radicale", self.sample,
                        ignore=shutil.ignore_patterns(".insdog"))

    def run_sample(self, status, *arguments):
        process, report = self.workspace.run_with_report("run", *arguments, timeout=120)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        self.assertNotIn("warning", process.stdout + process.stderr)
        return report

    def stored_calendars(self):
        """Returns what the users' folders hold. Each user must have logged in."""
        homes = sorted(self.temporary.glob("*/collection-root/*"))
        self.assertEqual([home.name for home in homes], ["ann", "bob"])
        return [path for home in homes for path in home.glob("[!.]*")]

    def test_passes_cold_and_warm_and_leaves_nothing(self):
        files = sorted(self.sample.iterdir())
        for seed, server in ((1, "passed"), (2, "reused")):
            rows = self.run_sample(0, "radicale", "-j2", f"--random={seed}")["results"]
            self.assertEqual([row["status"] for row in rows if row["scene"] == "server"], [server])
            self.assertEqual([row["status"] for row in rows if row["stage"] == "main"],
                             ["passed"] * TESTS)
            self.assertEqual(self.stored_calendars(), [])

        self.assertNotEqual(self.workspace.processes(), [])
        self.assertEqual(self.workspace.insdog("cleanup").returncode, 0)
        self.assertTrue(eventually(lambda: not self.workspace.processes()))
        self.assertEqual(list(self.temporary.iterdir()), [])
        self.assertEqual(sorted(self.sample.iterdir()), files)

    def test_fails_with_a_wrong_password_or_a_wrong_row(self):
        statuses = last_statuses(
            self.run_sample(1, "radicale/access.yaml", "--var", "password=mistyped"))
        self.assertEqual(statuses["login_finds_the_principal"], "failed")
        self.assertEqual(statuses["anonymous_is_asked_to_log_in"], "passed")

        rows = self.sample / "events.csv"
        rows.write_bytes(rows.read_bytes().replace(b"T100000Z,1", b"T100000Z,0"))
        results = self.run_sample(1, "radicale/events.yaml")["results"]
        self.assertEqual([row["scene"] for row in results if row["status"] == "failed"],
                         ["search_of_march"])


if __name__ == "__main__":
    unittest.main()
