"""A slip of the keyboard or the clipboard gets its place, its cause and its mend."""

import re
import unittest

from support.program import Workspace

NBSP, ZWSP = "\xa0", "\u200b"


def scene(*lines):
    """The lines start at line 3, column 5."""
    return "scenes:\n  a:\n" + "".join(f"    {line}\n" for line in lines)


# Text, place and severity, cause and mend (a pattern).
SCENARIOS = [
    (scene("run: echo café").encode("cp1252"), "3:18: error", "0xE9.*code page.*as UTF-8"),
    (scene("run: echo 猫").encode("shift_jis"), "3:15: error", "code page.*as UTF-8"),
    (b"# \xff\nscenes: {a: }", "1:3: error", "0xFF.*stray byte"),
    (scene("run: x").encode("utf-16")[:-1], " error", "UTF-16.*line 3.*as UTF-8"),
    (scene("run: echo \x1b[0m"), "3:15: error", r"U\+001B.*delete"),
    (scene("run: x") + "\x1a", "4:1: error", r"U\+001A.*delete"),
    (scene("run: x") + "\0\0", "4:1: error", r"U\+0000.*delete"),
    ("scenes:\n\ta:\n\t\trun: x\n", "2:1: error", "tab.*spaces"),
    ("scenes:\n  a:\n    run: x\n\tcwd: y\n", "4:1: error", "tab.*spaces"),
    (scene("run: |", "\techo"), "4:5: error", "tab.*spaces"),
    (f"scenes:\n{NBSP * 2}a:\n{NBSP * 4}run: x\n", "2:1: warning", "no-break.*plain space"),
    (f"scenes:\n  a:\n    run: x\n  {NBSP} cwd: y\n", "4:3: warning", "no-break.*plain space"),
    (f"scenes:\n  a:\n  {NBSP} run: x\n", "3:3: warning", "no-break.*plain space"),
    (scene(f"run:{NBSP}x"), "3:9: warning", "no-break.*plain space"),
    (scene(f"run:{NBSP}x", "cwd: y"), "3:9: error", "no-break.*plain space"),
    (scene(f"run: {NBSP}x"), "3:10: warning", "no-break.*plain space"),
    (scene(f"run: echo{NBSP}x"), "3:14: warning", "no-break.*shell.*plain space"),
    (scene("run: |", f"  echo '{NBSP}'", f"  ls{NBSP}-l"), "5:9: warning", "no-break.*shell"),
    (scene("steps:", f"  -{NBSP}run: x"), "4:8: warning", "no-break.*plain space"),
    (scene(f"depends_on: b{NBSP}c") + "  b c:\n", "3:18: note", "no-break.*plain space"),
    (scene(f"r{ZWSP}un: x"), "3:6: warning", "zero-width.*delete"),
    (scene(f"run: x{ZWSP}"), "3:11: warning", "zero-width.*delete"),
    (f"scenes:\n  a{ZWSP}:\n", "2:4: warning", "zero-width.*delete"),
    (f"{ZWSP}scenes:\n  a:\n", "1:1: warning", "zero-width.*delete"),
    ("scenes:\n  “a”:\n", "2:3: warning", "curly.*straight"),
    ("“scenes”:\n  a:\n", "1:1: warning", "curly.*straight"),
    (scene("depends_on: “b, c”") + "  b:\n  c:\n", "3:17: warning", "curly.*straight"),
    ("vars: {v: ‘x’}\nscenes: {a: }", "1:11: warning", "curly.*straight"),
    (scene("run: grep “a b” f"), "3:15: warning", "curly.*shell.*straight"),
    (scene("run: “echo a: b”"), "3:10: error", "curly.*straight"),
    (scene('run: "x', "cwd: y"), "3:10: error", "never closed.*partner"),
    (scene('run: "x”', "cwd: y"), "3:12: note", "curly.*straight"),
    (scene("run: |", "  // a", "\tb"), "5:5: error", "tab.*spaces"),
    (scene("run: ls –l"), "3:13: warning", "dash.*replace"),
    ("```yaml\n" + scene("run: x") + "```\n", "1:1: error", "Markdown.*delete"),
    (scene("run: x") + "```\n", "4:1: error", "Markdown.*delete"),
    ("~~~\n" + scene("run: x") + "~~~\n", "1:1: error", "Markdown.*delete"),
    (scene("run: [echo, ${x}]"), "3:18: error", r"unquoted \$\{.*in quotes"),
    (scene("env: {A: a${x}/b}", "run: x"), "3:16: error", r"unquoted \$\{.*in quotes"),
    (scene("run: x", "capture: {a: json.b[0]}"), "4:24: error", "bracket.*in quotes"),
    (scene("run: echo note: x"), "3:19: error", "unquoted ': '.*in quotes"),
    ("scenes:\n  a: {run: echo note: x}\n", "2:21: error", "unquoted ': '.*in quotes"),
    (scene("run:", "  echo note: x"), "4:7: error", "unquoted ': '.*in quotes"),
    (scene("run: [echo, note: x]"), "3:17: error", "unquoted ': '.*in quotes"),
    (scene("run:x", "cwd: y"), "4:8: error", "a space follows"),
    (scene('run: echo "a # b"'), "3:18: warning", "comment.*in quotes"),
    (scene("run: echo issue #42"), "3:21: warning", "comment.*in quotes"),
    ("vars:\n  color: #fff\nscenes: {a: }", "2:10: warning", "comment.*in quotes"),
    ("scenes:\n  a: {run: echo a, b}\n", "2:20: warning", "comma.*in quotes"),
    ("vars: {v: 1,5}\nscenes: {a: }", "1:13: warning", "comma.*in quotes"),
    (scene('run: [sh, -c, echo "a, b"]'), "3:26: warning", "comma.*in quotes"),
    ("vars: {v:1}\nscenes: {a: }", "1:8: warning", "no value.*space"),
    (scene('run: "$x" y'), "3:15: error", "starts with a quote.*other quotes"),
    (scene("run: [ -f x ] && y"), "3:20: error", "starts with a quote or bracket"),
    (scene("run: [ -f x ]"), "3:10: warning", "list.*in quotes"),
    (scene('run: "grep \\d"'), "3:16: error", "backslash.*single quotes"),
    ("vars: {?foo: bar}\nscenes: {a: }", "1:8: warning", r"'\?' is dropped.*in quotes"),
    ("vars: {v: [a, ?x]}\nscenes: {a: }", "1:15: warning", r"'\?' is dropped.*in quotes"),
    (scene("run: &an:chor x"), "3:13: warning", "anchor's name ends before this ':'"),
    (scene("run: !!str &an?chor x"), "3:19: warning", "anchor's name ends.*in quotes"),
    (scene("run: [:x]"), "3:11: error", "cannot start with ':'.*in quotes"),
    (scene("run: [ping, ::1]"), "3:17: error", "cannot start with ':'.*in quotes"),
    (scene("env: {A: ?x}"), "3:14: error", "cannot start with.*in quotes"),
    (scene("run: [ls, c:]"), "3:16: error", "cannot end with ':'.*in quotes"),
    (scene("run: !Ref x"), "3:10: error", "unknown YAML tag '!Ref'"),
    (scene("order: BeforeAll"), "3:12: error", "write 'order: {before_all: true}'"),
    (scene("order: [after-all]"), "3:13: error", "write 'order: {after_all: true}'"),
    (scene("order: After"), "3:12: error", "write 'order: {after: NAME}'"),
    (scene("order: 3"), "3:12: error", "must be a mapping"),
    (scene("run: `x`"), "3:10: error", "reserves.*in quotes"),
    (f"scenes:\n  {'k' * 1100}: {{}}\n", "2:1103: error", "1024.*shorten"),
    (f"scenes:\n  a:\n  {'k' * 1100}: {{}}\n", "3:1103: error", "1024.*shorten"),
    *((f'description: "a{odd}b"\nscenes: {{a: }}', "1:16: warning", "line separator.*delete")
      for odd in "\x85\u2028\u2029"),
    ('description: "a\u2028b"\nscenes: {a: {rum: x}}', "2:14: error", "did you mean 'run'"),
]

