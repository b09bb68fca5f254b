"""Workspaces for either user, a PostgreSQL cluster in one, and the judge of scenarios/*.yaml.

Those files run against the variable `db`. Each of their scenes must pass, unless its description
is "fails: TEXT"; then it must fail, and show that text.
"""

import os
import pwd
import shutil
import unittest
from pathlib import Path

import yaml

from support.program import INSDOG, Workspace

SCENARIOS = Path(__file__).resolve().parent / "scenarios"
CLUSTER = """
include: std:postgres
scenes:
  note:
    depends_on: postgres
    run: |
      echo "$postgres_url" > url
      echo "$postgres_folder" > folder
      echo "$postgres_programs" > programs
"""

needs_root = unittest.skipUnless(os.geteuid() == 0, "only root can become another user")


class OwnWorkspace(Workspace):
    """Holds the program's temporary folders too, and sees none of libpq's settings."""

    def __init__(self):
        super().__init__()
        self.temporary = self.path / "tmp"
        self.temporary.mkdir()
        self.env = {name: value for name, value in self.env.items() if not name.startswith("PG")}
        self.env.update(TMPDIR=str(self.temporary), HOME=str(self.path))

    def close(self):
        try:
            self.insdog("cleanup")
        finally:
            self.__exit__()

    def read(self, name):
        return (self.path / name).read_text(encoding="utf-8").strip()

    def copy_program(self, plugin=None):
        """Uses a copy of the program from now on, with another build of the plugin if given."""
        built, copy = Path(INSDOG).parent, self.path / "program"
        shutil.copytree(built / "share", copy / "share")
        (copy / "lib/insdog/plugins").mkdir(parents=True)
        shutil.copy(plugin or built / "lib/insdog/plugins/sql.so", copy / "lib/insdog/plugins")
        self.env["INSDOG"] = shutil.copy(INSDOG, copy)

    def start_cluster(self, *options):
        """Returns the URL of a cluster that stays up until `insdog cleanup`."""
        self.write("cluster.yaml", CLUSTER)
        process = self.insdog("run", "cluster.yaml", *options)
        assert process.returncode == 0, process.stdout + process.stderr
        return self.read("url")


class NobodysWorkspace(OwnWorkspace):
    """Runs everything as the user nobody, who may not be able to reach the build folder."""

    def __init__(self):
        super().__init__()
        self.user = pwd.getpwnam("nobody")
        self.copy_program()
        for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS"):  # so that reports go to stderr
            self.env.pop(name, None)

    def _spawn(self, command, env=None):
        for path in (self.path, *self.path.iterdir(), *self.path.glob("program/**/*"),
                     *self.path.glob("scenarios/*")):
            os.chown(path, self.user.pw_uid, self.user.pw_gid)
        become = ["setpriv", f"--reuid={self.user.pw_uid}", f"--regid={self.user.pw_gid}",
                  "--clear-groups"]
        return super()._spawn(become + command, env)


class ScenarioCase(unittest.TestCase):
    """A subclass says in `open_database` where the scenarios run."""

    workspace_type = OwnWorkspace

    @classmethod
    def setUpClass(cls):
        cls.workspace = cls.workspace_type()
        cls.addClassCleanup(cls.workspace.close)
        shutil.copytree(SCENARIOS, cls.workspace.path / "scenarios")
        cls.db = cls.open_database()

    def judge(self, name, *options):
        path = f"scenarios/{name}.yaml"
        scenes = yaml.safe_load(self.workspace.read(path))["scenes"]
        process, report = self.workspace.run_with_report("run", path, f"--var=db={self.db}",
                                                         *options)
        self.assertIsNotNone(report, process.stderr)
        rows = {row["scene"]: row for row in report["results"]}
        self.assertCountEqual(rows, scenes)
        for scene, row in rows.items():
            with self.subTest(scene):
                self.judge_scene(scenes[scene].get("description", ""), row)

    def judge_scene(self, description, row):
        step = row["steps"][-1] if row["steps"] else {}
        shown = "\n".join(filter(None, (row["reason"], step.get("actual"), step.get("stdout"))))
        must_fail = description.startswith("fails: ")
        self.assertEqual(row["status"], "failed" if must_fail else "passed", shown)
        if must_fail:
            self.assertIn(description.removeprefix("fails: "), shown)

    def run_scenes(self, scenes, **top_level):
        """Returns the finished process of a scenario that is given as data."""
        self.write_scenes(scenes, **top_level)
        return self.workspace.insdog("run", "made.yaml", f"--var=db={self.db}")

    def write_scenes(self, scenes, **top_level):
        self.workspace.write("made.yaml", yaml.dump({**top_level, "scenes": scenes},
                                                    sort_keys=False))

    def assert_passes(self, process):
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)

    def assert_fails(self, process, text):
        self.assertEqual(process.returncode, 1, process.stdout + process.stderr)
        self.assertIn(text, process.stdout)


def sql(query, **options):
    """A step on the database under test."""
    return {"sql": {"db": "${db}", "query": query, **options}}


class OnEveryDatabase:
    def test_what_all_three_have_in_common(self):
        self.judge("common")


class OnEitherDatabase(OnEveryDatabase):
    """What holds for SQLite and PostgreSQL alike."""

    def test_placeholders(self):
        self.judge("placeholders")

    def test_errors(self):
        self.judge("errors")

    def test_a_call_is_not_excused_by_a_statement_that_never_ran(self):
        for step, status in (sql("SELECT nope"), 0), (sql("SELECT 1", params=[1]), 1):
            process = self.run_scenes({"inner": {**step, "helper": True},
                                       "a": {"call": "inner", "expect_failure": True}})
            self.assertEqual(process.returncode, status, process.stdout + process.stderr)

    def test_values(self):
        self.judge("values")

    def test_scripts(self):
        self.workspace.write("scenarios/windows.sql", "\ufeff-- a; comment\r\nSELECT 1;\r\n\r\n"
                             "SELECT :word AS word -- no semicolon\r\n")
        self.workspace.write("scenarios/broken.sql", "\ufeffSELECT 1;\r\n\r\nSELECT\r\n'é',\r\n"
                             "  nope;\r\n")
        self.workspace.write("scenarios/wide.sql", "S\0E\0L\0")
        self.workspace.write("scenarios/comments.sql", "-- nothing yet\n")
        self.workspace.write("scenarios/template.sql", "SELECT\n${db}")
        self.judge("scripts")

    def test_a_secret_parameter_is_masked(self):
        process = self.run_scenes({"a": sql("SELECT ?, nope", params=["${pin}"])},
                                  vars={"pin": "it's\"hid\\den"}, secrets=["pin"])
        self.assert_fails(process, "(parameter 1) = '***'")
