"""`insdog watch` follows the record of what steps use."""

import unittest

from watching import HOLD, WatchCase, scenario


class Files(WatchCase):
    def test_a_name_that_only_a_run_can_tell(self):
        self.write("one.sh", "true\n")
        self.write("other.yaml", scenario(o=""))
        self.write("s.yaml", """
scenes:
  go: {params: [script], run: 'echo go >> $TRACE; sh "$script"'}
  t:
    steps:
      - {run: printf 'one.%s' sh, capture: {name: stdout}}
      - {call: go, with: {script: "${name}"}}
""")
        self.watch("s.yaml", "other.yaml")
        self.expect("go o")
        self.save("other.yaml", scenario(p=""))
        self.expect("p")
        self.save("one.sh", ": 2\n")
        self.expect("go")

    def test_the_files_of_state_that_an_earlier_run_kept(self):
        self.write("one.txt", "1")
        self.write("s.yaml", """
scenes:
  seed:
    reuse: true
    steps:
      - {run: printf 'one.%s' txt, capture: {name: stdout}}
      - {run: 'echo seed >> $TRACE; cat "$name"'}
  t: {depends_on: seed, run: echo t >> $TRACE}
""")
        self.assertEqual(self.space.insdog("run").returncode, 0)
        self.space.take_trace()
        self.watch()
        self.expect("t")
        self.save("one.txt", "2")
        self.expect("seed t")

    def test_the_script_of_a_scene_that_never_ran(self):
        self.write("late.sh", "true\n")
        self.write("s.yaml", scenario(a="false", b="sh late.sh") + "    depends_on: a\n")
        self.watch()
        self.expect("a")
        self.save("late.sh", ": 2\n")
        self.expect("a")

    def test_missing_golden_and_schema_files(self):
        self.write("s.yaml", """
scenes:
  g: {run: echo g >> $TRACE, expect: {stdout: {equals_file: golden}}}
  s: {run: echo s >> $TRACE; echo 1, expect: {json: {matches_schema: schema.json}}}
""")
        self.write("schema.json", '{"$ref": "inner.json"}')
        self.watch("s.yaml")
        self.expect("g s")
        self.save("golden", "")
        self.expect("g s")
        self.save("inner.json", "{}")
        self.expect("s g")

    def test_a_makefile_and_a_word_of_a_script(self):
        self.write("Makefile", "all:\n")
        self.write("go.sh", "cat data\n")
        self.write("data", "1")
        self.write("s.yaml", scenario(t="make; sh go.sh"))
        self.watch()
        self.expect("t")
        for name in "Makefile", "data":
            self.save(name, "other:\n")
            self.expect("t")

    def test_a_file_that_is_no_longer_used(self):
        self.write("data", "1")
        self.write("other.yaml", scenario(o=""))
        self.write("s.yaml", scenario(t="cat data"))
        self.watch("s.yaml", "other.yaml")
        self.expect("t o")
        self.save("s.yaml", scenario(t=""))
        self.expect("t")
        self.save("data", "2")
        self.save("other.yaml", scenario(p=""))
        self.expect("p")

    def test_linked_folders_with_a_loop(self):
        self.write("lib/x", "")
        self.write("s.yaml", scenario(t=""))
        self.space.shell("mkdir src; ln -s ../lib src/lib; ln -s ../src lib/back")
        self.watch("s.yaml", "--path", "src")
        self.expect("t")
        self.save("lib/x", "1")
        self.expect("t")

    def test_kept_state_that_a_path_change_leaves_is_named(self):
        self.write("src/x", "")
        self.write("s.yaml", scenario(t="") + "    depends_on: db\n"
                   "  db: {run: echo db >> $TRACE, reuse: true}\n")
        self.watch("--path", "src")
        self.expect("db t")
        self.save("s.yaml", (self.space.path / "s.yaml").read_text())
        self.expect("t")
        self.assertNotIn("all the same", self.output())
        self.save("src/x", "1")
        self.expect("t")
        self.assertIn("reused all the same: db", self.output())


class Saves(WatchCase):
    def save_after_first_use(self, command, name):
        self.write(name, "true\n")
        self.write("hold", "")
        self.write("s.yaml", scenario(t=f"{command} {name}; {HOLD}"))
        self.watch()
        self.await_hold()
        self.save(name, ": 2\n")
        (self.space.path / "hold").unlink()
        self.expect("t t")

    def test_a_script_in_the_round_that_finds_it(self):
        self.save_after_first_use("sh", "go.sh")

    def test_data_in_the_round_that_finds_it(self):
        self.save_after_first_use("cat", "data")

    def test_a_script_in_round_after_round(self):
        self.write("go.sh", "true\n")
        self.write("s.yaml", scenario(
            t='sh go.sh; n=$(wc -l < $TRACE); touch "$TRACE.$n"; '
              'until [ $n = 5 ] || test -e "$TRACE.$n.go"; do sleep 0.02; done'))
        self.watch()
        for number in range(1, 5):
            self.await_file(f"trace.{number}")
            self.save("go.sh", f": {number}\n")
            self.write(f"trace.{number}.go", "")
        self.expect("t t t t t")

    def test_the_log_of_a_reused_service_starts_no_round(self):
        self.write("src/x", "")
        self.write("s.yaml", scenario(t="") + """    depends_on: server
  server: {start: "while :; do date +%N; sleep 0.01; done > src/log", reuse: true}
""")
        self.addCleanup(self.space.insdog, "cleanup")
        self.assertEqual(self.space.insdog("run").returncode, 0)
        self.space.take_trace()
        self.watch("--path", "src")
        self.expect("t")
        self.save("src/x", "1")
        self.expect("t")
        self.assertIn("src/x changed", self.output())

    def test_a_guess_is_named_and_a_redirection_is_not(self):
        self.write("copy", "old")
        self.write("s.yaml", scenario(t="date +%N > made; cp made copy"))
        self.watch()
        self.expect("t")
        self.assertIn("waiting for changes; taken for the steps' own writing: copy\n",
                      self.output())


if __name__ == "__main__":
    unittest.main()
