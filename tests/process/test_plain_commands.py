"""A command that is started without the shell behaves as it would with one."""

import json
import unittest

from support.program import Workspace

PROGRAMS = {
    "arguments": '#!/bin/sh\nprintf "<%s>" "$@"; echo "$PWD $greeting"\n',
    "no_shebang": 'echo "a script: $1"\n',
    "crashes": "#!/bin/sh\nkill -KILL $$\n",
    "bad_interpreter": "#!/no/such/interpreter\n",
    "parent": "#!/bin/sh\ncat /proc/$PPID/comm\n",
    "bin/echo": "#!/bin/sh\nexit 9\n",
    "bin/tool": "#!/bin/sh\necho from the path\n",
}
COMMANDS = [
    "./arguments  a=b\t-c,d:e@f%g+h\n", "./arguments *.yaml ~ #x", "./arguments\n./arguments b",
    "./no_shebang x", "./crashes", "./bad_interpreter", "./missing", "missing", "./bin",
    "./not_executable", "tool", "echo -e a", "exit 3", "cd bin", "greeting=bye ./arguments",
    "if", "  /bin/false  ", "/bin/true\n\n",
]


class PlainCommands(unittest.TestCase):
    def outcomes(self, commands, **options):
        with Workspace() as workspace:
            for name, text in PROGRAMS.items():
                workspace.write(name, text)
                (workspace.path / name).chmod(0o755)
            workspace.write("not_executable", "true\n")
            workspace.write("s.yaml", json.dumps({
                "vars": {"greeting": "hello"}, "env": {"PATH": "bin:${env.PATH}"},
                "scenes": {f"s{number}": {"run": command, **options}
                           for number, command in enumerate(commands)}}))
            _, report = workspace.run_with_report("run", "s.yaml")
            return [(step["status"], step["outcome"], step["exit_code"], step["stderr"],
                     (step["stdout"] or "").replace(str(workspace.path), "HERE"))
                    for row in report["results"] for step in row["steps"]]

    def test_outcomes_are_the_shell_s(self):
        spared, with_shell = self.outcomes(COMMANDS), self.outcomes(COMMANDS, shell="/bin/sh")
        self.assertEqual(len(spared), len(COMMANDS))
        for command, ours, its in zip(COMMANDS, spared, with_shell):
            with self.subTest(command):
                self.assertEqual(ours, its)

    def test_no_shell_stands_between(self):
        self.assertEqual(self.outcomes(["./parent"])[0][-1], "insdog\n")


class RacingRun(unittest.TestCase):
    def test_results_are_committed_while_a_slow_scene_follows_a_burst(self):
        count = ("import sqlite3; print(sqlite3.connect('.insdog/insdog.db')"
                 ".execute('SELECT count(*) FROM results').fetchone()[0])")
        scenes = {f"s{number}": {"run": "/bin/true"} for number in range(300)}
        scenes["last"] = {"run": f'until [ "$(python3 -c "{count}")" = 300 ]; do sleep 0.05; done',
                          "timeout": "60s"}
        with Workspace() as workspace:
            workspace.write("s.yaml", json.dumps({"scenes": scenes}))
            process = workspace.insdog("run", "s.yaml", "-q", "--state-dir", ".insdog")
            self.assertEqual(process.returncode, 0, process.stdout)


if __name__ == "__main__":
    unittest.main()
