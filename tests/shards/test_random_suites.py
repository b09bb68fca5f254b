"""The shards of a random suite together run each test once, with the unsharded run's verdicts.

INSDOG_TEST_SEEDS=FIRST:COUNT tries other suites.
"""

import json
import unittest
from collections import Counter

from property.random_suite import RandomSuite
from support.program import Workspace
from support.seeds import seed_range

SEEDS = seed_range(12, thorough=25)


class LooseSuite(RandomSuite):
    """Has few enough ties to be split, and may list set-up and clean-up as tests."""

    def some(self, names, probability=0.5):
        return super().some(names, probability if probability >= 0.5 else probability / 2)

    def add_scenario(self, name):
        super().add_scenario(name)
        helpers = self.own("up") + self.own("down") + self.own("setup")
        self.scenarios[name]["execution"]["main"] += [
            helper for helper in helpers
            if "closed_by" not in self.scenes[helper] and self.chance(0.25)]

    def constrain(self, peers):
        super().constrain(peers)
        for peer in peers.values():
            # It looks at its own shard only.
            if peer["order"].get("after_all_success") is True:
                peer["order"] = {}


def verdicts(report):
    return Counter((row["scenario"], row["scene"], row["status"]) for row in report["results"]
                   if row["role"] in ("test", "when"))


class RandomSuites(unittest.TestCase):
    def compare(self, workspace, suite):
        """Returns how many shards had tests."""
        for name, text in suite.files().items():
            workspace.write(name, text)
        run = ["run", *(f"{name}.yaml" for name in sorted(suite.scenarios)),
               *suite.random.choice([[], [], ["-E", "[05]$"]])]
        whole, expected = workspace.run_with_report(*run)
        self.assertIsNotNone(expected, whole.stderr)
        tests = {scene for _, scene, _ in verdicts(expected)}
        started = Counter(mark for mark in workspace.take_trace() if mark[1:] in tests)
        count = suite.random.randint(2, 5)
        files = [f"shard-{index}.json" for index in range(1, count + 1)]
        for index, file in enumerate(files, 1):
            extra = suite.random.choice([[], ["-j3"], [f"--random={index}"], ["--reverse"]])
            workspace.insdog(*run, f"--shard={index}/{count}", f"--report=json={file}", *extra)
        merge = workspace.insdog("merge", *files, "--report=json=-")
        self.assertEqual(merge.returncode, whole.returncode, merge.stderr)
        self.assertEqual(verdicts(json.loads(merge.stdout)), verdicts(expected))
        self.assertEqual(Counter(mark for mark in workspace.take_trace() if mark[1:] in tests),
                         started)
        return sum(bool(verdicts(json.loads((workspace.path / file).read_bytes())))
                   for file in files)

    def test_shards_add_up_to_the_whole(self):
        were_split = 0
        for seed in SEEDS:
            with self.subTest(seed=seed), Workspace() as workspace:
                were_split += self.compare(workspace, LooseSuite(seed)) > 1
        self.assertGreaterEqual(were_split, len(SEEDS) // 2)


if __name__ == "__main__":
    unittest.main()
