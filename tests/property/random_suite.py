"""Random valid suites that use every way to constrain a schedule.

A scene writes `+NAME` to $TRACE as it starts and `-NAME` as it ends, and always passes or always
fails. Names are unique in a suite. Constraints follow the order in which things are made, so they
have no loop; the files hold everything in another order.
"""

import json
import random
from collections import defaultdict

CONDITIONS = ["after_all_success", "after_any_success", "after_all_failure", "after_any_failure"]
LOCKS = ["red", "green", "blue"]
SHARED = "lib"

SCRIPT = """echo +{name} >> "$TRACE"
if [ "${{STOP_IN-}}" = {name} ]; then kill -s "$STOP_WITH" "$(cat pid)"; exec sleep 60; fi
if [ "${{LINGER-}}" ]; then sleep {seconds}; fi
echo -{name} >> "$TRACE"
exit {status}"""


class RandomSuite:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.failure_rate = self.random.choice([0, 0.05, 0.15])
        self.scenes, self.scenarios, self.home, self.failing = {}, {}, {}, set()
        self.setups_of, self.cleanups_of = defaultdict(list), defaultdict(list)
        self.current = SHARED
        for _ in self.up_to(2):
            self.add_opener("shared", scope="run", depends_on=self.some(self.own("shared")))
        for name in self.random.sample("abcd", self.random.randint(1, 4)):
            self.add_scenario(name)

    def chance(self, probability):
        return self.random.random() < probability

    def up_to(self, count):
        return range(self.random.randint(0, count))

    def some(self, names, probability=0.5):
        count = self.random.randint(1, 2) if self.chance(probability) else 0
        return self.random.sample(names, min(count, len(names)))

    def of_kind(self, *kinds):
        return [name for name in self.scenes if name.startswith(kinds)]

    def own(self, kind):
        return [name for name in self.of_kind(kind) if self.home[name] == self.current]

    def add(self, kind, **keys):
        name = f"{kind}{len(self.scenes)}"
        if kind != "hook" and self.chance(self.failure_rate):
            self.failing.add(name)
        script = SCRIPT.format(name=name, seconds=self.random.choice([0.001, 0.01, 0.02]),
                               status=int(name in self.failing))
        self.home[name] = self.current
        self.scenes[name] = {**keys, "resource_lock": self.some(LOCKS, 0.3),
                             "run_serial": self.chance(0.03), "run": script}
        return name

    def add_opener(self, kind, **keys):
        name = self.add(kind, **keys)
        if self.chance(0.6):
            self.scenes[name]["closed_by"] = self.add("closer")

    def add_fixture(self, fixture, earlier):
        for _ in range(self.random.randint(1, 2)):
            self.setups_of[fixture].append(self.add(
                "up", fixtures_setup=[fixture], fixtures_required=self.some(earlier, 0.3),
                depends_on=self.some(self.own("setup"), 0.3)))
        for _ in self.up_to(2):
            self.cleanups_of[fixture].append(self.add("down", fixtures_cleanup=[fixture]))

    def add_test(self, fixtures):
        foreign = [f"{self.home[name]}/{name}" for name in self.of_kind("test")
                   if self.home[name] != self.current]
        needs = (self.some(self.own("setup") + self.of_kind("shared"))
                 + self.some(self.own("test"), 0.25) + self.some(foreign, 0.15))
        test = self.add("test", depends_on=needs, fixtures_required=self.some(fixtures),
                        disabled=self.chance(0.04))
        for _ in self.up_to(2 if self.chance(0.4) else 0):
            self.add("check", when=test, fixtures_required=self.some(fixtures, 0.1))

    def constrain(self, peers):
        """Gives an `order` to each of the tests or scenarios, a mapping from their names."""
        names = list(peers)
        for index, name in enumerate(names):
            peers[name]["order"] = order = {"after": self.some(names[:index], 0.2),
                                            "before": self.some(names[index + 1:], 0.2)}
            order[self.random.choice(CONDITIONS)] = self.some(names[:index], 0.25)
            if self.chance(0.2):
                order["before_all" if index < len(names) / 2 else "after_all"] = True
        # With another last peer, the verdict would rightly depend on which of them is first.
        if self.chance(0.3) and not any("after_all" in peer["order"] for peer in peers.values()):
            peers[names[-1]]["order"] = {"after_all_success": True}

    def add_scenario(self, name):
        self.current = name
        for _ in self.up_to(3):
            self.add_opener("setup", helper=True,
                            depends_on=self.some(self.own("setup") + self.of_kind("shared")))
        fixtures = [f"{name.upper()}{number}" for number in self.up_to(3)]
        for index, fixture in enumerate(fixtures):
            self.add_fixture(fixture, fixtures[:index])
        for _ in range(self.random.randint(1, 6)):
            self.add_test(fixtures)
        tests = self.own("test")
        self.constrain({test: self.scenes[test] for test in tests})
        self.scenarios[name] = {
            "depends_on": self.some(list(self.scenarios), 0.15),
            "execution": {"parallel": self.chance(0.7),
                          "before_each": [self.add("hook")] if self.chance(0.3) else [],
                          "main": self.random.sample(tests, len(tests))},
        }
        self.constrain(self.scenarios)

    def files(self):
        files = {}
        for name, keys in {SHARED: {}, **self.scenarios}.items():
            scenes = {scene: self.scenes[scene] for scene in sorted(self.scenes)
                      if self.home[scene] == name}
            include = [] if name == SHARED else [f"{SHARED}.yaml"]
            files[f"{name}.yaml"] = json.dumps({"include": include, **keys, "scenes": scenes},
                                               indent=1)
        return files
