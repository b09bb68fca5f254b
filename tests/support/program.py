"""Runs the program under test, named by $INSDOG, in a folder of its own."""

import contextlib
import json
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INSDOG = str(Path(os.environ.get("INSDOG", ROOT / "build" / "insdog")).resolve())

# GCC's UBSan writes to stderr whatever log_path says when it is linked together with ASan.
SANITIZER_REPORT = re.compile(r": runtime error: |ERROR: \w+Sanitizer")

# For scripts: `gone PID` holds once that process has ended, whether or not it was reaped.
SHELL_FUNCTIONS = """
gone() { ! grep -qs '^State:[[:space:]]*[^ZX[:space:]]' "/proc/${1:?}/status"; }
eventually() { for _ in $(seq 200); do "$@" && return; sleep 0.05; done; return 1; }
"""


class Process:
    """A command running in the background.

    Output goes through files, since a daemon left behind could hold a pipe open for ever.
    """

    def __init__(self, command, cwd, env):
        self._out, self._err = (tempfile.TemporaryFile("a+b") for _ in range(2))
        self._child = subprocess.Popen(command, cwd=cwd, env=env, stdin=subprocess.DEVNULL,
                                       stdout=self._out, stderr=self._err)
        self.pid = self._child.pid

    def output(self):
        return _read_back(self._out) + _read_back(self._err)

    def kill(self):
        self._child.kill()

    def finish(self, timeout=60):
        """Returns a CompletedProcess with text output; raises TimeoutExpired."""
        with self._out, self._err:
            try:
                status = self._child.wait(timeout)
            finally:
                self._child.kill()
                self._child.wait()
            stdout, stderr = _read_back(self._out), _read_back(self._err)
        if SANITIZER_REPORT.search(stderr):
            raise AssertionError(f"a sanitizer reported:\n{stderr}")
        return subprocess.CompletedProcess(self._child.args, status, stdout, stderr)


class Workspace:
    """A temporary folder with its own store, and a file, $TRACE, for scenes to append to."""

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="insdog-test-")
        self.path = Path(self._folder.name).resolve()
        self.env = {
            **{name: value for name, value in os.environ.items()
               if name not in ("NO_COLOR", "GITHUB_ACTIONS")},
            "INSDOG": INSDOG,
            "INSDOG_STATE_DIR": str(self.path / ".insdog"),
            "TRACE": str(self.path / "trace"),
            "no_proxy": "127.0.0.1",
        }

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for pid in self.processes():
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self._folder.cleanup()

    def processes(self):
        """Returns the ids of the processes that were started in this folder and still run."""
        found = []
        for entry in filter(str.isdecimal, os.listdir("/proc")):
            with contextlib.suppress(OSError):
                if Path(os.readlink(f"/proc/{entry}/cwd")).is_relative_to(self.path):
                    found.append(int(entry))
        return found

    def write(self, name, text):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())

    def _spawn(self, command, env=None):
        return Process(command, self.path, {**self.env, **(env or {})})

    def execute(self, command, timeout=60, env=None):
        return self._spawn(command, env).finish(timeout)

    def shell(self, script):
        return self.execute(["sh", "-c", SHELL_FUNCTIONS + script])

    def start(self, *arguments, env=None):
        """Starts the program, with its process id in the file `pid` for steps that signal it."""
        script = 'echo $$ > pid; exec "$INSDOG" "$@"'
        return self._spawn(["sh", "-c", script, "sh", *arguments], env)

    def insdog(self, *arguments, timeout=60, env=None):
        return self.start(*arguments, env=env).finish(timeout)

    def run_with_report(self, *arguments, **options):
        """Returns the finished process and its JSON report, or None if it wrote none."""
        path = self.path / "report.json"
        path.unlink(missing_ok=True)
        process = self.insdog(*arguments, f"--report=json={path}", **options)
        return process, json.loads(path.read_bytes()) if path.exists() else None

    def take_trace(self):
        """Returns the words appended to $TRACE since the last call."""
        path = Path(self.env["TRACE"])
        words = path.read_text(encoding="utf-8").split() if path.exists() else []
        path.write_bytes(b"")
        return words


def last_statuses(report):
    """Maps each scene of a JSON report to the status that it ended with last."""
    return {row["scene"]: row["status"] for row in report["results"]}


def eventually(condition, timeout=30):
    """Waits for `condition()` to hold, and returns whether it did."""
    deadline = time.monotonic() + timeout
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True


def _read_back(stream):
    return os.pread(stream.fileno(), os.fstat(stream.fileno()).st_size, 0).decode(errors="replace")
