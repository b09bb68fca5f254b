"""However a kept scene is spelt, it notices a change of what it used, ignores any other change, and
is closed with the values that it was built with."""

import os
import random
import signal
import unittest

from spellings import USES, draw
from support.program import Workspace
from support.seeds import seed_range
from support.web_server import WebServer


class Project:
    """One spelling on disk. The trace and the store lie outside of it."""

    def __init__(self, workspace, spelling):
        self.workspace, self.spelling = workspace, spelling
        self.folder = workspace.path / "project"
        (self.folder / ".git").mkdir(parents=True)
        for name, text in spelling.files.items():
            self.write(name, text)
        self.output = ""

    def write(self, name, text):
        self.workspace.write(f"project/{name}", text)
        (self.folder / name).chmod(0o755)

    def insdog(self, command, value, status=0, **env):
        """Runs with that value, or with none, and returns what was traced."""
        arguments = ["project/s.yaml"] if command == "run" else []
        if value and not self.spelling.is_variable:
            env[self.spelling.name] = value
        elif value and command == "run":
            arguments += ["--var", f"{self.spelling.name}={value}"]
        process = self.workspace.insdog(command, *arguments, env=env)
        self.output = process.stdout + process.stderr
        if process.returncode != status:
            raise AssertionError(f"{command} exited with {process.returncode}:\n{self.output}")
        return self.workspace.take_trace()


class Spellings(unittest.TestCase):
    def check_ignores(self, project, value):
        self.assertEqual(project.insdog("run", value), [], project.output)
        project.write("unrelated.txt", "two")
        project.write("ignored.txt", "two")
        project.write("new.txt", "one")
        project.write("c", "two")  # steps run under `sh -ec`
        for name in project.spelling.files:
            os.utime(project.folder / name, (1, 1))
        self.assertEqual(project.insdog("run", value, UNRELATED="one"), [], project.output)

    def check_notices(self, project, old):
        """Returns the value that the state is then built with."""
        spelling = project.spelling
        new = old if spelling.file else "two"
        if spelling.file:
            project.write(spelling.file, spelling.contents[1])
        self.assertEqual(project.insdog("run", new), [f"closed-{old or 'unset'}", "built"],
                         project.output)
        self.assertRegex(project.output, f"closing .*'kept'.*{spelling.file or spelling.name}")
        self.assertEqual(project.insdog("run", new), [], project.output)
        return new

    def check_closes(self, project, value, chance):
        self.assertEqual(project.insdog("cleanup", "three"), [f"closed-{value}"], project.output)
        value = chance.choice(["one", "two"])
        self.assertEqual(project.insdog("run", value, -signal.SIGKILL, KILLS="yes"), ["built"])
        self.assertEqual(project.insdog("cleanup", "three"), [f"closed-{value}"], project.output)

    def test_each_follows_what_it_used(self):
        server = WebServer()
        self.addCleanup(server.close)
        for seed in seed_range(2 * len(USES), 4 * len(USES)):
            spelling, chance = draw(seed, server.url), random.Random(f"history {seed}")
            with self.subTest(seed=seed, spelt=spelling.choices), Workspace() as workspace:
                project = Project(workspace, spelling)
                value = chance.choice(["one", None]) if spelling.may_be_unset else "one"
                self.assertEqual(project.insdog("run", value), ["built"], project.output)
                self.check_ignores(project, value)
                self.check_closes(project, self.check_notices(project, value), chance)


if __name__ == "__main__":
    unittest.main()
