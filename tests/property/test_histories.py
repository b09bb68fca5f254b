"""Whatever is edited, selected, killed, failed, switched or moved between runs, no state is stale,
open twice, closed twice or out of order, rebuilt needlessly or left.

HISTORY_SEED is the first seed and HISTORY_COUNT the number of histories, one for each seed.
HISTORY_WITHOUT lists FEATURES to leave out, with commas, which helps to find the one at fault.
"""

import contextlib
import difflib
import os
import random
import shlex
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from history_oracle import Command, Oracle
from history_scenes import other_branch, project_files
from history_steps import COMMANDS, EDITS, OPTIONS, run
from history_suite import SHAPES, Suite
from support.program import Workspace, eventually

SEED = int(os.environ.get("HISTORY_SEED", 1))
COUNT = int(os.environ.get("HISTORY_COUNT", 20))
WITHOUT = set(filter(None, os.environ.get("HISTORY_WITHOUT", "").split(",")))
FEATURES = {*SHAPES, *EDITS, *COMMANDS, *OPTIONS} - {"run"}
STEPS = 8
WORLD_SCRIPT = Path(__file__).with_name("history_world.sh").read_text(encoding="utf-8")


class Fault(Exception):
    pass


class History(Workspace):
    """The open folders lie beside the project, so that they stay where they are when it moves."""

    def __init__(self, seed, features):
        super().__init__()
        self.chance, self.features = random.Random(seed), features
        self.suite = Suite(self.chance, features)
        self.oracle = Oracle(self.suite)
        self.project = self.path / "project"
        self.files, self.story, self.last_run = {}, [], None
        del self.env["INSDOG_STATE_DIR"]
        self.env["WORLD"] = str(self.path)
        for name in ("project/.insdog", "open", "want"):
            (self.path / name).mkdir(parents=True)
        self.write("world.sh", WORLD_SCRIPT)

    def has(self, feature, odds):
        return self.chance.random() < odds and feature in self.features

    def open_folders(self):
        return set(os.listdir(self.path / "open"))

    def folders_stood_on(self):
        return {line.split()[0] for path in self.path.glob("open/*/bases")
                for line in path.read_text().splitlines()}

    def save(self):
        """Writes only the files that changed, and the stamp that each folder must now have."""
        before, self.files = self.files, project_files(self.suite)
        for name in sorted(before.keys() - self.files.keys()):
            (self.project / name).unlink()
        for name, text in self.files.items():
            if name not in before:
                self.story.append(f"--- {name}\n{text}")
            elif text != before[name]:
                self.story += difflib.unified_diff(before[name].splitlines(), text.splitlines(),
                                                   name, name, n=1, lineterm="")
            else:
                continue
            (self.project / name).write_text(text)
        self.oracle.edited()
        for folder, instance in self.oracle.instances.items():
            self.write(f"want/{folder}", instance.stamp + "\n")

    def in_project(self, *arguments):
        script = 'echo $$ > pid; cd "$1"; shift; exec "$INSDOG" "$@"'
        return self.execute(["sh", "-c", script, "sh", self.project, *arguments],
                            env=self.suite.environment())

    def has_busy_step(self):
        """Tells whether a step of a killed run is still at work. Those that wait became `sleep`."""
        for pid in self.processes():
            with contextlib.suppress(OSError):
                if Path(f"/proc/{pid}/comm").read_text() == "sh\n":
                    return True
        return False

    def check_out(self, old, new):
        for name in old:
            (self.project / name).unlink()
        for name, text in new.items():
            (self.project / name).write_text(text)

    def visit_other_branch(self, command):
        self.story.append("STEP switch to the other branch")
        self.check_out(self.files, other_branch())
        self.perform(command)
        for path in self.path.glob("open/*/service"):  # A closer that fails keeps no service up.
            path.unlink()
        self.story.append("STEP switch back")
        self.check_out(other_branch(), self.files)
        self.perform(run(self, is_whole=True))

    def perform(self, command):
        self.story.append(f"STEP insdog {shlex.join(command.arguments)}")
        self.write("trace", "")
        marks = {"kill_at": command.kill_at, "fail_at": command.fail_at,
                 "cleaning_up": int(command.arguments == ["cleanup"])}
        for name, number in marks.items():
            if number:
                self.write(name, f"{number}\n")
        process = self.in_project(*command.arguments)
        if process.returncode < 0 and not eventually(lambda: not self.has_busy_step(), 20):
            raise Fault("a step of the killed run does not end")
        for name in marks:
            (self.path / name).unlink(missing_ok=True)
        lines = (self.path / "trace").read_text().splitlines()
        self.story.append("     " + ", ".join(lines))
        faults = self.oracle.judge(command, process.returncode,
                                   [line.split(" ", 1) for line in lines], self.open_folders())
        if faults:
            self.story.append(process.stdout + process.stderr)
            raise Fault("\n".join(faults))
        self.last_run = command if command.tests else None

    def draw(self, table):
        """Returns the first step that can be drawn from the table, or None."""
        rows = [row for name, row in table.items() if name in self.features or name == "run"]
        while rows:
            row, = self.chance.choices(rows, [weight for _, weight in rows])
            if step := row[0](self):
                return step
            rows.remove(row)
        return None

    def play(self):
        self.save()
        self.perform(run(self))
        for _ in range(STEPS - 2):
            if self.chance.random() < 0.5 and (edit := self.draw(EDITS)):
                self.story.append(f"STEP {edit}")
                self.last_run = None
                self.save()
            elif (command := self.draw(COMMANDS)).on_other_branch:
                self.visit_other_branch(command)
            else:
                self.perform(command)
        self.perform(run(self))
        self.perform(Command(["cleanup"]))
        if not eventually(lambda: not self.processes(), 5):
            raise Fault(f"process left: {self.processes()}")
        state = self.in_project("state")
        if (state.returncode, state.stdout) != (0, "No state is kept.\nNo clean-up is owed.\n"):
            raise Fault(f"row left: {state.stdout}{state.stderr}")


def try_history(seed):
    """Returns the report of a history that goes wrong, or None."""
    with History(seed, FEATURES - WITHOUT) as history:
        try:
            history.play()
        except Exception as error:  # A hang or a sanitizer's report needs its story too.
            return "\n".join([f"seed {seed}: {type(error).__name__}: {error}", *history.story,
                              f"To repeat: HISTORY_SEED={seed} HISTORY_COUNT=1 "
                              f"HISTORY_WITHOUT={','.join(sorted(WITHOUT))}"])
    return None


class Histories(unittest.TestCase):
    def test_histories(self):
        self.assertLessEqual(WITHOUT, FEATURES, f"the features are {sorted(FEATURES)}")
        self.assertGreater(COUNT, 0)
        with ThreadPoolExecutor(3) as pool:
            reports = list(filter(None, pool.map(try_history, range(SEED, SEED + COUNT))))
        if reports:
            self.fail("\n".join([f"{len(reports)} of {COUNT} histories went wrong:",
                                 *(report.partition("\n")[0] for report in reports),
                                 "\nThe shortest of them:", min(reports, key=len)]))


if __name__ == "__main__":
    unittest.main()
