"""The HTML report, opened in a real Chromium by the act `browser`."""

import base64
import json
import sys
import unittest

from support.program import ROOT, Workspace

sys.path.insert(0, str(ROOT / "tests" / "browser"))
from kept_browser import BrowserTest  # noqa: E402

PIXEL = base64.b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwAD"
                         "hgGAWjR9awAAAABJRU5ErkJggg==")
MARKUP = "</script><!--<script><img src=x onerror=alert(1)>{{script}}&amp;"

SHOP = r"""
execution: {main: [fine, wrong, child, grandchild], parallel: true}
scenes:
  database: {sleep: 20ms, reuse: true}
  logged_in: {depends_on: database, prepared_by: [[stale], [login]], run: "true"}
  stale: {run: "false"}
  login: {}
  fine: {depends_on: logged_in, run: echo needle}
  wrong:
    depends_on: logged_in
    run: printf 'a\nb\n'; echo oops >&2
    expect: {stdout: "a\nc"}
  child: {depends_on: wrong}
  grandchild: {depends_on: child}
"""


def click(name):
    return {"browser": {"click": {"role": "button", "name": name}}}


def click_css(css):
    return {"browser": {"click": {"css": css, "nth": 0}}}


def sees(css, **expect):
    if "texts" in expect:  # only a count lets several elements match
        expect["count"] = len(expect["texts"])
    return {"browser": {"read": {"css": css}}, "expect": expect}


def evaluates(expression, value):
    return {"browser": {"eval": f"return {expression}"}, "expect": {"value": value}}


def filters(text):
    return {"browser": {"fill": {"label": "Filter", "value": text}}}


def presses(key):
    return {"browser": {"press": key}}


