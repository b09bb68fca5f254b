"""`insdog bisect` gets back exactly the culprits that were planted in a random suite, its command
shows them, and its line mends the test.

BISECT_SEED is the first seed and BISECT_COUNT the number of suites, one for each seed.
"""

import json
import os
import random
import re
import shlex
import unittest

import yaml

from support.program import Workspace
from support.seeds import seed_count

SEED = int(os.environ.get("BISECT_SEED", 1))
COUNT = int(os.environ.get("BISECT_COUNT", seed_count(2, thorough=4)))
BOX = {"scenes": {"box": {"run": "mkdir box", "closed_by": "remove", "scope": "run"},
                  "remove": {"run": "rm -r box"}}}


def random_scenarios(chance):
    """Returns 40 tests in up to three scenarios, with some declared dependencies."""
    scenarios = {f"s{i}": {"include": "box.yaml", "execution": {"before_all": ["box"]},
                           "scenes": {}} for i in range(chance.randint(1, 3))}
    for number in range(40):
        scenes = scenarios[f"s{number % len(scenarios)}"]["scenes"]
        scene = {"let": {"unused": 1}}
        if scenes and chance.random() < 0.15:
            scene["depends_on"] = [chance.choice(list(scenes))]
        scenes[f"t{number}"] = scene
    return scenarios


class Planted(Workspace):
    def __init__(self, seed):
        super().__init__()
        chance = random.Random(seed)
        self.scenarios = random_scenarios(chance)
        self.write("box.yaml", json.dumps(BOX))
        self.save()
        self.words = [*(f"{name}.yaml" for name in self.scenarios),
                      *chance.choice([[], ["--reverse"], [f"--random={seed}"]])]
        _, report = self.run_with_report("run", *self.words)
        order = [(row["scenario"], row["scene"]) for row in report["results"]
                 if row["role"] == "test"]
        place = chance.randrange(20, 40)
        self.subject = order[place]
        declared = self.dependencies(*self.subject)
        earlier = [test for test in order[:place] if test[1] not in declared]
        culprits = sorted(chance.sample(earlier, chance.randint(1, 3)), key=order.index)
        # A culprit brings its own dependencies along, so they need not be named.
        self.culprits = [test for test in culprits
                         if not any(test[1] in self.dependencies(*other) for other in culprits)]
        self.verdict = ["polluted", "needs"][seed % 2]
        for test in culprits:
            self.set_command(test, f"touch box/{test[1]}")
        present = " && ".join(f"test -e box/{name}" for _, name in culprits)
        self.set_command(self.subject, present if self.verdict == "needs" else f"! ({present})")
        self.save()

    def dependencies(self, scenario, name):
        direct = self.scenarios[scenario]["scenes"][name].get("depends_on", [])
        return {*direct, *(far for near in direct for far in self.dependencies(scenario, near))}

    def set_command(self, test, command):
        scene = self.scenarios[test[0]]["scenes"][test[1]]
        del scene["let"]
        scene["run"] = command

    def save(self):
        for name, scenario in self.scenarios.items():
            self.write(f"{name}.yaml", json.dumps(scenario))

    def name(self, test):
        return "/".join(test) if len(self.scenarios) > 1 else test[1]

    def status_after(self, words):
        _, report = self.run_with_report(*words)
        return next(row["status"] for row in report["results"] if row["scene"] == self.subject[1])

    def mend(self, text):
        scenario = self.scenarios[self.subject[0]]
        for where, line in re.findall(r"To mend it, add to (.*):\n  (.*)", text):
            target = scenario if "top level" in where else scenario["scenes"][self.subject[1]]
            (key, value), = yaml.safe_load(line).items()
            if key == "depends_on":
                value = target.get(key, []) + (value if isinstance(value, list) else [value])
            target[key] = value
        for names, hook in re.findall(r"run it too, add to (.*):\n  depends_on: (.*)", text):
            for name in names.split(", "):
                scenario["scenes"][name].setdefault("depends_on", []).append(hook)
        self.save()


class BisectTest(unittest.TestCase):
    def check(self, suite):
        subject = ["--scene", suite.name(suite.subject)]
        process = suite.insdog("bisect", *suite.words, *subject)
        text = process.stdout
        self.assertEqual(process.returncode, 0, text + process.stderr)
        claim, *names = text.split("\n\n")[0].split("\n  ")
        self.assertEqual(names, [suite.name(test) for test in suite.culprits])
        self.assertEqual("fails alone" in claim, suite.verdict == "needs")
        self.assertLessEqual(process.stderr.count("trial "), 10 + 12 * len(names))
        self.assertFalse((suite.path / "box").exists())
        commands = dict(re.findall(r"To see it (\w+):\n  insdog (.*)", text))
        self.assertEqual(suite.status_after(shlex.split(commands["fail"])), "failed")
        if suite.verdict == "needs":
            self.assertEqual(suite.status_after(shlex.split(commands["pass"])), "passed")
        suite.mend(text)
        self.assertEqual(suite.status_after(["run", *suite.words]), "passed")
        self.assertEqual(suite.status_after(["run", *suite.words, *subject]), "passed")

    def test_planted_culprits_come_back(self):
        for seed in range(SEED, SEED + COUNT):
            with self.subTest(seed=seed), Planted(seed) as suite:
                self.check(suite)


if __name__ == "__main__":
    unittest.main()
