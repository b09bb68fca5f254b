#!/usr/bin/python3
"""Prints docs/insdog.schema.json. usage: make_schema.py PATH_OF_INSDOG"""

import json
import subprocess
import sys

from schema_shapes import (SCALAR, Acts, Schema, choice, described, has, mapping, only_keys, ref,
                           spellings)

BUNDLED = ["built-in", "http", "sql", "browser"]
AMOUNT = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+) *"
VARIABLE = {"pattern": "^[^=]+$"}
BOOLEAN = {"anyOf": [{"type": "boolean"},
                     {"type": "string",
                      "pattern": spellings("true", "false", "yes", "no", "on", "off")}]}

SHAPES: dict[str, Schema] = {
    "text": {"type": [*SCALAR, "null"]},
    "boolean": BOOLEAN,
    "template": {"type": "string", "pattern": r"\$\{"},
    "names": {"type": [*SCALAR, "null", "array"], "items": {"type": SCALAR, "minLength": 1}},
    "duration": {"type": ["string", "number"], "minimum": 0,
                 "pattern": f"^(?:{AMOUNT}|(?:{AMOUNT}(?:ms|s|m|h|d) *)+)$"},
    "count": {"type": ["integer", "string"], "minimum": 0, "pattern": "^[0-9]+$"},
    "variables": {"type": ["object", "null"], "propertyNames": VARIABLE},
    "command": {"type": [*SCALAR, "array"], "minLength": 1, "minItems": 1, "items": ref("text")},
    "expect": {"type": ["object", "null"], "additionalProperties": ref("expected")},
}

MATCHERS = {
    "equals": described("Is this value; final newlines of output do not count", {}),
    "not": described("Is not this value, or fails these matchers", "expected"),
    "contains": described("Has this text or item in it", {}),
    "matches": described("Matches this PCRE2 pattern", "text"),
    "lt": described("Is less than this number", "text"),
    "le": described("Is at most this number", "text"),
    "gt": described("Is greater than this number", "text"),
    "ge": described("Is at least this number", "text"),
    "length": described("Has this length", "expected"),
    "exists": described("Is there, or is not", {"anyOf": [ref("boolean"), ref("template")]}),
    "one_of": described("Equals one of these", {"anyOf": [{"type": "array"}, ref("template")]}),
}

ORDER = {
    "before": described("Runs before these, if they run", "names"),
    "after": described("Runs after these, if they run", "names"),
    "after_all_success": described(
        "Runs only if all of these passed; true: last, and only if nothing failed", "names"),
    "after_any_success": described("Runs only if one of these passed", "names"),
    "after_all_failure": described("Runs only if all of these failed", "names"),
    "after_any_failure": described("Runs only if one of these failed", "names"),
    "before_all": described("Runs first among its peers", "boolean"),
    "after_all": described("Runs last among its peers", "boolean"),
}

EXECUTION = {
    "mode": described("passthrough runs the five lists as written, and nothing else",
                      choice("dependency-based", "passthrough")),
    "before_all": described("Scenes that run once, before the tests", "names"),
    "before_each": described("Scenes that run before every test", "names"),
    "main": described("The tests; default: the scenes that have no other role", "names"),
    "after_each": described("Scenes that run after every test, whatever failed", "names"),
    "after_all": described("Scenes that run once at the end, whatever failed", "names"),
    "parallel": described("Lets -j run this scenario's scenes side by side", "boolean"),
}

REUSE = {
    "ttl": described("How long the state stays good", "duration"),
    "inputs": described("Files, folders and globs whose change makes it stale", "names"),
    "vars": described("The variables whose change makes it stale; default: all", "names"),
    "check": described("A scene that passes if the state is still good", "names"),
}

RETRY = {
    "times": described("Further attempts", "count"),
    "interval": described("The pause between attempts", "duration"),
}

READY = {
    "output": described("A pattern that the service's output must match", "text"),
    "port": described("A TCP port that must accept connections", {
        "type": ["integer", "string"], "minimum": 1, "maximum": 65535,
        "pattern": r"^[0-9]+$|\$\{"}),
}

