"""std:postgres: it starts for either user, is reused, and leaves nothing behind."""

import os
import pwd
import re
import signal
import subprocess
import unittest
from pathlib import Path

from harness import CLUSTER, NobodysWorkspace, OwnWorkspace, needs_root
from support.program import eventually, last_statuses

# Its test keeps a session busy, which a gentle shutdown would wait for.
BUSY = """
include: std:postgres
scenes:
  busy:
    depends_on: postgres
    steps:
      - run: echo "$postgres_folder" > folder
      - sql: {db: "${postgres_url}", query: SELECT pg_sleep(600)}
"""


def read_proc(pid, name):
    try:
        return Path(f"/proc/{pid}/{name}").read_text(errors="replace")
    except OSError:
        return ""


def is_running(pid):
    return bool(read_proc(pid, "cmdline"))  # a zombie has none


def shared_memory():
    """Maps each System V segment's id to the number of processes that use it."""
    lines = Path("/proc/sysvipc/shm").read_text().splitlines()[1:]
    return {fields[1]: int(fields[6]) for fields in map(str.split, lines)}


def unused_shared_memory():
    """Other tests' servers use theirs, but for moments."""
    return ({segment for segment, users in shared_memory().items() if not users}
            | set(Path("/dev/shm").glob("PostgreSQL.*")))


class Server:
    """What a running cluster holds."""

    def __init__(self, workspace):
        self.folder = Path(workspace.read("folder"))
        lock = (self.folder / "data/postmaster.pid").read_text().splitlines()
        self.pid, self.port, self.segment = int(lock[0]), int(lock[3]), lock[6].split()[1]
        self.processes = [self.pid] + [pid for pid in workspace.processes()
                                       if f"\nPPid:\t{self.pid}\n" in read_proc(pid, "status")]


class ForEitherUser:
    def setUp(self):
        self.workspace = self.workspace_type()
        self.addCleanup(self.workspace.close)
        self.unused_before = unused_shared_memory()

    def assert_nothing_is_left(self, server=None):
        if server:
            self.assertGreater(len(server.processes), 3)
            self.assertEqual(list(filter(is_running, server.processes)), [])
            self.assertNotIn(server.segment, shared_memory())
        self.assertEqual(list(self.workspace.temporary.iterdir()), [])
        self.assertTrue(eventually(lambda: not self.workspace.processes()))
        self.assertTrue(eventually(lambda: unused_shared_memory() <= self.unused_before))

    def clean_up(self, *options):
        process = self.workspace.insdog("cleanup", *options)
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)

    def await_process(self, pattern):
        self.assertTrue(eventually(lambda: any(re.search(pattern, read_proc(pid, "cmdline"))
                                               for pid in self.workspace.processes())))

    def cut_off(self, signal_number, once_running):
        self.workspace.write("busy.yaml", BUSY)
        run = self.workspace.start("run", "busy.yaml")
        self.await_process(once_running)
        server = Server(self.workspace) if once_running == "SELECT" else None
        os.kill(run.pid, signal_number)
        run.finish()
        self.clean_up()
        self.assert_nothing_is_left(server)

    def test_it_is_reused_after_a_pass_and_after_a_failure_until_cleanup(self):
        self.workspace.start_cluster()
        server = Server(self.workspace)
        self.assertNotEqual(os.stat(server.folder / "data").st_uid, 0)
        self.workspace.write("cluster.yaml", CLUSTER + """
  fails: {depends_on: postgres, run: 'echo "$postgres_url"; false'}""")
        process, report = self.workspace.run_with_report("run", "cluster.yaml")
        self.assertEqual(last_statuses(report), {"postgres_answers": "passed", "postgres": "reused",
                                                 "note": "passed", "fails": "failed"})
        self.assertIn(f"postgres://postgres:***@127.0.0.1:{server.port}/", process.stdout)
        self.clean_up()
        self.assert_nothing_is_left(server)

    def test_kill_9_during_a_query(self):
        self.cut_off(signal.SIGKILL, "SELECT")

    def test_sigint_while_it_is_created(self):
        self.cut_off(signal.SIGINT, "--boot|--single")


@needs_root
class ClusterAsNobody(ForEitherUser, unittest.TestCase):
    workspace_type = NobodysWorkspace


