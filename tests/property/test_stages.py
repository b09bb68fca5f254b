"""The stage rules hold on random scenarios. INSDOG_TEST_SEEDS=FIRST:COUNT tries other ones."""

import json
import random
import unittest
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from support.program import Workspace, last_statuses
from support.seeds import seed_range

SEEDS = seed_range(60, thorough=120)


class RandomScenario:
    """A valid scenario in which each scene logs its name and then always passes or always fails."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.failure_rate = self.random.choice([0, 0.08, 0.2])
        self.scenes, self.failing = {}, set()
        self.setups, self.tests, self.checks = [], [], {}
        for _ in range(self.random.randint(1, 7)):
            self.setups.append(self.add_setup())
        self.before_all = self.add_hooks("before_all", opens=True)
        self.before_each = self.add_hooks("before_each", opens=True)
        self.after_each = self.add_hooks("after_each", opens=False)
        self.after_all = self.add_hooks("after_all", opens=False)
        for _ in range(self.random.randint(1, 5)):
            test = self.add("test", depends_on=self.some(self.setups + self.tests))
            self.tests.append(test)
            self.checks[test] = [self.add("check", when=test) for _ in self.few()]
        self.random.shuffle(self.tests)

    def few(self):
        return range(self.random.randint(0, 2))

    def some(self, names):
        return self.random.sample(names, self.random.randint(0, min(3, len(names))))

    def add(self, kind, opens=False, **keys):
        name = f"{kind}{len(self.scenes)}"
        script = f'echo {name} >> "$TRACE"'
        if self.random.random() < (0.4 if kind == "member" else self.failure_rate):
            self.failing.add(name)
            script += "; false"
        self.scenes[name] = {**keys, "run": script}
        if opens and self.random.random() < 0.6:
            self.scenes[name]["closed_by"] = self.add("closer")
        return name

    def add_setup(self):
        keys = {"depends_on": self.some(self.setups)}
        if self.random.random() < 0.3:
            keys["prepared_by"] = [[self.add("member", opens=True) for _ in self.few()]
                                   for _ in range(self.random.randint(1, 3))]
        return self.add("setup", opens=True, **keys)

    def add_hooks(self, stage, opens):
        return [self.add(stage, opens=opens) for _ in self.few()]

    def text(self):
        execution = {"before_all": self.before_all, "before_each": self.before_each,
                     "main": self.tests, "after_each": self.after_each, "after_all": self.after_all}
        return json.dumps({"execution": execution, "scenes": self.scenes}, indent=1)

    def needs(self, name):
        scene = self.scenes[name]
        return scene.get("depends_on", []) + ([scene["when"]] if "when" in scene else [])

    def all_pass(self, names):
        return self.failing.isdisjoint(names)

    def up_to_first_failure(self, names):
        failures = [index for index, name in enumerate(names) if name in self.failing]
        return names[:failures[0] + 1] if failures else names

    def closers(self, names):
        """The closers owed once these scenes have run, in the order in which they must run."""
        return [self.scenes[name]["closed_by"] for name in reversed(names)
                if "closed_by" in self.scenes[name] and name not in self.failing]

    def attempts(self, name):
        """What runs for a scene that is not blocked, and whether the scene passes in the end."""
        ran = []
        for chain in self.scenes[name].get("prepared_by", [[]]):
            ran += self.up_to_first_failure(chain + [name])
            if self.all_pass(chain + [name]):
                return ran, True
        return ran, False

    def needs_are_met(self, name):
        return all(self.status(need) == "passed" for need in self.needs(name))

    def status(self, name):
        hooks = self.before_all + self.before_each if name in self.tests else []
        if not self.needs_are_met(name) or not self.all_pass(hooks):
            return "blocked"
        return "passed" if self.attempts(name)[1] else "failed"

    def unit(self, test):
        """What runs for a test whose dependencies and before_all hooks have passed."""
        hooks = self.up_to_first_failure(self.before_each)
        body = self.up_to_first_failure(self.before_each + [test])
        checks = self.checks[test] if self.all_pass(body) else []
        return body + checks + self.after_each + self.closers(hooks)

    def needed_setups(self):
        needed, waiting = set(), list(self.tests)
        while waiting:
            fresh = set(self.needs(waiting.pop())) - needed
            needed |= fresh
            waiting += fresh
        return [name for name in self.setups if name in needed]


class Trial:
    def __init__(self, seed):
        self.seed = seed
        self.scenario = RandomScenario(seed)
        with Workspace() as workspace:
            workspace.write("s.yaml", self.scenario.text())
            self.process, self.report = workspace.run_with_report("run", "s.yaml")
            self.trace = workspace.take_trace()
        assert self.report, f"seed {seed} gave no report: {self.process.stderr}"
        self.statuses = last_statuses(self.report)


class StageRules(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        with ThreadPoolExecutor(4) as pool:
            cls.trials = list(pool.map(Trial, SEEDS))

    def holds(self, rule):
        for trial in self.trials:
            try:
                rule(trial.scenario, trial)
            except AssertionError as error:
                self.fail(f"seed {trial.seed}: {error}\nran {trial.trace}\n{trial.scenario.text()}")

    def test_dependencies_run_first(self):
        def rule(scenario, trial):
            for position, name in enumerate(trial.trace):
                for need in scenario.needs(name):
                    self.assertIn(need, trial.trace[:position])
                    self.assertNotIn(need, trial.trace[position:])
        self.holds(rule)

    def test_needed_setup_runs_once_with_its_chains_and_no_other_runs(self):
        def rule(scenario, trial):
            expected = [ran for name in scenario.needed_setups() if scenario.needs_are_met(name)
                        for ran in scenario.attempts(name)[0]]
            actual = [name for name in trial.trace if name.startswith(("setup", "member"))]
            self.assertEqual(Counter(actual), Counter(expected))
        self.holds(rule)

    def test_each_test_runs_once_inside_its_hooks(self):
        def rule(scenario, trial):
            order = [row["scene"] for row in trial.report["results"]
                     if row["scene"] in scenario.tests]
            self.assertCountEqual(order, scenario.tests)
            expected = [name for test in order if scenario.needs_are_met(test)
                        and scenario.all_pass(scenario.before_all) for name in scenario.unit(test)]
            inner = {name for test in order for name in scenario.unit(test) + [test]}
            inner.update(*scenario.checks.values(), scenario.before_each)
            self.assertEqual([name for name in trial.trace if name in inner], expected)
        self.holds(rule)

    def test_the_run_ends_with_after_all_then_closers_in_reverse(self):
        def rule(scenario, trial):
            opened = [name for name in trial.trace if name not in scenario.before_each]
            ending = scenario.after_all + scenario.closers(opened)
            self.assertEqual(trial.trace[len(trial.trace) - len(ending):], ending)
        self.holds(rule)

    def test_every_opened_scene_is_closed_and_no_other(self):
        def rule(scenario, trial):
            closed = [name for name in trial.trace if name.startswith("closer")]
            self.assertCountEqual(closed, scenario.closers(trial.trace))
        self.holds(rule)

    def test_a_scene_is_blocked_exactly_when_something_it_needs_failed(self):
        def rule(scenario, trial):
            checks = [check for checks in scenario.checks.values() for check in checks]
            for name in scenario.needed_setups() + scenario.tests + checks:
                self.assertEqual(trial.statuses.get(name), scenario.status(name), name)
        self.holds(rule)

    def test_the_exit_status_is_one_exactly_when_something_failed(self):
        def rule(scenario, trial):
            ran = {name for name in trial.trace if not name.startswith("member")}
            failed = ran & scenario.failing or any(
                scenario.status(name) == "failed" for name in scenario.needed_setups())
            self.assertEqual(trial.process.returncode, 1 if failed else 0)
        self.holds(rule)


if __name__ == "__main__":
    unittest.main()
