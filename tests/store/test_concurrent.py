"""Several programs on one store. Files called NAME.hold keep a scene running until they go."""

import unittest

from support.program import Workspace, eventually

SCENARIO = """
x-step: &step |
  echo "$INSDOG_SCENE" >> "$TRACE"
  touch "$INSDOG_SCENE.began"
  while test -e "$INSDOG_SCENE.hold"; do sleep 0.02; done
scenes:
  database:
    steps: [{run: *step}, {run: echo 7, capture: {id: stdout}}]
    reuse: true
    closed_by: drop
  drop: {run: *step}
  slow: {depends_on: database, run: *step}
  quick:
    depends_on: database
    steps: [{run: *step}, {run: test "$id" = 7}]
"""


class Concurrent(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.workspace.write("s.yaml", SCENARIO)

    def start(self, test, *options):
        return self.workspace.start("run", "s.yaml", "--scene", test, *options)

    def start_and_hold(self, test, scene):
        self.workspace.write(f"{scene}.hold", "")
        run = self.start(test)
        self.assertTrue(eventually((self.workspace.path / f"{scene}.began").exists), run.output())
        return run

    def release(self, scene):
        (self.workspace.path / f"{scene}.hold").unlink()

    def assert_waits(self, run):
        self.assertTrue(eventually(lambda: "waiting" in run.output().lower()), run.output())
        self.assertRegex(run.output(), r"(?i)waiting.*database")

    def assert_pass(self, *runs):
        for run in runs:
            process = run.finish()
            self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
            self.assertNotIn("locked", process.stdout + process.stderr)

    def assert_trace(self, scenes):
        self.assertEqual(self.workspace.take_trace(), scenes.split())

    def test_eight_runs_on_a_new_store_build_once(self):
        self.assert_pass(*[self.start("quick") for _ in range(8)])
        self.assert_trace("database" + " quick" * 8)

    def test_runs_wait_for_the_builder_and_say_so(self):
        builder = self.start_and_hold("quick", "database")
        others = [self.start("quick") for _ in range(7)]
        for run in others:
            self.assert_waits(run)
            self.assertIn(str(builder.pid), run.output())
        self.release("database")
        self.assert_pass(builder, *others)
        self.assert_trace("database" + " quick" * 8)

    def test_runs_share_state_without_waiting(self):
        user = self.start_and_hold("slow", "slow")
        self.assert_pass(self.start("quick"))
        self.release("slow")
        self.assert_pass(user)
        self.assert_trace("database slow quick")

    def test_fresh_waits_until_the_state_is_unused(self):
        user = self.start_and_hold("slow", "slow")
        fresh = self.start("quick", "--fresh")
        self.assert_waits(fresh)
        self.assert_trace("database slow")
        self.release("slow")
        self.assert_pass(user, fresh)
        self.assert_trace("drop database quick")

    def test_fresh_runs_never_close_what_another_uses(self):
        self.assert_pass(*[self.start("quick", "--fresh") for _ in range(4)])
        self.assert_trace("database quick" + " drop database quick" * 3)

    def test_cleanup_leaves_state_in_use_alone(self):
        user = self.start_and_hold("slow", "slow")
        cleanup = self.workspace.insdog("cleanup")
        self.assertIn("left alone", cleanup.stdout + cleanup.stderr)
        self.release("slow")
        self.assert_pass(user)
        self.assert_trace("database slow")
        self.assert_pass(self.workspace.start("cleanup"))
        self.assert_trace("drop")

    def test_concurrent_cleanups_close_once(self):
        self.assert_pass(self.start("quick"))
        self.assert_pass(*[self.workspace.start("cleanup") for _ in range(4)])
        self.assert_trace("database quick drop")

    def test_a_waiting_run_takes_over_from_a_killed_builder(self):
        builder = self.start_and_hold("quick", "database")
        leftover = set(self.workspace.processes())
        waiter = self.start("quick")
        self.assert_waits(waiter)
        self.assert_trace("database")
        builder.kill()
        builder.finish()
        self.assertTrue(eventually(lambda: leftover.isdisjoint(self.workspace.processes())))
        self.release("database")
        self.assert_pass(waiter)
        self.assert_trace("database quick")


if __name__ == "__main__":
    unittest.main()
