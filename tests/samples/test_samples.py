"""Every sample passes, from a copy, and runs its scenes in the order that it is meant to show."""

import os
import shutil
import signal
import unittest
from pathlib import Path

from support.program import INSDOG, ROOT, Workspace, eventually, last_statuses

SAMPLES = ROOT / "samples"
SHOP_TESTS = ("restock order_tea order_is_stored stock_goes_down "
              "restock refuse_sold_out_coffee no_coffee_is_ordered")


class Samples(unittest.TestCase):
    def setUp(self):
        self.workspace = Workspace()
        self.addCleanup(self.workspace.__exit__)
        self.addCleanup(self.workspace.insdog, "cleanup")
        self.workspace.env["INSDOG_PLUGIN_PATH"] = str(Path(INSDOG).parent / "examples")
        shutil.copytree(SAMPLES, self.workspace.path, dirs_exist_ok=True,
                        ignore=shutil.ignore_patterns("work", ".insdog"))

    def passed_scenes(self, sample, *options):
        """Runs a sample, which must succeed, and returns what passed, as one string."""
        process, report = self.workspace.run_with_report("run", sample, *options)
        self.assertEqual(process.returncode, 0, process.stdout + process.stderr)
        self.assertEqual(report["status"], "passed")
        self.failed = [row for row in report["results"] if row["status"] == "failed"]
        self.reused = [row["scene"] for row in report["results"] if row["status"] == "reused"]
        self.assertTrue(all(row["tolerated"] for row in self.failed))
        return " ".join(row["scene"] for row in report["results"] if row["status"] == "passed")

    def test_every_sample_passes(self):
        for folder in sorted(path for path in SAMPLES.glob("[!.]*") if path.is_dir()):
            if folder.name == "web":
                continue  # slow, and run by tests/browser/test_sample.py
            if folder.name in ("radicale", "wordpress"):
                continue  # slow, and run by test_radicale.py and wordpress.py
            if folder.name == "gtest":
                continue  # slow, and run below
            with self.subTest(folder.name):
                self.assertNotEqual(self.passed_scenes(folder.name), "")

    def test_shop_falls_back_to_logging_in_and_then_reuses_everything(self):
        self.assertEqual(self.passed_scenes("shop"),
                         f"database server login save_session logged_in {SHOP_TESTS}")
        self.assertEqual([row["scene"] for row in self.failed], ["load_session"])
        self.assertTrue(self.passed_scenes("shop").endswith(SHOP_TESTS))
        self.assertEqual(self.reused, ["database", "server", "logged_in"])

    def test_shop_is_closed_by_cleanup(self):
        self.passed_scenes("shop")
        self.assertEqual(self.workspace.insdog("cleanup").returncode, 0)
        self.assertFalse((self.workspace.path / "shop/work/shop.db").exists())
        self.assertTrue(eventually(lambda: not self.workspace.processes()))

    def test_shop_restarts_a_changed_server_and_finds_the_saved_session_ended(self):
        self.passed_scenes("shop")
        self.workspace.shell("echo >> shop/server.py")
        self.assertIn("end_session logout server load_session login save_session logged_in",
                      self.passed_scenes("shop"))
        self.assertEqual(self.reused, ["database"])

    def test_shop_restarts_a_dead_server_and_loads_the_saved_session(self):
        self.passed_scenes("shop")
        for pid in self.workspace.processes():
            os.kill(pid, signal.SIGKILL)
        self.assertTrue(eventually(lambda: not self.workspace.processes()))
        self.assertIn("logout server load_session logged_in", self.passed_scenes("shop"))
        self.assertEqual(self.reused, ["database"])

    def test_shop_is_rebuilt_when_its_files_are_gone(self):
        self.passed_scenes("shop")
        shutil.rmtree(self.workspace.path / "shop/work")
        self.assertIn("logout drop_database database server login", self.passed_scenes("shop"))

    def test_checkout_passes_cold_and_warm_in_any_order(self):
        for seed, reused in ((1, []), (2, ["mail", "payments", "shop"])):
            self.assertLessEqual(
                {"card_is_charged_once", "receipt_links_to_the_order", "payment_shows_live",
                 "declined_card_gets_no_receipt", "outage_is_retried"},
                set(self.passed_scenes("checkout", "-j2", f"--random={seed}").split()))
            self.assertEqual(sorted(self.reused), reused)
        self.assertEqual(self.workspace.insdog("cleanup").returncode, 0)
        self.assertTrue(eventually(lambda: not self.workspace.processes()))

    def test_checkout_notices_a_receipt_for_a_declined_card(self):
        shop = self.workspace.path / "checkout/shop.py"
        shop.write_text(shop.read_text().replace('if order["state"] == "paid":', "if True:"))
        _, report = self.workspace.run_with_report("run", "checkout")
        self.assertEqual([row["scene"] for row in report["results"] if row["status"] == "failed"],
                         ["declined_card_gets_no_receipt"])

    def test_depends_on_builds_once(self):
        self.assertEqual(self.passed_scenes("depends_on"),
                         "sources archive lists_its_files unpacks_unchanged")

    def test_when_follows_the_action(self):
        self.assertEqual(self.passed_scenes("when"), "sort_names ann_comes_first repeats_are_gone")

    def test_prepared_by_takes_the_cheapest_chain(self):
        self.assertEqual(self.passed_scenes("prepared_by"), "compute back_up table has_every_prime")
        self.assertEqual(self.passed_scenes("prepared_by"), "table has_every_prime")
        (self.workspace.path / "prepared_by/work/primes.txt").unlink()
        self.assertEqual(self.passed_scenes("prepared_by"), "restore table has_every_prime")

    def test_closed_by_closes_in_the_matching_stage(self):
        self.assertEqual(self.passed_scenes("closed_by"),
                         "folder notes append_one_line remove_notes "
                         "notes append_two_lines remove_notes remove_folder")

    def test_order_publishes_last_or_explains_a_failure(self):
        self.assertEqual(self.passed_scenes("order"),
                         "list_is_not_empty prices_are_numbers nothing_is_too_dear publish")
        _, report = self.workspace.run_with_report("run", "order", "--var", "limit=3")
        self.assertEqual(last_statuses(report), {
            "list_is_not_empty": "passed", "prices_are_numbers": "passed",
            "nothing_is_too_dear": "failed", "show_the_dearest": "passed", "publish": "skipped"})

    def test_fixtures_are_up_only_while_needed(self):
        books = "load_books finds_a_book drop_books delete_database"
        self.assertEqual(self.passed_scenes("fixtures"),
                         f"create_database database_is_sound {books} adds_without_a_database")
        self.assertEqual(self.passed_scenes("fixtures", "-R", "finds"), f"create_database {books}")

    def test_scenarios_share_one_server(self):
        self.assertEqual(self.passed_scenes("scenarios"),
                         "server home_page missing_page link_leads_to_the_menu")
        self.assertEqual(self.passed_scenes("scenarios/links.yaml"),
                         "server home_page link_leads_to_the_menu")
        self.assertTrue(eventually(lambda: not self.workspace.processes()))

    def test_postgres_starts_a_cluster_once_and_gives_each_test_a_copy(self):
        tests = " ".join(f"own_copy {test} drop_fresh_database close_fresh_database" for test in
                         ("lend loan_is_stored", "no_book_is_lent_twice", "find_signed_books"))
        self.assertEqual(self.passed_scenes("postgres"), f"postgres library {tests}")
        self.assertCountEqual(self.passed_scenes("postgres", "-j3").split(),
                              f"postgres_answers {tests}".split())
        self.assertEqual(self.reused, ["postgres", "library"])

    def test_gtest_notices_a_renamed_test(self):
        self.assertEqual(self.passed_scenes("gtest"),
                         "build_project runs_the_discovered_tests import_passes rename_a_test "
                         "finds_the_new_name old_import_refuses_to_run")

    def test_matrix_passes_side_by_side_too(self):
        in_turn = self.passed_scenes("matrix").split()
        self.assertIn("round_trip[level=9,lines=1000]", in_turn)
        self.assertCountEqual(self.passed_scenes("matrix", "-j4").split(), in_turn)

    def test_plugin_scenes_open_prepare_check_and_close(self):
        self.assertEqual(self.passed_scenes("plugin_scenes"),
                         "bank open_accounts accounts ann_pays_bob overdraft_is_refused "
                         "charge_fees books_balance fees_have_arrived close_bank")


if __name__ == "__main__":
    unittest.main()
