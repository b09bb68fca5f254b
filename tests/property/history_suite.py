"""A random suite for test_histories.py: its model, what the contract says of it, and its files.

Every suite is sound, whatever is edited: folders are named by owner, only the common file has
`scope: run`, and nothing with a check is kept on top of set-up that is not kept.
A new way to open is a field of Opener, a line in `draw_opener` and a branch in
`Suite.opener_scenes`. The oracle sees only `Suite.instances`.
"""

from dataclasses import dataclass, field

import yaml

COMMON = "common"
SOURCES = ("definition", "input", "script", "variable", "environment", "callee")
SHAPES = ("scope", "reuse", "narrow", "hooks", "chain", "reopen", "check", "always", "service",
          "parallel", "nested_call", "test_calls")
PRELUDE = '. "$WORLD/world.sh"'


@dataclass
class Opener:
    key: str  # Unlike the name, the key survives renames.
    name: str
    home: str
    depends_on: list
    versions: dict  # Maps each source that the opener is built from to its present version.
    scope: bool
    reuse: bool
    narrow: bool
    check: bool
    always: bool
    service: bool
    chains: list  # The members are "make", which opens, and "fail".
    nested_call: bool = False  # An opener with the source "callee" calls through a third scene.


@dataclass
class Scenario:
    hooks: list
    tests: dict  # Maps a test's name to the keys that it depends on.
    parallel: bool
    calls: dict  # Maps a test's name to the folders that it opens by calling `borrow`.


@dataclass
class Instance:
    """What the contract says of one folder."""

    opener: Opener
    owner: str
    bases: list  # The folders that it stands on, directly or not.
    kept: bool
    stamp: str
    grounds: list = field(repr=False)  # Only a change in these is a reason to rebuild.


def some(chance, items, most):
    return sorted(chance.sample(items, chance.randint(0, min(most, len(items)))))


def draw_opener(chance, features, key, home, earlier):
    def has(feature, odds):
        return chance.random() < odds and feature in features

    chains = []
    if has("chain", 0.2):
        chains = chance.choice([[], [["fail"]]]) + [["make"]]
        if has("reopen", 0.3):
            chains.insert(0, ["make", "fail"])
    versions = {source: 1 for source in SOURCES if source == "definition" or has(source, 0.5)}
    return Opener(key, key, home, some(chance, earlier, 2), versions,
                  scope=has("scope", 0.45) and home == COMMON, reuse=has("reuse", 0.75),
                  narrow=has("narrow", 0.4), check=has("check", 0.3), always=has("always", 0.25),
                  service=has("service", 0.2), chains=chains, nested_call=has("nested_call", 0.4))


