"""The right button, dragging, scrolling, lists, attributes, uncaught errors and shown files."""

import unittest

from kept_browser import BrowserTest
from support.web_server import reply

PAGE = "gestures.html"


class Gestures(BrowserTest):
    def refuses(self, *cases):
        for action, message in cases:
            with self.subTest(action):
                self.fails(f"- browser: {{{action}, wait_for: 0s}}", message)

    def test_right_click_and_attribute(self):
        self.passes("""
            - browser: {right_click: Plain}
            - browser: {right_click: Row}
            - {browser: {read: {css: "#said"}}, expect: {text: menu 2}}
            - {browser: {read: {text: Row, attribute: data-id}}, expect: {attribute: "007"}}
            - {browser: {read: {text: Row, attribute: href}}, expect: {attribute: null}}
            """, PAGE)
        self.refuses(("read: {attribute: id}", "needs a locator"))

    def test_drag(self):
        self.passes("""
            - browser: {drag: {text: Card, to: Bin}}
            - {browser: {read: {css: "#said"}}, expect: {text: dropped tea}}
            - browser: {drag: {text: Knob, to: {css: "#slot"}}}
            - {browser: {read: {css: "#said"}}, expect: {text: slid}}
            """, PAGE)
        self.refuses(("drag: {text: Card, to: Plain}", "did not accept the drop"),
                     ("drag: {text: Plain, to: Row}", "nothing in the page changed"))

    def test_scroll(self):
        self.passes("""
            - browser: {scroll: Bin}
            - {browser: {eval: return scrollY > 2000}, expect: {value: true}}
            - browser: {scroll: {to: top}}
            - browser: {scroll: {by: 30}}
            - browser: {scroll: {css: "#feed", to: bottom}}
            - browser: {eval: "return [scrollY, feed.scrollTop]"}
              expect: {value: [30, 200]}
            """, PAGE)
        self.refuses(("scroll: {css: '#feed', by: 1}", "scrolls no further"),
                     ("scroll: {css: '#locked', to: bottom}", "nothing that a person can scroll"),
                     ("scroll: Away", "cannot be scrolled into view"))

    def test_select_takes_a_list(self):
        self.passes("""
            - browser: {select: {css: "#many", value: [Blue, g]}}
            - {browser: {read: {css: "#said"}}, expect: {text: "g,b"}}
            - browser: {select: {css: "#many", value: []}}
            - browser: {select: {css: "#one", value: [B]}}
            - {browser: {eval: return many.value + one.value}, expect: {value: B}}
            """, PAGE)
        self.refuses(("select: {css: '#stubborn', value: [A, B]}", "did not keep just"),
                     ("select: {css: '#one', value: [A, B]}", "takes one option, not 2"))

    def test_errors_span_pages_but_not_tests(self):
        self.passes("""
            - {browser: {click: Throw}, expect: {"errors[0]": {contains: missing is not defined}}}
            - browser: {click: Reject}
            - browser: {goto: "${base}/form.html"}
              expect: {errors: {length: 2}, "errors[1]": {contains: refused}}
            - browser: {goto: "${base}/gestures.html"}
            - browser: {click: Throw}
            """, PAGE)
        self.passes("- {browser: {read: null, wait_for: 0s}, expect: {errors: []}}")

    def test_errors_of_frames_and_windows_count(self):
        self.server.routes["/throws"] = reply(body=b"<script>inner()</script>",
                                              headers={"Content-Type": "text/html"})
        output = self.fails("""
            - browser: {eval: "said.innerHTML = '<iframe src=/throws></iframe>'"}
            - {browser: read, expect: {errors: {length: 1}}}
            - browser: {eval: "open('/throws')"}
            - browser: {switch: {window: new}}
            - {browser: read, expect: {errors: {length: 2}}}
            - browser: {eval: close()}
            - browser: {switch: {window: main}}
            - browser: {click: Never, wait_for: 0s}
            """, "Never", PAGE)
        self.assertRegex(output, "page error: .*inner is not defined")

    def test_download_of_what_chromium_shows(self):
        content = b"%PDF-1.4\n\0\xff\n%%EOF\n"
        self.server.routes["/shown.pdf"] = reply(body=content, headers={
            "Content-Type": "application/pdf", "Content-Disposition": 'inline; filename="a b.pdf"'})
        self.server.routes["/sent.pdf"] = reply(body=content,
                                                headers={"Content-Disposition": "attachment"})
        self.server.routes["/gone.txt"] = reply(404, b"gone", {"Content-Type": "text/plain"})
        self.passes("""
            - {browser: {click: Invoice, download: clicked}, expect: {download.name: a b.pdf}}
            - browser: {goto: "${base}/shown.pdf", download: visited}
            - browser: {goto: "${base}/gestures.html"}
            - browser: {click: Preview}
            - browser: {switch: {window: new}, download: opened}
            - browser: {switch: {window: main}}
            - browser: {goto: "${base}/sent.pdf", download: sent}
            """, PAGE)
        for name in "clicked", "visited", "opened", "sent":
            self.assertEqual((self.workspace.path / name).read_bytes(), content)
        for kind in "text/plain", "application/json", "image/svg+xml":
            body = b'<svg xmlns="http://www.w3.org/2000/svg"/>'
            self.server.routes["/other"] = reply(body=body, headers={"Content-Type": kind})
            self.passes('- browser: {goto: "${base}/other", download: other}')
            self.assertEqual((self.workspace.path / "other").read_bytes(), body)
        self.refuses(('goto: "${base}/gone.txt", download: none', "the status 404"),
                     ('goto: "${base}/form.html", download: none', "no download"))


if __name__ == "__main__":
    unittest.main()
