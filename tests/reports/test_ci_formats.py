"""JUnit, TAP and annotations, read back by real parsers; and `insdog report`."""

import json
import os
import re
import signal
import textwrap
import unittest
from xml.etree import ElementTree

import yaml

from support.program import Workspace, eventually

MIXED = r"""
execution: {main: [good, bad, needy, off, flaky, chained, unprepared]}
scenes:
  good: {depends_on: open, run: sleep 0.05}
  holds: {when: [good, flaky], run: "true"}
  bad:
    run: printf '\033[31mred\033[0m \001 \377 \357\277\276 ]]> <&" \303\251\n...\n'
    expect: {stdout: "a: b"}
  broken: {run: exit 7}
  needy: {depends_on: broken}
  "off": {disabled: true}
  flaky: {run: "test -e seen || { touch seen; echo first; false; }", retry: 1}
  chained: {prepared_by: [[miss], []]}
  unprepared: {prepared_by: [[miss]]}
  miss: {run: echo missed; false}
  open: {closed_by: close}
  close: {run: exit 9}
"""
CLEANED = 'red \\x01 \\xff \\xef\\xbf\\xbe ]]> <&" é\n...\n'
PASSING = "scenes: {t: {run: 'true'}}"
WAITING = "scenes: {first: {}, waits: {run: touch began; sleep 60}, last: {}}"
KINDS = ("json", "junit", "tap")
REPORTS = [f"--report={kind}=out/{kind}" for kind in KINDS]


class ReportTest(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())

    def run_scenario(self, text, *arguments, status):
        self.space.write("s.yaml", text)
        process = self.space.insdog("run", "s.yaml", *REPORTS, *arguments)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        return process

    def start_waiting(self):
        self.space.write("s.yaml", WAITING)
        process = self.space.start("run", "s.yaml", *REPORTS)
        self.assertTrue(eventually((self.space.path / "began").exists))
        return process

    def read(self, kind):
        return (self.space.path / "out" / kind).read_text(encoding="utf-8")

    def cases(self):
        """Returns JUnit's cases by `suite/name`, having checked the counts and the names."""
        root = ElementTree.parse(self.space.path / "out/junit").getroot()
        for group in (root, *root):
            for count, element in (("tests", "testcase"), ("failures", "failure"),
                                   ("errors", "error"), ("skipped", "skipped")):
                self.assertEqual(int(group.get(count)), len(list(group.iter(element))))
        cases = {f"{case.get('classname')}/{case.get('name')}": case
                 for case in root.iter("testcase")}
        self.assertEqual(len(cases), int(root.get("tests")))
        return cases

    def verdicts(self):
        return {name: [child.tag for child in case if not child.tag.startswith("system-")]
                for name, case in self.cases().items()}

    def prove(self, result):
        process = self.space.execute(["prove", "--norc", "-e", "cat", "out/tap"])
        self.assertNotIn("Parse errors", process.stdout)
        self.assertEqual(process.stderr, "")
        self.assertIn(f"Result: {result}", process.stdout)
        return process.stdout


class Junit(ReportTest):
    def test_every_test_and_every_other_failure_is_a_case(self):
        self.run_scenario(MIXED, status=1)
        self.assertEqual(self.verdicts(), {
            "s/broken (before_all)": ["error"], "s/good": [], "s/holds (when good)": [],
            "s/bad": ["failure"], "s/needy": ["error"], "s/off": ["skipped"],
            "s/flaky": ["flakyFailure"], "s/holds (when flaky)": [], "s/chained": [],
            "s/unprepared": ["failure"], "s/close (after_all, closes open)": ["error"]})
        cases = self.cases()
        self.assertRegex(cases["s/needy"].find("error").get("message"), "'broken'.*7")
        self.assertEqual(cases["s/bad"].findtext("system-out"), CLEANED)
        self.assertIn("s.yaml:8: ", cases["s/bad"].findtext("failure"))
        self.assertEqual(cases["s/flaky"].findtext("flakyFailure/system-out"), "first\n")
        self.assertEqual(cases["s/unprepared"].findtext("system-out"), "missed\n")
        good = next(row for row in json.loads(self.read("json"))["results"]
                    if row["scene"] == "good")
        self.assertAlmostEqual(float(cases["s/good"].get("time")) * 1000, good["duration_ms"],
                               delta=0.51)

    def test_retries_that_all_fail_are_one_failure(self):
        self.run_scenario("scenes: {t: {run: 'false', retry: 2}}", status=1)
        self.assertEqual(self.verdicts(), {"s/t": ["failure", "rerunFailure", "rerunFailure"]})

    def test_names_stay_unique(self):
        document = "name: n\nscenes: {t: {}, t (2): {}}\n"
        self.run_scenario(document, "--repeat=3", status=0)
        self.assertEqual(len(self.cases()), 6)

    def test_scenarios_side_by_side_have_a_suite_each(self):
        scenes = "scenes: {t: {run: 'true'}, u: {run: 'true'}}\n"
        self.run_scenario(f"name: a\n{scenes}---\nname: b\n{scenes}", "-j2", status=0)
        self.assertEqual(sorted(self.cases()), ["a/t", "a/u", "b/t", "b/u"])
        self.assertEqual(self.read("junit").count("<testsuite "), 2)