class Suite:
    def __init__(self, chance, features):
        owners = ["a", "b", "c"][:chance.randint(2, 3)]
        self.paths = {owner: f"{owner}.yaml" for owner in [COMMON, *owners]}
        self.openers, self.scenarios = {}, {}
        self.borrow = Opener("borrow", "borrow", COMMON, [], {"callee": 1}, scope=False,
                             reuse=False, narrow=False, check=False, always=chance.random() < 0.5,
                             service=False, chains=[])
        for home in self.paths:
            for _ in range(chance.randint(2, 3) if home == COMMON else chance.randint(0, 2)):
                key = f"o{len(self.openers)}"
                self.openers[key] = draw_opener(chance, features, key, home, self.visible(home))
        for owner in owners:
            keys = self.visible(owner)
            tests = {f"{owner}_test{n}": sorted({chance.choice(keys), *some(chance, keys, 1)})
                     for n in range(chance.randint(1, 2))}
            hooks = self.draw_hooks(chance, owner) if "hooks" in features else []
            parallel = chance.random() < 0.5 and "parallel" in features
            most = 2 if "test_calls" in features else 0
            calls = {test: [f"{owner}-{test}_{n}" for n in range(chance.randint(0, most))]
                     for test in tests}
            self.scenarios[owner] = Scenario(hooks, tests, parallel, calls)

    def draw_hooks(self, chance, owner):
        """Only the first hook is included, as a shared scene cannot stand on a scenario's own."""
        if chance.random() < 0.5:
            return []
        plain = [key for key in self.visible(owner) if not self.openers[key].chains]
        included = [key for key in plain if self.openers[key].home == COMMON]
        return some(chance, included, 1) + [key for key in plain if key not in included]

    def visible(self, owner):
        return [key for key, opener in self.openers.items() if opener.home in (COMMON, owner)]

    def shared(self, key):
        return self.openers[key].scope or any(
            key in other.depends_on and self.shared(other.key) for other in self.openers.values())

    def folder(self, owner, key):
        return f"{COMMON if self.shared(key) else owner}-{key}"

    def earlier_hooks(self, owner, key):
        hooks = self.scenarios[owner].hooks if owner != COMMON else []
        return hooks[:hooks.index(key)] if key in hooks else []

    def closure(self, owner, keys):
        """Returns the keys and all that they stand on."""
        found = set(keys)
        for key in keys:
            found.update(self.closure(
                owner, self.openers[key].depends_on + self.earlier_hooks(owner, key)))
        return sorted(found)

    def needs(self, owner, keys):
        """Returns the folders that must be open for a test that depends on the keys."""
        return [self.folder(owner, key)
                for key in self.closure(owner, keys + self.scenarios[owner].hooks)]

    def kept(self, owner, key):
        return all(self.openers[other].reuse for other in self.closure(owner, [key]))

    def variables(self, home):
        return {"owner": home, **{f"v_{key}": f"variable{opener.versions['variable']}"
                                  for key, opener in self.openers.items()
                                  if opener.home == home and "variable" in opener.versions}}

    def environment(self):
        return {f"E_{key}": f"environment{opener.versions['environment']}"
                for key, opener in self.openers.items() if "environment" in opener.versions}

    def instances(self):
        """Maps each folder that the present files can open to its Instance."""
        found = {}
        for scenario in self.scenarios:
            for key in self.visible(scenario):
                opener, owner = self.openers[key], COMMON if self.shared(key) else scenario
                bases = [self.folder(scenario, other)
                         for other in self.closure(scenario, [key]) if other != key]
                stamp = " ".join(f"{source}{n}" for source, n in opener.versions.items())
                seen = None if opener.narrow else [self.variables(COMMON), self.variables(owner)]
                grounds = [stamp, seen, self.opener_scenes(opener), self.paths[owner],
                           self.paths[opener.home], [found[base].grounds for base in bases]]
                found[f"{owner}-{key}"] = Instance(opener, owner, bases, self.kept(scenario, key),
                                                   stamp, grounds)
        stamp = f"callee{self.borrow.versions['callee']}"
        for owner, scenario in self.scenarios.items():
            for test, folders in scenario.calls.items():
                bases = self.needs(owner, scenario.tests[test])
                for n, folder in enumerate(folders):
                    found[folder] = Instance(self.borrow, owner, bases + folders[:n], False,
                                             stamp, [])
        return found

    def opening_steps(self, opener, folder, values):
        """A kill may leave a folder half built only where `always` owes its closer."""
        key = opener.key
        bases = [f'"$f_{other}"' for other in opener.depends_on] + [
            self.folder(opener.home, hook) for hook in self.earlier_hooks(opener.home, key)]
        opening = " ".join(["open_folder", folder, values, *bases])
        definition = "$argument" if "callee" in opener.versions else opener.versions["definition"]
        stamping = {"definition": f'echo definition{definition} >> "$STAMP"',
                    "callee": f'echo callee{opener.versions.get("callee")} >> "$STAMP"',
                    "input": f'cat {key}.txt >> "$STAMP"',
                    "script": f"sh {key}.sh",
                    "variable": f'echo "$v_{key}" >> "$STAMP"',
                    "environment": f'echo "$E_{key}" >> "$STAMP"'}
        steps = [{"run": script(*([opening, "point"] if opener.always else ["point", opening]),
                                *(stamping[source] for source in opener.versions),
                                f"echo {folder}"),
                  "capture": {f"f_{key}": "stdout"}}]
        if opener.service:
            steps.append({"start": script(f"serve {folder}"), "ready": {"output": "up"}})
        return steps

    def opener_scenes(self, opener):
        key, name = opener.key, opener.name
        folder = f'"$owner-{key}"'
        named = {"variable": f"$v_{key}", "environment": f"$E_{key}"}
        values = '"%s"' % ":".join(["values", *(named[s] for s in named if s in opener.versions)])
        closer, usable = f"close_{name}", {"run": script(f"usable {folder}")}
        scene = {"steps": self.opening_steps(opener, folder, values),
                 "closed_by": closed_by(opener, closer)}
        scenes = {closer: {"run": script(f"close_folder {folder} {values}")}}
        if "callee" in opener.versions:
            for callee in [f"build_{name}"] + [f"relay_{name}"] * opener.nested_call:
                scenes[callee] = {"params": ["argument"], **scene}
                scene = {"call": callee, "with": {"argument": "${argument}"},
                         "capture": {f"f_{key}": f"f_{key}"}}
            scene.update({"with": {"argument": opener.versions["definition"]}, "helper": True})
        if opener.chains:
            scenes[f"make_{name}"] = scene
            if any("fail" in chain for chain in opener.chains):
                scenes[f"fail_{name}"] = {"run": "false"}
            scene = {**usable, "prepared_by": [[f"{member}_{name}" for member in chain]
                                               for chain in opener.chains]}
        if opener.depends_on:
            scene["depends_on"] = self.names(opener.depends_on)
        if opener.scope:
            scene["scope"] = "run"
        has_check = opener.check or opener.chains
        if opener.reuse and (self.kept(opener.home, key) or not has_check):
            reuse = {}
            if "input" in opener.versions:
                reuse["inputs"] = [f"{key}.txt"]
            if opener.narrow:
                reuse["vars"] = ["owner"] + [f"v_{key}"] * ("variable" in opener.versions)
            if opener.check and not opener.chains:
                reuse["check"] = f"check_{name}"
                scenes[f"check_{name}"] = usable
            scene["reuse"] = reuse or True
        return {name: scene, **scenes}

    def borrowing_scenes(self):
        """Returns the scene that tests call, and its closer."""
        opening = 'open_folder "$loan" "values:$loan" $stands_on'
        lines = [opening, "point"] if self.borrow.always else ["point", opening]
        stamping = f'echo callee{self.borrow.versions["callee"]} >> "$STAMP"'
        return {"borrow": {"params": ["loan", "stands_on"], "run": script(*lines, stamping),
                           "closed_by": closed_by(self.borrow, "give_back")},
                "give_back": {"run": script('close_folder "$loan" "values:$loan"')}}

    def test_scene(self, owner, test):
        """Each call stands on the one before it, so that they must close newest first."""
        keys = self.scenarios[owner].tests[test]
        folders, steps = self.needs(owner, keys), []
        for folder in self.scenarios[owner].calls[test]:
            steps.append({"call": "borrow",
                          "with": {"loan": folder, "stands_on": " ".join(folders)}})
            folders.append(folder)
        steps.append({"run": script(" ".join(["run_test", test, *folders]))})
        return {"depends_on": self.names(keys), "steps": steps}

    def names(self, keys):
        return [self.openers[key].name for key in keys]

    def files(self):
        """Maps the name of each file of the project to its text."""
        files = {}
        documents = {home: {"vars": self.variables(home), "scenes": {}} for home in self.paths}
        documents[COMMON]["scenes"].update(self.borrowing_scenes())
        for key, opener in self.openers.items():
            documents[opener.home]["scenes"].update(self.opener_scenes(opener))
            if "input" in opener.versions:
                files[f"{key}.txt"] = f"input{opener.versions['input']}\n"
            if "script" in opener.versions:
                files[f"{key}.sh"] = f'echo script{opener.versions["script"]} >> "$STAMP"\n'
        for owner, scenario in self.scenarios.items():
            documents[owner].update(include=self.paths[COMMON], execution={
                "before_all": self.names(scenario.hooks), "parallel": scenario.parallel})
            for test in scenario.tests:
                documents[owner]["scenes"][test] = self.test_scene(owner, test)
        for home, document in documents.items():
            files[self.paths[home]] = yaml.dump(document, Dumper=Dumper, sort_keys=False,
                                                default_flow_style=None, width=200)
        return files

    def remove_opener(self, key):
        del self.openers[key]
        lists = [opener.depends_on for opener in self.openers.values()]
        for scenario in self.scenarios.values():
            lists += [scenario.hooks, *scenario.tests.values()]
        for keys in lists:
            keys[:] = [other for other in keys if other != key]

    def remove_scenario(self, owner):
        del self.scenarios[owner], self.paths[owner]
        self.openers = {key: one for key, one in self.openers.items() if one.home != owner}


def closed_by(opener, closer):
    return {"scene": closer, "always": True} if opener.always else closer


def script(*lines):
    return "\n".join([PRELUDE, *lines]) + "\n"


class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):
    """Writes scripts as blocks, so that the files in a failure's report can be read."""


Dumper.add_representer(str, lambda dumper, text: dumper.represent_scalar(
    "tag:yaml.org,2002:str", text, style="|" if "\n" in text else None))