class HtmlReport(BrowserTest):
    def setUp(self):
        self.project = self.enterContext(Workspace())
        self.page = self.project.path / "report.html"

    def report(self, scenario, *options, status=1):
        self.project.write("shop.yaml", scenario)
        process = self.project.insdog("run", "shop.yaml", "-q", "--report=html=report.html",
                                      *options)
        self.assertEqual(process.returncode, status, process.stdout + process.stderr)

    def browse(self, *steps):
        steps = [{"browser": {"goto": self.page.as_uri()}}, *steps]
        self.passes("".join(f"- {json.dumps(step, ensure_ascii=False)}\n" for step in steps))

    def test_steps_nest_under_their_call(self):
        self.report("""
            scenes:
              inner: {steps: [{run: echo needle}, {name: breaks, run: "false"}]}
              t: {call: inner}
            """)
        self.browse(
            filters("needle"),
            sees(".failure .called code", texts=["breaks"]),
            sees(".failure .reason", texts=["exited with status 1"]),
            click("Details"),
            sees("dialog .called code", texts=["echo needle", "breaks"]))

    def test_the_views_explain_a_run(self):
        self.report(SHOP)
        self.report(SHOP, "-j2")
        self.browse(
            sees("h1", text="Failed"),
            sees("#tallies .card:first-child .figure",
                 texts=["1 failed", "2 blocked", "1 passed"]),
            sees(".failure h2", texts=["wrong"]),
            sees(".failure", text={"matches": r"(?s)shop.yaml:12.*oops"}),
            sees(".pair pre", texts=["a c", "a b"]),
            sees(".diff .added", text={"matches": r"^\+ ?b$"}),
            {"browser": {"click": "Blocked by this failure (2)"}},
            sees(".failure .row .name", texts=["child", "grandchild"]),
            click("grandchild"), sees("dialog .row .name", texts=["wrong"]),
            click("Show in graph"),
            sees(".node.focus", text="⊘ grandchild"), sees(".node.passed", count=2),
            click("Whole graph"), sees(".node.passed", count=3), sees(".canvas path", count=7),
            sees(".node.reused", text="↻ database"),
            click("Chains and reuse"),
            sees(".chain .chip", texts=["✗ stale", "✓ login", "✓ logged_in chain 2"]),
            sees(".row", text={"matches": r"database.*saved \d"}),
            click("Timeline"), sees(".slot", count=2), sees(".slot .bar.failed", count=1),
            click("Scenes"), presses("/"), *map(presses, "needle"),
            sees(".row .name", texts=["fine"]),
            presses("Tab"), presses("Tab"), presses("Tab"), presses("Enter"),
            sees("dialog h2", text="fine"), presses("Escape"), sees("dialog", count=0),
            filters(""), {"browser": {"select": {"label": "Status", "value": "blocked"}}},
            sees(".row .name", texts=["child", "grandchild"]),
            click("Dark theme"),
            evaluates("getComputedStyle(document.body).backgroundColor", "rgb(17, 20, 27)"))

    def test_a_chain_and_stale_state_are_explained(self):
        scenario = """
            scenes:
              ready: {prepared_by: [[], [build]], run: test -f built}
              build: {run: touch built}
              database: {reuse: {inputs: [schema]}}
              test: {depends_on: [ready, database]}
            """
        for schema in "old", "new":
            self.project.write("schema", schema)
            (self.project.path / "built").unlink(missing_ok=True)
            self.report(scenario, status=0)
        self.browse(
            sees("h1", text="Passed"), click("Chains and reuse"),
            sees(".chain .chip", texts=["✗ ready chain 1", "✓ build", "✓ ready chain 2"]),
            sees(".row", text={"matches": "database.*input"}))

    def test_text_stays_text(self):
        self.project.write("markup", MARKUP)
        self.report(json.dumps({"scenes": {MARKUP: {"run": r"""
            cat markup; printf '\033[31mred\033[0m\377\001'
            cp markup "$INSDOG_ARTIFACTS/<b>.svg"; exit 1"""}}}))
        self.assertEqual(self.page.read_bytes().decode().count("</script>"), 3)
        self.browse(
            sees(".failure h2", text=MARKUP), sees(".failure pre", text=MARKUP + "red\ufffd␁"),
            {"browser": {"click": "<b>.svg"}}, sees(".artifacts pre", text=MARKUP),
            evaluates("document.querySelectorAll('img, b').length", 0),
            click("Graph"), sees(".node", text=f"✗ {MARKUP}"),
            evaluates("fetch('data:,').then(() => 'allowed', () => 'refused')", "refused"))

    def test_artifacts_are_inlined_within_bounds(self):
        (self.project.path / "pixel").write_bytes(PIXEL)
        (self.project.path / "big").write_bytes(PIXEL.ljust(4 << 20))
        self.project.write("outside/file", "private words")
        self.report("""
            scenes:
              hoards:
                run: for n in 1 2 3 4; do cp big "$INSDOG_ARTIFACTS/$n.png"; done
              fails:
                run: |
                  here=$PWD; cd "$INSDOG_ARTIFACTS"; mkdir sub; cp "$here/pixel" sub/shot.png
                  ln -s "$here/outside/file" a; ln -s "$here/outside" b; mkfifo c
                  printf '\\0' > d; seq 20000 > e; false
            """)
        page = self.page.read_text(encoding="utf-8")
        self.assertNotIn("private words", page)
        self.assertEqual(page.count("the report is full"), 1)
        self.assertIn(base64.b64encode(PIXEL).decode() + '"', page)
        self.browse(
            evaluates("document.images[0].decode().then(() => document.images[0].naturalWidth)", 1),
            sees(".artifacts p .dim:last-child", texts=[f"not included: {why}" for why in [
                "a link", "a link", "not a regular file", "neither an image nor text",
                "too large"]]))

    def test_a_folder_of_artifacts_may_be_gone(self):
        self.report("""
            scenes:
              fails: {run: 'touch "$INSDOG_ARTIFACTS/a"; echo "$INSDOG_ARTIFACTS" > place; false'}
              removes: {run: 'rm -r "$(cat place)"'}
            """)
        self.browse(sees(".artifacts p", text={"contains": "No such file"}))

    def test_a_run_without_tests(self):
        self.report("scenes: {one: {}}", "-R", "other", status=3)
        self.browse(sees("h1", text="No test ran"), sees("main", text="No scene ran."))

    def test_ten_thousand_scenes(self):
        leaves = "".join(f"  leaf{n}: {{depends_on: root}}\n" for n in range(5000))
        links = "".join(f"  link{n + 1}: {{depends_on: link{n}}}\n" for n in range(4998))
        self.report("scenes:\n  root: {}\n  link0: {run: 'false'}\n" + leaves + links)
        self.browse(
            {"browser": {"click": "Blocked by this failure (4,998)"}}, sees(".row", count=100),
            click("Scenes"), sees(".total", text="10,000 of 10,000 scenes"),
            click("Next"), sees(".pager span", text="101–200 of 10,000"),
            click("Timeline"), evaluates("document.querySelectorAll('.bar').length", {"lt": 1200}),
            click("Graph"), sees(".node", count=150),
            filters("leaf"), sees(".node", texts=["✓ root", "✓ 5,000 scenes"]),
            click("Scenes"), filters("link4998"), click_css(".row"),
            sees("dialog .row .name", texts=["link0"]))


if __name__ == "__main__":
    unittest.main()
