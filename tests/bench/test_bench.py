"""The benchmark runs at a tiny scale, judges rightly, and is not fooled by an idle program."""

import shutil
import sys
import unittest

from race import Figures
from support.program import INSDOG, ROOT, Workspace
from table import ratio_row


def bench(program, *workloads):
    with Workspace() as workspace:
        return workspace.execute([sys.executable, ROOT / "tests/bench/run", "--scale=0.002",
                                  "--rounds=1", "--insdog", program, *workloads], timeout=200)


class Benchmark(unittest.TestCase):
    def test_every_bar_gets_a_verdict(self):
        process = bench(INSDOG, "commands", "growth", "startup", "inputs", "http", "flood",
                        "databases", "sql", "mariadb", "watch", "stand_in", "learn", "mock")
        self.assertEqual(process.returncode, 0, process.stderr)
        rows = [line.split(" | ") for line in process.stdout.splitlines()[2:]]
        judged = [row[2] for row in rows if row[5].endswith((" met", " missed"))]
        self.assertEqual(judged, ["spawn loop", "ctest", "spawn loop",
                                  *["libyaml", "", "itself at 200", "itself at 200"] * 3,
                                  "ctest", "git status", "curl", "curl", "", "psql",
                                  "psql, one session", "psql", "mariadb",
                                  "the test alone", "ctest", "ctest",
                                  "without it", "a bare scene", "", "bare C server"])

    def test_success_without_work_is_refused(self):
        process = bench(shutil.which("true"), "commands")
        self.assertEqual(process.returncode, 1)
        self.assertIn("did not do its work. It exited with 0", process.stderr)

    def test_limits_are_upper_limits(self):
        ours, theirs = Figures(1.2, 1, 2, 30), Figures(1, 1, 1, 10)
        self.assertIn("| 1.20x the time | 1.3x met | 1.1x missed |",
                      ratio_row("work", ours, "peer", theirs, 1.3, 1.1))
        self.assertIn("| 3.00x the memory | 2x missed |",
                      ratio_row("work", ours, "peer", theirs, 2, of_memory=True))


if __name__ == "__main__":
    unittest.main()
