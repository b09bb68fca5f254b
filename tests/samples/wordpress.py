"""The WordPress sample passes cold and warm, fails when it should, and leaves nothing behind."""

import shutil
import tempfile
import unittest
from pathlib import Path

from support.program import ROOT, Workspace, eventually

TESTS = 10
LEFT_IN_THE_SITE = """
include: site.yaml
scenes:
  only_the_install_is_left:
    depends_on: site
    sql:
      query: |
        SELECT (SELECT COUNT(*) FROM wp_users) AS users,
               (SELECT COUNT(*) FROM wp_posts WHERE ID > 3 AND post_status <> 'auto-draft'
                   AND post_type IN ('post', 'attachment')) AS posts
    expect: {rows: [{users: 1, posts: 0}]}
"""


class WordPressSample(unittest.TestCase):
    def setUp(self):
        # Chromium makes a socket in this folder, so its path has to be short.
        self.temporary = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.workspace = self.enterContext(Workspace())
        self.workspace.env["TMPDIR"] = str(self.temporary)
        self.addCleanup(self.workspace.insdog, "cleanup")
        self.sample = self.workspace.path / "wordpress"
        shutil.copytree(ROOT / "samples/wordpress", self.sample,
                        ignore=shutil.ignore_patterns(".insdog"))

    def run_sample(self, status, *arguments):
        process, report = self.workspace.run_with_report("run", *arguments, timeout=180)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)
        self.assertNotIn("warning", process.stdout + process.stderr)
        return report["results"]

    def test_passes_twice_finds_a_fault_and_leaves_nothing(self):
        for seed, site in ((1, "passed"), (2, "reused")):
            rows = self.run_sample(0, "wordpress", "-j2", f"--random={seed}")
            self.assertEqual([row["status"] for row in rows if row["scene"] == "site"], [site])
            self.assertEqual([row["status"] for row in rows if row["stage"] == "main"],
                             ["passed"] * TESTS)
        self.workspace.write("wordpress/left.yaml", LEFT_IN_THE_SITE)
        rows = self.run_sample(0, "wordpress/left.yaml")
        self.assertEqual([row["status"] for row in rows if row["scene"] == "site"], ["reused"])

        plugin = self.sample / "site/wp-content/mu-plugins/webhook.php"
        plugin.write_text(plugin.read_text().replace("'sha256'", "'sha1'"))
        rows = self.run_sample(1, "wordpress/api.yaml")
        self.assertEqual([row["scene"] for row in rows if row["status"] == "failed"],
                         ["publishing_calls_the_webhook"])

        self.assertEqual(self.workspace.insdog("cleanup").returncode, 0)
        self.assertTrue(eventually(lambda: not self.workspace.processes()))
        self.assertEqual(list(self.temporary.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
