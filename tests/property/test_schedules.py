"""However a random suite is scheduled, its verdicts are the same and its constraints hold.

The rules are checked against what the commands themselves wrote, not against the plan.
INSDOG_TEST_SEEDS=FIRST:COUNT tries other suites.
"""

import json
import random
import signal
import unittest
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby, product

from random_suite import SHARED
from schedule_oracle import Oracle, conditions_hold
from support.program import Workspace, last_statuses
from support.seeds import seed_range

SEEDS = seed_range(15, thorough=30)
FAILURES = {"failed", "blocked"}


class Trial:
    def __init__(self, workspace, oracle, *options, **env):
        self.oracle, self.options = oracle, options
        self.is_parallel = "-j8" in options
        self.process, self.report = workspace.run_with_report(
            "run", *(f"{name}.yaml" for name in sorted(oracle.scenarios)), *options,
            env={"LINGER": "yes" if self.is_parallel else "", **env})
        self.trace = workspace.take_trace()
        self.started = [mark[1:] for mark in self.trace if mark[0] == "+"]

    def verdicts(self):
        return Counter((row["scene"], row["status"]) for row in self.report["results"])

    def overlaps(self):
        running = []
        for mark in self.trace:
            if mark[0] == "+":
                yield from product(running, [mark[1:]])
                running.append(mark[1:])
            else:
                running.remove(mark[1:])

    def scenario_status(self, scenario):
        statuses, oracle = last_statuses(self.report), self.oracle
        needed = set(map(self.scenario_status, oracle.scenarios[scenario]["depends_on"]))
        if needed & FAILURES:
            return "blocked"
        if any(statuses.get(name) in FAILURES for name in oracle.members(scenario)):
            return "failed"
        tests = oracle.scenarios[scenario]["execution"]["main"]
        return "passed" if any(statuses[test] == "passed" for test in tests) else "skipped"

    def status_as_dependency(self, scenario):
        has_gap = any(row["scenario"] == scenario and row["role"] in ("test", "when")
                      and row["status"] == "skipped" and "is not met" not in row["reason"]
                      for row in self.report["results"])
        status = self.scenario_status(scenario)
        return "skipped" if status == "passed" and has_gap else status

    def allowed_statuses(self, name):
        """For a test or `when` scene, given the verdicts of what it waits for."""
        oracle, statuses = self.oracle, last_statuses(self.report)
        scene, scenario = oracle.scenes[name], oracle.scenarios[oracle.home[name]]
        needed = ({statuses.get(need) for need in oracle.needs(name)}
                  | set(map(self.status_as_dependency, scenario["depends_on"])))
        fixtures = {statuses.get(setup) for setup in oracle.fixture_scenes(name, oracle.setups_of)}
        refusals = {"blocked"} if (needed | fixtures) & FAILURES else set()
        if (scene.get("disabled") or "skipped" in needed
                or not conditions_hold(scene.get("order", {}), statuses.get)
                or not conditions_hold(scenario["order"], self.scenario_status)):
            refusals.add("skipped")
        watched = [*(oracle.members(oracle.home[name]) if is_finale(scene) else []),
                   *(set(oracle.scenes) - set(oracle.members(oracle.home[name]))
                     if is_finale(scenario) else [])]
        if any(self.failed_before(other, name) for other in watched):
            refusals.add("skipped")
        return refusals or {"failed" if name in oracle.failing else "passed"}

    def failed_before(self, one, other):
        rows = self.report["results"]
        position = next(index for index, row in enumerate(rows) if row["scene"] == other)
        return any(row["scene"] == one and row["status"] in FAILURES for row in rows[:position])


def is_finale(peer):
    return peer.get("order", {}).get("after_all_success") is True


def workspace_with(files):
    workspace = Workspace()
    for name, text in files.items():
        workspace.write(name, text)
    return workspace


def run_every_way(seed):
    """The first is the plain run. They share a store, so later ones have recorded durations."""
    oracle, shuffle = Oracle(seed), f"--random={seed}"
    with workspace_with(oracle.files()) as workspace:
        return [Trial(workspace, oracle, *options) for options in
                (["-j1"], ["-j8"], [shuffle], ["--reverse"], ["-j8", shuffle])]


