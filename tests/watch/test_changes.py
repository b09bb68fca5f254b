"""Which changes start a round of `insdog watch`, and what the round runs."""

import contextlib
import os
import signal
import unittest
from pathlib import Path

from watching import HOLD, WatchCase, scenario


class Reach(WatchCase):
    def test_only_the_changed_scenario_and_its_dependents_run(self):
        self.write("a.yaml", scenario(a=""))
        self.write("b.yaml", scenario(b="") + "    depends_on: a/a\n")
        self.write("c.yaml", scenario(c=""))
        self.watch()
        self.expect("a b c")
        self.save("c.yaml", scenario(c2=""))
        self.expect("c2")
        self.save("a.yaml", scenario(a="true"))
        self.expect("a b")

    def test_files_that_a_scenario_names(self):
        named = {"lib/base.yaml": "vars: {x: 1}\n", "rows.csv": "n\n1\n", "go.sh": "true\n",
                 "data": "1\n", "golden": "", "schema.json": '{"$ref": "inner.json"}',
                 "inner.json": "{}", "seeds/one.sql": "1"}
        for name, text in {**named, "vars.yaml": "y: 1\n", "other.yaml": scenario(o="")}.items():
            self.write(name, text)
        self.write("s.yaml", """
include: lib/base.yaml
scenes:
  seed: {run: "true", reuse: {inputs: [seeds/**/*.sql]}}
  t:
    matrix: rows.csv
    depends_on: seed
    steps:
      - {run: echo t >> $TRACE; sh go.sh; cat data}
      - {run: "true", expect: {stdout: {equals_file: golden}}}
      - {run: echo 1, expect: {json: {matches_schema: schema.json}}}
""")
        self.watch("s.yaml", "other.yaml", "--vars-file", "vars.yaml")
        self.expect("t o")
        for name, text in named.items():
            with self.subTest(name):
                self.save(name, text)
                self.expect("t")
        self.write("seeds/new/deep/two.sql", "2")
        self.expect("t")
        self.save("vars.yaml", "y: 2\n")
        self.expect("t o")

    def test_a_learnt_input(self):
        self.write("which", "one")
        self.write("data/one", "1")
        self.write("s.yaml", """
scenes:
  seed: {run: 'echo seed >> $TRACE; cat "data/$(cat which)"', reuse: {learn_inputs: true}}
  t: {depends_on: seed, run: echo t >> $TRACE}
""")
        self.watch("s.yaml")
        self.expect("seed t")
        self.save("data/one", "2")
        self.expect("seed t")

    def test_failed_tests_come_first_within_their_constraints(self):
        self.write("a.yaml", scenario(a=""))
        self.write("b.yaml", scenario(b="", c="", d="false") + "    order: {after: c}\n")
        self.write("src/x", "")
        self.watch("--path", "src")
        self.expect("a b c d")
        self.save("src/x", "1")
        self.expect("c d b a")
        self.save("a.yaml", scenario(a="true"))
        self.expect("a")
        self.assertIn("still failing in other scenarios: 1 test", self.output())

    def test_new_folders_and_a_folder_that_is_replaced(self):
        self.write("scenarios/a.yaml", scenario(a=""))
        self.write("next/a.yaml", scenario(other=""))
        self.watch()
        self.expect("a")
        self.write("scenarios/new/deep/b.yaml", scenario(b=""))
        self.expect("b")
        with self.stopped():
            self.space.shell("rm -r scenarios; mv next scenarios")
        self.expect("other")
        self.save("scenarios/a.yaml", scenario(again=""))
        self.expect("again")

    def test_a_broken_file_is_waited_on_and_other_changes_are_kept(self):
        self.write("a.yaml", scenario(a=""))
        self.write("b.yaml", scenario(b=""))
        self.watch()
        self.expect("a b")
        self.save("a.yaml", "include: lib/new.yaml\n" + scenario(a=""))
        self.expect("")
        self.assertRegex(self.output(), r"a\.yaml:1:\d+: error")
        self.save("b.yaml", scenario(b2=""))
        self.expect("")
        self.write("lib/new.yaml", "vars: {x: 1}\n")
        self.expect("a b2")

    def test_a_burst_that_overflows_the_queue_is_one_round(self):
        self.write("s.yaml", scenario(t=""))
        self.write("src/x", "")
        self.watch("--path", "src/x")
        self.expect("t")
        size = int(Path("/proc/sys/fs/inotify/max_queued_events").read_text())
        with self.stopped():
            for name in "01":
                self.write(f"src/{name}", "")
            for number in range(min(size, 100_000) + 10):
                (self.space.path / f"src/{number % 2}").touch()
            self.write("src/x", "1")
        self.expect("t")

    def test_files_are_polled_past_the_watch_limit(self):
        self.write("full.c", "#include <errno.h>\nint inotify_add_watch(int queue, char *path, "
                             "int mask) { errno = ENOSPC; return -1; }\n")
        self.assertEqual(self.space.shell("cc -shared -fPIC full.c -o full.so").returncode, 0)
        self.space.env["LD_PRELOAD"] = str(self.space.path / "full.so")
        self.space.env["ASAN_OPTIONS"] = (self.space.env.get("ASAN_OPTIONS", "")
                                          + ":verify_asan_link_order=0")
        self.write("s.yaml", scenario(t=""))
        self.watch()
        self.expect("t")
        self.save("s.yaml", scenario(u=""))
        self.expect("u")
        self.assertEqual(self.output().count("max_user_watches"), 1)

    def test_an_idle_watch_holds_no_store(self):
        self.write("s.yaml", scenario(t=""))
        self.watch()
        self.expect("t")
        held = [os.readlink(link) for link in Path(f"/proc/{self.process.pid}/fd").iterdir()]
        self.assertEqual([name for name in held if ".insdog" in name], [])

    def test_a_missing_path_is_bad_usage(self):
        process = self.space.insdog("watch", "--path", "nowhere")
        self.assertEqual(process.returncode, 2)
        self.assertIn("cannot watch 'nowhere'", process.stderr)

    @contextlib.contextmanager
    def stopped(self):
        os.kill(self.process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(self.process.pid, signal.SIGCONT)


class Authors(WatchCase):
    def test_what_steps_write_starts_no_round(self):
        self.write("make.sh", "date +%N > made\n")
        self.write("s.yaml", scenario(
            t="date +%N > a; date +%N >> b; date +%N | tee c; sh make.sh"))
        self.watch("--path", ".", "--report", "json=report.json")
        self.expect("t")
        self.save("new", "")
        self.expect("t")

    def test_hidden_writing_costs_one_round(self):
        self.write("src/x", "")
        self.write("s.yaml", scenario(t="eval 'date +%N > src/same'; mktemp src/XXXXXX"))
        self.watch("--path", "src")
        self.expect("t t")
        self.save("src/x", "1")
        self.expect("t")

    def test_a_change_during_a_round_is_not_lost(self):
        self.write("s.yaml", scenario(t=HOLD))
        self.write("src/x", "")
        self.write("hold", "")
        self.watch("--path", "src")
        self.await_hold()
        self.save("src/x", "1")
        (self.space.path / "hold").unlink()
        self.expect("t t")

    def test_a_step_that_edits_its_scenario_does_not_loop(self):
        self.write("s.yaml", scenario(t="eval 'echo \\# >> s.yaml'"))
        self.watch()
        self.expect("t t t t")
        self.assertIn("taken for the steps' own", self.output())


if __name__ == "__main__":
    unittest.main()