class Cluster(ForEitherUser, unittest.TestCase):
    workspace_type = OwnWorkspace

    def run_cluster(self, *options):
        self.workspace.write("cluster.yaml", CLUSTER)
        return self.workspace.insdog("run", "cluster.yaml", *options)

    def psql(self, url, command):
        return [f"{self.workspace.read('programs')}/psql", "-wXAt", url, "-c", command]

    def test_sigint_during_a_query(self):
        self.cut_off(signal.SIGINT, "SELECT")

    def test_sigterm_late_in_its_creation(self):
        self.cut_off(signal.SIGTERM, "--single")

    def test_kill_9_while_it_is_created(self):
        self.cut_off(signal.SIGKILL, "--boot|--single")

    def test_it_takes_settings_wants_a_password_and_stops_under_a_client_without_its_closer(self):
        self.workspace.path.chmod(0o755)  # the other tests' folders are closed to the server's user
        url = self.workspace.start_cluster("--var=postgres_settings=work_mem = 77kB")
        shown = self.workspace.execute(self.psql(url, """
            SELECT string_agg(setting, ' ' ORDER BY name) FROM pg_settings
            WHERE name IN ('data_directory', 'listen_addresses', 'work_mem')"""))
        self.assertEqual(shown.stdout, f"{self.workspace.read('folder')}/data 127.0.0.1 77\n")
        stranger = self.psql(f"postgres://postgres@{url.split('@')[1]}", "SELECT 1")
        self.assertIn("no password supplied", self.workspace.execute(stranger).stderr)
        with subprocess.Popen(self.psql(url, "SELECT pg_sleep(600)"), env=self.workspace.env,
                              stderr=subprocess.DEVNULL) as client:
            try:
                self.await_process("SELECT")
                server = Server(self.workspace)
                self.clean_up("--forget")
                self.assert_nothing_is_left(server)
            finally:
                client.kill()

    def test_a_killed_server_is_cleared_away_and_replaced(self):
        self.workspace.start_cluster()
        killed = Server(self.workspace)
        os.killpg(os.getpgid(killed.pid), signal.SIGKILL)
        self.assertIn(killed.segment, shared_memory())
        self.workspace.start_cluster()
        self.assertNotEqual(Server(self.workspace).folder, killed.folder)
        self.clean_up()
        self.assert_nothing_is_left(killed)

    def test_a_cluster_that_an_earlier_script_made_is_closed_and_replaced(self):
        self.workspace.copy_program()
        script = next(self.workspace.path.glob("program/share/**/postgres-cluster"))
        current = script.read_text()
        script.write_text(current.replace("--auth=md5", "--auth=scram-sha-256")
                          .replace("md5${hash%% *}", "$password"))
        self.workspace.start_cluster()
        earlier = Server(self.workspace)
        script.write_text(current)
        self.workspace.start_cluster()
        self.assertFalse(is_running(earlier.pid) or earlier.folder.exists())
        self.clean_up()
        self.assert_nothing_is_left(earlier)

    def test_a_server_that_cannot_start_shows_its_log(self):
        process = self.run_cluster("--var=postgres_settings=no_such_setting = 1")
        self.assertEqual(process.returncode, 1)
        self.assertIn('unrecognized configuration parameter "no_such_setting"', process.stdout)
        self.assert_nothing_is_left()

    def test_missing_programs(self):
        process = self.run_cluster(f"--var=postgres_bin={self.workspace.path}")
        self.assertIn(f"initdb and postgres are not in {self.workspace.path}", process.stdout)
        self.assert_nothing_is_left()

    def test_programs_on_the_path_come_first_and_never_run_as_root(self):
        self.workspace.path.chmod(0o755)
        for name in ("initdb", "postgres"):
            self.workspace.write(f"my bin/{name}", '#!/bin/sh\necho "I am $(id -un)" >&2; false')
            (self.workspace.path / "my bin" / name).chmod(0o755)
        self.workspace.env["PATH"] = f"{self.workspace.path}/my bin:{os.environ['PATH']}"
        user = pwd.getpwuid(os.geteuid()).pw_name if os.geteuid() else "daemon"
        self.assertIn(f"I am {user}", self.run_cluster("--var=postgres_os_user=daemon").stdout)

    @needs_root
    def test_the_servers_user_must_exist_and_not_be_root(self):
        for user in ("root", "no-such-user"):
            self.assertIn("postgres_os_user must name a user other than root",
                          self.run_cluster(f"--var=postgres_os_user={user}").stdout)