class Schedules(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        with ThreadPoolExecutor(4) as pool:
            cls.trials = dict(zip(SEEDS, pool.map(run_every_way, SEEDS)))

    def holds(self, rule):
        for seed, trials in self.trials.items():
            with self.subTest(seed=seed):
                for trial in trials:
                    try:
                        self.assertTrue(trial.report, trial.process.stderr)
                        rule(trial.oracle, trial, trials[0])
                    except AssertionError as error:
                        self.fail(f"{' '.join(trial.options)}: {error}\n{' '.join(trial.trace)}")

    def test_the_schedules_differ(self):
        runs = self.trials.values()
        self.assertTrue(any(any(parallel.overlaps()) for _, parallel, *_ in runs))
        for way in range(1, 5):
            self.assertTrue(any(trials[way].started != trials[0].started for trials in runs))

    def test_the_verdicts_do_not(self):
        def rule(oracle, trial, plain):
            self.assertEqual(trial.verdicts(), plain.verdicts())
            self.assertEqual(trial.process.returncode, plain.process.returncode)
        self.holds(rule)

    def test_no_constraint_is_dropped_with_a_warning(self):
        def rule(oracle, trial, _):
            warnings = [line for line in trial.process.stderr.splitlines()
                        if "warning" in line and "never runs" not in line]
            # A fixture ends with its scenario, which is said if another depends on its user.
            self.assertEqual([line for line in warnings if "fixture up within" not in line], [])
        self.holds(rule)

    def test_a_scene_that_is_said_never_to_run_does_not(self):
        def rule(oracle, trial, _):
            unused = {line.split("'")[1] for line in trial.process.stderr.splitlines()
                      if "never runs" in line}
            self.assertFalse(unused.intersection(trial.started))
        self.holds(rule)

    def test_a_test_runs_exactly_if_its_needs_and_conditions_are_met(self):
        def rule(oracle, trial, _):
            for name in oracle.of_kind("test", "check"):
                self.assertIn(last_statuses(trial.report).get(name), trial.allowed_statuses(name),
                              name)
        self.holds(rule)

    def test_scenes_run_once_and_hooks_once_a_test_as_reported(self):
        def rule(oracle, trial, _):
            ran = {name for name, status in trial.verdicts() if status in ("passed", "failed")}
            hooks = [hook for test in ran.intersection(oracle.of_kind("test"))
                     for hook in oracle.scenarios[oracle.home[test]]["execution"]["before_each"]]
            self.assertCountEqual(trial.started, [*ran.difference(oracle.of_kind("hook")), *hooks])
            self.assertEqual(trial.process.returncode == 1, bool(ran & oracle.failing))
        self.holds(rule)

    def test_what_must_precede_does(self):
        def rule(oracle, trial, _):
            position = {mark: index for index, mark in enumerate(trial.trace)}
            for earlier, later in oracle.precedences():
                if earlier in trial.started and later in trial.started:
                    self.assertLess(position[f"-{earlier}"], trial.trace.index(f"+{later}"),
                                    f"{later} did not wait for {earlier}")
        self.holds(rule)

    def test_only_scenes_that_may_overlap_do(self):
        def rule(oracle, trial, _):
            for pair in trial.overlaps():
                self.assertTrue(trial.is_parallel and oracle.may_overlap(*pair), pair)
        self.holds(rule)

    def test_one_job_runs_each_scenario_in_one_go(self):
        def rule(oracle, trial, _):
            late = oracle.closers_for_other_scenarios()
            homes = (oracle.home[name] for name in trial.started
                     if oracle.home[name] != SHARED and name not in late)
            visits = [home for home, _ in groupby(homes)]
            self.assertTrue(trial.is_parallel or len(visits) == len(set(visits)), visits)
        self.holds(rule)

    def test_what_was_opened_is_closed(self):
        def rule(oracle, trial, _):
            closers = {oracle.scenes[name].get("closed_by") for name in trial.started
                       if name not in oracle.failing} - {None}
            self.assertEqual(set(trial.started).intersection(oracle.of_kind("closer")), closers)
            self.assertLessEqual(set(oracle.owed(trial.started)), set(trial.started))
        self.holds(rule)


class Interruptions(unittest.TestCase):
    def interrupt(self, seed, signal_name):
        """Stops a run inside a random scene. Returns whether a fixture was up at that moment."""
        oracle, chance = Oracle(seed), random.Random(seed)
        with workspace_with(oracle.files()) as workspace:
            stoppable = oracle.of_kind("up", "test", "check")
            points = [name for name in Trial(workspace, oracle).started if name in stoppable]
        if not points:
            return False
        point = chance.choice(points)
        with workspace_with(oracle.files()) as workspace:
            trial = Trial(workspace, oracle, chance.choice(["-j1", "-j8"]),
                          STOP_IN=point, STOP_WITH=signal_name)
            trace = trial.trace
            if signal_name == "KILL":
                workspace.insdog("cleanup")
                trace = trace + workspace.take_trace()
        story = f"seed {seed}, {trial.options[0]}, stopped in {point}: {' '.join(trace)}"
        self.assertEqual(trial.process.returncode,
                         -signal.SIGKILL if signal_name == "KILL" else 128 + signal.SIGINT, story)
        position = {mark: index for index, mark in enumerate(trace)}
        owed = oracle.owed([mark[1:] for mark in trace])
        for cleanup in owed:
            self.assertIn(f"-{cleanup}", position, story)
            if signal_name != "KILL":
                self.assertEqual(trace.count(f"+{cleanup}"), 1, story)
        for earlier, later in oracle.precedences():
            if later in owed and f"+{earlier}" in position:
                self.assertLess(trace.index(f"+{earlier}"), position[f"+{later}"],
                                f"{earlier}, {later}: {story}")
        return any(position[f"+{cleanup}"] > position[f"+{point}"] for cleanup in owed)

    def pays_clean_ups(self, signal_name):
        with ThreadPoolExecutor(4) as pool:
            had_debts = list(pool.map(lambda seed: self.interrupt(seed, signal_name), SEEDS))
        self.assertTrue(any(had_debts))

    def test_sigint_cleans_up_every_fixture_that_was_begun(self):
        self.pays_clean_ups("INT")

    def test_cleanup_does_so_after_sigkill(self):
        self.pays_clean_ups("KILL")


class Seeds(unittest.TestCase):
    def test_a_seed_means_one_order_everywhere_and_for_good(self):
        def scenario(name):
            script = 'echo "$INSDOG_SCENE" >> "$TRACE"'
            return json.dumps({"scenes": {f"{name}{n}": {"run": script} for n in range(4)}})

        with workspace_with({f"{name}.yaml": scenario(name) for name in "abc"}) as workspace:
            for seed, order in [(1, "c1 c0 c2 c3 b3 b0 b2 b1 a3 a2 a0 a1"),
                                (20240229, "a0 a2 a1 a3 b0 b2 b1 b3 c3 c1 c2 c0")]:
                workspace.insdog("run", f"--random={seed}")
                self.assertEqual(" ".join(workspace.take_trace()), order)


if __name__ == "__main__":
    unittest.main()
