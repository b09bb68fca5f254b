"""Writes CTest build folders, and runs them with the real ctest and with insdog."""

from __future__ import annotations

import re
import shutil
import subprocess
from typing import NamedTuple
from xml.etree import ElementTree

from support.program import Workspace, last_statuses

LISTED = re.compile(r"^ +Test +#(\d+): (\S+)", re.MULTILINE)


class Test(NamedTuple):
    name: str
    command: list[str]
    properties: dict[str, object]


class Outcome(NamedTuple):
    passed: bool
    statuses: dict[str, str]
    trace: list[str]


def script(name: str, text: str, **properties: object) -> Test:
    return Test(name, ["sh", "-c", text], properties)


def _argument(value: object) -> str:
    """A bracket argument, in which CMake changes nothing but drops a first line break."""
    text = ";".join(value) if isinstance(value, list) else str(value)
    return f"[===[\n{text}]===]" if text.startswith("\n") else f"[===[{text}]===]"


def test_file(tests: list[Test]) -> str:
    lines = []
    for name, command, properties in tests:
        lines.append(f"add_test({' '.join(map(_argument, [name, *command]))})")
        pairs = [f"{key} {_argument(value)}" for key, value in properties.items() if value != []]
        if pairs:
            lines.append(f"set_tests_properties({_argument(name)} PROPERTIES {' '.join(pairs)})")
    return "\n".join(lines) + "\n"


def _status(case: ElementTree.Element) -> str:
    """CTest's result in insdog's terms."""
    skipped = case.find("skipped")
    cause = "" if skipped is None else skipped.attrib["message"]
    if case.get("status") == "disabled" or cause.startswith("SKIP_"):
        return "skipped"
    if cause == "Fixture dependency failed":
        return "blocked"
    return "passed" if case.get("status") == "run" else "failed"


class Project(Workspace):
    """A workspace whose folder `build` holds the tests, and whose `s.yaml` is their import."""

    def import_tests(self, tests: list[Test]) -> subprocess.CompletedProcess[str]:
        self.write("build/CTestTestfile.cmake", test_file(tests))
        return self.insdog("import", "ctest", "build", "-o", "s.yaml")

    def ignore(self, names: list[str]) -> None:
        self.write("build/CTestCustom.cmake",
                   f"set(CTEST_CUSTOM_TESTS_IGNORE {' '.join(map(_argument, names))})\n")

    def forget_runs(self) -> None:
        """Removes the log that both programs keep, so that neither reruns the other's failures."""
        shutil.rmtree(self.path / "build/Testing", ignore_errors=True)

    def _outcome(self, process: subprocess.CompletedProcess[str],
                 statuses: dict[str, str]) -> Outcome:
        """What -N lists gets its number for a status."""
        listed = {name: f"#{number}" for number, name in LISTED.findall(process.stdout)}
        return Outcome(process.returncode == 0, statuses or listed, self.take_trace())

    def run_ctest(self, *options: str) -> Outcome:
        report = self.path / "ctest.xml"
        report.unlink(missing_ok=True)
        process = self.execute(["ctest", "--test-dir", "build", "--output-junit", str(report),
                                "--test-output-size-failed", "1", *options])
        cases = ElementTree.parse(report).iter("testcase") if report.exists() else []
        return self._outcome(process, {case.attrib["name"]: _status(case) for case in cases})

    def run_stand_in(self, *options: str) -> Outcome:
        """Runs `insdog ctest`, whose verdicts are read from the only run of a new store."""
        shutil.rmtree(self.path / ".insdog", ignore_errors=True)
        process = self.insdog("ctest", "--test-dir", "build", *options)
        if process.returncode not in (0, 8):
            raise AssertionError(f"insdog exited with {process.returncode}:\n{process.stderr}")
        _, report = self.run_with_report("report", "1")
        return self._outcome(process, last_statuses(report) if report else {})

    def run_import(self, *options: str) -> Outcome:
        process, report = self.run_with_report("run", "s.yaml", "--allow-empty", *options)
        if process.returncode not in (0, 1):
            raise AssertionError(f"insdog exited with {process.returncode}:\n{process.stderr}")
        return self._outcome(process, last_statuses(report))
