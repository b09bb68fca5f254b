"""Which shard gets which tests, and where it keeps its state."""

import json
import shlex
import unittest

from sharded import ShardTest

HELPER = {"helper": True}


def slurm(task, least, most, step, count):
    values = {"ID": task, "MIN": least, "MAX": most, "STEP": step, "COUNT": count}
    return {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in values.items()}


class Split(ShardTest):
    def listed(self, shard, *options, env=None):
        process = self.insdog("list", "--shard", shard, "--format=json", *options, env=env)
        self.assertEqual(process.returncode, 0, process.stderr)
        return "".join(sorted(test["scene"] for test in json.loads(process.stdout)["tests"]))

    def split(self, count, *options):
        return [self.listed(f"{index}/{count}", *options) for index in range(1, count + 1)]

    def test_tests_that_need_each_other_stay_together(self):
        ties = {
            "depends_on": {"a": {"depends_on": "b"}},
            "through set-up": {"a": {"depends_on": "x"}, "x": {"depends_on": "b"}},
            "when": {"w": {"when": "a", "depends_on": "b"}},
            "after": {"a": {"order": {"after": "b"}}},
            "before": {"a": {"order": {"before": "b"}}},
            "before set-up": {"a": {"order": {"before": "x"}}, "b": {"depends_on": "x"}, "x": {}},
            "after a when scene": {"a": {"order": {"after": "w"}}, "w": {"when": "b"}},
            "condition": {"a": {"order": {"after_any_failure": "b"}}},
            "one scene in two conditions": {"a": {"order": {"after_any_failure": "x"}}, "x": {},
                                            "b": {"order": {"after_all_success": "x"}}},
            "chain": {"a": {"prepared_by": ["b"]}},
            "listed set-up": {"a": {"fixtures_setup": "F"}, "b": {"fixtures_required": "F"}},
            "listed clean-up": {"a": {"fixtures_cleanup": "F"}, "b": {"fixtures_required": "F"}},
            "unused fixture": {"a": {"fixtures_setup": "F"}, "b": {"fixtures_cleanup": "F"}},
        }
        for name, scenes in ties.items():
            with self.subTest(name):
                self.write({"a": {}, "b": {}, "c": {}, **scenes},
                           execution={"main": ["a", "b", "c"]})
                self.assertEqual(self.split(3), ["ab", "c", ""])

    def test_ties_between_scenarios(self):
        self.write("cd", "other.yaml")
        for scene, keys, expected in [
            ({"depends_on": "other/c"}, {}, ["ac", "d", "b"]),
            ({}, {"depends_on": "other"}, ["abcd", "", ""]),
            ({}, {"order": {"before": "other"}}, ["abcd", "", ""]),
            ({}, {"execution": {"mode": "passthrough", "main": ["a", "b"]}}, ["ab", "c", "d"]),
        ]:
            with self.subTest(scene=scene, keys=keys):
                self.write({"a": scene, "b": {}}, **keys)
                self.assertEqual(self.split(3), expected)

    def test_each_shard_prepares_only_what_it_needs(self):
        self.write({"common": HELPER, "own": HELPER, "up": {"fixtures_setup": "F"},
                    "a": {"depends_on": "common, own", "fixtures_required": "F"},
                    "b": {"depends_on": "common", "fixtures_required": "F"},
                    "w": {"when": "a, b"}})
        for shard, expected in [("1/2", "a common own up w"), ("2/2", "b common up w")]:
            _, report = self.workspace.run_with_report("run", "--shard", shard)
            self.assertEqual(sorted(row["scene"] for row in report["results"]), expected.split())

    def test_timings_balance_and_unknown_tests_get_the_mean(self):
        self.write("abcde")
        self.assertEqual(self.split(2), ["ace", "bd"])
        rows = [{"scenario": "s", "scene": scene, "stage": "main", "status": "passed",
                 "duration_ms": time} for scene, time in zip("abcd", [10, 20, 30, 100])]
        self.workspace.write("t.json", json.dumps({"format": 1, "status": "passed",
                                                   "results": rows}))
        self.assertEqual(self.split(2, "--timings=t.json"), ["d", "abce"])
        self.assertEqual(self.split(3, "--timings=t.json"), ["d", "ae", "bc"])

    def test_auto(self):
        self.write("abc")
        gitlab = {"CI_NODE_INDEX": "2", "CI_NODE_TOTAL": "3"}
        circle = {"CIRCLE_NODE_INDEX": "1", "CIRCLE_NODE_TOTAL": "3"}
        for env in [slurm(1, 0, 2, 1, 3), slurm(15, 10, 20, 5, 3), gitlab, circle, gitlab | circle,
                    {"BUILDKITE_PARALLEL_JOB": "1", "BUILDKITE_PARALLEL_JOB_COUNT": "3"}]:
            self.assertEqual(self.listed("auto", env=env), "b", env)
        for env, message in [({}, "none of"), (gitlab | slurm(0, 0, 2, 1, 3), "but CI_NODE_INDEX"),
                             (slurm(2, 1, 7, 1, 3), "Slurm array is not"),
                             (slurm(2, 1, 7, 0, 3), "Slurm array is not"),
                             ({"CI_NODE_INDEX": "1"}, "CI_NODE_TOTAL is not set"),
                             (gitlab | {"CI_NODE_INDEX": "0"}, "is not one of"),
                             (gitlab | {"CI_NODE_TOTAL": "x"}, "not a whole number")]:
            self.assert_refused(self.insdog("list", "--shard=auto", env=env), message)

    def test_bad_usage(self):
        self.write("a")
        for shard in ["0/2", "3/2", "1", "1/", "/2", "1/2x", "+1/2", "1/99999999999", ""]:
            self.assert_refused(self.insdog("run", "--shard", shard), "--shard")
        self.assert_refused(self.insdog("run", "--shard=1/2", "--rerun-failed"), "another split")
        self.assert_refused(self.insdog("run", "--timings=t.json"), "needs --shard")
        self.assert_refused(self.insdog("run", "--shard=1/2", "--timings=t.json"), "t.json")

    def test_an_empty_shard_succeeds(self):
        self.write("a")
        process, report = self.workspace.run_with_report("run", "--shard=9/2000000000")
        self.assertEqual((process.returncode, report["status"]), (0, "empty"))
        self.assertEqual(self.insdog("plan", "--shard=2/2").returncode, 0)

    def test_a_shard_left_empty_by_ties_names_the_dependency(self):
        for scenes, keys, cause in [
            ({"b": {"depends_on": "a"}}, {}, "'b' is tied to 'a' by depends_on"),
            ({"h": {"depends_on": "a"}, "b": {"depends_on": "h"}}, {},
             "'h' is tied to 'a' by depends_on"),
            ({"b": {"order": {"after": "a"}}}, {}, "'b' is tied to 'a' by order"),
            ({"a": {"fixtures_setup": "f"}, "b": {"fixtures_required": "f"}}, {},
             "is tied to fixture 'f' by fixtures_"),
            ({}, {"mode": "passthrough"}, "scenario 's' by mode: passthrough"),
        ]:
            with self.subTest(cause):
                self.write({"a": {}, "b": {}, **scenes}, execution={"main": ["a", "b"], **keys})
                process = self.insdog("run", "--shard=2/2")
                self.assertEqual(process.returncode, 0)
                self.assertRegex(process.stderr,
                                 f"note: shard 2/2 is empty, since 2 of the 2 tests .*{cause}")
                for shard in ("1/2", "3/3"):
                    self.assertNotIn("tied", self.insdog("run", "--shard", shard).stderr)

    def test_a_lock_gets_a_note(self):
        self.write({"a": {"resource_lock": "db"}, "b": {}})
        self.assertIn("within one machine only", self.insdog("run", "--shard=1/2").stderr)
        self.assertEqual(self.insdog("run", "--shard=2/2").stderr, "")

    def test_state_and_cleanup_lead_to_the_shards_stores(self):
        del self.workspace.env["INSDOG_STATE_DIR"]
        (self.workspace.path / ".git").mkdir()
        self.write({"db": {"run": 'echo up >> "$TRACE"', "reuse": True, "closed_by": "drop"},
                    "drop": {"run": 'echo down >> "$TRACE"'},
                    "a": {"depends_on": "db"}, "b": {"depends_on": "db"}})
        for shard in ["1/2", "2/2", "1/2"]:
            self.insdog("run", "--shard", shard)
        self.assertEqual(self.workspace.take_trace(), ["up", "up"])
        self.assertEqual(self.insdog("state").stderr.count("insdog state --state-dir"), 2)
        for note in self.insdog("cleanup").stderr.splitlines():
            self.insdog(*shlex.split(note.partition(": insdog ")[2]))
        self.assertEqual(self.workspace.take_trace(), ["down", "down"])
        self.assertEqual(self.insdog("state").stderr, "")


if __name__ == "__main__":
    unittest.main()
