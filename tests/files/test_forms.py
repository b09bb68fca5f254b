"""However an editor saved a file, it gives the same result."""

import json
import unittest

from support.program import Workspace

SCENARIO = """\
# Grüße
vars: {word: "é 猫 🐕"}
scenes:
  écrit:
    run: |
      printf '%s|' "$word" \\
        "$given" >> "$TRACE"
      cat >> "$TRACE" <<END
      here
      END
"""
VARS_FILES = {
    "v.yaml": "given: |-\n  à\n  b\n",
    "v.json": '{\n  "given": "à\\nb"\n}\n',
    "v.env": 'export given="à\nb"\n',
}
TRACE = "é 猫 🐕|à\nb|here\n".encode()

LAYOUTS = {
    "LF": lambda text: text,
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "mixed ends": lambda text: text.replace("\n", "\r\n", 2),
    "no final newline": lambda text: text.rstrip("\n"),
    "blank lines": lambda text: f"\n\n{text}\n\n",
}
FORMS = {name: lambda text, change=change: change(text).encode()
         for name, change in LAYOUTS.items()}
FORMS |= {f"{encoding}, {len(mark)} marks":
          lambda text, encoding=encoding, mark=mark: (mark + LAYOUTS["CRLF"](text)).encode(encoding)
          for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
          for mark in ("", "\ufeff", "\ufeff\ufeff")}


class Forms(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())

    def assert_clean(self, files, *arguments, env=None, trace=TRACE):
        for name, content in files.items():
            self.space.write(name, "")
            (self.space.path / name).write_bytes(content)
        self.space.take_trace()
        process = self.space.insdog("run", *arguments, env=env)
        self.assertEqual((process.returncode, process.stderr), (0, ""), process.stdout)
        self.assertEqual((self.space.path / "trace").read_bytes(), trace)

    def test_encodings_and_line_ends(self):
        for form, save in FORMS.items():
            for name, text in VARS_FILES.items():
                with self.subTest(form=form, vars=name):
                    self.assert_clean({"in/s.yaml": save(SCENARIO), name: save(text)},
                                      "in", "--vars-file", name)

    def test_joined_files_keep_their_marks(self):
        for joint in ("\ufeff---\n", "---\n\ufeff", "...\n\ufeff%YAML 1.2\n---\n"):
            with self.subTest(joint):
                text = "\ufeff" + SCENARIO + joint + SCENARIO.partition("\n")[2]
                self.assert_clean({"s.yaml": text.encode()}, "s.yaml", "--var", "given=à\nb",
                                  trace=TRACE * 2)

    def test_locales_and_paths(self):
        files = {"mes scénarios/été 1.yaml": b"include: [../l i b/\xc3\xa9.yaml]\n"
                                             b"execution: {main: [\xc3\xa9crit]}\n",
                 "l i b/é.yaml": SCENARIO.encode(), "clés 1.env": VARS_FILES["v.env"].encode()}
        for locale in ("C", "POSIX", "C.UTF-8", "tr_TR.UTF-8", "de_DE.ISO-8859-1", "nonsense"):
            with self.subTest(locale):
                self.assert_clean(files, "mes scénarios", "--vars-file", "clés 1.env",
                                  env={"LC_ALL": locale, "LANG": locale})

    def variables_from(self, name, text, wanted):
        self.space.write(name, text)
        self.space.write("s.yaml", json.dumps({"scenes": {"s": {
            "run": "".join(f'printf "%s\\0" "${key}" >> out\n' for key in wanted)}}}))
        self.space.write("out", "")
        process = self.space.insdog("run", "s.yaml", "--vars-file", name)
        self.assertEqual(process.returncode, 0, process.stderr)
        values = (self.space.path / "out").read_text(encoding="utf-8").split("\0")
        self.assertEqual(dict(zip(wanted, values)), wanted)
        return process.stderr

    def test_dotenv_by_name_and_by_content(self):
        text = ("# comment: x\n\nURL=http://h/a?b=c#d\n  export  B = two words  # comment\n"
                "C='$B \\n # \"'\nD=\"a\\tb\\\"\\\\ \\d ${B}\" # comment\nE=\nF= # none\nG=007\n"
                "H=\"one\n# two\"\nexport=~\nI=$(false)\n")
        wanted = {"URL": "http://h/a?b=c#d", "B": "two words", "C": '$B \\n # "',
                  "D": 'a\tb"\\ \\d ${B}', "E": "", "F": "", "G": "007", "H": "one\n# two",
                  "export": "~", "I": "$(false)"}
        for name in (".env", ".env.local", "ci.env", "settings", "wrong.yaml"):
            with self.subTest(name):
                self.assertEqual(self.variables_from(name, text, wanted), "")

    def test_yaml_and_json_under_any_name(self):
        self.variables_from("a.env", "A: b=c\n", {"A": "b=c"})
        self.variables_from("b.env", '{"A": "=\\ud83d\\udc15"}', {"A": "=🐕"})

    def test_a_repeated_dotenv_name(self):
        said = self.variables_from(".env", "A=1\nA=2\n", {"A": "2"})
        self.assertIn(".env:2:1: warning: 'A' is also set on line 1", said)


if __name__ == "__main__":
    unittest.main()
