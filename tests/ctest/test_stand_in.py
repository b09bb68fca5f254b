"""`insdog ctest` in the place of ctest: its log, and its search for the real program."""

import os
import re
import shutil
import unittest

from projects import Project, script, test_file
from support.program import INSDOG

TESTS = [script("first", "echo one"), script("long", "seq 3000"),
         script("bad", "echo out; printf err >&2; false")]


class StandIn(unittest.TestCase):
    def setUp(self):
        self.project = Project()
        self.addCleanup(self.project.__exit__)
        self.project.write("build/CTestTestfile.cmake", test_file(TESTS))
        self.log = self.project.path / "build/Testing/Temporary/LastTest.log"

    def take_log(self):
        text = self.log.read_text()
        self.log.unlink()
        return re.sub(r" *\d+\.\d\d sec|\w+ \d\d \d\d:\d\d|\d\d:\d\d:\d\d", "TIME", text)

    def test_the_log_is_that_of_ctest(self):
        for options in ([], ["-R", "long"], ["-R", "bad", "--repeat", "until-pass:2"],
                        ["-R", "no"]):
            with self.subTest(options):
                self.project.run_ctest(*options)
                theirs = self.take_log()
                self.project.run_stand_in(*options)
                self.assertEqual(self.take_log(), theirs)

    def test_listing_keeps_the_log(self):
        self.project.run_ctest()
        before = self.log.read_text()
        for words in (["ctest", "--test-dir", "build", "-N"], ["import", "ctest", "build"]):
            self.assertIn("first", self.project.insdog(*words).stdout)
            self.assertEqual(self.log.read_text(), before)

    def test_insdog_under_the_name_ctest_does_not_call_itself(self):
        link, wrapper = self.project.path / "link", self.project.path / "wrapper"
        link.mkdir()
        (link / "ctest").symlink_to(INSDOG)
        self.project.write("wrapper/ctest", f'#!/bin/sh\nexec "{INSDOG}" ctest "$@"\n')
        (wrapper / "ctest").chmod(0o755)

        def run(path, *words):
            return self.project.execute([shutil.which("env"), f"PATH={path}", "ctest", *words])

        path = f"{link}:{wrapper}:{os.environ['PATH']}"
        self.assertIn("ctest version", run(path, "--version").stdout)
        self.assertIn("insdog ctest -R '^bad$'", run(path, "--test-dir", "build").stdout)
        alone = run(f"{link}:{wrapper}", "--version")
        self.assertEqual(alone.returncode, 2)
        self.assertIn("is not in PATH", alone.stderr)


if __name__ == "__main__":
    unittest.main()
