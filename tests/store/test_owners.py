"""Nothing that another user left where insdog searches is run, loaded or deleted."""

import contextlib
import json
import os
import shutil
import sqlite3
import unittest
from pathlib import Path

from support.program import INSDOG, Workspace

ROOT, ANN, BOB = 0, 60001, 60002
SUDO = {"SUDO_UID": str(ANN), "SUDO_GID": str(ANN)}
KEEPS = """
scenes:
  db: {run: echo open >> "$TRACE", reuse: {inputs: [keeps.yaml]}, closed_by: drop}
  drop: {run: echo closed >> "$TRACE"}
  t: {depends_on: db, run: echo kept > "$INSDOG_ARTIFACTS/file"}
"""


class SharedFolder(unittest.TestCase):
    """A folder like /tmp, with the program in bin/ and a project in mine/."""

    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        for name in ("INSDOG_STATE_DIR", "INSDOG_PLUGIN_PATH", *SUDO):
            self.workspace.env.pop(name, None)
        self.top = self.workspace.path
        self.store = self.top / ".insdog"
        self.workspace.write("keeps.yaml", KEEPS)
        self.workspace.write("mine/s.yaml", "scenes: {t: }")
        self.shell('mkdir bin; cp "$INSDOG" bin/insdog; touch trace; chmod -R a+rX .;'
                   "chmod 666 trace; chmod 1777 .")

    def shell(self, script):
        process = self.workspace.shell(f"set -e; {script}")
        self.assertEqual(process.returncode, 0, process.stderr)

    def insdog(self, words, user=ROOT, folder=".", env=None, status=0):
        become = ["setpriv", f"--reuid={user}", f"--regid={user}", "--clear-groups"] if user else []
        process = self.workspace.execute(
            [*become, "env", "-C", folder, str(self.top / "bin/insdog"), *words.split()], env=env)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        return process

    def keep_state(self, user=ROOT, options="", env=None):
        self.insdog(f"run keeps.yaml {options}", user, env=env)
        self.assert_trace("open")

    def assert_trace(self, *words):
        self.assertEqual(self.workspace.take_trace(), list(words))


class OneUser(SharedFolder):
    def test_state_and_cleanup_name_a_store_that_is_elsewhere(self):
        self.keep_state()
        for command in ("state", "cleanup --dry-run"):
            self.assertEqual(self.insdog(command).stderr, "")
            process = self.insdog(f"{command} --format json", folder="mine")
            self.assertEqual(process.stderr, f"note: the store is {self.store}\n")
            self.assertIn("drop", str(json.loads(process.stdout)))

    def test_a_link_to_a_folder_of_ones_own_is_a_store(self):
        self.shell("mkdir disk; ln -s disk .insdog")
        self.keep_state()
        self.insdog("cleanup")
        self.assert_trace("closed")
        self.assertTrue((self.top / "disk/insdog.db").exists())

    def test_a_store_that_others_may_write_is_made_private(self):
        self.keep_state()
        for script in ("chmod 777 .insdog", "chmod 755 .insdog; chmod 666 .insdog/insdog.db"):
            self.shell(script)
            self.insdog("state")
            self.assertEqual(self.store.stat().st_mode & 0o777, 0o700)

    def test_pruning_follows_no_link(self):
        self.shell("mkdir -p .insdog photos/1; touch photos/1/cat; ln -s ../photos .insdog/runs")
        self.insdog("history --keep 1")
        for _ in range(3):
            self.insdog("run mine")
        self.assertTrue((self.top / "photos/1/cat").exists())

    def test_tidying_after_a_dead_run_follows_no_link(self):
        self.insdog("run mine")
        with contextlib.closing(sqlite3.connect(self.store / "insdog.db")) as database, database:
            database.execute("UPDATE runs SET status = 'running'")
        self.shell("mkdir -p .insdog/runs work; touch work/export-1")
        self.shell("ln -s ../../work .insdog/runs/1")
        self.assertIn("dead run 1", self.insdog("cleanup --dry-run").stdout)
        self.insdog("cleanup")
        self.assertTrue((self.top / "work/export-1").exists())


