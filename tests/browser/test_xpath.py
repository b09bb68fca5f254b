"""An XPath on HTML gives what Chromium's document.evaluate gives on the same page."""

import json
import unittest

from kept_browser import BrowserTest
from support.web_server import reply

# Each page, and the queries to ask of it besides those of EVERYWHERE.
PROBES = {
    '<button @click="n > 0 && go()" :class="a" class=error>Go</button>': ["//button/@class"],
    "<video><source src=a><track src=b><p>no video</video><wbr><embed>x": ["count(//video/*)"],
    "<title>Vec<T> &amp; co</title><textarea>\n<b>x</b></textarea>": ["//title", "//textarea"],
    "<p>&check; &notit; &amp &#x80; &NotEqualTilde;<a href='?a&copy=1&lt;'>x</a>": ["//@href"],
    "<p>a<section>b</section><p>c<figure>d</figure><p>e<main>f</main></p>": ["//p"],
    "<b>a<i>b</b>c</i><a href=1>d<div>e<a href=2>f</a></div>": ["//i", "//a/@href"],
    "<table>out<tr><td>a<td>b<tr><th>c</table>": ["//table/tbody/tr", "//table/*/tr", "//tr"],
    "<table><col><form><tr><td><input name=q></form></table>": ["count(//colgroup/col)"],
    "<ul><li>a<ul><li>b</ul><li>c</ul><dl><dt>d<dd>e<dt>f</dl>": ["//ul/li", "//dt"],
    "<select><optgroup label=g><option selected>a<option>b</select>": ["//option/@selected"],
    "<script>if (a<b) s = '</p><p>'</script><style>p>a{}</style><p>x": ["//script", "//p"],
    "<template><li>hidden</li></template><ul><li>shown</ul>": ["//li"],
    "<My-Card Data-ID=1 data-id=2><x-y/>a</x-y></my-card><div/>b": ["//my-card/@data-id", "//div"],
    "<svg viewbox='0 1'><clippath/><a xlink:href=u /><foreignobject><p>a</p></foreignobject></svg>":
        ["name(//*[@viewBox]/*)", "name(//p/..)"],
    "<math><mi>x</mi><![CDATA[a<b]]></math><![CDATA[c]]><!--d--!><!-->e": ["//comment()"],
    "<pre>\n\na\r\nb</pre><ruby>k<rt>r<rp>s</ruby></br>": ["//pre", "//rt"],
    "<body a=1>x</body></html><body b=2><p>late": ["count(//body/@*)", "//body/p"],
    "<iframe><p>a</p></iframe><xmp><b></xmp><h1>b<h2>c</h1>d": ["//h1", "//h2"],
    "<div>" * 600 + "<p>deep": ["count(//p/ancestor::*)", "//p"],
}
EVERYWHERE = ["count(//*)", "count(//@*)", "count(//text())", "//body", "//head",
              "count(//body/*)", "count(//body/*/*)", "name((//*)[last()])"]
EVALUATE = """return JSON.stringify(arguments[0].map(query => {
    const result = document.evaluate(query, document), texts = [];
    if (result.resultType == XPathResult.NUMBER_TYPE) return result.numberValue;
    if (result.resultType == XPathResult.STRING_TYPE) return result.stringValue;
    const nodes = document.evaluate(query, document, null, XPathResult.ORDERED_NODE_ITERATOR_TYPE);
    for (let node; node = nodes.iterateNext();) texts.push(node.textContent);
    return texts;
}))"""


class AgainstChromium(BrowserTest):
    def test_probes(self):
        steps = []
        for number, (page, own) in enumerate(PROBES.items()):
            queries = own + EVERYWHERE
            self.server.routes[f"/{number}"] = reply(
                body=f"<!-- probe --><!DOCTYPE html>{page}".encode(),
                headers={"Content-Type": "text/html; charset=utf-8"})
            url = f"{self.server.url}/{number}"
            steps += [
                {"browser": {"goto": url}},
                {"browser": {"eval": {"script": EVALUATE, "args": [queries]}},
                 "capture": {"theirs": "value"}},
                {"http": url,
                 "capture": {f"q{i}": f'xpath["{query}"]' for i, query in enumerate(queries)}},
                {"let": {"ours": ["${q%d}" % i for i in range(len(queries))]}},
                {"run": ["sh", "-c", 'printf "%s\\n" "$@" >> answers', "sh",
                         "${theirs}", "${ours}"]}]
        self.passes("".join(f"- {json.dumps(step)}\n" for step in steps))
        lines = (self.workspace.path / "answers").read_text(encoding="utf-8").splitlines()
        self.assertEqual(len(lines), 2 * len(PROBES))
        for page, theirs, ours in zip(PROBES, lines[::2], lines[1::2]):
            with self.subTest(page[:80]):
                self.assertEqual(json.loads(ours), json.loads(theirs))


if __name__ == "__main__":
    unittest.main()
