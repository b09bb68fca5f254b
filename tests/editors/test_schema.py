"""Holds the JSON Schema against the loader, the plugins and the samples."""

import re
import unittest

import jsonschema

from support.program import ROOT, Workspace
from support.schema import SCHEMA, SCHEMA_FILE, schema_errors


def scene(keys):
    return "scenes: {other: , s: {%s}}" % keys


# A file with an unknown key at some level, and the definitions that describe that level.
STRANGER = "qqqqqqqqqqqq: 1"
LEVELS = {
    f"{{{STRANGER}, scenes: {{s: }}}}": ["scenario"],
    f"{{execution: {{{STRANGER}}}, scenes: {{s: }}}}": ["execution"],
    scene(STRANGER): ["scene", "step_keys"],
    scene(f"steps: [{{run: a, {STRANGER}}}]"): ["step_keys"],
    scene(f"order: {{{STRANGER}}}"): ["order"],
    scene(f"reuse: {{{STRANGER}}}"): ["reuse"],
    scene(f"retry: {{times: 1, {STRANGER}}}"): ["retry"],
    scene(f"start: a, ready: {{{STRANGER}}}"): ["ready"],
    scene(f"run: a, capture: {{a: {{from: stdout, {STRANGER}}}}}"): ["capture"],
    scene(f"run: a, env_edits: [{{{STRANGER}}}]"): ["edit"],
    scene(f"run: a, expect: {{stdout: {{lt: 1, {STRANGER}}}}}"): ["expected"],
    **{scene(f"{act}: {{{STRANGER}}}"): [f"act.{act}"]
       for act in ("file", "temp_dir", "sleep", "free_port", "http", "sql", "browser")},
    scene(f"browser: {{click: {{{STRANGER}}}}}"): ["act.browser.click"],
}
PLUGIN_ACTS = {"let", "assert", "file", "temp_dir", "sleep", "free_port", "http", "sql", "browser",
               "receive", "stop", "mock", "add_route", "remove_route",
               "mailbox", "connect", "send"}

GOOD = [
    *(scene(f"{key}: other") for key in ("dependsOn", "DependsOn", "depends-on", "DEPENDS_ON")),
    "{Execution: {MODE: DEPENDENCY_BASED, beforeAll: 'a, b'}, SCENES: {a: , b: , c: }, X-y: 1}",
    "{x-base: &base {run: a}, scenes: {s: {<<: *base, timeout: 1h 30m}}}",
    *map(scene, [
        "Steps: [{RUN: [a, 1], Retry: {Times: 2, interval: 0.5}}]", "helper: 'yes', reuse: true",
        "prepared_by: [[], other, [other]]", "matrix: {a: [1], b: x}", "matrix: [{a: 1}]",
        "HTTP: {URL: u, followRedirects: false, auth: '${login}'}", "http: u", "browser: close",
        "browser: {click: Save}", "temp_dir: ",
        "run: a, expect: {json: {id: 1}, exit: {oneOf: [1]}}",
        "run: a, skip_if: [{exit: 77}]", "order: {after_all_success: true}, scope: run"]),
]
BAD = [
    "[]", "scenes: [a]", "{vars: [a], scenes: {s: }}", "{vars: {a=b: 1}, scenes: {s: }}",
    "{execution: {mode: sideways}, scenes: {s: }}", "scenes: {s: text}",
    "{include: 'std:browser', scenes: {s: {rnu: a}}}",
    *map(scene, [
        "dependsOn: {a: b}", "depends_on: [[other]]", "run: []", "run: {a: b}", "timeout: soon",
        "TIMEOUT: 0", "retry: -1", "retry: {interval: 1s}", "helper: maybe", "reuse: maybe",
        "scope: world", "matrix: {}", "matrix: {a: []}", "matrix: [a]", "steps: {run: a}",
        "steps: [{name: a}]", "steps: [{run: a, http: u}]", "start: a, ready: {port: 70000}",
        "start: a, ready: {}", "run: a, capture: {a: {regex: x}}", "run: a, skip_if: [77]",
        "run: a, expect: {exit: {one_of: 1}}", "http: {method: GET}", "sql: {db: d}",
        "sql: {db: d, query: q, file: f}", "browser: dance", "assert: {}", "let: [a]"]),
]


class SchemaTest(unittest.TestCase):
    def check(self, text):
        with Workspace() as space:
            space.write("s.yaml", text)
            return space.insdog("check", "s.yaml")

    def test_it_is_a_schema(self):
        jsonschema.Draft7Validator.check_schema(SCHEMA)

    def test_it_is_up_to_date(self):
        with Workspace() as space:
            process = space.insdog("schema")
        self.assertEqual((process.returncode, process.stderr), (0, ""))
        self.assertTrue(SCHEMA_FILE.read_text(encoding="utf-8") == process.stdout,
                        "run: build/insdog schema > docs/insdog.schema.json")

    def test_the_command_takes_no_path(self):
        with Workspace() as space:
            process = space.insdog("schema", "s.yaml")
        self.assertEqual((process.returncode, process.stdout), (2, ""))
        self.assertIn("takes no path", process.stderr)

    def test_every_shape_is_defined(self):
        targets = set(re.findall(r'"#/(definitions/[^"]*)"', SCHEMA_FILE.read_text("utf-8")))
        self.assertIn("definitions/names", targets)
        for target in targets:
            place = SCHEMA
            for part in target.split("/"):
                self.assertIn(part, list(place), target)
                place = place[part]

    def test_every_level_has_the_keys_that_the_loader_knows(self):
        for text, names in LEVELS.items():
            with self.subTest(text):
                known = re.search(r"known keys: (.*?)(, and the acts.*)?$",
                                  self.check(text).stderr, re.MULTILINE)
                keys = {key: shape for name in names
                        for key, shape in SCHEMA["definitions"][name]["properties"].items()}
                self.assertEqual(set(keys),
                                 set(known[1].split(", ")) | (PLUGIN_ACTS if known[2] else set()))
                self.assertTrue(all(shape["description"] for shape in keys.values()))
                self.assertTrue(schema_errors(text))

    def test_both_accept(self):
        for text in GOOD:
            with self.subTest(text):
                process = self.check(text)
                self.assertEqual(process.returncode, 0, process.stderr)
                self.assertEqual(schema_errors(text), [])

    def test_both_refuse(self):
        for text in BAD:
            with self.subTest(text):
                self.assertEqual(self.check(text).returncode, 2)
                self.assertTrue(schema_errors(text))

    def test_other_acts_need_a_source(self):
        use = "scenes: {a: {queue: x}, b: {steps: [{queue: x}]}}"
        self.assertEqual(len(schema_errors(use)), 3)
        for source in ("plugins: queue", "Plugins: [queue]", "include: [std:browser, mine.yaml]"):
            self.assertEqual(schema_errors(f"{source}\n{use}"), [])
        self.assertTrue(schema_errors("{plugins: queue, scenes: {a: {timeout: soon}}}"))

    def test_samples_and_libraries_are_valid(self):
        for pattern in ("samples/*/*.yaml", "scenes/std/*.yaml"):
            paths = sorted(ROOT.glob(pattern))
            self.assertTrue(paths, pattern)
            for path in paths:
                with self.subTest(path):
                    self.assertEqual(schema_errors(path.read_text(encoding="utf-8")), [])

    def test_what_init_writes_is_valid(self):
        with Workspace() as space:
            space.insdog("init", "s.yaml")
            self.assertEqual(schema_errors((space.path / "s.yaml").read_text()), [])


if __name__ == "__main__":
    unittest.main()
