"""Stores that are old, new, damaged, read-only, full or long."""

import contextlib
import json
import os
import re
import shutil
import sqlite3
import unittest

from support.program import INSDOG, Workspace

SCENARIO = """
scenes:
  open: {run: echo open >> "$TRACE", closed_by: close}
  close: {run: echo close >> "$TRACE"}
  t: {depends_on: open, run: echo t >> "$TRACE"}
"""
COMMANDS = (["run", "s.yaml"], ["state"], ["cleanup"], ["history"])
BACK_TO_VERSION_1 = """
DROP TABLE location; ALTER TABLE steps DROP COLUMN depth;
DROP TABLE kept; DROP TABLE debts; DROP TABLE settings; DROP INDEX running_runs;
ALTER TABLE runs DROP COLUMN seed; ALTER TABLE runs DROP COLUMN is_trial;
ALTER TABLE runs DROP COLUMN shard; ALTER TABLE runs DROP COLUMN plan_digest;
CREATE TABLE old AS SELECT * FROM results; DROP TABLE results;
{results};
INSERT INTO results SELECT {columns} FROM old; DROP TABLE old;
PRAGMA user_version = 1;
"""


class Faults(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.workspace.write("s.yaml", SCENARIO)
        self.folder = self.workspace.path / ".insdog"
        self.database = self.folder / "insdog.db"

    def insdog(self, *arguments, status=0):
        process = self.workspace.insdog(*arguments)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        return process

    def answer(self, *arguments):
        return json.loads(self.insdog(*arguments, "--format=json").stdout)

    def connect(self):
        return contextlib.closing(sqlite3.connect(self.database, isolation_level=None))

    def query(self, text):
        with self.connect() as database:
            return [row[0] for row in database.execute(text)]

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def fill(self):
        self.insdog("run", "s.yaml")
        self.workspace.take_trace()

    def assert_refused_untouched(self, cause):
        before = self.files()
        for command in COMMANDS:
            error = self.insdog(*command, status=2).stderr
            self.assertRegex(error, f"^error: .*{re.escape(str(self.database))}.*{cause}")
        self.assertEqual(self.files(), before)
        self.assertEqual(self.workspace.take_trace(), [])

    def test_a_filled_first_version_is_migrated(self):
        self.fill()
        self.fill()
        with self.connect() as database:
            columns = [row[1:3] for row in database.execute("PRAGMA table_info(results)")
                       if row[1] not in ("scenario_key", "saved_ms", "needs", "had_secrets",
                                         "service_logs")]
            declared = ", ".join(f"{name} {kind}" for name, kind in columns)
            database.executescript(BACK_TO_VERSION_1.format(
                results=f"CREATE TABLE results ({declared}, PRIMARY KEY (id))",
                columns=", ".join(name for name, _ in columns)))
        results = self.answer("history", "--run=1")["results"]
        self.assertEqual([(row["scene"], len(row["steps"])) for row in results],
                         [("open", 1), ("t", 1), ("close", 1)])
        self.fill()
        self.assertEqual([run["passed"] for run in self.answer("history")["runs"]], [1, 1, 1])
        self.assertEqual(self.query("PRAGMA integrity_check"), ["ok"])

    def test_a_recorded_run_reads_back_as_it_was_reported(self):
        _, report = self.workspace.run_with_report("run", "s.yaml")
        self.assertEqual(self.answer("history", "--run=1"), report)

    def test_a_newer_store_is_refused_untouched(self):
        self.fill()
        self.query("PRAGMA user_version = 999")
        self.assert_refused_untouched("newer insdog")

    def test_a_corrupt_store_is_refused_untouched(self):
        self.fill()
        content = self.database.read_bytes()
        for damaged in (b"no database" * 100, content[:100] + b"\xff" * (len(content) - 100)):
            self.database.write_bytes(damaged)
            self.assert_refused_untouched("restore it")

    def test_plan_only_warns_of_a_corrupt_store(self):
        self.workspace.write(".insdog/insdog.db", "no database" * 100)
        self.workspace.write("k.yaml", "scenes: {db: {reuse: true}, t: {depends_on: db}}")
        self.assertRegex(self.insdog("plan", "k.yaml").stderr, "^warning: .*insdog.db")

    def test_nothing_runs_on_a_read_only_store(self):
        self.fill()
        program = [shutil.copy(INSDOG, self.workspace.path)]
        if os.geteuid() == 0:  # permissions do not hold for root
            program = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", *program]
        self.workspace.shell("chmod -R a+rX . && chmod a+w trace && chmod -R a-w .insdog")
        self.addCleanup(self.workspace.shell, "chmod -R u+w .insdog")
        before = self.files()
        process = self.workspace.execute([*program, "run", "s.yaml"])
        self.assertEqual(process.returncode, 2, process.stderr)
        self.assertRegex(process.stderr, "error: .*insdog.db.*writable")
        self.assertEqual(self.workspace.take_trace(), [])
        self.assertEqual(self.files(), before)

    def test_closers_run_when_the_store_fills_up(self):
        self.fill()
        tests = "".join(f"  t{i}: {{depends_on: open, run: seq 500}}\n" for i in range(100))
        self.workspace.write("s.yaml", SCENARIO + tests)
        process = self.workspace.shell('ulimit -f 256; exec "$INSDOG" run s.yaml -q')
        self.assertEqual(process.returncode, 1, process.stderr)
        self.assertRegex(process.stderr, "error: .*insdog.db.*has room")
        self.assertEqual(self.workspace.take_trace(), ["open", "t", "close"])
        self.assertEqual(self.query("PRAGMA integrity_check"), ["ok"])

    def test_pruning_spares_kept_state_and_debts(self):
        self.workspace.write("k.yaml", """
scenes:
  db: {reuse: true, closed_by: drop}
  drop: {run: echo drop >> "$TRACE"}
  stuck: {closed_by: free}
  free: {run: test -e ok}
  t: {depends_on: [db, stuck]}
""")
        self.insdog("run", "k.yaml", status=1)
        self.fill()
        for run in "12":
            self.workspace.write(f".insdog/runs/{run}/log", "")
        self.insdog("history", "--keep=2")
        self.fill()
        self.fill()
        for table in ("id FROM runs", "run FROM results", "id >> 32 FROM steps"):
            self.assertEqual(self.query(f"SELECT DISTINCT {table} ORDER BY 1"), [3, 4])
        self.assertTrue((self.folder / "runs/1").exists())
        self.assertFalse((self.folder / "runs/2").exists())
        state = self.answer("state")
        self.assertEqual([row["closers"] for row in state["kept"]], [["drop"]])
        self.assertEqual([row["closer"] for row in state["owed"]], ["free"])
        self.workspace.write("ok", "")
        self.insdog("cleanup")
        self.assertEqual(self.workspace.take_trace(), ["drop"])
        self.assertFalse((self.folder / "runs/1").exists())


if __name__ == "__main__":
    unittest.main()
