"""Follows docs/tutorial.md in an empty folder, and compares all output with the page's.

- A `console` block's `$` lines are run. What stands below each must be its whole output.
- A `yaml` block is written to the file that `# PATH` names, or appended by `# add to PATH`.
- A `diff` block edits the file that its first line names.
"""

import re
import unittest

from pages import TUTORIAL, blocks_of
from support.program import Workspace
from support.schema import schema_errors

# What differs from run to run: durations, dates, and the server's port and version.
VARYING = [
    (r"\b\d+(\.\d+)?m?s\b", "TIME"),
    (r"127\.0\.0\.1:\d+", "127.0.0.1:PORT"),
    (r"\[\d\d/\w{3}/\d{4} [\d:]+\]", "[DATE]"),
    (r"\w{3}, \d\d \w{3} \d{4} [\d:]+ GMT", "DATE"),
    (r"SimpleHTTP/\S+ Python/\S+", "SERVER"),
]


def steady(output):
    for pattern, word in VARYING:
        output = re.sub(pattern, word, output)
    return output


class Reader:
    """Does what the page says, and raises AssertionError where the program disagrees."""

    def __init__(self, case, space):
        self.case, self.space, self.status = case, space, 0

    def follow(self, block):
        actions = {"console": self.type_commands, "yaml": self.write, "diff": self.edit}
        actions[block.language](block)

    def type_commands(self, block):
        before, *commands = re.split(r"^\$ ", block.text, flags=re.MULTILINE)
        self.case.assertEqual(before, "", block.place)
        for entry in commands:
            command, _, shown = entry.partition("\n")
            if command != "echo $?":
                self.case.assertEqual(self.status, 0, f"{block.place}: a status is not shown")
            script = f'insdog() {{ "$INSDOG" "$@"; }}; exec 2>&1; (exit {self.status}); {command}'
            process = self.space.execute(["sh", "-c", script])
            self.status = process.returncode
            self.case.assertEqual(steady(shown), steady(process.stdout),
                                  f"{block.place}: {command}")

    def write(self, block):
        heading, _, text = block.text.partition("\n")
        appends, name = re.fullmatch(r"# (add to )?(\S+)", heading).groups()
        self.save(name, self.read(name) + "\n" + text if appends else text)

    def edit(self, block):
        heading, *lines = block.text.splitlines(keepends=True)
        name = heading.strip("# \n")
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        self.case.assertEqual(self.read(name).count(old), 1, block.place)
        self.save(name, self.read(name).replace(old, new))

    def read(self, name):
        return (self.space.path / name).read_text(encoding="utf-8")

    def save(self, name, text):
        self.case.assertEqual(schema_errors(text), [])
        self.space.write(name, text)


class Tutorial(unittest.TestCase):
    maxDiff = None

    def follow(self, blocks):
        with Workspace() as space:
            reader = Reader(self, space)
            for block in blocks:
                reader.follow(block)
            self.assertEqual(reader.status, 0)
            self.assertEqual(space.processes(), [])

    def test_the_page_is_true(self):
        blocks = list(blocks_of(TUTORIAL))
        self.assertEqual({block.language for block in blocks}, {"console", "yaml", "diff"})
        self.follow(blocks)

    def test_a_wrong_page_is_noticed(self):
        first = next(blocks_of(TUTORIAL))
        for old, new in (("2 passed", "3 passed"), ("Set-up:   1 passed\n", ""),
                         ("$ insdog run\n", "$ false\n$ insdog run\n")):
            with self.subTest(new=new), self.assertRaises(AssertionError):
                self.follow([first._replace(text=first.text.replace(old, new))])


if __name__ == "__main__":
    unittest.main()
