"""The web sample takes each of its login chains, in the runs that its heading lists."""

import shutil
import unittest

from support.program import ROOT, Workspace, eventually

TESTS = ("catalogue borrow_emma emma_is_lent the_rest_stay_on_the_shelf "
         "catalogue search_by_author one_book_is_found "
         "catalogue open_details popup_gives_the_year").split()


class WebSample(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.addCleanup(self.workspace.insdog, "cleanup")
        shutil.copytree(ROOT / "samples/web", self.workspace.path / "web",
                        ignore=shutil.ignore_patterns("work", ".insdog"))

    def run_sample(self, *options):
        """Runs the sample, whose tests must pass, and returns what came before them."""
        process, report = self.workspace.run_with_report("run", "web", *options, timeout=120)
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        results = [f"{row['scene']}:{row['status']}" for row in report["results"]]
        self.assertEqual(results[-len(TESTS):], [f"{scene}:passed" for scene in TESTS])
        return " ".join(results[:-len(TESTS)]).replace(":passed", "")

    def test_the_form_then_the_open_page_then_the_saved_session(self):
        self.assertEqual(self.run_sample(),
                         "server browser logged_in:failed load_session:failed "
                         "login save_session logged_in")
        self.assertEqual(self.run_sample(),
                         "server:reused browser_answers browser:reused logged_in")
        self.assertEqual(self.run_sample("--fresh"),
                         "server close_browser browser logged_in:failed load_session logged_in")

        self.assertEqual(self.workspace.insdog("cleanup").returncode, 0)
        self.assertTrue(eventually(lambda: not self.workspace.processes()))


if __name__ == "__main__":
    unittest.main()
