"""A store that a release wrote opens whole, and what it left open is closed.

With INSDOG_RELEASED_3=PROGRAM or INSDOG_RELEASED_7=PROGRAM, that program writes the store of that
schema for each test, in place of the archive.
"""

import contextlib
import json
import os
import shutil
import sqlite3
import unittest

import released_store
from support.program import Workspace, last_statuses


class Migration:
    """The checks that hold for every release."""

    KEPT = {"shared", "database", "server", "folder"}
    OWED = {"left": "left", "failed": "failed", "owed": "owed", "daemon": "owed"}
    OPEN = {"shared", "database", "left", "failed", "owed"}  # the folders in open/

    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        del self.workspace.env["INSDOG_STATE_DIR"]
        self.workspace.env["REGION"] = released_store.REGION
        self.project = self.workspace.path / "project"
        if program := os.environ.get(f"INSDOG_RELEASED_{self.SCHEMA}"):
            released_store.write_with(os.path.abspath(program), self.SCHEMA, self.workspace,
                                      self.project)
        else:
            for process in released_store.unpack(self.SCHEMA, self.project):
                self.addCleanup(process.wait)
                self.addCleanup(process.kill)
        self.pids = {path.stem: int(path.read_text()) for path in self.project.glob("*.pid")}
        [self.folder] = (self.project / "tmp").iterdir()
        with contextlib.closing(sqlite3.connect(self.project / ".insdog/insdog.db")) as database:
            self.assertEqual(database.execute("PRAGMA user_version").fetchone(), (self.SCHEMA,))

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
                         dict.fromkeys(self.KEPT))
        self.assertEqual({row["scene"]: row["state"] for row in state["owed"]}, self.OWED)
        self.assertEqual(self.open_now(), self.OPEN)
        self.assertEqual(self.running(), {"server", "daemon", "step"})

    def test_cleanup_closes_everything(self):
        self.assert_cleanup_closes_all()

    def test_a_run_pays_the_killed_run_and_reuses_or_closes_kept_state(self):
        statuses = self.run_kept()
        self.assertEqual(statuses["query"], "passed")
        self.assertEqual(self.open_now(), self.OPEN - {"owed", "owed_call"})
        self.assertEqual(self.running(), {"server"} if statuses["server"] == "reused" else set())
        self.assertEqual(len(self.workspace.processes()), 1)
        self.assertEqual(self.folder.exists(), statuses["folder"] == "reused")
        again = self.run_kept()
        self.assertEqual({again[scene] for scene in self.KEPT}, {"reused"})
        self.assert_cleanup_closes_all()

    def test_a_project_that_moved_before_the_upgrade_closes_from_the_new_place(self):
        self.project = self.project.rename(self.workspace.path / "moved")
        self.assertIn("the project has moved", self.insdog("state").stderr)
        self.assert_cleanup_closes_all()

    def test_a_copy_from_before_the_upgrade_closes_nothing(self):
        original = self.project
        self.project = shutil.copytree(original, self.workspace.path / "copy")
        self.assertIn("is a copy of", self.insdog("cleanup").stderr)
        self.assertEqual(self.open_now(), self.OPEN)
        self.project = original
        self.assertEqual(self.open_now(), self.OPEN)
        self.assertEqual(self.running(), {"server", "daemon", "step"})
        self.assert_cleanup_closes_all()


class Schema3(Migration, unittest.TestCase):
    SCHEMA = 3


class Schema7(Migration, unittest.TestCase):
    SCHEMA = 7
    KEPT = Migration.KEPT | {*released_store.SOURCES, "regional", "caller"}
    OWED = {**Migration.OWED, "step": "owed"}  # a call's opening is listed under its caller
    OPEN = Migration.OPEN | {*released_store.SOURCES, released_store.REGION, "kept_call",
                             "owed_call"}

    def test_state_whose_files_changed_before_the_upgrade_is_rebuilt(self):
        for name in released_store.SOURCES.values():
            (self.project / name).write_text("echo new\n")
        statuses = self.run_kept()
        for scene in released_store.SOURCES:
            with self.subTest(scene):
                self.assertEqual(statuses[scene], "passed")
                self.assertIn("new", (self.project / f"{scene}.made").read_text())
        self.assert_cleanup_closes_all()

    def test_a_closer_gets_the_environment_that_its_opener_had(self):
        self.workspace.env["REGION"] = "south"
        self.assert_cleanup_closes_all()


if __name__ == "__main__":
    unittest.main()