CAPTURE = {
    "from": described("A path in the result, such as stdout or json.id", "text"),
    "regex": described("A pattern whose first group is kept", "text"),
}

EDIT = {
    "set": described("Sets variables", "variables"),
    "unset": described("Removes this variable", {"type": SCALAR, **VARIABLE}),
    "reset": described("Undoes the earlier edits of this variable", {"type": SCALAR, **VARIABLE}),
    **{prefix + verb: described(f"Adds text at the {end} of variables{between}", "variables")
       for prefix, between in (("", ""), ("path_", ", with : between"),
                               ("list_", ", with ; between"))
       for verb, end in (("append", "end"), ("prepend", "start"))},
}

COMMANDS = {
    "run": described("Runs a shell script, or [PROGRAM, ARGUMENT] with no shell", "command"),
    "start": described("Starts a service, which is stopped when the scene closes", "command"),
}

STEP = {
    "env": described("Further environment variables for the command", "variables"),
    "env_edits": described("Changes to the command's environment, in order",
                           {"type": ["array", "null"], "items": ref("edit")}),
    "cwd": described("The command's folder; default: that of this file", "text"),
    "stdin": described("What the command reads; default: nothing", {}),
    "shell": described("Used instead of /bin/sh", "command"),
    "ready": described("When the service counts as started", "ready"),
    "merge_output": described("Sends stderr into stdout", "boolean"),
    "name": described("Shown if the step fails", "text"),
    "expect": described("Paths in the result, each with a value or matchers", "expect"),
    "capture": described("Variables to set, each from a path in the result", {
        **SHAPES["variables"], "additionalProperties": ref("capture")}),
    "skip_if": described("Results that skip the scene; of a list, one item is enough", {
        **SHAPES["expect"], "type": ["object", "null", "array"], "minProperties": 1,
        "items": {**SHAPES["expect"], "type": "object", "minProperties": 1}}),
    "expect_failure": described("Inverts the step's verdict", "boolean"),
    "timeout": described("A time limit, such as 500ms or 1h30m; a bare number is seconds",
                         {"allOf": [ref("duration")], "exclusiveMinimum": 0}),
    "retry": described("Further attempts: a number, or {times, interval}", "retry"),
}

SHARED = {
    "description": described("Free text", "text"),
    "tags": described("Labels for --tag and --exclude-tag", "names"),
    "order": described("Constraints on when, and whether, it runs", "order"),
    "disabled": described("true or a reason; skips it and what depends on it", "text"),
}

SCENE = {
    **SHARED,
    "steps": described("Run in order until one fails",
                       {"type": ["array", "null"], "items": ref("step")}),
    "depends_on": described("Scenes that must pass first; OTHER/SCENE is another scenario's",
                            "names"),
    "when": described("Tests that this assertion directly follows", "names"),
    "prepared_by": described("Chains of scenes to try in turn, until this scene passes",
                             {**SHAPES["names"], "items": ref("names")}),
    "closed_by": described("The scene that cleans up after this one", "names"),
    "export": described("The variables to hand on; default: all that it captured", "names"),
    "helper": described("Keeps it out of the default tests", "boolean"),
    "reuse": described("Keeps its state for later runs", "reuse"),
    "fixtures_setup": described("Fixtures that it sets up", "names"),
    "fixtures_required": described("Fixtures that must be up while it runs", "names"),
    "fixtures_cleanup": described("Fixtures that it cleans up", "names"),
    "resource_lock": described("Scenes that share a lock never overlap", "names"),
    "run_serial": described("Nothing else runs beside it", "boolean"),
    "scope": described("run shares this set-up between scenarios", choice("scenario", "run")),
    "matrix": described("Repeats it for each combination of values, or for each listed row", {
        "type": ["object", "array"], "minProperties": 1, "minItems": 1, "propertyNames": VARIABLE,
        "additionalProperties": {"type": [*SCALAR, "array"], "minItems": 1},
        "items": {"type": "object", "minProperties": 1, "propertyNames": VARIABLE}}),
}

