"""Runs that lack disk space, descriptors, a program or a folder."""

import json
import unittest

from fault_case import FaultCase

FILE_LIMIT = "ulimit -f 4096; "  # 2 MiB


class FullDisk(FaultCase):
    def test_a_report_that_cannot_be_written_fails_the_run_but_not_the_other_reports(self):
        self.owe("run: 'true'")
        for kind, target in (("junit", "/dev/full"), ("html", "/dev/full"), ("tap", "-")):
            process = self.space.shell(
                f'"$INSDOG" run s.yaml --report {kind}={target} --report json=r.json > /dev/full')
            self.assert_ended(process, 1, "cannot write the report .*No space left")
            self.assertTrue(json.loads((self.space.path / "r.json").read_text())["results"])
            self.assert_clean()

    def test_a_report_that_does_not_fit_leaves_the_old_one_whole(self):
        self.space.write("s.yaml", json.dumps({"scenes": {f"t{i}": {} for i in range(1000)}}))
        self.assert_ended(self.space.insdog("run", "s.yaml"), 0)
        self.space.write("out/r.json", "old")
        process = self.space.shell(
            'ulimit -f 128; exec "$INSDOG" report --report json=out/r.json > /dev/null')
        self.assert_ended(process, 1, "cannot write the report .*too large")
        self.assertEqual([path.read_text() for path in (self.space.path / "out").iterdir()],
                         ["old"])

    def test_a_masked_service_outlives_its_full_log(self):
        self.owe("steps:\n"
                 "- start: seq 500000; touch printed; exec sleep 600\n"
                 "- run: until test -e printed; do sleep 0.02; done")
        self.assert_ended(self.space.shell(FILE_LIMIT + 'exec "$INSDOG" run s.yaml'), 0)
        self.assert_clean()

    def test_a_service_that_dies_of_its_full_log_fails_its_step(self):
        self.space.write("s.yaml", "scenes: {t: {start: [seq, 500000], ready: {output: never}}}")
        process = self.space.shell(FILE_LIMIT + 'ulimit -c 0; exec "$INSDOG" run s.yaml')
        self.assert_ended(process, 1, "killed by SIGXFSZ before it was ready")
        self.assert_clean([])

    def test_an_artifact_that_does_not_fit_fails_its_step_alone(self):
        self.owe('run: seq 500000 > "$INSDOG_ARTIFACTS/big"')
        process = self.space.shell(FILE_LIMIT + 'ulimit -c 0; exec "$INSDOG" run s.yaml')
        self.assert_ended(process, 1, "FAILED +main +t ")
        self.assert_clean()

    def test_a_store_that_cannot_begin_runs_nothing(self):
        self.owe("run: 'true'")
        process = self.space.shell('{ ulimit -f 1; "$INSDOG" run s.yaml; echo "exit $?"; } | cat')
        self.assertRegex(process.stdout + process.stderr, "(?s)exit 2.*cannot use the store")
        self.assert_clean([])


class FewDescriptors(FaultCase):
    def test_at_every_limit_what_was_opened_is_closed_or_stays_owed(self):
        self.owe("steps: [{misbehave: no}, {run: cat, stdin: text}, {let: {a: b}}]",
                 "u: {depends_on: open, steps: [{misbehave: no}, {start: sleep 600}]}",
                 "plugins: [unruly]\nexecution: {parallel: true}")
        statuses = set()
        for limit in (*range(6, 18), 20, 54):
            with self.subTest(limit=limit):
                process = self.space.execute(
                    ["prlimit", f"--nofile={limit}", self.space.env["INSDOG"], "run", "-j4",
                     "s.yaml"])
                statuses.add(process.returncode)
                self.assertIn(process.returncode, (0, 1, 2), process.stderr)
                if process.returncode:
                    self.assertRegex(process.stdout + process.stderr, "open files")
                self.assert_ended(self.space.insdog("cleanup"), 0)
                trace = self.space.take_trace()
                self.assertEqual(trace.count("shut"), trace.count("open"), trace)
                self.assertGreaterEqual(trace.count("down"), trace.count("up"), trace)
                self.wait_for(lambda: not self.leftovers())
        self.assertLessEqual({0, 2}, statuses)


class FailedSpawn(FaultCase):
    def test_each_cause_is_named(self):
        self.space.write("plain", "")
        self.space.write("orphan", "#!/no/such/interpreter\n")
        (self.space.path / "orphan").chmod(0o755)
        for step, cause in (("run: [no-such-program]", "not found in PATH"),
                            ("start: [./plain]", "Permission denied"),
                            ("run: [./orphan]", "cannot start './orphan'"),
                            ("run: 'true'\nshell: /no/such/shell", "No such file"),
                            (f"run: [echo, {'x' * 200000}]", "Argument list too long")):
            with self.subTest(cause):
                self.owe(step)
                self.assert_ended(self.space.insdog("run", "s.yaml"), 1, cause)
                self.assert_clean()


class DeletedFolder(FaultCase):
    def test_clean_up_without_its_folder_stays_owed(self):
        self.owe('run: rm -r "$PWD"', name="sub/s.yaml")
        process = self.space.shell('cd sub; exec "$INSDOG" run s.yaml --report json=r.json')
        self.assert_ended(process, 1, "(?s)cannot enter the folder.*cannot write the report")
        self.assertEqual(self.space.take_trace(), ["open", "up"])
        self.wait_for(lambda: not self.leftovers())
        (self.space.path / "sub").mkdir()
        self.assert_ended(self.space.insdog("cleanup"), 0)
        self.assert_clean(["down", "shut"])

    def test_a_run_can_start_in_a_deleted_folder_if_its_paths_are_absolute(self):
        self.owe("steps: [{let: {a: b}}]")
        start = 'top=$PWD; mkdir sub; cd sub; rmdir "$PWD"; '
        self.assert_ended(self.space.shell(start + '"$INSDOG" run "$top/s.yaml"'), 0)
        self.assert_clean()
        process = self.space.shell(start + 'INSDOG_STATE_DIR= "$INSDOG" run "$top/s.yaml"')
        self.assert_ended(process, 2, "cannot find the current folder")

    def test_a_run_outlives_its_state_folder(self):
        self.owe("steps: [{run: rm -r .insdog}, {start: sleep 600},\n"
                 """  {run: 'echo a=b >> "$INSDOG_EXPORT"'}]""")
        self.assert_ended(self.space.insdog("run", "s.yaml"), 0, "warning: the store .* deleted")
        self.assert_clean()

    def test_set_up_after_the_store_was_deleted_is_closed_rather_than_kept(self):
        self.space.write("s.yaml", """
scenes:
  kept: {steps: [{run: rm -r .insdog}, {start: sleep 600}], reuse: true, closed_by: drop}
  drop: {run: echo drop >> "$TRACE"}
  t: {depends_on: kept}
""")
        self.assert_ended(self.space.insdog("run", "s.yaml"), 0, "warning: the store .* deleted")
        self.assert_clean(["drop"])


if __name__ == "__main__":
    unittest.main()
