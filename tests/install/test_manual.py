"""The man page and completion have whatever --help has."""

import re
import unittest

from support.program import Workspace


class Manual(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.space = space = cls.enterClassContext(Workspace())
        space.write("insdog.1", space.insdog("__manual").stdout)
        cls.page = space.execute(["man", "--warnings=w", "-l", "insdog.1"],
                                 env={"MANWIDTH": "80", "LC_ALL": "C.UTF-8"})
        commands = re.findall(r"^  (\w+)  +[A-Z]", space.insdog("--help").stdout, re.MULTILINE)
        cls.helps = {name: space.insdog("help", name).stdout for name in commands}
        assert "run" in commands

    def options(self, command):
        return re.findall(r"^  (?:-\w+, |    )(--[\w.-]*\w)", self.helps[command], re.MULTILINE)

    def test_man_has_no_warning(self):
        self.assertEqual((self.page.returncode, self.page.stderr), (0, ""))

    def test_each_section_has_its_options_and_examples(self):
        sections = re.split(r"^   insdog (\w+)", self.page.stdout, flags=re.MULTILINE)
        sections = dict(zip(sections[1::2], sections[2::2]))
        self.assertEqual(list(sections), list(self.helps))
        for command, section in sections.items():
            named = set(re.findall(r"--[\w.-]*\w", section))
            self.assertLessEqual(set(self.options(command)), named)
            for example in self.helps[command].partition("\nExamples:\n")[2].splitlines():
                self.assertIn(example, section)

    def test_completion_offers_every_option(self):
        for command in self.helps:
            answer = self.space.insdog("__complete", "2", "--", command, "--").stdout
            self.assertEqual([line.split("\t")[0] for line in answer.splitlines()[2:]],
                             self.options(command))

    def test_a_position_outside_the_line_is_refused(self):
        for arguments in [], ["0", ""], ["3", "", "run"], ["x", ""]:
            self.assertEqual(self.space.insdog("__complete", *arguments).returncode, 2)


if __name__ == "__main__":
    unittest.main()
