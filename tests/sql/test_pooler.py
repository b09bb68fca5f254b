"""The sql act through a real PgBouncer, in front of a PostgreSQL that std:postgres starts."""

import os
import shutil
import socket
import subprocess
import unittest
from urllib.parse import urlsplit

from harness import OnEitherDatabase, ScenarioCase, sql
from support.program import eventually

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin") or "pgbouncer"
# The pool is smaller than the number of slots, so that steps must share its sessions.
SETTINGS = """
[databases]
* = host=127.0.0.1 port={server.port} user={server.username} password={server.password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = {mode}
default_pool_size = 3
"""


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class ThroughPooler(OnEitherDatabase):
    @classmethod
    def open_database(cls):
        cls.direct = cls.workspace.start_cluster()
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        cls.workspace.write("pooler.ini", SETTINGS.format(server=urlsplit(cls.direct), port=port,
                                                          mode=cls.mode))
        user = ["--user=nobody"] if os.geteuid() == 0 else []
        pooler = subprocess.Popen([PGBOUNCER, "--quiet", *user, cls.workspace.path / "pooler.ini"])
        cls.addClassCleanup(pooler.wait)
        cls.addClassCleanup(pooler.kill)
        assert eventually(lambda: is_listening(port)), "PgBouncer did not start"
        return f"postgresql://postgres@127.0.0.1:{port}/postgres"

    def test_parallel_steps_get_their_own_types_and_counts(self):
        self.assert_passes(self.run_scenes({"a": sql("CREATE TABLE written (n int)")}))
        steps = [{**sql(query, params=params), "expect": expect} for query, params, expect in (
            ("SELECT ? + 1 AS a", [1], {"rows": [{"a": 2}]}),
            ("SELECT upper(?) AS a, ? AS b", ["x", True], {"rows": [{"a": "X", "b": True}]}),
            ("SELECT 2 = ANY(?) AS a", [[1, 2]], {"rows": [{"a": True}], "changes": 0}),
            ("SELECT ? AS a", [{"b": 1}], {"rows": [{"a": {"b": 1}}]}),
            ("BEGIN; INSERT INTO written VALUES (?); COMMIT", [7], {"changes": 1}))]
        self.write_scenes({f"s{n}": steps[n % len(steps)] for n in range(100)},
                          execution={"parallel": True})
        self.assert_passes(self.workspace.insdog("run", "made.yaml", f"--var=db={self.db}", "-j4"))

    def test_every_step_has_the_clients_time_zone_and_encoding(self):
        self.workspace.env["PGTZ"] = "Asia/Tokyo"
        self.addCleanup(self.workspace.env.pop, "PGTZ")
        create = sql("CREATE DATABASE latin ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
        look = {**sql("SELECT chr(233) AS a, to_timestamp(0) AS b",
                      db=self.db.removesuffix("postgres") + "latin"),
                "expect": {"rows": [{"a": "é", "b": "1970-01-01 09:00:00+09"}]}}
        self.assert_passes(self.run_scenes({"a": {"steps": [create, look, look, look]}}))

    def test_a_step_leaves_nothing_in_the_poolers_session(self):
        look = {**sql("SELECT current_setting('work_mem') AS a, to_regclass('noted') AS b"),
                "expect": {"rows": [{"a": "4MB", "b": None}]}}
        self.assert_passes(self.run_scenes({"a": {"steps": [
            sql("SET work_mem = '9MB'"), look, sql("SELECT 1 INTO TEMP noted"), look]}}))

    def test_a_timeout_cancels_the_statement(self):
        process = self.run_scenes({"a": {**sql("SELECT pg_sleep(?)", params=[600]),
                                         "timeout": "500ms"}})
        self.assert_fails(process, "timed out")
        look = {**sql("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'", db=self.direct),
                "expect": {"count": 0}}
        self.assertTrue(eventually(lambda: self.run_scenes({"a": look}).returncode == 0))


class SessionMode(ThroughPooler, ScenarioCase):
    mode = "session"


class TransactionMode(ThroughPooler, ScenarioCase):
    mode = "transaction"


if __name__ == "__main__":
    unittest.main()