VARS_FILES = [
    *((name, content, " warning", "is empty") for name in (".env", "v.yaml", "v.json")
      for content in ("", "\n# A=hunter2\n")),
    (".env", "A=1\nB=hunter2é\n".encode("cp1252"), "2:10: error", "code page.*as UTF-8"),
    (".env", 'A=1\nB="hunter2\n', "2:3: error", "never closed"),
    (".env", 'A="hunter2"b"\n', "1:12: error", "follows the closing quote"),
    (".env", "hunter2\n", "1:1: error", "NAME=VALUE"),
    (".env", "set A=hunter2\n", "1:1: error", "space.*NAME=VALUE"),
    (".env", "=hunter2\n", "1:1: error", "must not be empty"),
    (".env", "```\nA=hunter2\n```\n", "1:1: error", "Markdown.*delete"),
    (".env", "A=“hunter2”\n", "1:3: warning", "curly.*straight"),
    (".env", f"A=hunter2{NBSP}\n", "1:10: warning", "no-break.*plain space"),
    (".env", f"export{NBSP}A=hunter2\n", "1:7: warning", "no-break.*plain space"),
    ("v.json", '{"A": "hunter2",\n "": 1}', "2:2: error", "must not be empty"),
    ("v.json", '{"A": "hunter2",\n "A": 1}', "2:2: error", "duplicate"),
    ("v.json", '{"A": {"b": "hunter2",\n  "\\u0062": 1}}', "2:3: error", "duplicate"),
    ("v.json", '\n["hunter2"]', "2:1: error", "must be a mapping"),
    ("v.json", '{"A": "hunter2"\n "B": 1}', "2:2: error", "expected ','"),
    ("v.json", '{“A”: “hunter2”}', "1:2: warning", "curly.*straight"),
    ("v.json", '{"A": 1 // hunter2\n}', "1:19: warning", "no comment.*'#'"),
    ("v.json", '{\n// hunter2\n"A": 1}', "2:1: error", "only '#'.*delete"),
    ("v.yaml", f"A:{NBSP}hunter2\nB: 1\n", "1:3: error", "no-break.*plain space"),
    ("v.yaml", "A: hunter2\nA: b\n", "2:1: error", "duplicate"),
]

