"""Judges each command of a history by the folders that it opened, closed and left.

The scenes themselves report what is stale or open twice (history_world.sh). The oracle adds what
takes a memory: needless rebuilding, closing twice, unpaid debts and orphans.
"""

from collections import Counter
from dataclasses import dataclass, field

from history_model import COMMON, FIXTURE


@dataclass
class Command:
    arguments: list
    loaded: list = field(default_factory=list)  # The owners whose files it names.
    tests: list = field(default_factory=list)  # Each test, as often as it must run.
    needs: list = field(default_factory=list)  # The folders that those tests use.
    leaves_up: str = None  # The folder that --scene opens.
    closes: str = None  # The folder that --scene closes.
    kill_at: int = None
    fail_at: int = None  # Which of its closers fails.
    on_other_branch: bool = False


class Repeats:
    """A closer runs once, but again after it has failed, and perhaps again after a kill."""

    def __init__(self):
        self.failed = Counter()
        self.cut_off = Counter()
        self.kills_under_jobs = 0  # Each may have cut off any opener or closer.
        self.seen = Counter()

    def judge(self, command, events):
        killed = False
        for kind, folder in events:
            if kind == "fail":
                self.failed[folder] += 1
            elif kind == "kill":
                killed = True
                self.cut_off[folder] += 1
                self.kills_under_jobs += "-j" in command.arguments
            elif kind == "absent" and not self.excuse(command, folder):
                yield f"closed twice: {folder}"
        if killed or command.on_other_branch:
            return
        self.kills_under_jobs = 0
        self.seen.clear()
        if command.arguments == ["cleanup"] and not command.fail_at:
            yield from (f"failed closer not tried again: {folder}" for folder in +self.failed)

    def excuse(self, command, folder):
        """A run tries a failed closer again only if that was put off, so it blames kills first."""
        if command.arguments != ["cleanup"] and self.seen[folder] < self.kills_under_jobs:
            if not self.cut_off[folder]:
                self.seen[folder] += 1
                return True
        for owed in (self.failed, self.cut_off):
            if owed[folder]:
                owed[folder] -= 1
                return True
        self.seen[folder] += 1
        return self.seen[folder] <= self.kills_under_jobs


class Oracle:
    def __init__(self, suite):
        self.suite = suite
        self.instances = suite.instances()
        self.good = set()  # Open folders that nothing has given a reason to close.
        self.owed = set()  # Open folders that the next whole command must close.
        self.repeats = Repeats()
        self.may_lack_service = set()
        self.files = {}  # Maps each folder to the scenario files of the time when it was opened.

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

        # What is brought up for a failed closer is as it was written then, and may be stale.
        retries = command.arguments == ["cleanup"] and bool(+self.repeats.failed)
        faults = [fault for fault in subjects("fault")
                  if not (retries and fault.startswith("stale"))]
        faults += self.repeats.judge(command, events)
        killed = bool(subjects("kill"))
        if status not in ({-9} if killed else self.statuses(subjects("fail"))):
            faults.append(f"exit status: {status}")
        if command.on_other_branch or {"cleanup", "--fresh"} & set(command.arguments):
            self.good.clear()
        self.distrust(command.leaves_up, command.closes)
        faults += [f"closed needlessly: {folder}" for folder in subjects("close")
                   if folder in self.good and self.instances[folder].kept]
        self.good -= set(subjects("close"))
        if not retries:
            faults += self.repeated_openings(command, subjects("open"))
        if killed or command.on_other_branch:
            self.may_lack_service |= {folder for folder in {*still_open, *self.instances}
                                      if self.has_service(folder)}
        else:
            self.may_lack_service &= still_open
        for kind, folder in events:
            if kind == "close":
                self.owed.discard(folder)
            elif kind == "open":
                self.files[folder] = set(self.suite.paths.values())
                instance = self.instances.get(folder)
                if not (instance and instance.kept) and folder != command.leaves_up:
                    self.owed.add(folder)
        if not killed:
            if sorted(subjects("test")) != sorted(command.tests):
                faults.append(f"wrong tests: {subjects('test')}, not {command.tests}")
            if command.on_other_branch and self.suite.closers_need_file:
                self.owed |= still_open
            else:
                faults += self.wrongly_open(command, still_open)
            lasting = {folder for folder in command.needs
                       if self.instances[folder].kept or folder == command.leaves_up}
            faults += [f"not kept: {folder}" for folder in sorted(lasting - still_open)]
            self.good |= lasting
        return faults

    def statuses(self, failed):
        """A closer that fails is only a warning if its scenario file or its service is gone."""
        if not failed:
            return {0}
        present = set(self.suite.paths.values())
        lacks_file = not self.files.get(failed[0], present) <= present
        return {0, 1} if lacks_file or failed[0] in self.may_lack_service else {1}

    def has_service(self, folder):
        instance = self.instances.get(folder)
        return not instance or any(self.instances[one].opener.service
                                   for one in [folder, *instance.bases])

    def repeated_openings(self, command, opened):
        repeats = "--repeat" in command.arguments
        for folder, times in Counter(opened).items():
            if FIXTURE in folder:  # Each stored closer may bring it up anew.
                continue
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
            if (command.arguments == ["cleanup"] or command.on_other_branch
                    or folder in self.owed or folder == command.closes):
                yield f"left open: {folder}"
            elif command.loaded and examined and folder not in self.instances:
                yield f"orphan left: {folder}"