class Tap(ReportTest):
    def test_prove_and_a_yaml_parser_read_it(self):
        self.run_scenario(MIXED, status=1)
        self.assertIn("Tests: 11 Failed: 5", self.prove("FAIL"))
        self.assertIn(" - s/off # SKIP disabled", self.read("tap"))
        block = re.search(r"s/bad\n  ---\n(.*?)^  \.\.\.$", self.read("tap"), re.S | re.M)
        diagnostics = yaml.safe_load(textwrap.dedent(block[1]))
        self.assertEqual((diagnostics["line"], diagnostics["stdout"]), (8, CLEANED))

    def test_names_and_long_output_cannot_change_a_verdict(self):
        names = ["a # TODO x", "b \\# SKIP"]
        scenes = {name: {"run": "yes '\"' | head -c 300000; false"} for name in names}
        scenes["off"] = {"disabled": "why\nnot ok 9"}
        self.space.write("c\nBail out!.yaml", json.dumps({"scenes": scenes}))
        self.assertEqual(self.space.insdog("run", *REPORTS).returncode, 1)
        self.assertIn("Tests: 3 Failed: 2", self.prove("FAIL"))

    def test_a_passing_run_passes(self):
        self.run_scenario(PASSING, status=0)
        self.prove("PASS")

    def test_an_empty_run_follows_its_exit_status(self):
        self.run_scenario(PASSING, "-R", "none", status=3)
        self.prove("FAIL")
        self.run_scenario(PASSING, "-R", "none", "--allow-empty", status=0)
        self.prove("NOTESTS")
        self.assertEqual(self.cases(), {})


class Endings(ReportTest):
    def test_a_signal_replaces_the_files_without_touching_the_old_ones(self):
        self.run_scenario(PASSING, status=0)
        old = {kind: self.read(kind) for kind in KINDS}
        readers = {kind: self.enterContext(open(self.space.path / "out" / kind)) for kind in KINDS}
        process = self.start_waiting()
        os.kill(process.pid, signal.SIGTERM)
        self.assertEqual(process.finish().returncode, 143)
        self.assertEqual(self.verdicts(),
                         {"s/first": [], "s/waits": ["failure"], "s/last": ["skipped"]})
        self.prove("FAIL")
        self.assertEqual({kind: reader.read() for kind, reader in readers.items()}, old)
        self.assertEqual(sorted(os.listdir(self.space.path / "out")), sorted(KINDS))

    def test_a_deadline_writes_them(self):
        self.run_scenario(WAITING, "--deadline=300ms", status=1)
        self.assertEqual(self.verdicts()["s/last"], ["skipped"])
        self.prove("FAIL")

    def test_a_signal_that_fails_no_scene_is_still_an_error(self):
        self.run_scenario("execution: {after_all: stop}\n"
                          "scenes: {t: {}, stop: {run: kill $(cat pid)}}", status=143)
        self.assertEqual(self.verdicts(), {"s/t": [], "insdog/run": ["error"]})
        self.prove("FAIL")

    def test_an_unwritable_path_runs_nothing(self):
        self.run_scenario("scenes: {t: {run: touch ran}}", "--report=junit=s.yaml/x", status=2)
        self.assertFalse((self.space.path / "ran").exists())

    def test_a_report_that_fails_at_the_end_fails_the_stored_run_too(self):
        process = self.run_scenario("scenes: {t: {run: mkdir out/junit}}", status=1)
        self.assertIn("cannot write the report out/junit", process.stderr)
        self.assertIn("ok 1", self.read("tap"))
        stored = json.loads(self.space.insdog("report").stdout)
        self.assertEqual((stored["status"], stored["exit_code"]), ("failed", 1))