MEANT = [
    'vars: {? a : b, "?c": [d?, "?e", ":f"], g: &h i:j, k: !!str "&l:m"}\nscenes: {a: }',
    "vars:\n  ?a: ?b\n  c: &d\n    :e\nscenes: {a: }",
    scene(f"description: 5{NBSP}€ “bas” – voilà"),
    scene(f"run: echo '“a”{NBSP}' \"{ZWSP}\" it’s – x  # “c”"),
    scene("run: |", f"  # “a”{NBSP}b", "  cat <<E", "  ```", f"  \t“a”{NBSP}b", "  E"),
    scene('run: "echo\\u00a0x"', "timeout: 30s #default"),
    scene("description: it's fine # it's a comment"),
    f'vars: {{a: "“x”", b: "{NBSP}"}}\nscenes: {{"a{NBSP}b", 猫\u3000犬, می\u200cرود}}',
    "%YAML 1.1\n%TAG !e! tag:example.com,2000:\n---\nscenes: #all\n  a:\t{}\n",
    f"scenes:\n  ? {'k' * 1100}\n  : {{}}\n",
]


class Slips(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())

    def check(self, name, content, *arguments, env=None):
        content = content.encode() if isinstance(content, str) else content
        (self.space.path / name).write_bytes(content)
        return self.space.insdog("check", *arguments, env=env)

    def assert_said(self, process, name, place, words):
        self.assertRegex(process.stderr, f"(?m)^{re.escape(name)}:{place}: .*{words}")
        self.assertEqual(process.returncode, 2 if "error: " in process.stderr else 0)

    def test_scenarios_found_in_a_folder(self):
        for content, place, words in SCENARIOS:
            with self.subTest(content[:80]):
                self.assert_said(self.check("s.yaml", content), "s.yaml", place, words)

    def test_vars_files_whose_lines_are_never_shown(self):
        self.space.write("s.yaml", "scenes: {a: }")
        for name, content, place, words in VARS_FILES:
            with self.subTest(content):
                process = self.check(name, content, "s.yaml", "--vars-file", name)
                self.assert_said(process, name, place, words)
                self.assertNotIn("hunter2", process.stderr)

    def test_a_vars_file_may_say_that_it_has_no_variables(self):
        self.space.write("s.yaml", "scenes: {a: }")
        for name in (".env", "v.yaml"):
            process = self.check(name, "{}\n", "s.yaml", "--vars-file", name)
            self.assertEqual((process.returncode, process.stderr), (0, ""))

    def test_what_is_meant_passes_in_silence(self):
        for content in MEANT:
            with self.subTest(content[:80]):
                process = self.check("s.yaml", content, "s.yaml")
                self.assertEqual((process.returncode, process.stderr), (0, ""))

    def test_messages_carry_no_commands(self):
        for content in ('"\\n::error::x \\e[2J \\x9b": ##[error]x', "a: \x9b2J \x7f \u202e ##[x]"):
            with self.subTest(content):
                said = self.check("::s.yaml", content, "::s.yaml", "--color=always",
                                  env={"GITHUB_ACTIONS": "true"}).stderr
                self.assertIn("\x1b[1;31merror:\x1b[0m", said)
                self.assertNotRegex(re.sub("\x1b\\[[0-9;]+m", "", said),
                                    "(?m)^\\s*::|##\\[|[\x1b\x7f-\x9f\u202e]")


if __name__ == "__main__":
    unittest.main()
