"""Runs whole-program cases from YAML files. tests/cases/README.md describes their format."""

import argparse
import json
import math
import re
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import yaml

from support.program import ROOT, Workspace, last_statuses

SCENARIO_KEYS = {"scenes", "execution", "vars", "secrets", "include", "plugins"}
CASE_KEYS = SCENARIO_KEYS | {"scenarios", "files", "fails", "skip_unless", "runs", "script"}
INLINE_STEP_KEYS = {"run", "start", "ready", "expect", "capture", "env", "stdin", "cwd", "shell",
                    "on_exit", "skip_if", "expect_failure", "merge_output", "env_edits",
                    "let", "assert", "sleep", "file", "temp_dir", "free_port", "eventually"}
CONCURRENT_CASES = 4


def with_tracing(scenario, fails):
    """Gives each scene a first step that logs its name, and fails as often as `fails` asks."""
    if not isinstance(fails, dict):
        fails = {name: math.inf for name in fails}

    def rewrite(name, scene):
        word = shlex.quote(name)
        script = f'echo {word} >> "$TRACE"'
        if fails.get(name) == math.inf:
            script += "; false"
        elif name in fails:
            script += f'; [ "$(grep -Fxc {word} "$TRACE")" -gt {fails[name]} ]'
        step = {key: value for key, value in scene.items() if key in INLINE_STEP_KEYS}
        rest = {key: value for key, value in scene.items() if key not in INLINE_STEP_KEYS}
        return {**rest, "steps": [{"run": script}] + ([step] if step else scene.get("steps", []))}

    scenes = {name: rewrite(name, scene or {}) for name, scene in scenario["scenes"].items()}
    return {**scenario, "scenes": scenes}


def write_case(case, workspace):
    for name, text in case.get("files", {}).items():
        workspace.write(name, text)
    scenarios = dict(case.get("scenarios", {}))
    if "scenes" in case:
        scenarios["s"] = {key: value for key, value in case.items() if key in SCENARIO_KEYS}
    for name, scenario in scenarios.items():
        document = with_tracing(scenario, case.get("fails", []))
        workspace.write(f"{name}.yaml", yaml.dump(document, sort_keys=False, allow_unicode=True))


def fits(actual, pattern):
    """Equality, except that a mapping may have keys which the pattern does not name."""
    if isinstance(pattern, dict):
        return isinstance(actual, dict) and all(
            key in actual and fits(actual[key], value) for key, value in pattern.items())
    if isinstance(pattern, list):
        return (isinstance(actual, list) and len(actual) == len(pattern)
                and all(map(fits, actual, pattern)))
    return actual == pattern


def is_subsequence(words, trace):
    position = 0
    for word in trace:
        position += words[position:position + 1] == [word]
    return position == len(words)


def most_at_once(report, pattern):
    """The most scenes that ran at one time, of those whose names start with a match."""
    spans = [(round(row["start_ms"] * 1000), round(row["duration_ms"] * 1000))
             for row in report["results"] if re.match(pattern, row["scene"])]
    return max((sum(start <= moment < start + length for start, length in spans)
                for moment, _ in spans), default=0)