class FreshDatabase(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.workspace = OwnWorkspace()
        cls.addClassCleanup(cls.workspace.close)

    def run_scenes(self, scenes, *options, status=0):
        self.workspace.write("cluster.yaml", CLUSTER + scenes + "\nexecution: {parallel: true}")
        process = self.workspace.insdog("run", "cluster.yaml", *options)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        return process.stdout

    def assert_no_copy_is_left(self, *arguments):
        self.run_scenes("""
  none:
    depends_on: postgres
    sql: {db: "${postgres_url}", query: SELECT datname FROM pg_database WHERE datname ~ '^copy'}
    expect: {rows: []}""", *arguments)

    def test_copies_are_private_under_jobs_and_names_are_data(self):
        self.run_scenes("""
  seed:
    helper: true
    depends_on: postgres
    steps:
      - let: {odd: 'a"; b/?'}
      - sql: {db: "${postgres_url}", query: CREATE TABLE seen AS SELECT 0 AS n}
      - sql: {db: "${postgres_url}", query: "CREATE DATABASE {odd} TEMPLATE postgres",
              identifiers: {odd: "${odd}"}}
  t:
    depends_on: seed
    matrix: {n: [1, 2], from: [postgres, 'a"; b/?']}
    steps:
      - {call: fresh_database, with: {template: "${from}"}, capture: {db: database_url}}
      - sql: {db: "${db}", query: "INSERT INTO seen VALUES (?); TABLE seen", params: ["${n}"]}
        expect: {rows: [{n: 0}, {n: "${n}"}]}""", "-j4")
        self.assert_no_copy_is_left()

    def test_a_copy_is_dropped_after_a_kill_and_under_a_client(self):
        self.workspace.write("cluster.yaml", CLUSTER + """
  t:
    depends_on: note
    steps:
      - {call: fresh_database, with: {template: template1}, capture: {db: database_url}}
      - run: echo "$db" > db; exec sleep 600""")
        run = self.workspace.start("run", "cluster.yaml")
        self.assertTrue(eventually(lambda: (self.workspace.path / "db").exists()
                                   and self.workspace.read("db"), 60))
        psql = [f"{self.workspace.read('programs')}/psql", "-wXAt", self.workspace.read("db"),
                "-c", "SELECT 1", "-c", "SELECT pg_sleep(600)"]
        with subprocess.Popen(psql, env=self.workspace.env, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as client:
            try:
                self.assertEqual(client.stdout.readline(), "1\n")
                os.kill(run.pid, signal.SIGKILL)
                run.finish()
                self.assert_no_copy_is_left()
                self.assertIn("terminating connection", client.communicate(timeout=20)[1])
            finally:
                client.kill()

    def test_a_copy_is_dropped_whatever_was_done_to_it(self):
        subscribe = ("CREATE SUBSCRIPTION s CONNECTION 'host=127.0.0.1' PUBLICATION p "
                     "WITH (connect = false)")
        for db, query in [
                ("db", "BEGIN; CREATE TABLE t (); PREPARE TRANSACTION 'it''s'"),
                ("db", subscribe),
                ("postgres_url", "ALTER DATABASE {copy} IS_TEMPLATE true"),
                ("postgres_url", "ALTER DATABASE {copy} IS_TEMPLATE true ALLOW_CONNECTIONS false"),
                ("postgres_url", "ALTER DATABASE {copy} IS_TEMPLATE true CONNECTION LIMIT 0; "
                                 "ALTER DATABASE {copy} SET default_transaction_read_only = on"),
                ("postgres_url", "DROP DATABASE {copy}"),
                ("postgres_url", "ALTER DATABASE template1 ALLOW_CONNECTIONS false")]:
            names = '{copy: "${name}"}' if "{copy}" in query else "{}"
            with self.subTest(query):
                self.run_scenes(f"""
  t:
    steps:
      - {{call: fresh_database, capture: {{db: database_url, name: database_name}}}}
      - sql: {{db: "${{{db}}}", query: "{query}", identifiers: {names}}}""",
                                "--var", "postgres_settings=max_prepared_transactions = 1")
                self.assert_no_copy_is_left("--var",
                                            "postgres_settings=max_prepared_transactions = 1")

    def test_a_copy_is_dropped_under_a_reader_of_its_changes(self):
        settings = ("--var", "postgres_settings=wal_level = logical")
        self.run_scenes("""
  reader:
    helper: true
    depends_on: postgres
    steps:
      - start: |
          until [ -s feed ]; do sleep 0.02; done
          "$postgres_programs/pg_recvlogical" -d "$(cat feed)" -S s --create-slot --start -n -f - ||
            sleep 600
  t:
    depends_on: reader
    steps:
      - {call: fresh_database, capture: {db: database_url}}
      - run: echo "$db" > feed
      - sql:
          db: ${db}
          query: SELECT 1 FROM pg_stat_replication WHERE state = 'streaming'
        expect: {count: 1}
        eventually: 30s""", *settings)
        self.assert_no_copy_is_left(*settings)

    def test_a_drop_that_cannot_work_gives_the_servers_reason(self):
        self.workspace = OwnWorkspace()
        self.addCleanup(self.workspace.close)
        shown = self.run_scenes("""
  t:
    steps:
      - call: fresh_database
      - sql: {db: "${postgres_url}", query: ALTER ROLE postgres NOLOGIN}""", status=1)
        self.assertRegex(shown, "(?s)FAILED.*by force.*psql: .*not permitted to log in")

    def test_a_missing_template_fails(self):
        shown = self.run_scenes("  t: {call: fresh_database, with: {template: nope}}", status=1)
        self.assertIn('template database "nope" does not exist', shown)

    def test_nothing_stays_owed_when_the_server_has_died(self):
        self.run_scenes("""
  t:
    steps:
      - call: fresh_database
      - run: kill -QUIT "$(head -n 1 "$postgres_folder/data/postmaster.pid")"
      - run: '"$postgres_programs/pg_isready" -h 127.0.0.1 -p "$postgres_port" || true'
        expect: {stdout: {contains: no response}}
        eventually: 10s""")
        self.assertIn("No clean-up is owed", self.workspace.insdog("state").stdout)

    def test_a_users_scene_of_a_newer_name_stays_a_test(self):
        for name in ("fresh_database", "close_fresh_database", "drop_fresh_database",
                     "postgres_is_down"):
            self.workspace.write("own.yaml", f"include: std:postgres\nscenes: {{{name}: {{}}}}")
            _, report = self.workspace.run_with_report("run", "own.yaml")
            self.assertEqual(last_statuses(report), {name: "passed"})


if __name__ == "__main__":
    unittest.main()
