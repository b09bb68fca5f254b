"""Times programs side by side, and refuses a run that did not do its work."""

import re
import shutil
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

Check = Callable[[str], bool]


class WorkNotDone(Exception):
    """A program failed, or its output does not show the work that it was given."""


@dataclass(frozen=True)
class Entrant:
    """A command, a check of its output, and what to delete before each run of it."""

    command: Sequence[object]
    did_its_work: Check
    leftovers: Sequence[str] = ()


@dataclass(frozen=True)
class Figures:
    """The median time of several runs, their range, and the highest peak of memory."""

    seconds: float
    fastest: float
    slowest: float
    megabytes: float


def prints(*patterns: str) -> Check:
    return lambda output: all(re.search(pattern, output, re.MULTILINE) for pattern in patterns)


@dataclass(frozen=True)
class Bench:
    insdog: Path
    tools: Path
    folder: Path
    scale: float
    rounds: int

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def run_once(self, entrant: Entrant) -> tuple[float, float]:
        """Returns seconds and peak megabytes. Output goes to a file, so no reader competes."""
        for name in entrant.leftovers:
            shutil.rmtree(self.folder / name, ignore_errors=True)
        command = [str(word) for word in entrant.command]
        log, usage = self.folder / "output", self.folder / "usage"
        with log.open("wb") as sink:
            status = subprocess.call([str(self.tools / "measure"), str(usage), *command],
                                     cwd=self.folder, stdin=subprocess.DEVNULL,
                                     stdout=sink, stderr=sink)
        output = log.read_text(encoding="utf-8", errors="replace")
        if status != 0 or not entrant.did_its_work(output):
            raise WorkNotDone(f"'{' '.join(command)}' did not do its work. It exited with "
                              f"{status}, and its output ends:\n{output[-1000:]}")
        seconds, kibibytes = usage.read_text(encoding="utf-8").split()
        return float(seconds), int(kibibytes) * 1024 / 1e6

    def race(self, *entrants: Entrant, repeat: int = 1) -> list[Figures]:
        """Runs the entrants in turn, round after round, so that noise falls on all alike."""
        rounds = [[self.run_once(entrant) for entrant in entrants]
                  for _ in range(self.rounds * repeat)]
        figures = []
        for runs in zip(*rounds):
            times, peaks = zip(*runs)
            figures.append(Figures(statistics.median(times), min(times), max(times), max(peaks)))
        return figures