class Outcome:
    """One run of the program. Each `check_KEY` takes the value of KEY and says if it holds."""

    def __init__(self, run, workspace):
        self.workspace = workspace
        arguments = shlex.split(run.get("args", "run s.yaml"))
        options = {"timeout": run.get("within", 30), "env": run.get("environment")}
        workspace.take_trace()
        if "before" in run:
            workspace.shell(run["before"]).check_returncode()
        if {"status", "report", "at_once"} & set(run):
            self.process, self.report = workspace.run_with_report(*arguments, **options)
        else:
            self.process, self.report = workspace.insdog(*arguments, **options), None
        self.output = self.process.stdout + self.process.stderr
        self.trace = workspace.take_trace()
        workspace.write("output", self.output)

    def check_exit(self, status):
        return self.process.returncode in (status if isinstance(status, list) else [status])

    def check_trace(self, names):
        return self.trace == names.split()

    def check_ran(self, names):
        return sorted(self.trace) == sorted(names.split())

    def check_order(self, lists):
        return all(is_subsequence(names.split(), self.trace) for names in lists)

    def check_status(self, statuses):
        return self.report is not None and fits(last_statuses(self.report), statuses)

    def check_report(self, pattern):
        return fits(self.report, pattern)

    def check_at_once(self, counts):
        return self.report is not None and all(
            most_at_once(self.report, pattern) == count for pattern, count in counts.items())

    def check_stdout_json(self, pattern):
        try:
            return fits(json.loads(self.process.stdout), pattern)
        except json.JSONDecodeError:
            return False

    def check_says(self, texts):
        return all(text in self.output for text in texts)

    def check_stderr(self, texts):
        return all(text in self.process.stderr for text in texts)

    def check_hides(self, texts):
        return not any(text in self.output for text in texts)

    def check_after(self, script):
        return self.workspace.shell(script).returncode == 0

    def describe(self):
        lines = [f"got exit {self.process.returncode}, trace: {' '.join(self.trace)}"]
        if self.report:
            lines.append(f"got statuses {last_statuses(self.report)}")
        return lines + [f"| {line[:200]}" for line in self.output.splitlines()[-20:]]


CHECKS = [name.removeprefix("check_") for name in vars(Outcome) if name.startswith("check_")]
RUN_KEYS = {"args", "before", "within", "environment", *CHECKS}


def run_problems(run, workspace):
    try:
        outcome = Outcome(run, workspace)
        expected = {"exit": 0, **run}
        unmet = [f"expected {key}: {expected[key]!r}" for key in CHECKS
                 if key in expected and not getattr(outcome, f"check_{key}")(expected[key])]
    except (subprocess.SubprocessError, AssertionError, json.JSONDecodeError) as error:
        return [str(error)]
    return unmet and unmet + outcome.describe()


def script_problems(script, workspace):
    done = workspace.shell(f"unset INSDOG_STATE_DIR; set -ex\n{script}")
    return (done.stdout + done.stderr).splitlines()[-20:] if done.returncode else []


def unknown_keys(case):
    if "runs" not in case:
        return set(case) - CASE_KEYS - RUN_KEYS
    return (set(case) - CASE_KEYS).union(*(set(run) - RUN_KEYS for run in case["runs"]))


def judge(case):
    """Returns "passed", "failed" or "skipped", and the lines that explain a failure."""
    if unknown := unknown_keys(case):
        return "failed", [f"the case has unknown keys: {sorted(unknown)}"]
    with Workspace() as workspace:
        if "skip_unless" in case and workspace.shell(case["skip_unless"]).returncode != 0:
            return "skipped", []
        write_case(case, workspace)
        try:
            if "script" in case:
                problems = script_problems(case["script"], workspace)
                return "failed" if problems else "passed", problems
            for number, run in enumerate(case.get("runs", [case]), start=1):
                if problems := run_problems(run, workspace):
                    return "failed", [f"run {number}: {run.get('args', 'run s.yaml')}", *problems]
        finally:
            workspace.insdog("cleanup")
    return "passed", []


def main():
    parser = argparse.ArgumentParser(description="Runs cases against $INSDOG, or build/insdog.")
    parser.add_argument("files", nargs="*", type=Path, help="default: all in tests/cases")
    parser.add_argument("-k", metavar="TEXT", default="", help="only titles that hold TEXT")
    options = parser.parse_args()
    cases = {
        f"{path.name}: {title}": case
        for path in options.files or sorted(ROOT.glob("tests/cases/*.yaml"))
        for title, case in yaml.safe_load(path.read_bytes()).items() if options.k in title
    }
    counts = {"passed": 0, "failed": 0, "skipped": 0}
    with ThreadPoolExecutor(CONCURRENT_CASES) as pool:
        for title, (verdict, lines) in zip(cases, pool.map(judge, cases.values())):
            counts[verdict] += 1
            if verdict != "passed":
                print(f"{verdict.upper()} {title}", *lines, sep="\n    ", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    return 1 if counts["failed"] or not cases else 0


if __name__ == "__main__":
    raise SystemExit(main())
