"""`insdog plan --format dot|mermaid`. The real Graphviz reads the former."""

import json
import re
import unittest
from xml.etree import ElementTree

from support.program import Workspace

SCENARIO = """
depends_on: other
execution: {before_each: tab, main: [buy, report, idle]}
scenes:
  db: {closed_by: drop, reuse: {check: ping}}
  drop:
  ping:
  tab: {closed_by: shut}
  shut:
  user: {depends_on: db, prepared_by: [[], [load], [login, save]]}
  load:
  login: {depends_on: captcha}
  captcha:
  save:
  stock: {fixtures_setup: Shelf}
  clear: {fixtures_cleanup: Shelf}
  buy: {depends_on: [user, tab, other/first], fixtures_required: Shelf}
  paid: {when: buy}
  report: {order: {after_any_failure: buy, before: idle}}
  idle: {disabled: not yet}
"""
ARROWS = {
    ("db", "closed_by", "drop"), ("ping", "check", "db"), ("tab", "closed_by", "shut"),
    ("db", "depends_on", "user"), ("load", "chain 2", "user"), ("login", "chain 3", "save"),
    ("save", "chain 3", "user"), ("captcha", "depends_on", "login"),
    ("stock", "fixtures_setup", "Shelf"), ("Shelf", "fixtures_required", "buy"),
    ("Shelf", "fixtures_cleanup", "clear"), ("user", "depends_on", "buy"),
    ("tab", "depends_on", "buy"), ("first", "depends_on", "buy"), ("buy", "when", "paid"),
    ("buy", "after_any_failure", "report"), ("report", "before", "idle"),
    ("whole scenario", "depends_on", "whole scenario"),
}
AWKWARD_NAMES = ['a"];x->y;//', "back\\", "\\N \\G \\n", "<b>&lt;</b>", "#quot; #35;", "end",
                 "`*a* _b_`", "%%{init}%%", "direction TB", "a|b{c}", "注文 é", "1. $$x$$"]
MERMAID_BOX = re.compile(r'(n\d+)[\[({]+"([^"]*)"[\])}]+(?::::\w+)?')
MERMAID_ARROW = re.compile(r'(n\d+) -\.?->\|"([^"]*)"\| (n\d+)')


def decode_mermaid(label):
    return re.sub(r"#(\d+);", lambda match: chr(int(match[1])), label.split("<br>")[0])


