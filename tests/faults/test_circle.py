"""Two runs that each use kept state which the other has to close."""

import unittest

from fault_case import FaultCase

SCENARIO = """
scenes:
  a: {reuse: true, closed_by: drop_a}
  b: {reuse: true, closed_by: drop_b}
  drop_a: {run: echo a >> "$TRACE"}
  drop_b: {run: echo b >> "$TRACE"}
  meet:
    helper: true
    run: touch "$me"; until test -e one && test -e two; do sleep 0.02; done
  t: {}
"""


class Circle(FaultCase):
    def test_one_run_gives_way_and_the_other_passes(self):
        self.space.write("s.yaml", SCENARIO)
        runs = [self.space.start("run", "s.yaml", "--scene=t", f"--before-all={order}",
                                 f"--var=me={me}")
                for me, order in (("one", "a,meet,b"), ("two", "b,meet,a"))]
        passed, failed = sorted((run.finish() for run in runs), key=lambda run: run.returncode)
        self.assert_ended(passed, 0, "waiting for another run")
        self.assert_ended(failed, 1, "wait for each other")
        self.assertEqual(len(self.space.take_trace()), 1)
        self.assert_ended(self.space.insdog("cleanup"), 0)
        self.assertCountEqual(self.space.take_trace(), ["a", "b"])


if __name__ == "__main__":
    unittest.main()
