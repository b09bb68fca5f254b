"""An action proves its effect, on the controls of Debian's React, Vue and CodeMirror."""

import unittest
from pathlib import Path
from xml.etree import ElementTree

from kept_browser import BrowserTest
from support.web_server import reply

LIBRARIES = [Path("/usr/share", path) for path in (
    "nodejs/react/umd/react.production.min.js", "nodejs/react-dom/umd/react-dom.production.min.js",
    "javascript/vue/vue.min.js", "javascript/codemirror/lib/codemirror.js",
    "javascript/codemirror/lib/codemirror.css")]
PAGE = "frameworks.html"


class Effects(BrowserTest):
    def setUp(self):
        for path in LIBRARIES:
            kind = "text/css" if path.suffix == ".css" else "text/javascript"
            self.server.routes[f"/{path.name}"] = reply(body=path.read_bytes(),
                                                        headers={"Content-Type": kind})

    def refuses(self, *cases):
        for action, message in cases:
            with self.subTest(action):
                self.fails(f"- browser: {{{action}, wait_for: 0s}}", message)

    def test_fields_take_or_reformat_their_values(self):
        self.passes(r"""
            - browser: {fill: {css: "#saved", value: true}}
            - {browser: {read: {css: "#saved"}, wait_for: 0s}, expect: {checked: true}}
            - browser: {fill: {css: "#least", value: 3}}
            - browser: {fill: {css: "#price", value: 1234}}
            - browser: {fill: {css: "#card", value: ab12}}
            - browser: {eval: "return [least, price, card].map(one => one.value)"}
              expect: {value: ["3", "$1,234", AB-12]}
            - browser: {fill: {css: "#count", value: 3}}
            - browser: {select: {css: "#size", value: M}}
            - browser: {fill: {css: "#todo", value: true}}
            - {browser: {read: {css: "#model"}}, expect: {text: 3 M true}}
            - browser: {fill: {css: "#code textarea", value: new}}
            - {browser: {eval: return editor.getValue()}, expect: {value: new}}
            - browser: {fill: {css: "#code .CodeMirror", value: "a\n  b"}}
            - {browser: {eval: return editor.getValue()}, expect: {value: "a\n  b"}}
            - browser: {fill: {css: "#code textarea", value: ""}}
            - {browser: {eval: return editor.getValue()}, expect: {value: ""}}
            """, PAGE)

    def test_a_value_that_is_not_taken_fails(self):
        self.passes("- browser: {wait: {css: '#stuck'}}", PAGE)
        self.refuses(("fill: {css: '#stuck', value: true}", "<input#stuck> stays off"),
                     ("fill: {css: '#whole', value: 1.5}", "holds something other"),
                     ("fill: {css: '#short', value: abc!}", "holds something other"),
                     ("fill: {css: '#remade', value: abc}", "holds something other"),
                     ("fill: {css: '#locked textarea', value: a}", "is read-only"),
                     ("select: {css: '#plan', value: paid}", 'did not keep the option "paid"'))

    def test_only_what_a_person_can_reach(self):
        self.passes("- browser: {wait: Marked}", PAGE)
        self.refuses(("click: {css: '#marked'}", "(disabled)"),
                     ("click: {css: '#inner'}", "(disabled)"),
                     ("click: {css: label}", "(disabled)"))
        self.passes("- browser: {eval: sheet.hidden = false}")
        self.refuses(("fill: {css: '#short', value: a}", "behind the modal <div#sheet>"))
        self.passes("""
            - browser: {eval: "sheet.remove(); lower.showModal(); upper.showModal()"}
            - browser: {fill: {css: "#over", value: a}}
            """)
        self.refuses(("select: {css: '#size', value: M}", "behind the modal"),
                     ("fill: {css: '#under', value: a}", "behind the modal <dialog#upper>"))

    def test_a_failure_shows_the_errors_of_its_page_and_names_its_picture(self):
        failing = "- browser: {click: Never, wait_for: 0s}"
        self.passes("- browser: {click: Crash}", PAGE)
        self.assertIn("order is not defined", self.fails(failing, "Never"))
        self.workspace.insdog("run", "test.yaml", "--scene=test", "--report=junit=junit.xml")
        output = ElementTree.parse(self.workspace.path / "junit.xml").findtext(".//system-out")
        self.assertIn("order is not defined", output)
        picture = output.partition("[[ATTACHMENT|")[2].partition("]]")[0]
        self.assertEqual(Path(picture).name, "failure.png")
        self.assertTrue((self.workspace.path / picture).is_file())
        self.passes("- browser: {click: Crash}")
        self.assertNotIn("page error", self.fails(failing, "Never", "form.html"))


if __name__ == "__main__":
    unittest.main()
