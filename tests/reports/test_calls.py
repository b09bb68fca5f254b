"""The steps of called scenes in each report, and read back from the store and from JSON."""

import json
import unittest
from xml.etree import ElementTree

import yaml

from support.program import INSDOG, Workspace

FAILING = """scenes:
  inner: {params: [who], run: echo "said $who", expect: {stdout: said ann}}
  outer: {call: inner, with: {who: "${who}"}, for_each: {who: [ann, bo]}}
  t:
    steps:
      - {run: echo never, if: {stage: {exists: true}}}
      - call: outer
"""
RECOVERING = """scenes:
  refused: {run: exit 3, expect_failure: true}
  shaky: {run: "test -e seen || { touch seen; exit 4; }", retry: 1}
  t: {steps: [{call: refused}, {call: shaky}]}
  u: {call: refused, expect: {id: 1}}
"""
CALLS = ["call inner [who=bo] (s.yaml:3)", "call outer (s.yaml:7)"]


def outline(steps):
    return [(step["status"], outline(step["steps"])) if "steps" in step else step["status"]
            for step in steps]


class Calls(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())

    def output(self, *arguments, status=1):
        process = self.space.insdog(*arguments)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        return process.stdout

    def run_scenario(self, text, *options):
        self.space.write("s.yaml", text)
        return self.output("run", "s.yaml", *options)

    def test_json_nests_steps_under_their_call(self):
        result, = json.loads(self.run_scenario(FAILING, "--report=json=-"))["results"]
        self.assertEqual(outline(result["steps"]),
                         ["skipped", ("failed", [("passed", ["passed"]), ("failed", ["failed"])])])
        self.assertEqual(result["steps"][0]["outcome"], "left_out")
        self.assertNotIn("depth", result["steps"][0])

    def test_the_console_shows_the_calls_and_says_the_failure_once(self):
        text = self.run_scenario(FAILING)
        self.assertRegex(text, r"\n    step: call outer .* at s.yaml:7"
                               r"\n      step: call inner \[who=bo\] .* at s.yaml:3"
                               r"\n        step: echo .*\n        s.yaml:2: .*said bo")
        self.assertNotIn("in 'outer'", text.split("\n\n")[0])
        self.assertNotIn("who=ann", text)
        self.assertRegex(self.run_scenario(FAILING, "-v"),
                         r"(?s)echo never \(left out\).*\n      step: call inner \[who=ann\]")

    def test_ci_formats_point_at_the_innermost_step(self):
        case = ElementTree.fromstring(self.run_scenario(FAILING, "--report=junit=-"))[0][0]
        self.assertEqual([child.tag for child in case], ["failure", "system-out"])
        self.assertRegex(case[0].text, "^s.yaml:2: ")
        self.assertIn("".join(f"\nwithin: {call}" for call in CALLS), case[0].text)
        tap = self.output("report", "--format=tap", status=0)
        block = yaml.safe_load(tap.split("  ---\n")[1].split("  ...\n")[0])
        self.assertEqual((block["line"], block["within"].split("\n"), block["stdout"]),
                         (2, CALLS, "said bo\n"))
        process = self.space.execute(["env", "GITHUB_ACTIONS=true", INSDOG, "run", "s.yaml"])
        self.assertRegex(process.stdout, r"::error file=s.yaml,line=2,.*%0Awithin: call outer")

    def test_an_expected_failure_is_no_retry_and_no_cause(self):
        t, u = ElementTree.fromstring(self.run_scenario(RECOVERING, "--report=junit=-"))[0]
        self.assertEqual([(child.tag, child.get("message")) for child in t],
                         [("flakyFailure", "exited with status 4")])
        self.assertEqual([child.tag for child in u], ["failure"])
        self.assertRegex(u[0].text, "^s.yaml:5: ")

    def test_the_deepest_calls_are_read_back(self):
        scenes = {f"s{depth}": {"call": f"s{depth + 1}"} for depth in range(64)}
        text = yaml.safe_dump({"scenes": {**scenes, "s64": {"run": "false"}}})
        self.run_scenario(text, "--shard=1/1", "--report=json=run.json")
        written, = json.loads((self.space.path / "run.json").read_text())["results"]
        self.assertEqual(str(outline(written["steps"])).count("failed"), 65)
        for read in (self.output("report", status=0),
                     self.output("merge", "run.json", "--report=json=-")):
            self.assertEqual(json.loads(read)["results"][0]["steps"], written["steps"])


if __name__ == "__main__":
    unittest.main()
