"""Draws one of the many ways to write a kept scene that uses one file, or one value."""

import json
import random
from dataclasses import dataclass, field

# In a step, these stand for the file or the value: as a template gives it, and as a shell does.
TEMPLATE, WORD = "@TEMPLATE@", "@WORD@"
URL, NAME, PATH = "@URL@", "@NAME@", "@PATH@"

SCRIPT = ("true # one\n", "true # two\n")
PROGRAM = tuple("#!/bin/sh\n" + text for text in SCRIPT)
QUERY = ("SELECT 1;\n", "SELECT 2;\n")
SCHEMA = ('{"title": "one"}', '{"title": "two"}')


@dataclass
class FileUse:
    step: dict
    contents: tuple = SCRIPT
    folder: str = ""  # where the step looks for the file


FILE_USES = {
    "program": FileUse({"run": f'"./{WORD}"'}, PROGRAM),
    "program in a list": FileUse({"run": [f"./{TEMPLATE}"]}, PROGRAM),
    "script": FileUse({"run": f'sh "{WORD}"'}),
    "sourced": FileUse({"run": f'. "./{WORD}"'}),
    "argument": FileUse({"run": f'wc -c "{WORD}"'}),
    "argument in a list": FileUse({"run": ["wc", "-c", TEMPLATE]}),
    "redirection": FileUse({"run": f'sort < "{WORD}"'}),
    "tight redirection": FileUse({"run": f"sort <{WORD}|wc"}),
    "substitution": FileUse({"run": f'echo "$(cat {WORD})"'}),
    "option": FileUse({"run": f'echo x | grep -v --file="{WORD}"'}),
    "after cd": FileUse({"run": f'cd sub && cat "{WORD}"'}, folder="sub/"),
    "after cd -": FileUse({"run": f'cd /; cd -; cat "{WORD}"'}),
    "after popd": FileUse({"run": f'pushd /; popd; cat "{WORD}"', "shell": "bash"}),
    "after a cd that is left out": FileUse({"run": f'test -d no && cd no; cat "{WORD}"'}),
    "trimmed": FileUse({"run": f'a=x/y/{WORD}.b.c; a=${{a##*/}}; cat "${{a%.b*}}"'}),
    "opened both ways": FileUse({"run": f'cat <> "{WORD}"'}),
    "under cwd": FileUse({"run": f'cat "{WORD}"', "cwd": "sub"}, folder="sub/"),
    "sh -c": FileUse({"run": f'sh -c "cat {WORD} | wc"'}),
    "sh -c in a list": FileUse({"run": ["sh", "-c", f"wc < {WORD}"]}),
    "file": FileUse({"file": {"read": TEMPLATE}}),
    "sql": FileUse({"sql": {"db": "sqlite::memory:", "file": TEMPLATE}}, QUERY),
    "body_file": FileUse({"http": {"url": URL, "method": "POST", "body_file": TEMPLATE}}),
    "upload": FileUse({"http": {"url": URL, "method": "POST", "files": {"part": TEMPLATE}}}),
    "equals_file": FileUse({"run": "echo other",
                            "expect": {"stdout": {"not": {"equals_file": TEMPLATE}}}}),
    "matches_schema": FileUse({"run": "echo {}", "expect": {"json": {"matches_schema": TEMPLATE}}},
                              SCHEMA),
}

# Each gives a step that reads NAME, which templates know as PATH, and whether it may be unset.
VALUE_USES = {
    "template": ({"run": ["echo", f"${{{PATH}}}"]}, False),
    "template of an act": ({"let": {"copy": f"${{{PATH}}}"}}, False),
    "if": ({"run": "true", "if": {PATH: "never"}}, False),
    "if it exists": ({"run": "true", "if": {PATH: {"exists": True}}}, True),
    "assert": ({"assert": {PATH: {"not": "never"}}}, False),
    "command": ({"run": f'echo "${{{NAME}:-none}}"'}, True),
    "printenv": ({"run": f"printenv {NAME} || true"}, True),
    "shell script": ({"run": "sh reads.sh"}, True),
    "Python script": ({"run": "python3 -S reads.py"}, True),
    "env entry": ({"run": 'echo "$ENTRY"', "env": {"ENTRY": f"${{{PATH}}}"}}, False),
}

CLOSERS = {
    "command": [{"run": f'echo "closed-${{{NAME}:-unset}}" >> "$TRACE"'}],
    "script": [{"run": "sh closes.sh"}],
    "call": [{"call": "closes"}],
    "if": [{"run": f'echo closed-{value} >> "$TRACE"', "if": {PATH: value}}
           for value in ("one", "two", "three")],
}

USES = [*FILE_USES, *VALUE_USES]


def fill(value, **texts):
    text = json.dumps(value)
    for name, replacement in texts.items():
        text = text.replace(f"@{name}@", replacement)
    return json.loads(text)


