"""samples/slurm on a real Slurm. `tests/run --slurm` runs this, and nothing else does."""

import json
import os
import shutil
import unittest
from xml.etree import ElementTree

from cluster import Cluster
from support.program import ROOT, Process, Workspace

TESTS = ["sorts_each_half", "merges_the_halves", "orders_versions",
         *(f"sorts_within_its_memory[memory={memory},threads={threads}]"
           for memory in ("16K", "1M", "16M") for threads in (1, 2))]


class JobArray(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        # Such variables could point the commands at a cluster that the user really has.
        for name in list(os.environ):
            if name.startswith(("SLURM", "SBATCH_", "SCANCEL_", "SINFO_", "SQUEUE_")):
                del os.environ[name]
        cls.cluster = Cluster().__enter__()
        cls.addClassCleanup(cls.cluster.__exit__)

    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        shutil.copytree(ROOT / "samples/slurm", self.workspace.path, dirs_exist_ok=True)
        self.results = self.workspace.path / "all results"
        self.node_disk = self.workspace.path / "node"
        self.node_disk.mkdir()
        self.workspace.env.update(self.cluster.env, TMPDIR=str(self.node_disk))

    def submit(self, shards, suite):
        command = ["./submit", str(shards), self.results.name, suite]
        return Process(command, self.workspace.path, self.workspace.env)

    def junit_cases(self):
        return list(ElementTree.parse(self.results / "junit.xml").iter("testcase"))

    def test_the_sample_runs_each_test_exactly_once(self):
        process = self.submit(3, "sorting.yaml").finish(120)
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        shards = [[row["scene"] for row in json.loads(path.read_bytes())["results"]
                   if row["role"] == "test" and row["status"] == "passed"]
                  for path in self.results.glob("shard-*.json")]
        self.assertEqual([bool(tests) for tests in shards], [True] * 3)
        self.assertCountEqual(sum(shards, []), TESTS)
        self.assertIn({*TESTS[:2]}, [{*TESTS[:2]} & {*tests} for tests in shards])
        merged = [case.get("name") for case in self.junit_cases()]
        self.assertCountEqual([name for name in merged if name in TESTS], TESTS)
        self.assertEqual(list(self.node_disk.iterdir()), [])

        again = self.submit(3, "sorting.yaml").finish()
        self.assertEqual((again.returncode, again.stdout), (2, ""), "a used folder is refused")

    def test_a_failure_reaches_the_report_and_kept_state_is_closed(self):
        self.workspace.write("suite.yaml", """
scenes:
  kept: {reuse: true, closed_by: close}
  close: {run: echo closed >> "$TRACE"}
  good: {depends_on: kept}
  bad: {run: exit 1}
""")
        process = self.submit(3, "suite.yaml").finish(120)
        self.assertEqual(process.returncode, 1, process.stdout + process.stderr)
        self.assertEqual([case.get("name") for case in self.junit_cases()
                          if case.find("failure") is not None], ["bad"])
        self.assertEqual(self.workspace.take_trace(), ["closed"])

    def test_a_lost_shard_fails_the_merge(self):
        self.workspace.write("suite.yaml", """
scenes:
  dies_in_shard_two:
    matrix: {n: [1, 2, 3, 4]}
    run: '[ "$SLURM_ARRAY_TASK_ID" != 2 ] || kill -KILL "$PPID"'
""")
        process = self.submit(2, "suite.yaml").finish(120)
        self.assertNotEqual(process.returncode, 0)
        self.assertRegex(process.stderr, r"(?i)shard 2\b.*missing|missing.*\b2\b")

    def test_a_cancelled_job_cleans_up(self):
        self.workspace.write("suite.yaml", """
scenes:
  opened: {closed_by: close}
  close: {run: echo closed >> "$TRACE"}
  waits: {depends_on: opened, run: touch waiting; sleep 100}
""")
        submitted = self.submit(1, "suite.yaml")
        self.cluster.wait_for("the test to start", (self.workspace.path / "waiting").exists)
        self.cluster.ask("scancel", "--partition=tests")
        self.assertNotEqual(submitted.finish(120).returncode, 0)
        self.cluster.wait_for("the job to end", lambda: not self.cluster.ask("squeue", "-h"))
        self.assertEqual(self.workspace.take_trace(), ["closed"])


if __name__ == "__main__":
    unittest.main()
