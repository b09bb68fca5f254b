"""The DevTools shortcuts do what WebDriver's own commands do."""

import time
import unittest

from kept_browser import BrowserTest
from support.web_server import reply

HTML = {"Content-Type": "text/html"}
PAGE = b"""<title>Mouse</title><button>Near</button>
<form action="/slow"><button>Send</button></form>
<button onmousedown="confirm('Sure?')">Ask</button>
<p style="margin-top: 3000px"><button>Far</button>
<script>
seen = [];
for (const type of ['mousemove', 'mousedown', 'mouseup', 'click', 'dblclick'])
    addEventListener(type, event => seen.push(
        event.isTrusted ? `${type} ${event.target.textContent}` : 'untrusted'));
</script>"""

SHORT = """
- browser: {eval: {script: "return arguments[0]", args: ["${browser.devtools}"]}}
  expect: {value: true}
"""
# A session as an earlier release exported it, and as a driver without the command gives it.
PLAIN = """
- let:
    browser: {webdriver: "${browser.webdriver}", id: "${browser.id}", folder: "${browser.folder}"}
"""
STEPS = """
- browser: {goto: "${base}/mouse?a#b"}
  expect: {url: "${base}/mouse?a#b", title: Mouse}
- browser: {click: Near}
- browser: {click: Near}
- browser: {click: Far}
- browser: {eval: "return [seen[0], ...seen.filter(one => !/move/.test(one))].join()"}
  expect:
    value: "mousemove Near,mousedown Near,mouseup Near,click Near,mousedown Near,mouseup Near,\\
      click Near,mousedown Far,mouseup Far,click Far"
- browser: {eval: "scrollTo(0, 0)"}
- browser: {click: Ask, dialog: accept}
  expect: {dialog: Sure?}
- browser: {click: Send}
  expect: {title: Arrived}
"""


def slow(handler):
    time.sleep(0.3)
    reply(body=b"<title>Arrived</title>", headers=HTML)(handler)


class Shortcuts(BrowserTest):
    def setUp(self):
        self.server.routes.update({"/mouse": reply(body=PAGE, headers=HTML), "/slow": slow})

    def test_clicks_are_real_and_their_navigation_is_awaited(self):
        self.passes(SHORT + STEPS)

    def test_a_session_without_devtools_does_the_same(self):
        self.passes(PLAIN + STEPS)


if __name__ == "__main__":
    unittest.main()
