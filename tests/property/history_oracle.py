"""Judges each command of a history by the folders that it opened, closed and left.

The scenes themselves report what is stale or open twice (history_world.sh). The oracle adds what
takes a memory: needless rebuilding, unpaid debts and orphans.
"""

from collections import Counter
from dataclasses import dataclass, field

from history_suite import COMMON


@dataclass
class Command:
    arguments: list
    loaded: list = field(default_factory=list)  # The owners whose files it names.
    tests: list = field(default_factory=list)  # Each test, as often as it must run.
    needs: list = field(default_factory=list)  # The folders that those tests use.
    leaves_up: str = None  # The folder that --scene opens.
    closes: str = None  # The folder that --scene closes.
    kill_at: int = None


class Oracle:
    def __init__(self, suite):
        self.suite = suite
        self.instances = suite.instances()
        self.good = set()  # Open folders that nothing has given a reason to close.
        self.owed = set()  # Open folders that the next whole command must close.

    def edited(self):
        before, self.instances = self.instances, self.suite.instances()
        self.good = {folder for folder in self.good if folder in self.instances
                     and self.instances[folder].grounds == before[folder].grounds}

    def distrust(self, *folders):
        """Allows the folders, and all that stands on them, to be rebuilt."""
        self.good = {folder for folder in self.good
                     if {folder, *self.instances[folder].bases}.isdisjoint(folders)}

    def judge(self, command, status, events, still_open):
        """Returns the faults of a command. An event is a pair of a kind and a subject."""
        def subjects(kind):
            return [subject for other, subject in events if other == kind]

        faults = subjects("fault")
        killed = bool(subjects("kill"))
        if status != (-9 if killed else 0):
            faults.append(f"exit status: {status}")
        if command.arguments[0] == "cleanup" or "--fresh" in command.arguments:
            self.good.clear()
        self.distrust(command.leaves_up, command.closes)
        faults += [f"closed needlessly: {folder}" for folder in subjects("close")
                   if folder in self.good and self.instances[folder].kept]
        self.good -= set(subjects("close"))
        faults += self.repeated_openings(command, subjects("open"))
        for kind, folder in events:
            if kind == "close":
                self.owed.discard(folder)
            elif kind == "open" and folder in self.instances:
                if not self.instances[folder].kept and folder != command.leaves_up:
                    self.owed.add(folder)
        if not killed:
            if sorted(subjects("test")) != sorted(command.tests):
                faults.append(f"wrong tests: {subjects('test')}, not {command.tests}")
            faults += self.wrongly_open(command, still_open)
            lasting = {folder for folder in command.needs
                       if self.instances[folder].kept or folder == command.leaves_up}
            faults += [f"not kept: {folder}" for folder in sorted(lasting - still_open)]
            self.good |= lasting
        return faults

    def repeated_openings(self, command, opened):
        repeats = "--repeat" in command.arguments
        for folder, times in Counter(opened).items():
            instance = self.instances.get(folder)
            if instance is None:
                yield f"wrong owner: {folder}"
                continue
            once = sum("make" in chain for chain in instance.opener.chains) or 1
            each_round = repeats and (not instance.kept or "--fresh" in command.arguments)
            if times > once and not each_round:
                yield f"opened needlessly: {folder}, {times} times"

    def wrongly_open(self, command, still_open):
        for folder in sorted(still_open):
            owner = folder.partition("-")[0]
            examined = owner in (COMMON, *command.loaded) or owner not in self.suite.paths
            if command.arguments == ["cleanup"] or folder in self.owed or folder == command.closes:
                yield f"left open: {folder}"
            elif command.loaded and examined and folder not in self.instances:
                yield f"orphan left: {folder}"
