"""A signal at each kind of moment in a run."""

import os
import signal
import time
import unittest

from fault_case import ALL_PAID, GATED, FaultCase


class Signals(FaultCase):
    def start(self):
        return self.space.start("run", "s.yaml")

    def start_into_closer(self):
        """Returns a run whose closer waits until the file `hold` is gone."""
        self.space.write("hold", "")
        run = self.start()
        trace = self.space.path / "trace"
        self.wait_for(lambda: trace.exists() and "shut" in trace.read_text())
        return run

    def test_in_a_chain_it_tries_no_other_and_closes_what_members_opened(self):
        self.owe("prepared_by: [[first, slow], [other]]",
                 "first: {closed_by: undo}\n"
                 'undo: {run: echo undo >> "$TRACE"}\n'
                 f"slow: {{run: {GATED}}}\n"
                 'other: {run: echo other >> "$TRACE"}', "execution: {main: [t]}")
        run = self.start()
        self.signal_once(run, "slow")
        self.assert_ended(run.finish(), 143, "interrupted by SIGTERM")
        self.assert_clean(["open", "up", "undo", "down", "shut"])

    def test_in_a_retry_wait_it_tries_no_more(self):
        step = 'run: echo try >> "$TRACE"; echo $$ > t.pid; false'
        retry = "retry: {times: 3, interval: 1h}"
        for test in (f"steps:\n- {step}\n{retry}", f"steps:\n- {step}\n  {retry}"):
            self.owe(test)
            run = self.start()
            attempt = self.wait_for_pid("t")
            self.wait_for(lambda: not os.path.exists(f"/proc/{attempt}"))
            os.kill(run.pid, signal.SIGTERM)
            self.assert_ended(run.finish(), 143)
            self.assert_clean(["open", "up", "try", "down", "shut"])
            (self.space.path / "t.pid").unlink()

    def test_in_a_plugin_act_it_ends_what_the_act_forked(self):
        self.owe("steps: [{misbehave: fork_and_hang}]", top="plugins: [unruly]")
        run = self.start()
        workers = self.space.path / "worker.pid"
        self.wait_for(lambda: workers.exists() and len(workers.read_text().split()) == 2)
        os.kill(run.pid, signal.SIGINT)
        self.assert_ended(run.finish(), 130)
        self.assert_clean()

    def test_while_a_service_gets_ready(self):
        self.owe(f"start: {GATED}\nready: {{output: never}}")
        run = self.start()
        self.signal_once(run, "t")
        self.assert_ended(run.finish(), 143)
        self.assert_clean()

    def test_in_the_clean_up_it_lets_the_closer_finish(self):
        self.owe("run: 'true'")
        run = self.start_into_closer()
        os.kill(run.pid, signal.SIGINT)
        self.wait_for(lambda: "interrupted by SIGINT" in run.output())
        (self.space.path / "hold").unlink()
        self.assert_ended(run.finish(), 130, "passed +after_all +shut")
        self.assert_clean()

    def test_a_second_one_leaves_the_closer_and_its_service_owed(self):
        self.owe("run: 'true'")
        run = self.start_into_closer()
        os.kill(run.pid, signal.SIGINT)
        self.wait_for(lambda: "interrupted by SIGINT" in run.output())
        time.sleep(1.1)  # sooner, it would count as the same signal
        os.kill(run.pid, signal.SIGTERM)
        self.assert_ended(run.finish(), 130, "abandoning the clean-up")
        (self.space.path / "hold").unlink()
        self.assert_ended(self.space.insdog("cleanup"), 0)
        self.assert_clean([*ALL_PAID, "shut"])


if __name__ == "__main__":
    unittest.main()
