"""Secrets that must not show, and scene names that must not become paths."""

import base64
import contextlib
import json
import sqlite3
import unittest
from pathlib import Path

from fault_case import GATED, FaultCase

SECRET = "QZXJ" * 3 + "WVKY" * 3
KIB = 1024


class Secrets(FaultCase):
    def run_with_secret(self, scenes, secret=SECRET):
        """Returns all that a failed run printed, reported, logged and stored."""
        self.space.write("s.yaml", json.dumps({"secrets": ["token"], "scenes": scenes}))
        self.space.write("vars.json", json.dumps({"token": secret}))
        process, report = self.space.run_with_report("run", "s.yaml", "--vars-file=vars.json")
        self.assert_ended(process, 1)
        return process.stdout + process.stderr + json.dumps(report) + self.stored()

    def stored(self):
        paths = (self.space.path / ".insdog").rglob("*")
        return "".join(path.read_text("latin-1") for path in paths if path.is_file())

    def assert_hidden(self, text, *pieces):
        self.assertEqual([piece for piece in pieces or ("QZXJ", "WVKY") if piece in text], [])

    def test_one_across_any_cut_of_long_output(self):
        scenes = {}
        # Where a record is cut, a read ends, and the head of a stream gives way to its tail.
        for cut in (2 * KIB, 16 * KIB, 64 * KIB, 128 * KIB):
            for rest in (16 * KIB - len(SECRET) // 2, 100, 600 * KIB):
                text = "." * (cut - len(SECRET) // 2) + SECRET + "." * rest
                self.space.write(f"{cut}-{rest}", text + (SECRET + "." * (cut - 12)) * (rest > cut))
                scenes[f"{cut}-{rest}"] = {"run": 'cat "$INSDOG_SCENE"; false', "retry": 1}
        text = self.run_with_secret(scenes)
        self.assertIn(".***", text)
        self.assert_hidden(text)

    def test_one_longer_than_what_is_kept_of_a_stream(self):
        secret = "".join(f"QZXJ{i}" for i in range(40000))
        scenes = {"t": {"run": ["sh", "-c", "cat; false"], "stdin": "${token}${token}"}}
        text = self.run_with_secret(scenes, secret)
        self.assertIn("bytes left out", text)
        self.assert_hidden(text)

    def test_one_that_trickles_into_a_service_log(self):
        wrapped = base64.encodebytes(b"." * 56 + SECRET.encode()).decode()
        self.space.write("text", f"{SECRET}\n{wrapped}done\n")
        self.space.write("trickle.py", """
import array, fcntl, os, termios, time
unread = array.array("i", [0])
for byte in open("text", "rb").read():
    os.write(1, bytes([byte]))
    while fcntl.ioctl(1, termios.FIONREAD, unread) or unread[0]:
        time.sleep(0.001)
""")
        # Closing the service masks its log once more, so it is copied before that.
        self.run_with_secret({"t": {"steps": [
            {"start": ["python3", "trickle.py"], "ready": {"output": "done"}},
            {"run": "cp .insdog/runs/*/*.log live; false"}]}})
        text = (self.space.path / "live").read_text()
        self.assertIn("***\nLi4u", text)
        self.assert_hidden(text, "QZXJ", "WVKY", wrapped.split()[1][:8])

    def test_a_dropped_one_leaves_the_log_of_a_store_that_is_open_elsewhere(self):
        self.owe(f"run: {GATED}\n", "o: {closed_by: c}\nc: {run: 'test -n \"$token\"'}\n"
                 "first: {depends_on: o}")
        run = self.space.start("run", "s.yaml")
        self.wait_for_pid("t")
        self.assertIn("hunter2-tea", self.stored())
        with contextlib.closing(sqlite3.connect(self.space.path / ".insdog/insdog.db")) as other:
            other.execute("SELECT count(*) FROM runs").fetchall()
            self.space.write("go", "")
            self.assert_ended(run.finish(), 0)
            self.assertTrue((self.space.path / ".insdog/insdog.db-wal").exists())
            self.assert_hidden(self.stored(), "hunter2-tea")


class SceneNames(FaultCase):
    def test_files_stay_in_the_folder_of_the_run(self):
        steps = [{"start": "sleep 600"}, {"run": 'touch "$INSDOG_ARTIFACTS/made"'}]
        names = ["../x", "../../../x", "/", "..", f"{self.space.path}/x", "é" * 400]
        scenes = {name: {"steps": steps} for name in names}
        scenes["m"] = {"steps": steps, "matrix": {"v": ["/../../../../x", "a/b"]}}
        self.space.write("s.yaml", json.dumps({"name": "../s", "scenes": scenes},
                                              ensure_ascii=False))
        process, report = self.space.run_with_report("run", "s.yaml")
        self.assert_ended(process, 0)
        run = self.space.path / ".insdog/runs/1"
        folders = {Path(row["artifacts"]).resolve() for row in report["results"]}
        self.assertEqual([folder.parent for folder in folders], [run] * 8)
        self.assertEqual([log.parent for log in self.space.path.rglob("*.log")], [run] * 8)
        self.assertEqual({path.name for path in self.space.path.iterdir()},
                         {".insdog", "s.yaml", "pid", "report.json"})


if __name__ == "__main__":
    unittest.main()