class Annotations(ReportTest):
    def run_on_github(self, *arguments):
        return self.space.insdog("run", *arguments, env={
            "GITHUB_ACTIONS": "true", "GITHUB_WORKSPACE": str(self.space.path.parent)})

    def test_a_failure_is_escaped_and_placed_in_the_workspace(self):
        self.space.write("a,b.yaml", 'scenes:\n  "x: y":\n    run: echo 5%\n'
                         "    expect: {stdout: 6%}\n  blocked: {depends_on: 'x: y'}\n")
        lines = re.findall("^::.*", self.run_on_github("./a,b.yaml").stdout, re.M)
        self.assertEqual(len(lines), 1)
        self.assertRegex(lines[0], f"^::error file={self.space.path.name}/a%2Cb.yaml,line=4,"
                                   "title=a%2Cb/x%3A y::.*%0Aexpected: .*6%25.*%0Aactual: .*5%25")
        self.assertNotIn("::error", self.space.insdog("run").stdout)

    def test_a_report_keeps_stdout_to_itself(self):
        self.space.write("s.yaml", "scenes: {t: {run: 'false'}}")
        process = self.run_on_github("--report=junit=-")
        self.assertEqual(ElementTree.fromstring(process.stdout).get("failures"), "1")
        self.assertIn("\n::error file=", process.stderr)

    def test_users_text_starts_no_command(self):
        self.space.write("::notice::s.yaml", "scenes:\n  '##[notice]t':\n    run: |\n"
                         "      printf '::notice::a\\n\\r::notice::b\\nx ##[notice]c std::d'\n"
                         "      false\n")
        process = self.run_on_github("-v", "::notice::s.yaml")
        lines = [line.strip() for line in (process.stdout + process.stderr).splitlines()
                 if not line.startswith("::error file=")]
        self.assertEqual([line for line in lines if line.startswith("::") or "##[" in line], [])
        self.assertIn("std::d", process.stdout)


class Later(ReportTest):
    def refusal(self, *arguments):
        process = self.space.insdog("report", *arguments)
        self.assertEqual((process.returncode, process.stdout), (2, ""))
        return process.stderr

    def test_it_equals_the_live_report_byte_for_byte(self):
        self.run_scenario(MIXED, "--random=5", "--report=html=out/html", status=1)
        self.space.insdog("cleanup")
        self.space.insdog("run", "-R", "none")
        kinds = (*KINDS, "html")
        process = self.space.insdog("report", *(f"--report={kind}=later/{kind}" for kind in kinds))
        self.assertEqual((process.returncode, process.stdout), (0, ""))
        for kind in kinds:
            self.assertEqual((self.space.path / "later" / kind).read_bytes(),
                             (self.space.path / "out" / kind).read_bytes())
            self.assertEqual(self.space.insdog("report", "1", "--format", kind).stdout,
                             self.read(kind))

    def test_refusals(self):
        self.assertIn("no store", self.refusal())
        self.assertFalse((self.space.path / ".insdog").exists())
        self.run_scenario(PASSING, "-R", "none", status=3)
        self.assertIn("no run in the history ran a test", self.refusal())
        self.assertIn("run 9 is not in the history", self.refusal("9"))
        self.assertIn("not 'x'", self.refusal("x"))
        self.assertIn("unknown report kind 'pdf'", self.refusal("1", "--report=pdf=x"))
        process = self.start_waiting()
        self.assertIn("run 2 is still going", self.refusal())
        process.kill()
        process.finish()
        self.assertIn("run 2 was killed", self.refusal())


if __name__ == "__main__":
    unittest.main()
