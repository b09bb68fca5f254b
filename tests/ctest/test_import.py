"""An imported test ends as it does under the real ctest, whatever its properties."""

import itertools
import json
import os
import random
import re
import unittest

import yaml

from projects import Project, Test, script
from support.cases import most_at_once

ODD_TEXTS = ["${x}", "$${x}", "${", "$x", "it's", '"q"', "a b", " a ", "a,b", "a;b", "a: b", "#c",
             "- a", "[a]", "{a}", "*a", "&a", "!a", "%a", "@a", "|", ">", "?", "007", "1.10", "no",
             "null", "~", "<<", "a\\b", "a/b", "é😀", "x[n=1]", "long" * 60]


class Import(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.project = Project()
        self.addCleanup(self.project.__exit__)

    def load(self, tests):
        """Imports the tests, and returns the scenes as another YAML reader sees them."""
        process = self.project.import_tests(tests)
        self.assertEqual(process.returncode, 0, process.stderr)
        self.warnings = re.findall("^warning: (.*)", process.stderr, re.MULTILINE)
        self.scenario = yaml.safe_load((self.project.path / "s.yaml").read_bytes())
        return self.scenario["scenes"]

    def agree(self, tests, *options):
        """Both programs must give each test the same status. Returns insdog's outcome."""
        self.load(tests)
        theirs, ours = self.project.run_ctest(*options), self.project.run_import(*options)
        for test in tests:
            self.assertEqual(ours.statuses[test.name], theirs.statuses[test.name], test)
        self.assertEqual(ours.passed, theirs.passed)
        self.assertEqual(sorted(ours.trace), sorted(theirs.trace))
        return ours

    def assert_warned(self, *parts):
        found = [line for line in self.warnings if all(part in line for part in parts)]
        self.assertEqual(len(found), 1, self.warnings)

    def assert_refused(self, status, message, *arguments, **options):
        process = self.project.insdog("import", *arguments, **options)
        self.assertEqual((process.returncode, process.stdout), (status, ""), process.stderr)
        self.assertIn(message, process.stderr)

    def test_every_mix_of_verdict_properties(self):
        choices = [{"WILL_FAIL": "ON"}, {"SKIP_RETURN_CODE": 77},
                   {"PASS_REGULAR_EXPRESSION": ["never", "good"]},
                   {"FAIL_REGULAR_EXPRESSION": ["bad", "never"]},
                   {"SKIP_REGULAR_EXPRESSION": "skip"}]
        scripts = [":", "exit 77", "echo good >&2; exit 200", "echo good; echo bad >&2",
                   "echo skip >&2; exit 1", "echo good skip; kill -KILL $$"]
        tests = []
        for chosen in itertools.product(*[({}, choice) for choice in choices]):
            properties = {key: value for choice in chosen for key, value in choice.items()}
            tests += [script(f"t{len(tests)}_{index}", text, **properties)
                      for index, text in enumerate(scripts)]
        statuses = self.agree(tests).statuses
        self.assertEqual(set(statuses.values()), {"passed", "failed", "skipped"})
        self.assertEqual(self.warnings, [])

    def test_random_patterns_mean_the_same(self):
        pieces = [*"aab.^$*+?|()[]{}\\\n- #", "{2}", "\\d", "\\.", "\\\\", "\\n", "(a|b)", "(?i)",
                  "[ab]", "[^a]", "[\\d]", "[a-c-e]", "[:a:]", "[.a.]", "[c-a]", "[a-]", "[^\n]",
                  "[]a]", "[--a]", "${"]
        texts = [*"aaabbdn.\\-]:1 \n\n", "\r\n", "{2}", "{"]
        chance = random.Random(1)
        tests = []
        for index in range(400):
            pattern = "".join(chance.choices(pieces, k=chance.randint(1, 4)))
            output = "".join(chance.choices(texts, k=chance.randint(0, 12)))
            escaped = output.encode("unicode_escape").decode()
            tests.append(Test(f"t{index}", ["printf", "%b", escaped],
                              {"PASS_REGULAR_EXPRESSION": pattern}))
        statuses = list(self.agree(tests).statuses.values())
        self.assertGreater(min(statuses.count("passed"), statuses.count("failed")), 40)

    def test_patterns_see_both_streams_as_lines(self):
        cases = {"order": ("echo 1; echo 2 >&2; echo 3", "^1\n2\n3\n$"),
                 "unended": ("printf ok", "^ok\n$"), "crlf": (r"printf 'a\r\r\nb'", "a\nb"),
                 "nul": (r"printf 'a\0b\n'", "^a\nb"), "latin1": (r"printf 'a\351b'", "a.b"),
                 "dot": ("echo a; echo b", "a.b"), "silent": (":", "^$"),
                 "utf8": ("echo thé", "^thé\n")}
        outcome = self.agree([script(name, text, PASS_REGULAR_EXPRESSION=pattern)
                              for name, (text, pattern) in cases.items()])
        self.assertTrue(outcome.passed)

    def test_a_pattern_that_cmake_refuses_never_matches(self):
        outcome = self.agree([script("t", "echo aa", PASS_REGULAR_EXPRESSION="a*?"),
                              script("u", "echo aa", PASS_REGULAR_EXPRESSION=["(", "a"])])
        self.assertEqual(outcome.statuses, {"t": "failed", "u": "passed"})
        self.assert_warned("'t'", "'a*?'", "never matches")

    def test_arguments_and_variables_stay_literal(self):
        texts = [*ODD_TEXTS, "", "a\nb\n", "\t", "\x01", "$(touch hit)"]
        folder = self.project.path / "build" / "a ${b} 'c'"
        folder.mkdir(parents=True)
        variables = [f"V{index}={text}" for index, text in enumerate(texts) if ";" not in text]
        record = ("import json, os, sys; print(json.dumps([sys.argv[1:], os.getcwd(), sorted("
                  "f'{k}={v}' for k, v in os.environ.items() if k[0] == 'V' and k[1].isdigit())]),"
                  " file=open(os.environ['TRACE'] + '.json', 'a'))")
        self.agree([Test("t", ["python3", "-c", record, *texts],
                         {"WORKING_DIRECTORY": folder, "ENVIRONMENT": variables})])
        lines = (self.project.path / "trace.json").read_text().splitlines()
        self.assertEqual(list(map(json.loads, lines)),
                         [[texts, str(folder), sorted(variables)]] * 2)

    def test_odd_names_stay_names(self):
        names = [name for name in ODD_TEXTS if ";" not in name]
        tests = [script(name, f"echo {index} >> $TRACE", DEPENDS=names[index + 1:index + 2],
                        LABELS=[name], RESOURCE_LOCK=[name]) for index, name in enumerate(names)]
        outcome = self.agree([*tests, script("a;b", ":")])
        self.assertEqual(outcome.trace, [str(index) for index in reversed(range(len(names)))])
        self.assertEqual(self.scenario["execution"], {"parallel": True, "main": [*names, "a;b"]})
        for name in names:
            scene = self.scenario["scenes"][name]
            self.assertEqual((scene["tags"], scene["resource_lock"]), ([name], [name]))

    def test_names_that_no_scene_can_have_are_changed(self):
        scenes = self.load([script(name, ":") for name in ["a", "a", "a#2", "", "b\tc", "a"]]
                           + [script("z", ":", DEPENDS=["a", "b\tc"])])
        self.assertEqual(list(scenes), ["a", "a#3", "a#2", "unnamed", "b_c", "a#4", "z"])
        self.assertEqual(scenes["z"]["order"], {"after": ["a", "b_c"]})
        self.assert_warned("'a' becomes the scene 'a#3'")
        self.assertEqual(list(self.project.run_import().statuses.values()), ["passed"] * 7)

    def test_environment_modifications_apply_at_run_time(self):
        operations = ["set", "unset", "reset", "string_append", "string_prepend",
                      "path_list_append", "path_list_prepend", "cmake_list_append",
                      "cmake_list_prepend"]
        chance = random.Random(2)
        tests = []
        for index in range(60):
            edits = [f"{chance.choice('ABC')}={chance.choice(operations)}:"
                     f"{chance.choice(['', 'x', 'y=:z', '${v}'])}" for _ in range(4)]
            variables = chance.choices(["A=1", "A=2", "A", "B=", "B", "C=3"], k=2)
            tests.append(script(f"t{index}", f'echo "{index}/${{A-no}}/${{B-no}}/${{C-no}}"'
                                             ' >> $TRACE',
                                ENVIRONMENT=variables, ENVIRONMENT_MODIFICATION=edits))
        self.load(tests)
        self.project.env.update(A="later", C="")
        theirs = self.project.run_ctest()
        self.assertEqual(len(theirs.trace), len(tests))
        self.assertEqual(sorted(self.project.run_import().trace), sorted(theirs.trace))

    def test_working_directory(self):
        self.project.write("build/sub/CTestTestfile.cmake",
                           'add_test(own sh -c "pwd -P >> $TRACE")\n'
                           'add_test(relative sh -c "pwd -P >> $TRACE")\n'
                           "set_tests_properties(relative PROPERTIES WORKING_DIRECTORY other)\n")
        self.project.write("build/other/file", "")
        self.project.write("build/CTestTestfile.cmake", "subdirs(sub)\n")
        self.project.write("s.yaml", self.project.insdog("import", "ctest", "build").stdout)
        ours = self.project.run_import()
        self.assertEqual(ours, self.project.run_ctest())
        self.assertEqual([os.path.basename(path) for path in ours.trace], ["sub", "other"])

    def test_timeouts(self):
        self.project.write("build/DartConfiguration.tcl", "TimeOut: 1500\n")
        tests = [script("slow", "exec sleep 30", TIMEOUT=0.1, WILL_FAIL=1),
                 script("none", ":", TIMEOUT=0), script("unset", ":")]
        self.assertEqual(self.agree(tests).statuses["slow"], "failed")
        limits = [scene.get("timeout") for scene in self.scenario["scenes"].values()]
        self.assertEqual(limits, ["0.1s", "365d", None])
        self.project.write("build/DartConfiguration.tcl", "TimeOut: 7200\n")
        limits = [scene.get("timeout") for scene in self.load(tests).values()]
        self.assertEqual(limits, ["0.1s", "365d", "7200s"])

    def test_depends_only_orders(self):
        outcome = self.agree([
            script("last", "echo last >> $TRACE", DEPENDS=["fails", "off", "gone", "fails"]),
            script("fails", "echo fails >> $TRACE; exit 1"),
            script("off", "echo off >> $TRACE", DISABLED="ON")])
        self.assertEqual(outcome.trace, ["fails", "last"])
        self.assertEqual(self.scenario["scenes"]["last"]["order"], {"after": ["fails", "off"]})
        self.assert_warned("'last'", "DEPENDS", "'gone'")

    def test_fixtures_are_kept_without_the_order_that_they_imply(self):
        scenes = self.load([script("down", ":", FIXTURES_CLEANUP="a, b"),
                            script("user", ":", FIXTURES_REQUIRED=["a, b", "c"]),
                            script("up", ":", FIXTURES_SETUP=["a, b", "c"])])
        self.assertEqual([scene.get("order") for scene in scenes.values()], [None] * 3)
        self.assertEqual(list(self.project.run_import("-R", "user").statuses),
                         ["up", "user", "down"])

    def assert_apart(self, *patterns):
        _, report = self.project.run_with_report("run", "s.yaml", "-j4")
        for pattern in patterns:
            self.assertEqual(most_at_once(report, pattern), 1, pattern)

    def test_serial_and_locked_tests_do_not_overlap(self):
        def hold(name):
            return f"mkdir {name} && sleep 0.05 && rmdir {name}"
        outcome = self.agree(
            [script("free", hold("held_free")), script("a", hold("held"), RESOURCE_LOCK="x"),
             script("alone", "sleep 0.02; ! ls -d held* && sleep 0.05 && ! ls -d held*",
                    RUN_SERIAL=1),
             script("b", hold("held"), RESOURCE_LOCK=["y", "x"])], "-j4")
        self.assertTrue(outcome.passed)
        self.assert_apart("a|b|alone", "free|alone")

    def test_labels_select(self):
        self.load([script("a", ":", LABELS=["fast", "db"]), script("b", ":", LABELS="slow")])
        self.assertEqual(self.project.run_import("--tag", "db"), self.project.run_ctest("-L", "db"))

    def test_other_properties_are_named_once(self):
        self.load([script("a", ":", MEASUREMENT="a=1", RESOURCE_GROUPS="gpus:1"),
                   script("b", ":", RESOURCE_GROUPS="gpus:2")])
        self.assertEqual(len(self.warnings), 2)
        self.assert_warned("RESOURCE_GROUPS", "'a' and 1 more")
        self.assert_warned("MEASUREMENT")

    def test_required_files_are_checked_at_the_start(self):
        self.project.write("build/sub/here", "")
        outcome = self.agree([
            script("make", "touch made"),
            script("late", "rm made", REQUIRED_FILES="made", DEPENDS="make"),
            script("near", ":", REQUIRED_FILES="here", WORKING_DIRECTORY="sub"),
            script("far", "echo far >> $TRACE; exit 1", REQUIRED_FILES="here", WILL_FAIL=1)])
        self.assertEqual([name for name, status in outcome.statuses.items() if status == "failed"],
                         ["far"])

    def test_a_match_replaces_the_timeout(self):
        outcome = self.agree([
            script("cut", "echo go >&2; exec sleep 30", TIMEOUT_AFTER_MATCH=["0.1", "go"]),
            script("longer", "echo go; sleep 1.5", TIMEOUT=1, TIMEOUT_AFTER_MATCH=["30", "go"]),
            script("unended", "printf go; sleep 0.4", TIMEOUT_AFTER_MATCH=["0.1", "go"]),
            script("once", "while echo go; do sleep 0.05; done", TIMEOUT_AFTER_MATCH=["0.3", "go"]),
            script("zero", "echo go; exec sleep 30", TIMEOUT_AFTER_MATCH=["0", "go"]),
            script("kept", "echo go; sleep 0.2", TIMEOUT=30, TIMEOUT_AFTER_MATCH=["0", "go"]),
        ], "-j6")
        self.assertEqual({name for name, status in outcome.statuses.items() if status == "passed"},
                         {"longer", "unended", "kept"})

    def test_processors_are_slots(self):
        hold = "mkdir held && sleep 0.05 && rmdir held"
        self.assertTrue(self.agree([script(f"t{count}", hold, PROCESSORS=count)
                                    for count in (2, 3, 99)], "-j4").passed)
        self.assert_apart("t")

    def test_small_tests_do_not_pass_a_wide_one(self):
        self.load([script("first", "sleep 0.2", COST=2),
                   script("wide", "echo wide >> $TRACE", PROCESSORS=2, COST=1),
                   script("small", "echo small >> $TRACE")])
        self.assertEqual(self.project.run_import("-j2").trace, ["wide", "small"])

    def test_the_costliest_starts_first(self):
        self.load([script(name, f"echo {name} >> $TRACE", COST=cost)
                   for name, cost in [("low", -1), ("plain", 0), ("mid", 1.5), ("high", 20)]])
        ours = self.project.run_import()
        self.assertEqual(ours.trace, ["high", "mid", "plain", "low"])
        self.assertEqual(ours.trace, self.project.run_ctest().trace)

    def test_attached_files_become_artifacts(self):
        self.load([script(name, f"echo {name} > log; echo > core; exit {status}",
                          ATTACHED_FILES=["log", "absent"], ATTACHED_FILES_ON_FAIL="core")
                   for name, status in [("good", 0), ("bad", 1)]])
        _, report = self.project.run_with_report("run", "s.yaml")
        found = [(scene["status"], sorted(os.listdir(self.project.path / scene["artifacts"])))
                 for scene in report["results"]]
        self.assertEqual(found, [("passed", ["log"]), ("failed", ["core", "log"])])

    def test_a_program_that_a_fixture_builds_runs(self):
        self.project.write("build/source", '#!/bin/sh\nprintf "<%s>\\n" "$@" >> $TRACE\n')
        words = ["a;b", "", "[", "${x}", "é"]
        tests = [script("up", "install source made", FIXTURES_SETUP="f"),
                 Test("user", ["./made", *words], {"FIXTURES_REQUIRED": "f"}),
                 Test("rooted", ["/made"], {"FIXTURES_REQUIRED": "f", "DEPENDS": "user"}),
                 Test("never", ["./other"], {"FIXTURES_REQUIRED": "f", "WILL_FAIL": 1}),
                 script("down", "rm made", FIXTURES_CLEANUP="f")]
        self.assertEqual(self.agree(tests).trace, [f"<{word}>" for word in [*words, ""]])
        del tests[2]
        self.load(tests)
        self.project.execute(["install", "build/source", "build/made"])
        self.project.write("build/CTestCustom.cmake", "")
        self.assertEqual(self.project.run_import().statuses["user"], "passed")

    def test_a_failure_points_to_add_test(self):
        self.load([script("t", "exit 1", _BACKTRACE_TRIPLES="/a/lists.txt;7;add_test;/a/b;0;")])
        process, report = self.project.run_with_report("run", "s.yaml")
        self.assertIn("/a/lists.txt:7: ", process.stdout)
        scene = report["results"][0]
        self.assertEqual((scene["file"], scene["line"]), ("/a/lists.txt", 7))

    def test_an_import_is_refused_once_the_tests_change(self):
        def status(**options):
            return self.project.insdog("run", "s.yaml", **options).returncode
        found = self.project.path / "build/found.cmake"
        self.project.write("build/CTestTestfile.cmake", 'subdirs("sub")\n')
        self.project.write("build/found.cmake", "add_test(old /bin/true)\n")
        no_ctest = {"PATH": self.path_without_ctest()}
        for include, without_ctest in [(f'include("{found}")', 0),
                                       ("include(${CMAKE_CURRENT_LIST_DIR}/../found.cmake)", 2)]:
            self.project.write("build/sub/CTestTestfile.cmake", include + "\n")
            self.project.insdog("import", "ctest", "build", "-o", "s.yaml")
            self.assertEqual(status(env=no_ctest), without_ctest)
            found.write_text(found.read_text() + "# built again\n")
            self.assertEqual(status(), 0)
            found.write_text(found.read_text().replace("old", "older"))
            self.assertIn("have changed", self.project.insdog("run", "s.yaml").stderr)
            self.assertEqual(status(), 2)
        lines = (self.project.path / "s.yaml").read_text().splitlines(keepends=True)
        for edited in lines[1:], lines[:1] + lines[2:]:
            self.project.write("s.yaml", "".join(edited))
            self.assertEqual(status(), 0)

    def test_what_ctest_cannot_start_fails(self):
        outcome = self.agree([Test("unbuilt", ["./absent"], {"WILL_FAIL": 1}),
                              Test("off", ["./absent"], {"DISABLED": 1}),
                              script("edit", ":", ENVIRONMENT_MODIFICATION="A=it's $(new):1")])
        self.assertEqual(outcome.statuses,
                         {"unbuilt": "failed", "off": "skipped", "edit": "failed"})
        self.assertEqual(len(self.warnings), 2)
        self.assert_warned("'unbuilt'", "build it")
        self.assertIn("| the ENVIRONMENT_MODIFICATION 'A=it's $(new):1' is not valid",
                      self.project.insdog("run", "s.yaml").stdout)

    def test_a_configuration_is_chosen(self):
        self.project.write("build/CMakeCache.txt", "CMAKE_GENERATOR:INTERNAL=Ninja Multi-Config\n")
        self.project.write("build/CTestTestfile.cmake",
                           'if(CTEST_CONFIGURATION_TYPE STREQUAL "Debug")\n'
                           '  add_test(t sh -c "echo $CMAKE_CONFIG_TYPE >> $TRACE")\n'
                           "else()\n  add_test(t NOT_AVAILABLE)\nendif()\n")
        self.assert_refused(2, "-C Debug", "ctest", "build")
        self.project.insdog("import", "ctest", "build", "-C", "Debug", "-o", "s.yaml")
        self.assertEqual(self.project.run_import(), self.project.run_ctest("-C", "Debug"))

    def test_only_an_import_is_replaced(self):
        self.load([script("old", ":")])
        self.assertEqual(list(self.load([script("new", ":")])), ["new"])
        self.project.write("s.yaml", "scenes: {mine: {}}\n")
        self.assert_refused(2, "--force", "ctest", "build", "-o", "s.yaml")
        self.assertEqual(list(self.project.run_import().statuses), ["mine"])
        self.project.insdog("import", "ctest", "build", "-o", "s.yaml", "--force")
        self.assertEqual(list(self.project.run_import().statuses), ["new"])

    def test_mistakes_are_explained(self):
        self.assert_refused(2, "name one build folder", "ctest")
        self.assert_refused(2, "cannot import from 'meson'", "meson", ".")
        self.assert_refused(2, "cannot open 'build'", "ctest", "build")
        self.assert_refused(2, "has no CTestTestfile.cmake", "ctest", ".")
        self.project.write("build/CTestTestfile.cmake", "")
        self.assert_refused(3, "no test", "ctest", "build")
        self.assert_refused(2, "not found in PATH", "ctest", "build",
                            env={"PATH": self.path_without_ctest()})
        self.project.write("build/CTestTestfile.cmake", "add_test(")
        self.assert_refused(2, "Parse error", "ctest", "build")
        self.project.write("build/CTestTestfile.cmake", "add_test(t true)\n")
        self.assert_refused(1, "cannot write 'build'", "ctest", "build", "-o", "build")

    def path_without_ctest(self):
        (self.project.path / "bin").mkdir()
        (self.project.path / "bin/sh").symlink_to("/bin/sh")
        return str(self.project.path / "bin")


if __name__ == "__main__":
    unittest.main()
