"""On random trees of suites, insdog passes, fails and skips the same tests as Boost.Test.

The trees avoid the differences that docs/reference/terms.md lists.
A filtered tree has no disabled units
and no dependencies on whole suites. A suite with dependencies lends no case to another.
INSDOG_TEST_SEEDS=FIRST:COUNT tries other trees.
"""

import json
import random
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from support.program import Workspace
from support.seeds import seed_range

SEEDS = seed_range(60, thorough=60)


@dataclass
class Unit:
    path: str  # `suite` or `suite/case`
    behaviour: str
    needs: list

    def keys(self):
        """What says the same in a scenario or a scene."""
        own_suite = self.path.partition("/")[0] + "/"
        return {"depends_on": [need.removeprefix(own_suite) for need in self.needs],
                "disabled": self.behaviour == "disabled"}


class RandomTree:
    """Units need only earlier ones, but the files hold them in another order."""

    def __init__(self, seed, filtered):
        self.random = random.Random(seed)
        self.units, self.cases = [], []
        disabling = 0 if filtered else self.random.choice([0, 0.1])
        failing = self.random.choice([0, 0.1, 0.25])
        suites = self.random.sample("abcde", self.random.randint(2, 5))
        public = []
        for index, suite in enumerate(suites):
            needs = self.some(public + ([] if filtered else suites[:index]), 0.3)
            self.add(suite, needs, disabling, 0)
            own = []
            for number in self.random.sample(range(9), self.random.randint(1, 5)):
                path = f"{suite}/{suite}{number}"
                self.add(path, self.some(public + own, 0.6), disabling, failing)
                own.append(path)
            self.cases += own
            public += [] if needs else own
        self.chosen = self.some(self.cases, 1) if filtered else []

    def some(self, paths, chance):
        count = self.random.randint(1, 2) if self.random.random() < chance else 0
        return self.random.sample(paths, min(count, len(paths)))

    def add(self, path, needs, disabling, failing):
        weights = [disabling, failing, 1 - disabling - failing]
        behaviour, = self.random.choices(["disabled", "fails", "passes"], weights)
        self.units.append(Unit(path, behaviour, needs))

    def description(self):
        return "".join(f"{unit.path} {unit.behaviour} {' '.join(unit.needs)}\n"
                       for unit in self.units)

    def scenarios(self):
        scenarios = {}
        for unit in sorted(self.units, key=lambda unit: unit.path):
            suite, _, case = unit.path.partition("/")
            if case:
                script = f'echo {unit.path} >> "$TRACE"; test {unit.behaviour} != fails'
                scenarios[suite]["scenes"][case] = {**unit.keys(), "run": script}
            else:
                scenarios[suite] = {**unit.keys(), "scenes": {}}
        return scenarios


def boost_verdicts(module, tree):
    filters = [f"--run_test={path}" for path in tree.chosen]
    process = subprocess.run([module, "--log_level=nothing", "--report_level=no", *filters],
                             input=tree.description(), capture_output=True, text=True, timeout=60)
    if "test tree is empty" in process.stderr:
        return dict.fromkeys(tree.cases, "skipped")
    verdicts = dict(line.split() for line in process.stdout.splitlines())
    assert verdicts.keys() == set(tree.cases), process.stdout + process.stderr
    return {path: "skipped" if verdict == "off" else verdict for path, verdict in verdicts.items()
            if verdict != "off" or not tree.chosen}


def insdog_verdicts(tree):
    """Returns the verdicts in Boost's words, what really ran, and the exit status."""
    pattern = "|".join(path.partition("/")[2] for path in tree.chosen)
    with Workspace() as workspace:
        for name, scenario in tree.scenarios().items():
            workspace.write(f"{name}.yaml", json.dumps(scenario))
        process, report = workspace.run_with_report("run", *(["-R", pattern] if pattern else []))
        assert report, process.stderr
        verdicts = {f"{row['scenario']}/{row['scene']}": row["status"].replace("blocked", "skipped")
                    for row in report["results"]}
        return verdicts, workspace.take_trace(), process.returncode


class AgainstBoost(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="insdog-boost-")
        cls.addClassCleanup(folder.cleanup)
        cls.module = Path(folder.name) / "tree"
        subprocess.run(["c++", Path(__file__).with_name("tree.cpp"), "-o", cls.module,
                        "-lboost_unit_test_framework"], check=True)

    def compare(self, filtered):
        trees = [RandomTree(seed, filtered) for seed in SEEDS]
        with ThreadPoolExecutor(4) as pool:
            outcomes = list(pool.map(insdog_verdicts, trees))
        for seed, tree, (verdicts, trace, exit_status) in zip(SEEDS, trees, outcomes):
            with self.subTest(seed=seed, chosen=tree.chosen):
                expected = boost_verdicts(self.module, tree)
                ran = [path for path, verdict in expected.items() if verdict != "skipped"]
                self.assertEqual(verdicts, expected, "\n" + tree.description())
                self.assertCountEqual(trace, ran)
                failed = "failed" in expected.values()
                self.assertEqual(exit_status, 1 if failed else 0 if ran else 3)

    def test_whole_trees(self):
        self.compare(filtered=False)

    def test_filters_bring_their_dependencies(self):
        self.compare(filtered=True)


if __name__ == "__main__":
    unittest.main()