@unittest.skipUnless(os.geteuid() == 0, "only root can play several users")
class SeveralUsers(SharedFolder):
    def assert_passed_over(self, words, **options):
        errors = self.insdog(words, folder="mine", **options).stderr
        self.assertEqual(errors.count(f"note: {self.store} belongs to another user"), 1, errors)
        self.assert_trace()

    def test_a_strangers_store_above_is_passed_over(self):
        self.keep_state(ANN)
        for words in ("cleanup", "state", "history", "run --shard 1/1"):
            self.assert_passed_over(words)
        self.assertTrue((self.top / "mine/.insdog/shard-1/insdog.db").exists())

    def test_a_strangers_git_folder_does_not_vouch_for_the_store(self):
        self.keep_state(ANN)
        self.shell(f"install -d -o {ANN} .git")
        self.assert_passed_over("run")
        self.assertTrue((self.top / "mine/.insdog/insdog.db").exists())

    def test_root_keeps_its_store_at_the_top_of_a_users_checkout(self):
        self.shell(f"install -d -o {ANN} .git")
        self.insdog("run", folder="mine")
        self.assertEqual(self.store.stat().st_uid, ROOT)

    def test_the_search_goes_on_to_ones_own_store(self):
        self.keep_state()
        self.shell(f"install -d -o {ANN} mine/.insdog")
        self.insdog("cleanup", folder="mine")
        self.assert_trace("closed")

    def test_with_no_other_place_nothing_runs(self):
        self.keep_state(ANN)
        for words in ("run keeps.yaml", "run keeps.yaml --shard 1/1", "cleanup", "state"):
            self.assertRegex(self.insdog(words, status=2).stderr, "another user.*--state-dir")
        self.assertRegex(self.insdog("plan keeps.yaml").stderr, "^warning: .*another user")
        self.insdog("list keeps.yaml --shard 1/1")
        self.assert_trace()

    def test_a_named_store_is_used_whoever_owns_it(self):
        self.keep_state(ANN)
        self.insdog("cleanup --state-dir .insdog")
        self.assert_trace("closed")

    def test_a_link_and_its_target_must_both_be_ones_own(self):
        for link_owner, folder_owner in ((ANN, ROOT), (ROOT, ANN)):
            self.shell(f"install -d -o {folder_owner} disk; ln -sfn disk .insdog;"
                       f"chown -h {link_owner} .insdog")
            self.assert_passed_over("state")

    def test_a_strangers_file_in_ones_own_store_is_refused(self):
        self.keep_state()
        for name in ("insdog.db", "insdog.db-wal", "locks", "hashes", "runs", "runs/1"):
            self.shell(f"touch .insdog/{name}; chown {ANN} .insdog/{name}")
            self.assertIn(f"{self.store / name} belongs to another user",
                          self.insdog("cleanup", status=2).stderr)
            os.chown(self.store / name, ROOT, ROOT)
        self.assert_trace()

    def test_a_strangers_shard_store_is_neither_used_nor_advised(self):
        self.keep_state(options="--shard 1/1")
        self.shell(f"chown -R {ANN} .insdog/shard-1")
        self.insdog("run keeps.yaml --shard 1/1 --fresh", status=2)
        self.assertRegex(self.insdog("state").stderr, "^note: .*shard-1 belongs.*passed over\n$")
        self.assert_trace()

    def test_sudo_trusts_the_caller_alone(self):
        self.keep_state(ANN)
        for text in (str(BOB), f"{ANN}x", str(ANN + 2**32), ""):
            self.assert_passed_over("cleanup", env={"SUDO_UID": text})
        self.assert_passed_over("cleanup", user=BOB, env=SUDO)
        self.insdog("cleanup", env=SUDO)
        self.assert_trace("closed")

    def test_sudo_trusts_root_and_leaves_its_store_to_it(self):
        self.keep_state()
        self.insdog("cleanup", env=SUDO)
        self.assert_trace("closed")
        self.assertEqual({path.lstat().st_uid for path in self.store.rglob("*")}, {ROOT})

    def test_sudo_does_not_lock_the_caller_out(self):
        for options in ("", "--shard 1/1"):
            self.keep_state(options=options, env=SUDO)
            self.assertEqual({path.lstat().st_uid for path in self.store.rglob("*")}, {ANN})
            self.insdog(f"run keeps.yaml --fresh {options}", ANN)
            self.assert_trace("closed", "open")
            shutil.rmtree(self.store)

    def test_a_killed_run_under_sudo_does_not_lock_the_caller_out(self):
        self.workspace.write("dies.yaml", "scenes: {t: {run: kill -KILL $PPID}}")
        self.insdog("run dies.yaml", env=SUDO, status=-9)
        self.keep_state(ANN)

    def test_sudo_gives_away_nothing_outside_the_store(self):
        self.keep_state(ANN)
        self.shell("touch soft hard; ln -s ../../../soft .insdog/runs/1; ln hard .insdog/runs/1")
        self.insdog("run mine", env=SUDO)
        self.assertEqual([(self.top / name).stat().st_uid for name in ("soft", "hard")], [ROOT] * 2)

    def test_a_strangers_files_beside_the_program_are_not_loaded(self):
        self.workspace.write("share/insdog/std/extra.yaml", "scenes: {extra: }")
        self.workspace.write("std.yaml", "{include: 'std:extra', scenes: {t: }}")
        self.workspace.write("plugin.yaml", "scenes: {t: {sql: {db: x.db, query: SELECT 1}}}")
        plugins = self.top / "lib/insdog/plugins"
        plugins.mkdir(parents=True)
        shutil.copy(Path(INSDOG).parent / "lib/insdog/plugins/sql.so", plugins)
        for name, folder in (("std.yaml", "share"), ("plugin.yaml", "lib")):
            self.insdog(f"check {name}")
            os.chown(self.top / folder, ANN, ANN)
            self.assertIn(f"{self.top / folder} belongs to another user",
                          self.insdog(f"check {name}", status=2).stderr)
        self.insdog(f"check plugin.yaml --plugin-dir {plugins}")
        os.chown(self.top / "bin/insdog", ANN, ANN)
        self.insdog("check std.yaml plugin.yaml")

    def test_a_strangers_folder_is_not_taken_for_a_kept_one(self):
        self.workspace.write("folder.yaml", """
scenes:
  db: {steps: [{temp_dir: folder}, {run: echo open >> "$TRACE"}], reuse: true}
  t: {depends_on: db}
""")
        env = {"TMPDIR": str(self.top)}
        self.insdog("run folder.yaml", BOB, env=env)
        self.insdog("run folder.yaml", BOB, env=env)
        self.assert_trace("open")
        [folder] = self.top.glob("insdog-*")
        self.shell(f"rmdir {folder.name}; install -d -o {ANN} {folder.name}")
        self.insdog("run folder.yaml", BOB, env=env)
        self.assert_trace("open")


if __name__ == "__main__":
    unittest.main()
