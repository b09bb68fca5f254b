"""Input past a limit is refused by that limit's name, within 1 GiB of address space.

A sanitizer's shadow memory does not fit under the cap. With one, the cap is left off, and so are
the cases that differ from the others only in the memory that they take.
"""

import unittest
from pathlib import Path

from support.program import INSDOG, Workspace

MIB = 1 << 20
IS_SANITIZED = b"__asan_init" in Path(INSDOG).read_bytes()
CAP = "" if IS_SANITIZED else "ulimit -v 1048576; "
SCENE = "scenes: {s: }\n"
SCENES = "limit of 1,000,000 scenes"
NODES = "limit of 10,000,000 nodes"
needs_cap = unittest.skipIf(IS_SANITIZED, "the memory cap cannot apply")


def lines(pattern, count):
    return "".join(pattern.format(i, i + 1) for i in range(count))


def filled(start, unit, end=""):
    """Just under the limit on a file's size."""
    return start + unit * ((64 * MIB - 100) // len(unit)) + end


def bomb(first, level, levels):
    """Each level names the one before ten times."""
    return f"x-0: &a0 {first}\n" + "".join(
        f"x-{i + 1}: &a{i + 1} {level % ', '.join([f'*a{i}'] * 10)}\n" for i in range(levels))


class Limits(unittest.TestCase):
    def setUp(self):
        self.space = self.enterContext(Workspace())

    def insdog(self, text, arguments):
        self.space.write("s.yaml", text)
        return self.space.execute(["sh", "-c", f'{CAP}exec "$INSDOG" {arguments}'])

    def refused(self, text, limit, arguments="check s.yaml", status=2):
        process = self.insdog(text, arguments)
        self.assertIn(limit, (process.stdout + process.stderr)[:100000])
        self.assertEqual(process.returncode, status)

    def accepted(self, text, arguments="check s.yaml"):
        process = self.insdog(text, arguments)
        self.assertEqual(process.returncode, 0, (process.stdout + process.stderr)[:1000])

    def test_file_size(self):
        self.refused(SCENE.ljust(64 * MIB + 1), "limit of 64 MiB")
        self.refused(SCENE, "limit of 64 MiB", "check /dev/zero")
        self.refused(SCENE, "limit of 64 MiB", "check s.yaml --vars-file /dev/zero")

    def test_nesting(self):
        self.accepted(f"{SCENE}x-: {'[' * 99}{']' * 99}")
        self.refused(f"{SCENE}x-: {'[' * 100}{']' * 100}", "limit of 100")
        self.refused("[" * MIB, "limit of 100")
        self.refused("- " * MIB, "limit of 100")
        self.refused("x-: &a0 []\n" + lines("x-{1}: &a{1} [*a{0}]\n", 100), "limit of 100")
        self.space.write("v.json", '{"a":' * 101 + "1" + "}" * 101)
        self.refused(SCENE, "limit of 100", "check s.yaml --vars-file v.json")

    def test_matrix_rows(self):
        axis = list(range(1000))
        self.refused(f"scenes: {{a: , s: {{matrix: {{x: {axis}, y: {axis}}}}}}}", SCENES)
        self.refused("scenes:\n s:\n  matrix:\n" + lines("   x{}: [1, 2]\n", 64), SCENES)

    def test_alias_and_merge_bombs(self):
        self.refused(bomb("x", "[%s]", 9) + SCENE, NODES)
        self.refused(bomb("{a: 1}", "{<<: [%s]}", 9) + SCENE, NODES)
        self.refused(bomb("x" * MIB, "[%s]", 4) + SCENE, "limit of 1 GiB of text")

    def test_documents_and_directives(self):
        self.refused("--- a\n" * 100001, "limit of 100,000 documents")
        self.refused(lines("%TAG !t{}! x\n", 100000) + "---\n" + SCENE, "limit of 1000 %TAG")

    def test_include_depth(self):
        for i in range(65):
            self.space.write(f"{i}.yaml", f"include: {i + 1}.yaml" if i < 64 else "vars: {a: 1}")
        self.accepted("include: 1.yaml\n" + SCENE)
        self.refused("include: 0.yaml\n" + SCENE, "include depth is past the limit of 64")

    def test_chain_depth(self):
        def chain(depth):
            scenes = lines(" s{}: {{prepared_by: s{}}}\n", depth)
            return f"execution: {{main: s0}}\nscenes:\n{scenes} s{depth}:\n"
        self.accepted(chain(64), "run s.yaml")
        self.refused(chain(65), "chain depth is past the limit of 64")

    def test_dependency_depth_has_no_limit(self):
        self.accepted("scenes:\n" + lines(" s{}: {{depends_on: s{}}}\n", 100000) + " s100000:\n")

    def test_variable_size(self):
        limit = "limit of 16 MiB"
        self.accepted(f"vars: {{v: {'x' * 16 * MIB}}}\nscenes: {{s: {{run: ':'}}}}", "run s.yaml")
        self.refused(f"vars: {{v: {'x' * (16 * MIB + 1)}}}\n{SCENE}", limit)
        self.refused(bomb("x" * MIB, "[%s]", 2) + "vars: {v: *a2}\n" + SCENE, limit)
        self.refused("vars:\n v0: xx\n" + lines(" v{1}: ${{v{0}}}${{v{0}}}\n", 40) + SCENE, limit,
                     "run s.yaml")
        self.space.write(".env", "v=" + "x" * (16 * MIB + 1))
        self.refused(SCENE, limit, "check s.yaml --vars-file .env")

    def test_a_variable_too_large_for_the_environment(self):
        text = f"vars: {{big: {'x' * MIB}}}\nscenes: {{s: {{run: 'echo %s'}}}}"
        self.accepted(text % "small", "run s.yaml")
        self.refused(text % '"$big"', "too large", "run s.yaml", status=1)

    def test_regex_work(self):
        self.refused("scenes: {s: {run: echo %sb, expect: {stdout: {matches: '^(a|aa)+$'}}}}"
                     % ("a" * 80), "limit", "run s.yaml", status=1)

    @needs_cap
    def test_scenes(self):
        self.refused("scenes:\n" + lines(" s{}:\n", 1000001), SCENES)
        self.refused("scenes:\n" + lines(" s{}:\n", 4990000), SCENES)

    @needs_cap
    def test_a_full_file_of_tiny_nodes(self):
        for unit in ("1,", "[],", "{a},"):
            with self.subTest(unit):
                self.refused(filled("x-: [", unit, "]"), NODES)
        self.refused(filled("scenes: [", "1,", "]"), NODES, "check .")
        self.refused(filled(SCENE + "tags: ", "a,"), NODES)
        self.refused(filled("x-: [", "&a 1,", "]"), "limit of 2,000,000 anchors")

    @needs_cap
    def test_a_full_vars_file_of_tiny_nodes(self):
        self.space.write("v.json", filled('{"a": [', "{},", "1]}"))
        self.refused(SCENE, NODES, "check s.yaml --vars-file v.json")
        self.space.write(".env", lines("v{}=\n", 5000001))
        self.refused(SCENE, NODES, "check s.yaml --vars-file .env")

    @needs_cap
    def test_copies_that_no_alias_makes(self):
        self.refused(f"x-: {'{<<: ' * 90}{{{lines('k{},', 500000)}}}{'}' * 90}", NODES)
        self.space.write("lib.yaml", "scenes:\n s:\n  steps:\n" + "  - run: x\n" * 100000)
        self.refused("--- {include: lib.yaml}\n" * 1000, NODES)

    @needs_cap
    def test_the_largest_allowed_inputs(self):
        axis = list(range(1000))
        self.accepted(SCENE.ljust(64 * MIB))
        self.accepted(f"{SCENE}x-: [{'1,' * 9999990}]")
        self.accepted("scenes:\n" + lines(" s{}: {{run: x}}\n", 1000000))
        self.accepted(f"scenes: {{s: {{matrix: {{x: {axis}, y: {axis}}}}}}}")
        self.accepted(f"--- {{{SCENE}}}\n" * 100000)


if __name__ == "__main__":
    unittest.main()
