"""The sql act on a real MariaDB, which std:mariadb starts."""

import socket
import subprocess
import unittest
from urllib.parse import urlsplit

from harness import NobodysWorkspace, OnEveryDatabase, ScenarioCase, needs_root, sql

SERVER = """
include: std:mariadb
scenes:
  note:
    depends_on: mariadb
    run: echo "$mariadb_url" > url
"""
DUMPED = r"""
CREATE TABLE t (n int, words text, bytes blob);
DELIMITER //
CREATE TRIGGER doubles BEFORE INSERT ON t FOR EACH ROW BEGIN
  SET NEW.n = NEW.n * 2; -- it's doubled;
END//
CREATE PROCEDURE total() BEGIN SELECT ';;\'?'; SELECT SUM(n) AS total FROM t; END//
CREATE VIEW v AS SELECT n FROM t//
INSERT INTO t VALUES (1, :words, :bytes)
"""
LOGIN = '--no-defaults -h"$database_host" -P"$database_port" -u"$database_user" ' \
        '-p"$database_password" "$database_name"'
FRESH = {"call": "fresh_mariadb_database", "capture": {
    "db": "database_url",
    **{f"database_{part}": f"database_{part}"
       for part in ("host", "port", "user", "password", "name")}}}


class OnMariadb(OnEveryDatabase):
    @classmethod
    def open_database(cls):
        cls.workspace.write("server.yaml", SERVER)
        process = cls.workspace.insdog("run", "server.yaml")
        assert process.returncode == 0, process.stdout + process.stderr
        return cls.workspace.read("url")


@needs_root
class MariadbAsNobody(OnMariadb, ScenarioCase):
    workspace_type = NobodysWorkspace


class Mariadb(OnMariadb, ScenarioCase):
    def run_steps(self, steps, **top_level):
        self.write_scenes({"a": {"steps": steps}}, include="std:mariadb", **top_level)
        self.assert_passes(self.workspace.insdog("run", "made.yaml"))

    def test_its_own_ways(self):
        self.judge("mariadb")

    def test_a_dump_is_restored(self):
        row = {"words": "it's \\ ;\n? :a {b} 🐕 */", "bytes": {"blob": bytes(range(256)).hex()}}
        self.run_steps([
            FRESH, sql(DUMPED, params=row),
            {"run": f"mariadb-dump {LOGIN} --routines > dump.sql"},
            FRESH, {"sql": {"db": "${db}", "file": "dump.sql"}, "expect": {"changes": 1}},
            {**sql("SELECT * FROM t"), "expect": {"rows": [{"n": 2, **row}]}},
            {**sql("INSERT INTO t (n) VALUES (10); SELECT * FROM v; CALL total()"),
             "expect": {"rows": [{"total": 22}]}}])

    def test_a_fresh_database_is_dropped_under_its_clients(self):
        self.write_scenes({
            "holder": {"depends_on": "mariadb", "helper": True, "steps": [
                FRESH, sql("CREATE TABLE t (n int)"),
                # With setsid the client outlives the scene, until the server ends its session.
                {"run": f"setsid -f mariadb {LOGIN} -e 'BEGIN; SELECT * FROM t; DO SLEEP(50)' "
                        ">/dev/null 2>&1"},
                {**sql("SELECT 1 FROM information_schema.processlist WHERE info = 'DO SLEEP(50)'"),
                 "expect": {"count": 1}, "eventually": "20s"}]},
            "a": {"call": "holder"}}, include="std:mariadb")
        self.assert_passes(self.workspace.insdog("run", "made.yaml"))
        self.assert_passes(self.run_scenes({"a": {**sql("SHOW DATABASES LIKE 'fresh%'"),
                                                  "expect": {"count": 0}}}))

    def test_the_server_is_on_loopback_alone(self):
        self.assert_passes(self.run_scenes({"a": {
            **sql("SELECT @@bind_address AS address, @@socket AS socket"),
            "expect": {"rows": [{"address": "127.0.0.1", "socket": ""}]}}}))

    def test_tls_is_required_and_verified(self):
        for name in "own", "other":
            subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj",
                            "/CN=localhost", "-keyout", f"{name}.key", "-out", f"{name}.pem"],
                           cwd=self.workspace.path, check=True, capture_output=True)
        url = "mysql://root:${mariadb_password}@localhost:${mariadb_port}?ssl_ca="
        cipher = "SHOW STATUS LIKE 'Ssl_cipher'"
        own = self.workspace.path / "own"
        self.run_steps([
            FRESH,
            {**sql(cipher, db=url + "own.pem"), "expect": {"rows[0].Value": {"contains": "_"}}},
            {**sql(cipher, db=url + "other.pem"), "expect_failure": True},
            {**sql(cipher, db=self.db.replace("127.0.0.1", "localhost") + "?ssl_ca=own.pem"),
             "expect_failure": True},
        ], vars={"mariadb_settings": f"ssl_cert = {own}.pem\nssl_key = {own}.key"})

    def test_a_password_is_masked(self):
        user = sql("CREATE USER ann@localhost IDENTIFIED BY 'tr@il/mix'")
        self.assert_passes(self.run_scenes({"a": user}))
        for login, message in (("ann:tr%40il%2Fmix", "***"),
                               ("ann:tr%40il%2Fmixed", "Access denied"),
                               ("root", "Access denied"),
                               ("ann:tr@il/mix", "write @ as %40"),
                               ("ann:tr?mix", "not a valid URL")):
            with self.subTest(login):
                url = f"mysql://{login}@127.0.0.1:{urlsplit(self.db).port}"
                step = sql("EXECUTE IMMEDIATE CONCAT('tr@il/m', 'ix')", db=url)
                process = self.run_scenes({"a": step})
                self.assert_fails(process, message)
                self.assertNotIn("mix", process.stdout + process.stderr)

    def test_a_syntax_error_does_not_spell_a_secret(self):
        process = self.run_scenes({"a": sql("SELEC ?", params=["${pin}"])},
                                  vars={"pin": "hidden"}, secrets=["pin"])
        self.assert_fails(process, "error 1064")
        self.assertNotIn(b"hidden".hex(), process.stdout)

    def test_a_silent_server_is_left_on_timeout(self):
        with socket.create_server(("127.0.0.1", 0)) as silent:
            step = sql("SELECT 1", db=f"mysql://127.0.0.1:{silent.getsockname()[1]}")
            process = self.run_scenes({"a": {**step, "timeout": "200ms", "expect_failure": True}})
        self.assert_fails(process, "it was still connecting")

    def test_check_refuses_an_unknown_scheme(self):
        for db, status in (("oracle://${db}", 2), ("sql://a", 2), ("mysql://a", 0), ("${db}", 0),
                           ("mariadb://a", 0), ("postgres://a", 0), ("postgresql://a", 0),
                           ("sqlite://a", 0), ("sqlite:a://b", 0), ("sqlite::memory:", 0)):
            for options, defaults in ({"db": db}, {}), ({}, {"db": db}):
                self.write_scenes({"a": {"sql": {"query": "SELECT 1", **options}}},
                                  defaults={"sql": defaults}, vars={"db": "a"})
                process = self.workspace.insdog("check", "made.yaml")
                self.assertEqual(process.returncode, status, db + process.stderr)
                self.assertEqual("unknown scheme" in process.stderr, status == 2)


if __name__ == "__main__":
    unittest.main()
