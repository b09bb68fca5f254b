"""Steps tell what a page shows, and act on it as a person would, however the page is built."""

import unittest

from kept_browser import BrowserTest
from support.web_server import reply

HTML = {"Content-Type": "text/html"}


class Fidelity(BrowserTest):
    def test_tables_shadows_and_visibility(self):
        self.passes("""
            - {browser: {table: {css: "#odd"}}, expect: {rows: [{Order: "7", Status: has failed}]}}
            - browser: {table: {css: "#spans"}}
              expect:
                rows: [{Who: Ann, Item: tea, Price: "1"}, {Who: Ann, Item: cake, Price: "1"},
                       {Who: Bob, Item: jam, Price: "1"}]
            - browser: {table: {css: "#spans", where: {Item: cake}, click: Ann}}
            - {browser: {read: {css: "#said"}}, expect: {text: ann}}
            - {browser: {table: {role: grid}}, expect: {rows: [{Item: tea}]}}
            - {browser: {read: {role: cell, within: {role: grid}}}, expect: {text: tea}}
            - {browser: {read: Delete account}, expect: {count: 1}}
            - browser: {hover: Delete account}
            - browser: {click: {role: button, name: Delete account}}
            - {browser: {read: {css: "#said"}}, expect: {text: deleted}}
            - {browser: {read: {css: .seen}}, expect: {count: 3}}
            - {browser: {read: {css: .unseen}}, expect: {count: 0}}
            """, "shown.html")

    def test_a_slotted_button_is_hit_inside_a_frame(self):
        page = b"<iframe title=in src=shown.html style='margin: 150px'></iframe>"
        self.server.routes["/framed"] = reply(body=page, headers=HTML)
        self.passes("""
            - browser: {switch: {frame: in}}
            - browser: {click: Delete account}
            - {browser: {read: {css: "#said"}}, expect: {text: deleted}}
            """, "framed")

    def test_fields_may_be_named_as_properties_of_the_dom(self):
        names = """labels children childNodes matches getAttribute shadowRoot innerText classList
            getBoundingClientRect checkVisibility querySelector querySelectorAll getRootNode control
            assignedSlot localName getElementById execCommand activeElement value type
            parentNode parentElement host""".split()
        page = "<form><label>Title <input value=old></label>"
        page += "<button type=button onclick='this.append(1)'>Go</button>"
        page += "".join(f"<input name={name}>" for name in names)
        page += "</form>" + "".join(f"<img name={name}>" for name in names)
        self.server.routes["/named"] = reply(body=page.encode(), headers=HTML)
        self.passes("""
            - {browser: {read: {role: form}}, expect: {text: Title Go, value: null}}
            - browser: {fill: {label: Title, value: x}}
            - {browser: {read: {label: Title, within: {css: form}}}, expect: {value: x}}
            - browser: {click: Go}
            - browser: {read: Go1}
            """, "named")
        self.fails("- browser: {click: Titel, wait_for: 0s}", "near: <label>")

    def test_styled_checkboxes_and_files(self):
        for name in "ab":
            self.workspace.write(name, name)
        files = ("- browser: {eval: 'return [...many.files].map(f => f.name)'}\n"
                 "  expect: {value: %s}\n")
        self.passes("".join(f"- browser: {{fill: {{label: {label}, value: true}}}}\n" * 2
                            for label in ("Tiny", "Gone", "Under", "terms")) +
                    "- browser: {eval: 'return [tiny, gone, under, terms].map(f => f.checked)'}\n"
                    "  expect: {value: [true, true, true, true]}\n"
                    "- browser: {fill: {role: switch, value: true}}\n"
                    "- {browser: {read: Dark}, expect: {checked: true}}\n"
                    "- {browser: {read: Gone}, expect: {checked: true}}\n" +
                    "".join(f"- browser: {{fill: {{label: Many, value: {given}}}}}\n" + files % held
                            for given, held in [("[a, b]", "[a, b]"), ("b", "[b]"), ("[]", "[]")]),
                    "controls.html")
        self.fails("- browser: {fill: {label: One, value: [a, b]}}", "takes one file, not 2")

    def test_a_frame_is_followed_or_missed_but_never_mistaken(self):
        self.passes("""
            - browser: {switch: {frame: pay}}
            - browser:
                eval: >-
                  parent.setTimeout(`document.querySelector('iframe').outerHTML =
                  '<iframe title=pay srcdoc="<h1>Second</h1>"></iframe>'`, 50)
            - {browser: {read: {css: h1}}, expect: {text: Second}}
            """, "controls.html")
        self.fails("""
            - browser: {switch: {frame: pay}}
            - browser: {eval: "parent.setTimeout(`document.querySelector('iframe').remove()`, 50)"}
            - {browser: {read: First, wait_for: 1s}, expect: {count: 0}}
            """, "the frame that was switched to is gone", "controls.html")
        self.passes("""
            - browser: {switch: {frame: pay}}
            - browser: {eval: "top.location = '/form.html'"}
            - {browser: {read: {css: h1}}, expect: {text: Sign up}}
            """, "controls.html")

    def test_goto_needs_a_page_unless_it_downloads(self):
        self.server.routes["/empty"] = reply(204)
        self.server.routes["/report"] = reply(
            body=b"a\0\xff\n\n", headers={"Content-Disposition": "attachment; filename=r.bin"})
        for path in "empty", "report":
            self.fails('- browser: {goto: "${base}/%s"}' % path, "gave no page", "controls.html")
        self.passes("""
            - browser: {goto: "${base}/controls.html#part"}
            - browser: {goto: "${base}/report", download: got/first}
            - browser: {hover: Menu}
            - browser: {click: Report, download: got/second}
              expect: {download: {name: r.bin, size: 5}}
            """)
        for name in "first", "second":
            self.assertEqual((self.workspace.path / "got" / name).read_bytes(), b"a\0\xff\n\n")
        self.fails("- browser: {click: Rename, download: none, wait_for: 0s}", "no download")

    def test_dialogs_double_clicks_and_leaving(self):
        process, _ = self.run_steps("""
            - browser: {double_click: Rename}
            - {browser: {read: {css: "#said"}}, expect: {text: twice}}
            - {browser: {click: Ask, prompt: Zoë}, expect: {dialog: "Who?"}}
            - {browser: {read: {css: "#said"}}, expect: {text: Zoë}}
            - {browser: {click: Late, dialog: accept}, expect: {dialog: "Late?"}}
            - {browser: {read: {css: "#said"}}, expect: {text: "true"}}
            - browser: {click: Guard, dialog: dismiss, wait_for: 0s}
            - {browser: {goto: "${base}/form.html"}, expect: {title: Form}}
            """, "controls.html")
        output = process.stdout + process.stderr
        self.assertEqual(process.returncode, 0, output)
        self.assertIn("`dialog: dismiss`, but no dialog opened", output)
        self.assertNotIn("`dialog: accept`, but", output)
        self.fails("- browser: {click: Ask, prompt: x}", 'the dialog "Sure?" takes no text')

    def test_a_secure_cookie_is_restored(self):
        self.passes("""
            - browser: {eval: "document.cookie = 'a=1; Secure'"}
            - browser: {save_state: login.json}
            - browser: {eval: "document.cookie = 'a=2; Secure'"}
            - browser: {load_state: login.json}
            - {browser: {eval: return document.cookie}, expect: {value: a=1}}
            """, "form.html")


if __name__ == "__main__":
    unittest.main()
