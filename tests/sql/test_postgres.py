"""The sql act on a real PostgreSQL, which std:postgres starts."""

import json
import os
import signal
import socket
import unittest
from urllib.parse import urlsplit

from harness import NobodysWorkspace, OnEitherDatabase, ScenarioCase, needs_root, sql
from support.program import eventually

SLEEPERS = "SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'"


class OnPostgres(OnEitherDatabase):
    @classmethod
    def open_database(cls):
        return cls.workspace.start_cluster()

    def test_its_own_ways(self):
        self.judge("postgres")


@needs_root
class PostgresAsNobody(OnPostgres, ScenarioCase):
    workspace_type = NobodysWorkspace


class Postgres(OnPostgres, ScenarioCase):
    def url(self, user=None, database="postgres", port=None, options=""):
        parts = urlsplit(self.db)
        user = user or f"{parts.username}:{parts.password}"
        return f"postgresql://{user}@127.0.0.1:{port or parts.port}/{database}{options}"

    def is_sleeping(self):
        look = {**sql(SLEEPERS, db=self.db), "expect": {"count": 1}}
        self.workspace.write("look.yaml", json.dumps({"scenes": {"look": look}}))
        # With a store of its own, so that it recovers no other run.
        return self.workspace.insdog("run", "look.yaml", "--state-dir=looks").returncode == 0

    def start_sleeping_in_own_database(self):
        self.write_scenes({
            "database": {**sql("CREATE DATABASE own"), "closed_by": "drop"},
            "drop": {"steps": [sql("DROP DATABASE own"), {"run": 'echo dropped >> "$TRACE"'}]},
            "sleep": {"depends_on": "database",
                      **sql("SELECT pg_sleep(600)", db=self.url(database="own"))}})
        process = self.workspace.start("run", "made.yaml", f"--var=db={self.db}")
        self.assertTrue(eventually(self.is_sleeping), process.output())
        return process

    def test_sigint_cancels_the_query_so_that_the_closer_can_drop_the_database(self):
        process = self.start_sleeping_in_own_database()
        os.kill(process.pid, signal.SIGINT)
        self.assertIn(process.finish().returncode, (-signal.SIGINT, 128 + signal.SIGINT))
        self.assertEqual(self.workspace.take_trace(), ["dropped"])

    def test_the_query_of_a_killed_run_ends(self):
        process = self.start_sleeping_in_own_database()
        process.kill()
        process.finish()
        self.assert_passes(self.workspace.insdog("cleanup", "made.yaml"))
        self.assertEqual(self.workspace.take_trace(), ["dropped"])

    def test_sessions(self):
        self.judge("sessions")

    def test_a_kept_connection_that_has_died_is_replaced(self):
        """The server ends the idle session while a step on SQLite keeps the worker busy."""
        url = self.url(options="?options=-cidle_session_timeout%3D100")
        pause = sql("WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c "
                    "WHERE n < 1000000) SELECT max(n) FROM c", db="sqlite::memory:")
        self.assert_passes(self.run_scenes({"a": {"steps": [
            sql("SELECT 1", db=url), pause,
            {**sql("SELECT 2 AS n", db=url), "expect": {"rows": [{"n": 2}]}}]}}))

    def test_a_changed_password_is_not_hidden_by_a_kept_connection(self):
        old, new = self.url("bob:first-word"), self.url("bob:second-word")
        process = self.run_scenes({"a": {"steps": [
            sql("CREATE ROLE bob LOGIN PASSWORD 'first-word'"), sql("SELECT 1", db=old),
            sql("ALTER ROLE bob PASSWORD 'second-word'", db=old), sql("SELECT 1", db=old)]}})
        self.assert_fails(process, "password authentication failed")
        self.assert_passes(self.run_scenes({"a": sql("SELECT 1", db=new)}))

    def test_no_connection_is_open_while_a_command_runs_in_any_slot(self):
        alone = ("SELECT 1 / (count(*) = 0)::int FROM pg_stat_activity "
                 "WHERE application_name = 'insdog'")
        look = {"run": [f"{self.workspace.read('programs')}/psql", "${db}", "-Xc", alone]}
        self.write_scenes({"a": {"steps": [sql("SELECT 1")] * 5},
                           "b": {"steps": [sql("SELECT 1")] * 5},
                           "c": {"depends_on": ["a", "b"], **look}}, execution={"parallel": True})
        self.assert_passes(self.workspace.insdog("run", "made.yaml", f"--var=db={self.db}", "-j2"))

    def test_no_part_of_a_password_in_a_malformed_url_is_shown(self):
        for url in (self.url("ann:Gr33n/x?Tea"), self.url("ann:12/Gr33n?Tea"),
                    self.url("ann", options="?password=Gr33n&Tea"), "postgres://ann:Gr33nTea",
                    "postgres://ann:Gr33nTea@[::1/x", "postgres:/ann:Gr33nTea@127.0.0.1"):
            with self.subTest(url):
                process = self.run_scenes({"a": sql("SELECT 1", db=url)})
                self.assert_fails(process, "'db'")
                self.assertNotRegex(process.stdout + process.stderr, "Gr33n|Tea")

    def test_a_dump_loads(self):
        rows = [{"n": n, "s": f"it's ?; \\. {n}\n\t"} for n in range(1, 3001)]
        self.assert_passes(self.run_scenes({"a": {"steps": [
            sql("CREATE TABLE dumped (n serial, s text); INSERT INTO dumped (s) "
                "SELECT s FROM json_to_recordset(?) AS t(s text)", params=["${rows}"]),
            {"run": [f"{self.workspace.read('programs')}/pg_dump", "--table=dumped", "--clean",
                     "--file=dump.sql", "${db}"]},
            {"sql": {"db": "${db}", "file": "dump.sql"}, "expect": {"changes": len(rows)}},
            {**sql("SELECT * FROM dumped ORDER BY n"), "expect": {"rows": "${rows}"}},
        ]}}, vars={"rows": rows}))

    def test_a_password_is_masked(self):
        role = sql("CREATE ROLE ann LOGIN PASSWORD 'tr@il/mix'")
        self.assert_passes(self.run_scenes({"a": role}))
        for url, message in (
            (self.url("ann:tr%40il%2Fmix"), '"***"'),
            (self.url("ann", options="?password=tr%40il%2Fmix"), '"***"'),
            (self.url("ann:tr%40il%2Fmixed"), "password authentication failed"),
            (self.url("ann:tr%40il%zzmix"), "invalid percent-encoded token"),
            (self.url("ann:tr@il/mix"), "write @ as %40 and / as %2F"),
            (self.url("ann:tr%40il%2Fmix").replace("postgresql", "oracle"), "'db' must start with"),
        ):
            with self.subTest(url):
                process = self.run_scenes({"a": sql("SELECT ('tr@il/m' || 'ix')::int", db=url)})
                self.assert_fails(process, message)
                self.assertNotIn("mix", process.stdout + process.stderr)

    def test_text_is_utf8_whatever_the_database_holds(self):
        other = self.url(database="latin")
        self.assert_passes(self.run_scenes({"a": {"steps": [
            sql("CREATE DATABASE latin ENCODING LATIN1 LOCALE 'C' TEMPLATE template0"),
            {**sql("SELECT ?1 AS a, octet_length(?1) AS b", params=["é"], db=other),
             "expect": {"rows": [{"a": "é", "b": 1}]}}]}}))

    def test_text_is_not_misread_after_a_script_sets_another_encoding(self):
        latin = "SET client_encoding = LATIN1; "
        self.assert_passes(self.run_scenes({"a": sql(latin + "SELECT ?", params=["e"])}))
        for step in sql(latin + "SELECT length(?)", params=["é"]), sql(latin + "SELECT chr(233)"):
            self.assert_fails(self.run_scenes({"a": step}), "needs the client_encoding UTF8")

    def test_a_lost_connection_fails_the_step(self):
        process = self.run_scenes({"a": sql("SELECT pg_terminate_backend(pg_backend_pid())")})
        self.assert_fails(process, "terminating connection")

    def test_too_many_parameters_fail_with_the_limit(self):
        step = sql(f"SELECT 1 IN ({','.join('?' * 65536)})", params=[1] * 65536)
        self.workspace.write("many.yaml", json.dumps({"scenes": {"a": step}}))
        self.assert_fails(self.workspace.insdog("run", "many.yaml", f"--var=db={self.db}"),
                          "between 0 and 65535")

    def test_connecting_fails_clearly(self):
        self.assert_fails(self.run_scenes({"a": sql("SELECT 1", db=self.url(database="absent"))}),
                          'database "absent" does not exist')
        with socket.socket() as unheard:
            unheard.bind(("127.0.0.1", 0))
            url = self.url(port=unheard.getsockname()[1])
            self.assert_fails(self.run_scenes({"a": sql("SELECT 1", db=url)}), "Connection refused")

    def test_expect_failure_covers_a_refusal_but_no_bad_option_or_timeout(self):
        with socket.socket() as unheard, socket.create_server(("127.0.0.1", 0)) as silent:
            unheard.bind(("127.0.0.1", 0))
            for url, status in (
                (self.url("stranger:wrong-word"), 0),
                (self.url(database="absent"), 0),
                (self.url(port=unheard.getsockname()[1]), 0),
                (self.url(options="?sslmode=perhaps"), 1),
                (self.url(port=silent.getsockname()[1], options="?connect_timeout=1"), 1),
            ):
                with self.subTest(url):
                    step = {**sql("SELECT 1", db=url), "expect": {"count": 1}}
                    process = self.run_scenes({"a": {**step, "expect_failure": True}})
                    self.assertEqual(process.returncode, status, process.stdout + process.stderr)

    def warnings_of(self, step):
        process = self.run_scenes({"a": step})
        self.assert_passes(process)
        lines = (process.stdout + process.stderr).splitlines()
        return [line for line in lines if "warning" in line]

    def test_changes_beside_truncate_are_those_reported_with_a_warning(self):
        step = sql("CREATE TEMP TABLE t AS SELECT 1 AS n;\n"
                   "TRUNCATE t; INSERT INTO t VALUES (2), (3)")
        [warning] = self.warnings_of({**step, "expect": {"changes": 2}})
        self.assertIn("line 2 of the query: 'changes' leaves out the rows that TRUNCATE", warning)
        self.assertEqual(self.warnings_of(step), [])

    def test_text_that_spells_a_json_scalar_needs_a_cast_to_avoid_a_warning(self):
        def compare(place, value, count):
            step = sql(f"SELECT 1 WHERE '12'::jsonb = {place}", params={"v": value})
            return self.warnings_of({**step, "expect": {"count": count}})

        for text in "12", "true", "null":
            [warning] = compare(":v", text, 0)
            self.assertRegex(warning, r":v::jsonb .* to_jsonb\(:v::text\)")
        for quiet in ((":v::jsonb", "12", 1), ("to_jsonb(:v::text)", "12", 0), (":v", 12, 1),
                      (":v", "tea", 0), (":v", "012", 0), (":v", "[12]", 0)):
            self.assertEqual(compare(*quiet), [], quiet)
        [warning] = self.warnings_of(sql("SELECT json_typeof(?)", params=["12"]))
        self.assertRegex(warning, r"\?::json .* to_json\(\?::text\)")

    def test_connecting_to_a_silent_server_ends(self):
        with socket.create_server(("127.0.0.1", 0)) as silent:
            url = self.url(port=silent.getsockname()[1])
            process = self.run_scenes({"a": {**sql("SELECT 1", db=url), "timeout": "500ms"},
                                       "b": sql("SELECT 1", db=f"{url}?connect_timeout=1")})
        self.assert_fails(process, "it was still connecting")
        self.assertIn("cannot connect: no answer within connect_timeout", process.stdout)


if __name__ == "__main__":
    unittest.main()
