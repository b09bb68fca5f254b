"""insdog merge."""

import json
import unittest
from xml.etree import ElementTree

from sharded import ShardTest

PAIRS = {"a": {"run": "true"}, "b": {"depends_on": "a"},
         "c": {"run": "true"}, "d": {"depends_on": "c"}}


class Merge(ShardTest):
    def run_shards(self, count, *options, prefix=""):
        files = [f"{prefix}{index}.json" for index in range(1, count + 1)]
        for index, file in enumerate(files, 1):
            self.insdog("run", f"--shard={index}/{count}", f"--report=json={file}", *options)
        return files

    def read(self, name):
        return json.loads((self.workspace.path / name).read_bytes())

    def test_needs_slots_and_times_are_renumbered(self):
        self.write(PAIRS)
        process = self.insdog("merge", *reversed(self.run_shards(3)), "--report=json=all.json",
                              "--report=html=all.html")
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertRegex(process.stdout, r"(?s)shard 3/3: empty.*Tests: +4 passed")
        report = self.read("all.json")
        rows = report["results"]
        self.assertEqual([(row["scene"], row["needs"], row["slot"]) for row in rows],
                         [("a", None, 0), ("b", [0], 0), ("c", None, 1), ("d", [2], 1)])
        self.assertGreater(rows[2]["start_ms"], self.read("1.json")["duration_ms"])
        self.assertGreaterEqual(report["duration_ms"], rows[3]["start_ms"])
        self.assertEqual(rows[2]["steps"], self.read("2.json")["results"][0]["steps"])
        self.assertEqual(self.insdog("list", "--shard=1/2", "--timings=all.json").returncode, 0)

    def test_checkouts_may_lie_anywhere(self):
        for index in (1, 2):
            self.write(PAIRS, f"copy{index}/s.yaml")
            self.workspace.shell(f'cd copy{index}; "$INSDOG" run --shard {index}/2 '
                                 f'--report json=../{index}.json')
        process = self.insdog("merge", "1.json", "2.json", "--report=junit=-")
        self.assertEqual([suite.get("tests") for suite in ElementTree.fromstring(process.stdout)],
                         ["4"])

    def test_the_store_remembers_the_shard(self):
        self.write(PAIRS)
        self.run_shards(2)
        again = json.loads(self.insdog("report").stdout)
        self.assertEqual((again["shard"], again["plan_digest"]),
                         ("2/2", self.read("1.json")["plan_digest"]))

    def test_exit_status(self):
        for scenes, expected in [
            ({"a": {}, "b": {"disabled": True}}, (0, "passed")),
            ({"a": {"run": "false"}, "b": {}}, (1, "failed")),
            ({"a": {}, "b": {"run": "kill $(cat pid); sleep 60"}}, (1, "interrupted")),
            ({"a": {"disabled": True}}, (3, "empty")),
        ]:
            self.write(scenes)
            process = self.insdog("merge", *self.run_shards(2), "--report=json=-")
            self.assertEqual((process.returncode, json.loads(process.stdout)["status"]), expected)
        self.assertEqual(self.insdog("merge", "1.json", "2.json", "--allow-empty").returncode, 0)

    def test_all_shards_of_one_plan_are_needed(self):
        self.write(PAIRS)
        files = self.run_shards(3)
        self.run_shards(3, "-E", "d", prefix="other")
        self.insdog("run", "--report=json=whole.json")
        for given, message in [
            ([], "needs the JSON report"),
            (["1.json", "3.json"], "shard 2/3 is missing"),
            (["1.json"], "shards 2/3 to 3/3 are missing"),
            ([*files, "2.json"], "shard 2/3 is given twice"),
            (["other1.json", *files[1:]], "other1.json (shard 1/3) is from another plan"),
            ([*files, "whole.json"], "whole.json is not the report of a run with --shard"),
            ([*files, "gone.json"], "cannot read the report gone.json"),
        ]:
            self.assert_refused(self.insdog("merge", *given, "--report=json=all.json"), message)
        self.assertFalse((self.workspace.path / "all.json").exists())

    def test_a_file_that_is_no_report(self):
        self.write(PAIRS)
        report = self.read(*self.run_shards(1))
        row = report["results"][0]
        rows = [7, {}, row | {"status": "fine"}, row | {"steps": 1}, row | {"slot": []}]
        for text in ["", "[]", "{}", json.dumps(report)[:-9],
                     *(json.dumps(report | {"results": [bad]}) for bad in rows)]:
            self.workspace.write("bad.json", text)
            self.assert_refused(self.insdog("merge", "bad.json"), "bad.json is not a JSON report")

    def test_null_fields_crash_no_report(self):
        self.write({"a": {"run": "false"}, "b": {"depends_on": "a"}})
        report = self.read(*self.run_shards(1))
        needed = {"format", "status", "shard", "plan_digest", "results", "scenario", "scene",
                  "stage", "steps"}
        bare = json.loads(json.dumps(report), object_hook=lambda fields: {
            name: value if name in needed else None for name, value in fields.items()})
        self.workspace.write("bare.json", json.dumps(bare))
        process = self.insdog("merge", "bare.json", *(
            f"--report={kind}=out.{kind}" for kind in ("json", "junit", "tap", "html")))
        self.assertEqual((process.returncode, process.stderr), (1, ""))


if __name__ == "__main__":
    unittest.main()
