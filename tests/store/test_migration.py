"""A store that the release of schema 3 wrote opens whole, and what it left open is closed.

With INSDOG_RELEASED=PROGRAM, that program writes the store for each test, in place of the archive.
"""

import contextlib
import json
import os
import shutil
import sqlite3
import unittest

import released_store
from support.program import Workspace, last_statuses

EVERYTHING = {"shared", "database", "left", "failed", "owed"}


class Migration(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        del self.workspace.env["INSDOG_STATE_DIR"]
        self.project = self.workspace.path / "project"
        if program := os.environ.get("INSDOG_RELEASED"):
            released_store.write_with(os.path.abspath(program), self.workspace, self.project)
        else:
            for process in released_store.unpack(self.project):
                self.addCleanup(process.wait)
                self.addCleanup(process.kill)
        self.pids = {path.stem: int(path.read_text()) for path in self.project.glob("*.pid")}
        [self.folder] = (self.project / "tmp").iterdir()
        with contextlib.closing(sqlite3.connect(self.project / ".insdog/insdog.db")) as database:
            self.assertEqual(database.execute("PRAGMA user_version").fetchone(), (3,))

    def insdog(self, *arguments, status=0):
        process = self.workspace.execute(
            ["env", "-C", self.project, self.workspace.env["INSDOG"], *arguments],
            env={"TMPDIR": str(self.project / "tmp")})
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        return process

    def answer(self, *arguments):
        return json.loads(self.insdog(*arguments, "--format=json").stdout)

    def run_kept(self):
        return last_statuses(json.loads(self.insdog("run", "kept.yaml", "--report=json=-").stdout))

    def open_now(self):
        return {path.name for path in (self.project / "open").iterdir()}

    def running(self):
        alive = self.workspace.processes()
        return {name for name, pid in self.pids.items() if pid in alive}

    def assert_cleanup_closes_all(self):
        self.insdog("cleanup")
        self.assertEqual(self.open_now(), set())
        self.assertEqual(self.workspace.processes(), [])
        self.assertEqual(list((self.project / "tmp").iterdir()), [])
        self.assertEqual(self.answer("state"), {"kept": [], "owed": []})

    def test_history_and_state_read(self):
        self.assertEqual([run["status"] for run in self.answer("history")["runs"]],
                         ["killed", "failed", "passed", "passed"])
        self.assertEqual(last_statuses(self.answer("history", "--run", "3")),
                         {"failed": "passed", "broken": "failed", "close_failed": "failed"})
        state = self.answer("state")
        self.assertEqual({row["scene"]: row["spoiled"] for row in state["kept"]},
                         dict.fromkeys(["shared", "database", "server", "folder"]))
        self.assertEqual({row["scene"]: row["state"] for row in state["owed"]},
                         {"left": "left", "failed": "failed", "owed": "owed", "daemon": "owed"})
        self.assertEqual(self.open_now(), EVERYTHING)
        self.assertEqual(self.running(), {"server", "daemon", "step"})

    def test_cleanup_closes_everything(self):
        self.assert_cleanup_closes_all()

    def test_a_run_pays_the_killed_run_and_reuses_or_closes_kept_state(self):
        statuses = self.run_kept()
        self.assertEqual(statuses["query"], "passed")
        self.assertEqual(self.open_now(), EVERYTHING - {"owed"})
        self.assertEqual(self.running(), {"server"} if statuses["server"] == "reused" else set())
        self.assertEqual(len(self.workspace.processes()), 1)
        self.assertEqual(self.folder.exists(), statuses["folder"] == "reused")
        self.assertEqual(self.run_kept()["database"], "reused")
        self.assert_cleanup_closes_all()

    def test_a_project_that_moved_before_the_upgrade_closes_from_the_new_place(self):
        self.project = self.project.rename(self.workspace.path / "moved")
        self.assertIn("the project has moved", self.insdog("state").stderr)
        self.assert_cleanup_closes_all()

    def test_a_copy_from_before_the_upgrade_closes_nothing(self):
        original = self.project
        self.project = shutil.copytree(original, self.workspace.path / "copy")
        self.assertIn("is a copy of", self.insdog("cleanup").stderr)
        self.assertEqual(self.open_now(), EVERYTHING)
        self.project = original
        self.assertEqual(self.open_now(), EVERYTHING)
        self.assertEqual(self.running(), {"server", "daemon", "step"})
        self.assert_cleanup_closes_all()


if __name__ == "__main__":
    unittest.main()