SCENARIO = {
    "name": described("Shown in reports; default: the file's name less its extension", "text"),
    **SHARED,
    "include": described("Files to borrow scenes from, or std:NAME for a bundled one", "names"),
    "plugins": described("Names or paths of plugins", "names"),
    "vars": described("Default values of variables", "variables"),
    "env": described("Environment variables for every command", "variables"),
    "secrets": described("Variables whose values are masked", "names"),
    "depends_on": described("Scenarios, or scenes of theirs, that must pass first", "names"),
    "execution": described("The mode, and what runs in each stage", "execution"),
    "scenes": described("The scenes, by name",
                        {"type": ["object", "null"], "additionalProperties": ref("scene")}),
}


def under(key: str, schema: Schema) -> Schema:
    return {"patternProperties": {spellings(key): schema}}


def without_plugins(acts: list[str]) -> Schema:
    """All acts are known unless the file names a plugin, or includes a file that might."""
    bundled = {"pattern": "^std:[^,]*$"}
    step = {**only_keys([*acts, *STEP]), "oneOf": [has(act) for act in acts]}
    scene = {"allOf": [only_keys([*acts, *STEP, *SCENE]), under("steps", {"items": step})]}
    return {"if": {"not": has("plugins"), **under("include", {**bundled, "items": bundled})},
            "then": under("scenes", {"additionalProperties": scene})}


def make_schema(program: str) -> Schema:
    listing = subprocess.check_output([program, "plugins", "--format=json", *BUNDLED])
    declared = Acts()
    acts = COMMANDS | {act["name"]: declared.add(act)
                       for plugin in json.loads(listing)["plugins"] for act in plugin["acts"]}
    acts["assert"] |= {"type": "object", "minProperties": 1,
                       "additionalProperties": ref("expected")}
    scenario = mapping("scenario", SCENARIO, also=())
    scenario["patternProperties"]["^[xX]-"] = described("Ignored: a place for anchors", {})
    definitions = {
        "scenario": scenario | without_plugins(list(acts)),
        "execution": mapping("execution", EXECUTION),
        "scene": mapping("scene", SCENE, closed=False) | {"allOf": [ref("step_keys")]},
        "step": {"type": "object", "allOf": [ref("step_keys")]},
        "step_keys": mapping("step_keys", acts | STEP, closed=False),
        "order": mapping("order", ORDER),
        "reuse": mapping("reuse", REUSE, also=("boolean", "string")) | {
            "if": {"type": "string"}, "then": ref("boolean")},
        "retry": SHAPES["count"] | mapping("retry", RETRY, also=("integer", "string"))
        | has("times"),
        "ready": mapping("ready", READY, also=()) | {"minProperties": 1},
        "capture": mapping("capture", CAPTURE, also=("string",)) | has("from"),
        "edit": mapping("edit", EDIT),
        # A mapping with no matcher is data.
        "expected": mapping("expected", MATCHERS, also=(*SCALAR, "null", "array"), closed=False) | {
            "if": {"propertyNames": {"not": {"pattern": spellings(*MATCHERS)}}},
            "else": only_keys(list(MATCHERS))},
    }
    return {"$schema": "http://json-schema.org/draft-07/schema#",
            "$comment": "Written by tests/editors/make_schema.py; change that instead.",
            "title": "insdog scenario", "allOf": [ref("scenario")],
            "definitions": definitions | SHAPES | declared.definitions}


def schema_text(program: str) -> str:
    """A line for each member of a definition keeps the file short, and its diffs local."""
    def write(value: object, depth: int) -> str:
        if not isinstance(value, dict) or not value or depth == 4:
            return json.dumps(value)
        lines = (f"{' ' * (depth + 1)}{json.dumps(key)}: {write(item, depth + 1)}"
                 for key, item in value.items())
        return "{\n" + ",\n".join(lines) + "\n" + " " * depth + "}"
    return write(make_schema(program), 0) + "\n"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.stdout.write(schema_text(sys.argv[1]))
