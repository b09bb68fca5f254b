"""Runs the program under test, named by $INSDOG, in a folder of its own."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INSDOG = str(Path(os.environ.get("INSDOG", ROOT / "build" / "insdog")).resolve())

# GCC's UBSan writes to stderr whatever log_path says when it is linked together with ASan.
SANITIZER_REPORT = re.compile(r": runtime error: |ERROR: \w+Sanitizer")


class Workspace:
    """A temporary folder with its own store, and a file, $TRACE, for scenes to append to."""

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="insdog-test-")
        self.path = Path(self._folder.name).resolve()
        self.env = {
            **{name: value for name, value in os.environ.items() if name != "NO_COLOR"},
            "INSDOG": INSDOG,
            "INSDOG_STATE_DIR": str(self.path / ".insdog"),
            "TRACE": str(self.path / "trace"),
            "no_proxy": "127.0.0.1",
        }

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._folder.cleanup()

    def write(self, name, text):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())

    def execute(self, command, timeout=60, env=None):
        """Returns a CompletedProcess with text output; raises TimeoutExpired.

        Output goes through files, since a daemon left behind could hold a pipe open for ever.
        """
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            status = subprocess.run(
                command, cwd=self.path, env={**self.env, **(env or {})}, timeout=timeout,
                stdin=subprocess.DEVNULL, stdout=out, stderr=err,
            ).returncode
            stdout, stderr = _read_back(out), _read_back(err)
        if SANITIZER_REPORT.search(stderr):
            raise AssertionError(f"a sanitizer reported:\n{stderr}")
        return subprocess.CompletedProcess(command, status, stdout, stderr)

    def shell(self, script):
        return self.execute(["sh", "-c", script])

    def insdog(self, *arguments, **options):
        """Runs the program, with its process id in the file `pid` for steps that signal it."""
        return self.execute(["sh", "-c", 'echo $$ > pid; exec "$INSDOG" "$@"', "sh", *arguments],
                            **options)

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


def _read_back(stream):
    stream.seek(0)
    return stream.read().decode(errors="replace")
