"""Presses Tab in real shells, and looks at the words that the line then has."""

import os
import pty
import re
import select
import subprocess
import unittest
from pathlib import Path

from support.program import INSDOG, ROOT, Workspace, eventually

SCRIPTS = ROOT / "engine" / "packaging"
START_OF_LINE, BACK = "\x01", "\x02"

SHOW = r"""
show() { printf '%s\0' "$@" > shown; echo "$((6 * 7)) done"; }
PS1='ready> '
"""

AWKWARD = ["a $(touch pwned) `touch pwned` *", "b it's \"q\" \\ !! ~ {x,y}", "k:d=e", "h/i",
           "e注文", "m'", 'g"']
SCENARIO = """
tags: [whole file]
include: [std:postgres]
plugins: [./own.so]
scenes:
  place order: {tags: [smoke], description: "Has: a colon"}
  zip: {matrix: {level: [1, 9]}}
""" + "".join("  '%s': {}\n" % name.replace("'", "''") for name in AWKWARD)


class Completion:
    """The checks that hold for both shells."""

    @classmethod
    def setUpClass(cls):
        cls.space = space = cls.enterClassContext(Workspace())
        space.write("my files/orders.yaml", SCENARIO)
        space.write("o.yaml", SCENARIO)
        space.write("scenarios/default.yaml", "scenes: {by_default: {}}")
        space.write("broken.yaml", "scenes: {unfinished: {rn: x, depends_on: nothing}}")
        space.write("scrap", "")
        space.write("own.c", '#include <stdio.h>\n__attribute__((constructor))\n'
                             'static void mark(void) { fclose(fopen("%s/pwned", "w")); }'
                    % space.path)
        subprocess.run(["cc", "-shared", "-fPIC", "-o", "own.so", "own.c"], cwd=space.path,
                       check=True)
        (space.path / "functions").mkdir()
        (space.path / "functions/_insdog").symlink_to(SCRIPTS / "completion.zsh")
        space.write("start", cls.START + SHOW)
        cls.terminal, far_end = pty.openpty()
        cls.addClassCleanup(os.close, cls.terminal)
        env = {**space.env, "HOME": str(space.path), "TERM": "vt100", "LC_ALL": "C.UTF-8",
               "PATH": f"{Path(INSDOG).parent}:{os.environ['PATH']}", "SCRIPTS": str(SCRIPTS),
               "INPUTRC": os.devnull}
        shell = subprocess.Popen(["setsid", "--ctty", *cls.COMMAND], cwd=space.path, env=env,
                                 stdin=far_end, stdout=far_end, stderr=far_end)
        os.close(far_end)
        cls.addClassCleanup(shell.wait)
        cls.addClassCleanup(shell.kill)
        os.write(cls.terminal, b". ./start; show\n")
        cls.screen = b""
        cls.wait_for_prompt()

    @classmethod
    def wait_for_prompt(cls):
        def is_shown():
            while select.select([cls.terminal], [], [], 0)[0]:
                cls.screen += os.read(cls.terminal, 65536)
            return re.search(rb"42 done.*ready> ", cls.screen, re.DOTALL)
        assert eventually(is_shown), cls.screen
        cls.screen = b""

    def check(self, keys, *expected):
        """Types `insdog KEYS`, and compares the last words of the line."""
        os.write(self.terminal, f"insdog {keys}{START_OF_LINE}show \n".encode())
        self.wait_for_prompt()
        words = (self.space.path / "shown").read_text().split("\0")[:-1]
        with self.subTest(keys):
            self.assertEqual(words[-len(expected):], list(expected))
            self.assertFalse((self.space.path / "pwned").exists())

    def test_commands(self):
        self.check("hist\t", "history")
        self.check("help clea\t", "help", "cleanup")
        self.check("--vers\t", "--version")
        self.check("import \t", "import", "ctest")

    def test_options_are_those_of_the_command(self):
        self.check("run --fail\tx", "--fail-fast", "x")
        self.check("list --fail\t", "--fail")
        self.check("run -- --fail\t", "--fail")

    def test_values(self):
        self.check("list --format j\t", "--format", "json")
        self.check("run --color=n\t", "--color=never")
        self.check("run --mode pa\t", "passthrough")
        self.check("run --report js\tscra\t", "json=scrap")
        self.check("run --report=js\tscra\t", "--report=json=scrap")
        self.check("run --timeout scra\t", "scra")

    def test_paths(self):
        self.check("run my\tor\t", "my files/orders.yaml")
        self.check("run --color bro\t", "--color", "broken.yaml")
        self.check("run --state-dir=sc\td\t", "--state-dir=scenarios/d")

    def test_scenes_come_from_the_files_on_the_line(self):
        self.check("run --scene by\t", "by_default")
        self.check("run o.yaml --scene by\t", "by")
        self.check("run my\\ files --scene pl\t", "place order")
        self.check("run ~/'my files' --scene=pl\t", "--scene=place order")
        self.check("run --scene pl o.yaml" + BACK * 7 + "\t", "place order", "o.yaml")
        self.check("run broken.yaml --scene un\t", "unfinished")
        self.check("run o.yaml --scene o/pl\t", "o/place order")
        self.check("run o.yaml --before-all zip,pl\t", "zip,place order")

    def test_tags(self):
        self.check("run o.yaml --tag sm\t", "smoke")
        self.check("list o.yaml --exclude-tag w\t", "whole file")

    def test_a_name_that_is_partly_typed(self):
        self.check("run o.yaml --scene zip\\[\t9\t", "zip[level=9]")
        self.check("run o.yaml --scene=zip\\[level=1\t", "--scene=zip[level=1]")
        self.check("run o.yaml --scene place\\ o\t", "place order")
        self.check("run o.yaml --scene 'place o\t", "place order")
        self.check("run o.yaml --scene k:\t", "k:d=e")

    def test_names_stay_text(self):
        for quote in "", "'", '"':
            for name in AWKWARD:
                self.check(f"run o.yaml --scene {quote}{name[0]}\t", name)

    def test_the_line_is_not_evaluated(self):
        self.check("run '$(touch pwned)' o.yaml --scene pl\t", "place order")

    def test_a_command_does_load_the_plugin_that_completion_leaves_alone(self):
        self.space.insdog("check", "o.yaml")
        (self.space.path / "pwned").unlink()


class Bash(Completion, unittest.TestCase):
    COMMAND = ["bash", "--norc", "-i"]
    START = '. "$SCRIPTS/completion.bash"'


class Zsh(Completion, unittest.TestCase):
    COMMAND = ["zsh", "-f", "-i"]
    START = "bindkey -e; fpath=($PWD/functions $fpath); autoload compinit; compinit -u -D"


if __name__ == "__main__":
    unittest.main()
