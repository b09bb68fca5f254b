"""Every YAML block of the manual passes `insdog check` and the schema.

A block is completed by the first rule that fits:

- `# from PATH` on its first line: each key shown is as in that sample, which is checked instead.
- `# .github/...` or `# .gitlab-ci.yml` on its first line: it is a CI system's, and need only parse.
- It has `scenes`, `include` or `plugins`: it is a scenario, and gets no scene added.
- It has only `vars`: it is the top of a scenario, and gets an empty scene.
- It is a list: these are the steps of a scene.
- It has only keys of a scene or a step: it is a scene. If it has no act, it gets `http` on that
  act's page, and `run` elsewhere.
- Otherwise it holds scenes by name.

In the last three, a scene that is named but not shown is added, empty. Other scenarios, CSV files
and a default OpenAPI document that a block names are written beside it, and a plugin named by its
path is built from the example plugin. The tutorial is left to test_tutorial.py, which runs its
blocks.
"""

import json
import re
import unittest

import yaml

from pages import PAGES, TUTORIAL, blocks_of
from support.program import ROOT, Workspace
from support.schema import SCHEMA, schema_errors

DEFINITIONS = SCHEMA["definitions"]
SCENE_KEYS = {*DEFINITIONS["scene"]["properties"], *DEFINITIONS["step_keys"]["properties"]}
ACTS = {"run", "start", "let", "assert", *(name[4:] for name in DEFINITIONS if name[:4] == "act.")}
COMMAND = {"run": "true"}
ACT_OF_PAGE = {"http.md": {"http": "http://127.0.0.1/"}}
OPENAPI = {"openapi": "3.1.0", "info": {"title": "Example", "version": "1"},
           "paths": {"/users/7": {"get": {"responses": {"200": {"description": "A user"}}}}}}
SCENARIO_KEY = rf"\b({'|'.join(['scenes', *SCENE_KEYS])}):\s"


def names_in(value):
    if isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
    return [name for item in items for name in names_in(item)]


def named_by(scene):
    keys = ("depends_on", "when", "prepared_by", "closed_by", "order")
    check = scene["reuse"].get("check") if isinstance(scene.get("reuse"), dict) else None
    return names_in([check, *map(scene.get, keys)])


def named_by_scenes(scenes):
    return [name for scene in scenes.values() for name in named_by(scene or {})]


def wrap(fragment, implied_act):
    if list(fragment) == ["vars"]:
        return fragment | {"scenes": {"example": None}}
    if isinstance(fragment, list):
        fragment = {"steps": fragment}
    if set(fragment) <= SCENE_KEYS:
        act = {} if set(fragment) & {"steps", *ACTS} else implied_act
        fragment = {"example": act | fragment}
    missing = [name for name in named_by_scenes(fragment) if "/" not in name]
    return {"scenes": dict.fromkeys(missing) | fragment}


def supply_files(space, scenario):
    foreign = [name for name in named_by_scenes(scenario.get("scenes", {})) if "/" in name]
    others = {}
    for name in named_by(scenario) + foreign:
        other, _, scene = name.partition("/")
        others.setdefault(other, {})[scene or "test"] = None
    for other, scenes in others.items():
        space.write(f"{other}.yaml", json.dumps({"scenes": scenes}))
    for scene in scenario.get("scenes", {}).values():
        if isinstance(scene, dict) and str(scene.get("matrix")).endswith(".csv"):
            space.write(scene["matrix"], "item,price\ntea,3\n")
    if document := scenario.get("defaults", {}).get("http", {}).get("openapi"):
        space.write(document, json.dumps(OPENAPI))
    for path in names_in(scenario.get("plugins")):
        if path.endswith(".so"):
            space.execute(["cc", "-shared", "-fPIC", f"-I{ROOT}/include", "-o", path,
                           ROOT / "plugins/example/example.c"]).check_returncode()


def check(space, path):
    process = space.insdog("check", str(path))
    complaints = [process.stderr] if process.returncode or "warning:" in process.stderr else []
    return complaints + schema_errors(path.read_text(encoding="utf-8"))


def faults_of_excerpt(space, shown, sample):
    whole = yaml.safe_load(sample.read_text(encoding="utf-8"))["scenes"]
    return check(space, sample) + [
        f"{name}.{key} is not as in {sample}" for name, scene in shown.items()
        for key, value in scene.items() if value != whole.get(name, {}).get(key)]


def faults_of(text, page=None):
    content = yaml.safe_load(text)
    with Workspace() as space:
        if origin := re.match(r"# from (\S+)", text):
            return faults_of_excerpt(space, content, ROOT / origin[1])
        if re.match(r"# \.(github/|gitlab-ci\.yml)", text):
            return []
        if not any(key in content for key in ("scenes", "include", "plugins")):
            content = wrap(content, ACT_OF_PAGE.get(page, COMMAND))
            text = json.dumps(content)
        supply_files(space, content)
        space.write("example.yaml", text)
        return check(space, space.path / "example.yaml")


class Examples(unittest.TestCase):
    def test_every_block(self):
        blocks = [(page, block) for page in PAGES if page != TUTORIAL for block in blocks_of(page)]
        self.assertIn("yaml", {block.language for _, block in blocks})
        for page, block in blocks:
            with self.subTest(block.place):
                if block.language in ("yaml", "yml"):
                    self.assertEqual(faults_of(block.text, page.name), [])
                elif not block.language:
                    self.assertNotRegex(block.text, SCENARIO_KEY, "mark the block as yaml")

    def test_the_plugin_shown_is_the_example_and_compiles(self):
        example = (ROOT / "plugins/example/example.c").read_text(encoding="utf-8")
        shown = [block.text for block in blocks_of(ROOT / "docs/reference/plugins.md")
                 if block.language == "c" and block.text.endswith("}\n")]
        self.assertEqual(len(shown), 2)
        for text in shown:
            self.assertIn(text, example)
        with Workspace() as space:
            supply_files(space, {"plugins": "./shown.so"})
            self.assertIn("act wait_for_file", space.insdog("plugins", "./shown.so").stdout)

    def test_a_wrong_block_is_noticed(self):
        for text in ("scenes: {a: {depends_on: b}}", "- {rnu: a}", "expect: {stduot: 1}",
                     "vars: [a]", "a: {closed_bye: b}",
                     "# from samples/shop/shop.yaml\ndatabase: {run: a}"):
            with self.subTest(text):
                self.assertTrue(faults_of(text))


if __name__ == "__main__":
    unittest.main()