@dataclass
class Spelling:
    """A scenario in which `t` depends on the kept scene `kept`, whose build traces `built`."""

    choices: list
    document: dict = field(default_factory=lambda: {"vars": {}, "env": {}, "scenes": {}})
    files: dict = field(default_factory=dict)
    file: str = None  # the file that it uses, with its two `contents`
    contents: tuple = None
    name: str = "FLAVOUR"  # the value that it uses, or else one that only its closer does
    is_variable: bool = False
    may_be_unset: bool = False

    def choose(self, chance, options):
        self.choices.append(chance.choice(list(options)))
        return self.choices[-1]


def name_file(spelling, chance, step, name):
    """Returns steps that give `step` the file's name in some way."""
    document, text = spelling.document, json.dumps(step)
    ways = ["literal", "var", "with", "param default", "loop", "let", "export"]
    ways += ["step's env", "file's env"] if WORD in text else []
    ways += ["defaults"] if "sql" in step else []
    way = spelling.choose(chance, ways)
    if way == "literal":
        return [fill(step, TEMPLATE=name, WORD=name)]
    if way == "defaults":
        document["defaults"] = {"sql": {"file": name}}
        return [{"sql": {"db": step["sql"]["db"]}}]
    step = fill(step, TEMPLATE="${which}", WORD="$which")
    if way == "var":
        document["vars"]["which"] = name
    elif way in ("with", "param default"):
        is_given = way == "with"
        document["scenes"]["takes"] = {"params": ["which"] if is_given else {"which": name},
                                       "steps": [step]}
        return [{"call": "takes", **({"with": {"which": name}} if is_given else {})}]
    elif way == "loop":
        step["for_each"] = {"which": [name]}
    elif way == "let":
        return [{"let": {"which": name}}, step]
    elif way == "export":
        document["scenes"]["names"] = {"steps": [{"let": {"which": name}}], "reuse": True}
        document["scenes"]["kept"]["depends_on"] = "names"
    elif way == "step's env":
        step["env"] = {"which": name}
    else:
        document["env"]["which"] = name
    return [step]


def place(spelling, chance, steps):
    scenes = spelling.document["scenes"]
    way = spelling.choose(chance, ["inline", "called", "in a chain"])
    if way == "inline":
        scenes["kept"]["steps"] = steps
        return
    scenes["builds"] = {"steps": steps}
    if way == "called":
        scenes["kept"]["steps"] = [{"call": "builds"}]
    else:
        steps.append({"run": 'touch "$TRACE.up"'})
        scenes["kept"].update(run='test -e "$TRACE.up"', prepared_by=[["builds"]])
        scenes["drop"]["steps"].append({"run": 'rm -f "$TRACE.up"'})


def draw(seed, url):
    """Consecutive seeds go through every use in turn."""
    chance, use = random.Random(seed), USES[seed % len(USES)]
    spelling = Spelling([use])
    scenes = spelling.document["scenes"]
    scenes["kept"] = {"reuse": True, "closed_by": "drop"}
    if use in FILE_USES:
        name = "used.json" if use == "matches_schema" else "used.txt"
        spelling.file, spelling.contents = FILE_USES[use].folder + name, FILE_USES[use].contents
        spelling.files[spelling.file] = spelling.contents[0]
        steps = name_file(spelling, chance, FILE_USES[use].step, name)
        closer = spelling.choose(chance, ["command", "script", "call"])
    else:
        step, may_be_unset = VALUE_USES[use]
        steps = [step]
        source = spelling.choose(chance, ["environment", "variable"])
        spelling.is_variable = source == "variable"
        spelling.name = "flavour" if spelling.is_variable else "FLAVOUR"
        closer = spelling.choose(chance, CLOSERS)
        spelling.may_be_unset = may_be_unset and closer != "if"
    scenes["drop"] = {"steps": list(CLOSERS[closer])}
    if closer == "call":
        scenes["closes"] = {"steps": CLOSERS["command"]}
    if chance.randrange(4) == 0:
        spelling.choices.append("ignore")
        scenes["kept"]["reuse"] = {"ignore": ["ignored.*"]}
        steps.append({"run": "cat ignored.txt"})
    place(spelling, chance, [*steps, {"run": 'echo $$ > written.txt; echo built >> "$TRACE"'}])
    scenes["t"] = {"depends_on": "kept", "steps": [
        {"run": "echo more >> written.txt"},
        {"run": 'test -z "$KILLS" || kill -9 "$(cat ../pid)"'}]}
    spelling.files.update({
        "ignored.txt": "one", "unrelated.txt": "one", "c": "one",
        "reads.sh": f'echo "${{{NAME}:-none}}"\n',
        "reads.py": f'import os\nprint(os.environ.get("{NAME}"))\n',
        "closes.sh": CLOSERS["command"][0]["run"] + "\n",
        "s.yaml": json.dumps(spelling.document, indent=1)})
    path = spelling.name if spelling.is_variable else f"env.{spelling.name}"
    spelling.files = fill(spelling.files, URL=url, NAME=spelling.name, PATH=path)
    return spelling
