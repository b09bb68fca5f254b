"""Runs each recipe of docs/recipes.md, and checks what the page says of it."""

import json
import re
import unittest

import yaml

from pages import blocks_of
from support.program import ROOT, Workspace

FILES = {re.match(r"# (\S+)", block.text)[1]: block.text
         for block in blocks_of(ROOT / "docs/recipes.md")}


class Recipes(unittest.TestCase):
    def start(self, name):
        space = self.enterContext(Workspace())
        self.addCleanup(space.insdog, "cleanup")
        space.write(f"scenarios/{name}", FILES[f"scenarios/{name}"])
        return space

    def statuses(self, space, *options, status=0):
        process = space.insdog("run", "--report", "json=-", *options)
        self.assertEqual(process.returncode, status, process.stderr)
        return {result["scene"]: result["status"]
                for result in json.loads(process.stdout)["results"]}

    def test_a_test_is_cleaned_up_whether_it_passes_or_fails(self):
        space = self.start("clean_up.yaml")
        self.assertEqual(self.statuses(space), {"draft": "passed", "draft defer": "passed"})
        space.write("scenarios/clean_up.yaml",
                    FILES["scenarios/clean_up.yaml"].replace("grep", "grep -v"))
        self.assertEqual(self.statuses(space, status=1),
                         {"draft": "failed", "draft defer": "passed"})
        self.assertFalse((space.path / "scenarios/draft.txt").exists())

    def test_each_test_has_its_own_database(self):
        space = self.start("database.yaml")
        self.assertEqual(self.statuses(space)["list_books"], "passed")
        self.assertEqual(self.statuses(space, "-j", "2", "--random")["seeded"], "reused")

    def test_the_login_is_kept(self):
        space = self.start("login.yaml")
        self.assertEqual(self.statuses(space)["login"], "passed")
        self.assertEqual(self.statuses(space), {"app": "reused", "logged_in": "reused",
                                                "orders": "passed", "invoices": "passed"})

    def test_the_mock_is_called(self):
        self.assertEqual(self.statuses(self.start("payments.yaml"))["card_is_charged"], "passed")

    def test_the_cache_carries_history_and_no_set_up(self):
        steps = yaml.safe_load(FILES[".github/workflows/test.yml"])["jobs"]["test"]["steps"]
        commands = "; ".join(step["run"] for step in steps if "run" in step)
        cached, = {step["with"]["path"] for step in steps if "with" in step}
        space = self.start("login.yaml")
        space.execute(["sh", "-ec", f'insdog() {{ "$INSDOG" "$@"; }}; {commands};'
                       f"tar cf cache.tar {cached}; rm -r .insdog; tar xf cache.tar"]
                      ).check_returncode()
        self.assertEqual(self.statuses(space)["login"], "passed")
        self.assertIn("run -j 2 --report", space.insdog("history").stdout)


if __name__ == "__main__":
    unittest.main()