class Diagrams(unittest.TestCase):
    def setUp(self):
        self.space = Workspace()
        self.addCleanup(self.space.__exit__)
        self.space.write("s.yaml", SCENARIO)
        self.space.write("other.yaml", "scenes: {first: }")

    def plan(self, notation, *options):
        process = self.space.insdog("plan", "s.yaml", "--format", notation, *options)
        self.assertEqual(process.returncode, 0, process.stderr)
        return process.stdout

    def graphviz(self, output, *options):
        self.space.write("plan.dot", self.plan("dot", *options))
        process = self.space.execute(["dot", f"-T{output}", "plan.dot"])
        self.assertEqual((process.returncode, process.stderr), (0, ""))
        return process.stdout

    def dot_arrows(self, *options):
        graph = json.loads(self.graphviz("dot_json", *options))
        names = [item["label"].split("\\n")[0] for item in graph["objects"]]
        return sorted((names[edge["tail"]], edge["label"], names[edge["head"]])
                      for edge in graph.get("edges", []))

    def test_dot_has_the_stated_relations_and_no_others(self):
        self.assertEqual(self.dot_arrows(), sorted(ARROWS))

    def test_calls_are_shown_with_their_needs_and_closers(self):
        self.space.write("s.yaml", """
            scenes:
              db: {run: "true"}
              create: {depends_on: db, run: "true", closed_by: delete}
              delete: {run: "true"}
              team: {steps: [{call: create}, {call: create}]}
              t: {call: team}
              u: {call: create}
            """)
        self.assertEqual([arrow for arrow in self.dot_arrows() if arrow[1] != "depends_on"],
                         [("create", "call", "team"), ("create", "call", "u"),
                          ("create", "closed_by", "delete"), ("team", "call", "t")])
        self.assertEqual(self.plan("mermaid").count('|"call"|'), 3)
        text = self.plan("text")
        self.assertRegex(text, r"db +t calls create, which depends on it")
        self.assertRegex(text, r"calls: team\n +calls: create, through team, closed by delete")
        self.assertRegex(text, r"delete +closes create, for each call in t\n.*each call in u")
        self.assertEqual(json.loads(self.plan("json"))["scenarios"][0]["main"][0]["calls"],
                         [{"scene": "team", "caller": "t", "closed_by": None},
                          {"scene": "create", "caller": "team", "closed_by": "delete"}])

    def test_mermaid_has_the_same(self):
        text = self.plan("mermaid")
        names = {box: decode_mermaid(label) for box, label in MERMAID_BOX.findall(text)}
        arrows = [(names[tail], label, names[head])
                  for tail, label, head in MERMAID_ARROW.findall(text)]
        self.assertEqual(sorted(arrows), sorted(ARROWS))
        self.assertRegex(text, r"idle<br>skipped.*not yet.*:::skipped")

    def test_scenes_lie_in_their_scenario_and_stage(self):
        objects = json.loads(self.graphviz("dot_json"))["objects"]
        scenario = next(item for item in objects if item["label"] == "s")
        stages = {stage["label"]: {objects[box]["label"] for box in stage["nodes"]}
                  for stage in (objects[index] for index in scenario["subgraphs"])}
        self.assertEqual(stages["before_each"], {"tab"})
        self.assertEqual(stages["after_each"], {"shut"})
        self.assertEqual(stages["after_all"], {"drop"})
        self.assertRegex("\n".join(stages["main"]), r"idle\\nskipped.*not yet")

    def test_passthrough_has_no_arrows_between_scenes(self):
        self.space.write("s.yaml", SCENARIO.replace("depends_on: other\n", ""))
        self.assertEqual(self.dot_arrows("--mode=passthrough"), [])

    def test_an_ignored_constraint_is_not_drawn(self):
        self.space.write("s.yaml", "scenes: {a: {order: {after: b}}, b: {depends_on: a}}")
        self.assertEqual(self.dot_arrows(), [("a", "depends_on", "b")])

    def test_names_stay_text(self):
        scenario = {"name": '"} <i>', "scenes": dict.fromkeys(AWKWARD_NAMES)}
        self.space.write("s.yaml", json.dumps(scenario, ensure_ascii=False))
        shown = ElementTree.fromstring(self.graphviz("svg")).findall(".//{*}text")
        self.assertCountEqual([text.text for text in shown], ['"} <i>', "main", *AWKWARD_NAMES])
        labels = [label for _, label in MERMAID_BOX.findall(self.plan("mermaid"))]
        self.assertEqual([decode_mermaid(label) for label in labels], AWKWARD_NAMES)
        for label in labels:
            self.assertNotRegex(re.sub(r"#\d+;", "", label), r"[#<>&`*%$\\|]|\b_|direction TB")

    def test_a_long_name_is_read_whole(self):
        self.space.write("s.yaml", f"scenes:\n  ? {'x' * 20000}\n  : {{}}")
        self.assertIn("x" * 20000, self.space.shell(
            '"$INSDOG" plan s.yaml --format dot | gvpr "N { print(label) }"').stdout)

    def test_a_fixture_costs_one_arrow_a_scene(self):
        scenes = {f"{key}{number}": {key: "F"} for number in range(50)
                  for key in ("fixtures_setup", "fixtures_required", "fixtures_cleanup")}
        self.space.write("s.yaml", json.dumps({"scenes": scenes}))
        self.assertEqual(self.plan("dot").count(" -> "), len(scenes))


if __name__ == "__main__":
    unittest.main()
