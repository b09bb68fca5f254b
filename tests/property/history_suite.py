"""A random suite for test_histories.py: how it is drawn, and what the contract says of it.

Every suite is sound, whatever is edited: folders are named by owner, only the common file has
`scope: run`, and nothing with a check is kept on top of set-up that is not kept.
A new way to open is a field of Opener, a line in `draw_opener` and a branch in
`history_scenes.opener_scenes`. The oracle sees only `Suite.instances`.
"""

from history_model import COMMON, Instance, Loan, Opener, Scenario
from history_scenes import opener_scenes

SOURCES = ("definition", "input", "script", "variable", "environment", "callee")
SHAPES = ("scope", "reuse", "narrow", "hooks", "chain", "reopen", "check", "always", "service",
          "parallel", "nested_call", "test_calls", "test_loops", "test_defers", "test_returns",
          "defer", "fixture", "closer_fixture", "closer_file")
LOANS = {"test_calls": "call", "test_loops": "loop", "test_defers": "defer",
         "test_returns": "return"}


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
    # The closer's fixture counts as set-up that is not kept, which only a check can stand on.
    closer_needs_fixture = has("closer_fixture", 0.2)
    check = has("check", 0.3) or closer_needs_fixture
    return Opener(key, key, home, some(chance, earlier, 2), versions,
                  scope=has("scope", 0.45) and home == COMMON, reuse=has("reuse", 0.75),
                  narrow=has("narrow", 0.4), check=check, always=has("always", 0.25),
                  service=has("service", 0.2), chains=chains, nested_call=has("nested_call", 0.4),
                  defers=has("defer", 0.25), closer_needs_fixture=closer_needs_fixture)


def draw_loans(chance, features, prefix):
    ways = [way for feature, way in LOANS.items() if feature in features]
    drawn = chance.choices(ways, k=chance.randint(0, 2)) if ways else []
    return [Loan(way, [f"{prefix}_{n}_{way}{item}" for item in range(2 if way == "loop" else 1)])
            for n, way in enumerate(drawn)]


class Suite:
    def __init__(self, chance, features):
        def has(feature, odds):
            return chance.random() < odds and feature in features

        owners = ["a", "b", "c"][:chance.randint(2, 3)]
        self.paths = {owner: f"{owner}.yaml" for owner in [COMMON, *owners]}
        self.openers, self.scenarios = {}, {}
        self.borrow = Opener("borrow", "borrow", COMMON, [], {"callee": 1}, scope=False,
                             reuse=False, narrow=False, check=False, always=chance.random() < 0.5,
                             service=False, chains=[],
                             closer_needs_fixture=has("closer_fixture", 0.3))
        self.borrow_needs_fixture = has("fixture", 0.4)
        self.closers_need_file = has("closer_file", 0.6)
        for home in self.paths:
            for _ in range(chance.randint(2, 3) if home == COMMON else chance.randint(0, 2)):
                key = f"o{len(self.openers)}"
                self.openers[key] = draw_opener(chance, features, key, home, self.visible(home))
        if has("always", 0.35):
            for opener in [self.borrow, *self.openers.values()]:
                opener.always = True
        for owner in owners:
            keys = self.visible(owner)
            tests = {f"{owner}_test{n}": sorted({chance.choice(keys), *some(chance, keys, 1)})
                     for n in range(chance.randint(1, 2))}
            hooks = self.draw_hooks(chance, owner) if "hooks" in features else []
            parallel = chance.random() < 0.5 and "parallel" in features
            loans = {test: draw_loans(chance, features, f"{owner}-{test}") for test in tests}
            pool_users = [test for test in tests if self.has_pool() and has("fixture", 0.4)]
            self.scenarios[owner] = Scenario(hooks, tests, parallel, loans, pool_users)

    def has_pool(self):
        return self.borrow_needs_fixture or self.borrow.closer_needs_fixture

    def survives_any_kill(self):
        """Tells whether each closer is owed from before its opener starts."""
        return all(opener.always for opener in [self.borrow, *self.openers.values()])

    def borrowed(self, owner, test):
        return [folder for loan in self.scenarios[owner].loans[test] for folder in loan.folders]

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
                grounds = [stamp, seen, opener_scenes(self, opener), self.paths[owner],
                           self.paths[opener.home], [found[base].grounds for base in bases]]
                found[f"{owner}-{key}"] = Instance(opener, owner, bases, self.kept(scenario, key),
                                                   stamp, grounds)
        stamp = f"callee{self.borrow.versions['callee']}"
        for owner, scenario in self.scenarios.items():
            for test, keys in scenario.tests.items():
                bases, folders = self.needs(owner, keys), self.borrowed(owner, test)
                for n, folder in enumerate(folders):
                    found[folder] = Instance(self.borrow, owner, bases + folders[:n], False,
                                             stamp, [])
        return found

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
