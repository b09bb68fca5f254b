"""The sql act on SQLite, and what is checked before any database is opened."""

import contextlib
import sqlite3
import subprocess
import threading
import unittest

from harness import (NobodysWorkspace, OnEitherDatabase, OwnWorkspace, ScenarioCase, needs_root,
                     sql)
from support.program import ROOT


class Sqlite(OnEitherDatabase, ScenarioCase):
    @classmethod
    def open_database(cls):
        return "sqlite:test.db"

    @contextlib.contextmanager
    def locked(self, kind="EXCLUSIVE", name="test.db"):
        other = sqlite3.connect(self.workspace.path / name, check_same_thread=False)
        with contextlib.closing(other):
            other.execute(f"BEGIN {kind}")
            yield other

    def test_its_own_ways(self):
        self.judge("sqlite")

    def test_a_lock_is_waited_for_until_the_timeout(self):
        with self.locked():
            process = self.run_scenes({"a": {**sql("CREATE TABLE t (n)"), "timeout": "1s"}})
        self.assert_fails(process, "timed out")
        self.assertIn("another connection has the database locked", process.stdout)

    def test_a_step_goes_on_once_the_lock_is_gone(self):
        with self.locked() as other:
            release = threading.Timer(1, other.rollback)
            release.start()
            self.assert_passes(self.run_scenes({"a": sql("CREATE TABLE waited (n)")}))
            release.join()

    def test_the_switch_to_wal_waits_for_a_writer_too(self):
        with self.locked("IMMEDIATE", "wal.db") as other:
            release = threading.Timer(1, other.rollback)
            release.start()
            self.assert_passes(self.run_scenes({"a": {
                **sql("PRAGMA journal_mode = WAL", db="sqlite:wal.db"),
                "expect": {"rows[0].journal_mode": "wal"}}}))
            release.join()

    def test_a_transaction_that_cannot_wait_is_told_how_to(self):
        with self.locked("IMMEDIATE"):
            process = self.run_scenes(
                {"a": sql("BEGIN; SELECT * FROM sqlite_master; CREATE TABLE late (n); COMMIT")})
        self.assert_fails(process, "start it with BEGIN IMMEDIATE")

    def test_a_value_without_memory_is_not_read_as_empty_and_the_limit_ends_with_its_step(self):
        blob = "SELECT zeroblob(?) AS b"
        self.assert_passes(self.run_scenes({"a": {"steps": [
            {**sql(f"PRAGMA hard_heap_limit = 2000000; {blob}", params=[3000000]),
             "expect_failure": True},
            {**sql(blob, params=[3000000]), "expect": {"rows[0].b.blob": {"length": 6000000}}},
            {**sql(blob, params=[0]), "expect": {"rows[0].b.blob": ""}}]}}))

    def test_a_value_past_sqlites_length_limit_fails(self):
        self.assert_fails(self.run_scenes({"a": sql("SELECT zeroblob(3000000000)")}), "too big")

    def test_mistakes_in_options_are_found_before_the_run(self):
        for step, message in (
            (sql("SELECT ${id}"), "takes values from 'params' and names from 'identifiers'"),
            (sql("SELECT 1", file="a.sql"), "takes 'query' or 'file', not both"),
            (sql("SELECT 1", parms=[]), "did you mean 'params'"),
            ({"sql": {"query": "SELECT 1"}}, "needs 'db'"),
        ):
            with self.subTest(message):
                process = self.run_scenes({"a": step})
                self.assertEqual(process.returncode, 2)
                self.assertIn(message, process.stderr)


@needs_root
class SqliteAsNobody(OnEitherDatabase, ScenarioCase):
    workspace_type = NobodysWorkspace

    @classmethod
    def open_database(cls):
        return "sqlite:test.db"

    def test_a_file_that_is_not_writable(self):
        process = self.run_scenes({"a": {"steps": [sql("CREATE TABLE t (n)"),
                                                   {"run": "chmod 444 test.db"},
                                                   sql("DROP TABLE t")]}})
        self.assert_fails(process, "attempt to write a readonly database")
        (self.workspace.path / "test.db").unlink()


class WithoutServers(unittest.TestCase):
    def test_the_plugin_is_built_for_sqlite_alone(self):
        workspace = OwnWorkspace()
        self.addCleanup(workspace.close)
        workspace.write("pkg-config", '#!/bin/sh\ncase $* in *libpq*|*libmariadb*) exit 1;; esac\n'
                                      'exec pkg-config "$@"\n')
        (workspace.path / "pkg-config").chmod(0o755)
        build = workspace.path / "build"
        said = subprocess.check_output(
            ["cmake", "-S", ROOT, "-B", build, "-DBUILD_TESTING=OFF", "-DCMAKE_BUILD_TYPE=None",
             "-DINSDOG_STRICT=ON", f"-DPKG_CONFIG_EXECUTABLE={workspace.path}/pkg-config"],
            text=True)
        self.assertIn("was not found, so sql is built without PostgreSQL", said)
        subprocess.check_output(["cmake", "--build", build, "--target", "plugin_sql"])
        workspace.copy_program(build / "lib/insdog/plugins/sql.so")
        workspace.write("s.yaml", 'scenes: {a: {sql: {db: "${db}", query: SELECT 1}}}')
        self.assertEqual(workspace.insdog("run", "s.yaml", "--var=db=sqlite:a.db").returncode, 0)
        process = workspace.insdog("run", "s.yaml", f"--var=db=postgres:///?host={workspace.path}")
        self.assertEqual(process.returncode, 1)
        self.assertIn("this build has no PostgreSQL support", process.stdout)
        process = workspace.insdog("run", "s.yaml", "--var=db=mysql:///?socket=absent")
        self.assertIn("this build has no MySQL support", process.stdout)


if __name__ == "__main__":
    unittest.main()
