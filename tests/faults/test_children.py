"""Steps that misbehave, and what children inherit."""

import os
import re
import signal
import subprocess
import unittest
from pathlib import Path

from fault_case import FaultCase, state_of
from support.program import INSDOG


class UnrulySteps(FaultCase):
    def test_one_that_stops_itself_still_gets_term(self):
        self.owe("""run: trap 'echo term >> "$TRACE"; exit' TERM; echo $$ > t.pid; kill -STOP $$""")
        run = self.space.start("run", "s.yaml")
        step = self.wait_for_pid("t")
        self.wait_for(lambda: state_of(step) == "T")
        os.kill(run.pid, signal.SIGINT)
        self.assert_ended(run.finish(), 130)
        self.assert_clean(["open", "up", "term", "down", "shut"])

    def test_children_that_ignore_term_are_killed_after_their_parent(self):
        self.owe("""run: sh -c 'trap "" TERM; echo $$ > t.pid; sleep 600' & wait""")
        run = self.space.start("run", "s.yaml")
        self.signal_once(run, "t")
        self.assert_ended(run.finish(), 143)
        self.assert_clean()

    def test_one_that_closes_its_streams_is_waited_for(self):
        self.owe("run: exec <&- >&- 2>&-; sleep 0.1; exit 7")
        self.assert_ended(self.space.insdog("run", "s.yaml"), 1, "exited with status 7")
        self.assert_clean()

    def test_binary_output_reaches_no_console_or_report_raw(self):
        (self.space.path / "bytes").write_bytes(bytes(range(256)) * 2000)
        self.owe("run: cat bytes; cat bytes >&2; false")
        process = self.space.shell('"$INSDOG" run s.yaml --report junit=r.xml --report tap=r.tap '
                                   '--report json=r.json --report html=r.html > r.txt')
        self.assert_ended(process, 1)
        for kind in ("txt", "xml", "tap", "json", "html"):
            text = (self.space.path / f"r.{kind}").read_bytes().decode()
            self.assertIn("ABCDEF", text)
            self.assertIsNone(re.search("[\0-\x08\x0b-\x1f]", text), kind)
        self.assert_clean()


def spoil_signals():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    for number in (signal.SIGPIPE, signal.SIGHUP, signal.SIGINT, signal.SIGCHLD):
        signal.signal(number, signal.SIG_IGN)


def descriptors_that_survive_exec(pid):
    return sorted(int(path.name) for path in Path(f"/proc/{pid}/fdinfo").iterdir()
                  if not int(re.search(r"flags:\s*(\d+)", path.read_text())[1], 8) & os.O_CLOEXEC)


class Inheritance(FaultCase):
    def test_no_child_gets_a_descriptor_or_a_signal_setting(self):
        self.space.write("s.yaml", """
plugins: [unruly]
vars: {token: hunter2-tea}
secrets: [token]
execution: {parallel: true}
scenes:
  plain: {run: sleep 601}
  shell: {run: true; exec sleep 602, stdin: text}
  list: {run: [sleep, 603]}
  service: {start: [sleep, 604], ready: {output: never}}
  act: {steps: [{misbehave: hang}]}
""")
        with open(os.devnull) as stray:
            run = self.enterContext(subprocess.Popen(
                [INSDOG, "run", "s.yaml", "-j5"], cwd=self.space.path, env=self.space.env,
                stdout=subprocess.DEVNULL, pass_fds=[stray.fileno()], preexec_fn=spoil_signals))
        self.addCleanup(run.kill)

        def sleepers():
            return [pid for pid in self.space.processes()
                    if Path(f"/proc/{pid}/comm").read_text() == "sleep\n" and state_of(pid) == "S"]

        worker = self.wait_for_pid("worker")
        self.wait_for(lambda: len(sleepers()) == 4)
        # What a worker has and would pass on is what its plugin's children get.
        for pid in (worker, *sleepers()):
            self.assertEqual(descriptors_that_survive_exec(pid), [0, 1, 2])
            status = Path(f"/proc/{pid}/status").read_text()
            for field in ("SigBlk", "SigIgn"):
                standard_signals = int(re.search(field + r":\s*(\w+)", status)[1][-8:], 16)
                self.assertEqual(standard_signals & 0x7FFFFFFF, 0, status)
        run.terminate()
        self.assertEqual(run.wait(30), 143)
        self.assert_clean([])


if __name__ == "__main__":
    unittest.main()
