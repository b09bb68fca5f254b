"""docs/reference/commands.md has the commands that `insdog help` has, and every option of `run`."""

import re
import unittest

from support.program import ROOT, Workspace

PAGE = (ROOT / "docs/reference/commands.md").read_text(encoding="utf-8")


def help_of(*command):
    with Workspace() as space:
        return space.insdog("help", *command).stdout


class Commands(unittest.TestCase):
    def test_the_table_has_every_command(self):
        listed = help_of().partition("Commands:\n")[2].partition("\n\n")[0]
        self.assertCountEqual(re.findall(r"^\| `insdog (\w+)", PAGE, re.MULTILINE),
                              re.findall(r"^  (\w+)", listed, re.MULTILINE))

    def test_every_option_of_run_is_named(self):
        options = re.findall(r"^ +(?:-\w+, )?(--[\w-]+)", help_of("run"), re.MULTILINE)
        self.assertIn("--jobs", options)
        self.assertEqual(set(options) - set(re.findall(r"--[\w-]+", PAGE)), set())


if __name__ == "__main__":
    unittest.main()
