"""Wherever the program is killed, `insdog cleanup` leaves nothing open and nothing running.

The one exception is an opener that was cut off midway, and a warning must name it.
KILL_SEED and KILL_ROUNDS choose other random moments, or more of them.
"""

import os
import random
import signal
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

import yaml

from support.program import Workspace, eventually
from support.seeds import seed_count

SEED = int(os.environ.get("KILL_SEED", 1))
ROUNDS = int(os.environ.get("KILL_ROUNDS", seed_count(15, thorough=30)))

# Sourced at each point. The KILL_AT'th kills the program, and stays behind as a leftover step.
POINT = """
echo "$INSDOG_SCENE" >> "$TRACE"
if [ "$(wc -l < "$TRACE")" = "$KILL_AT" ]; then
    kill -KILL "$(cat pid)"
    exec sleep 60
fi
"""
SERVICE = {"start": ". ./point; echo up; exec sleep 60", "ready": {"output": "up"}}


def pair(name, *more_steps, **keys):
    """An opener and its closer, which finds what to remove through a captured variable."""
    opening = {"run": f"touch {name}.open; . ./point; echo {name}.open",
               "capture": {"path": "stdout"}}
    return {name: {"steps": [opening, *more_steps], "closed_by": f"close_{name}", **keys},
            f"close_{name}": {"run": '. ./point; rm -f "$path"; . ./point'}}


SCENARIO = yaml.dump({
    "execution": {"before_each": ["each"], "main": ["first", "second"]},
    "scenes": {
        **pair("kept", SERVICE, reuse=True),
        **pair("plain", SERVICE, depends_on="kept"),
        **pair("member"),
        **pair("prepared", depends_on="plain", prepared_by=[["dead_end"], ["member"]]),
        **pair("each"),
        "dead_end": {"run": ". ./point; false"},
        "first": {"depends_on": "prepared", "steps": [SERVICE, {"run": ". ./point"}]},
        "second": {"run": ". ./point"},
    },
})


class Trial(Workspace):
    """A workspace that remembers every warning, also those of programs that were killed."""

    def __init__(self):
        super().__init__()
        self.write("point", POINT)
        self.write("s.yaml", SCENARIO)
        self.warnings = []

    def attempt(self, *arguments, kill_at=None, kill_after=None):
        """Runs the program; returns it and the scenes of the points that it passed."""
        running = self.start(*arguments, env={"KILL_AT": str(kill_at)})
        if kill_after is not None:
            time.sleep(kill_after)
            running.kill()
        process = running.finish()
        self.warnings += [line for line in process.stderr.splitlines() if "warning" in line]
        return process, self.take_trace()


class Kills(unittest.TestCase):
    def assert_recovers(self, trial, may_stay_open=None):
        process, _ = trial.attempt("cleanup")
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        self.assertTrue(eventually(lambda: not trial.processes(), 5), "a process is left")
        for name in (path.stem for path in trial.path.glob("*.open")):
            self.assertRegex("\n".join(trial.warnings), rf"'{name}'", f"{name} is still open")
            if may_stay_open is not None:
                self.assertIn(name, may_stay_open)
        process, points = trial.attempt("cleanup")
        self.assertEqual((process.returncode, points, process.stderr), (0, [], ""))

    def try_all(self, check, cases):
        with ThreadPoolExecutor(3) as pool:
            outcomes = [pool.submit(check, *case) for case in cases]
        for case, outcome in zip(cases, outcomes):
            with self.subTest(seed=SEED, case=case):
                outcome.result()

    def measure(self):
        """Returns the points that an undisturbed run passes, and the seconds that it takes."""
        with Trial() as trial:
            began = time.monotonic()
            process, points = trial.attempt("run", "s.yaml")
            seconds = time.monotonic() - began
            self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
            self.assert_recovers(trial, may_stay_open=[])
        return points, seconds

    def test_killed_inside_every_step(self):
        def check(point, recovery_point):
            with Trial() as trial:
                process, points = trial.attempt("run", "s.yaml", kill_at=point)
                self.assertEqual(process.returncode, -signal.SIGKILL)
                trial.attempt("cleanup", kill_at=recovery_point)
                self.assert_recovers(trial, may_stay_open=points[-1:])

        chance = random.Random(SEED)
        points, _ = self.measure()
        self.try_all(check, [(point + 1, chance.randint(1, 5)) for point in range(len(points))])

    def test_killed_at_random_moments(self):
        def check(*kills):
            with Trial() as trial:
                for command, delay in kills:
                    trial.attempt(*command.split(), kill_after=delay)
                self.assert_recovers(trial)

        chance = random.Random(SEED)
        _, seconds = self.measure()
        recoveries = ["cleanup", "run s.yaml", "run s.yaml --fresh"]
        self.try_all(check, [(("run s.yaml", chance.uniform(0, 1.5 * seconds)),
                              (chance.choice(recoveries), chance.uniform(0, seconds)))
                             for _ in range(ROUNDS)])


if __name__ == "__main__":
    unittest.main()
