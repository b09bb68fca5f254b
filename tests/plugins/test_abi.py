"""The public header, what was promised of it, and what the program links."""

import re
import unittest
from pathlib import Path

from support.program import INSDOG, ROOT, Workspace

FROZEN = {version: ROOT / f"tests/plugins/abi_v{version}" for version in (1, 2)}
FUNCTION = re.compile(r"\(\*(\w+)\)\(")
STRICT = f"-Wall -Wextra -Werror -pedantic-errors -I{ROOT / 'include'}"
WAITING = """
plugins: [./example.so]
scenes:
  t:
    steps:
      - run: (touch late; sleep 0.2; printf hello > late) &
      - {wait_for_file: {path: late, min_size: 5}, expect: {size: 5}}
  never: {wait_for_file: nothing, timeout: 1s}
  folder: {wait_for_file: .}
"""


def layout_assertions(version):
    """C that compiles only if today's header has all of the frozen one, unmoved and unchanged."""
    frozen = (FROZEN[version] / "plugin.h").read_text()
    members = ["size", "version", *FUNCTION.findall(frozen)]
    enumerations = "".join(re.findall(r"^enum \{.*?\};", frozen, re.M | re.S))
    renamed = re.sub(r"\binsdog(?!_value)", "old", frozen).replace("INSDOG_", "OLD_")
    lines = ["#include <insdog/plugin.h>", renamed]
    for name in members:
        lines.append(f"""_Static_assert(offsetof(insdog_host, {name}) == offsetof(old_host, {name})
            && __builtin_types_compatible_p(__typeof__(insdog->{name}), __typeof__(old->{name})),
            "{name}");""")
    for name in re.findall(r"INSDOG_(\w+)", enumerations):
        lines.append(f'_Static_assert((int)INSDOG_{name} == (int)OLD_{name}, "{name}");')
    lines.append(f"""_Static_assert(sizeof(insdog_host) == sizeof(old_host)
        || INSDOG_ABI_VERSION > {version}, "a larger table needs a new version");""")
    return "\n".join(lines)


class Abi(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)

    def succeed(self, script):
        process = self.workspace.shell(script)
        self.assertEqual(process.returncode, 0, process.stderr)
        return process.stdout

    def test_the_header_compiles_alone(self):
        self.workspace.write("alone.c", "#include <insdog/plugin.h>\n")
        for compiler in ("cc -std=c99", "cc -std=c11", "c++ -xc++ -std=c++11", "c++ -xc++"):
            with self.subTest(compiler):
                self.succeed(f"{compiler} {STRICT} -fsyntax-only alone.c")

    def test_the_example_works_as_c_and_as_cxx(self):
        self.workspace.write("s.yaml", WAITING)
        for compiler in ("cc", "c++ -xc++ -fvisibility=hidden"):
            with self.subTest(compiler):
                self.succeed(f"rm -f late; {compiler} {STRICT} -shared -fPIC -o example.so "
                             f"{ROOT}/plugins/example/example.c")
                _, report = self.workspace.run_with_report("run", "s.yaml")
                self.assertEqual([row["reason"] for row in report["results"][1:]],
                                 ["timed out after 1s", "'.' is a folder"])
                self.assertEqual(report["results"][0]["status"], "passed")

    def test_the_example_is_built_but_not_bundled(self):
        folder = str(Path(INSDOG).parent / "examples")
        self.assertIn("wait_for_file",
                      self.workspace.insdog("plugins", "example", "--plugin-dir", folder).stdout)
        self.assertEqual(self.workspace.insdog("plugins", "example").returncode, 2)

    def test_nothing_of_a_released_version_has_moved(self):
        for version in FROZEN:
            with self.subTest(version):
                self.workspace.write("layout.c", layout_assertions(version))
                self.succeed(f"cc -std=c11 -I{ROOT / 'include'} -fsyntax-only layout.c")

    def test_the_frozen_plugins_call_every_function(self):
        called = set()
        for folder in FROZEN.values():
            called.update(re.findall(r"insdog->(\w+)\(", (folder / "every_function.c").read_text()))
            self.assertEqual(called, set(FUNCTION.findall((folder / "plugin.h").read_text())))

    def test_the_program_links_no_library_of_a_plugin(self):
        libraries = self.succeed('ldd "$INSDOG"')
        self.assertIn("libyaml", libraries)
        self.assertNotRegex(libraries, "libcurl|libpq")


if __name__ == "__main__":
    unittest.main()
