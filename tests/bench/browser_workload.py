"""Thirty tests of goto, fill, click and read, against Playwright on the same Chromium."""

import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Iterator
from urllib.parse import parse_qs, urlsplit

from race import Bench, Check, Entrant, WorkNotDone, prints
from table import ratio_row

PLAYWRIGHT = "playwright-core@1.66.1"

FORM = """<!doctype html><title>Shop</title>
<form action="/order"><label>Item <input name="item"></label> <button>Order</button></form>"""
THANKS = '<!doctype html><title>Thanks</title><p role="status">Ordered %s</p>'

SCENE = """  order_%(number)d:
    depends_on: browser
    steps:
      - browser: {goto: "%(url)s"}
      - browser: {fill: {label: Item, value: green tea %(number)d}}
      - browser: {click: {role: button, name: Order}}
      - browser: {read: {role: status}}
        expect: {text: Ordered green tea %(number)d}
"""

SCRIPT = """const [chromium, url, count] = process.argv.slice(2);
(async () => {
    const browser = await require('playwright-core').chromium.launch(
        {executablePath: chromium, args: ['--disable-gpu', '--disable-quic']});
    const page = await browser.newPage({viewport: {width: 1280, height: 800}});
    for (let number = 0; number < count; number++) {
        await page.goto(url);
        await page.getByLabel('Item').fill(`green tea ${number}`);
        await page.getByRole('button', {name: 'Order'}).click();
        require('assert').equal(await page.getByRole('status').innerText(),
            `Ordered green tea ${number}`);
    }
    await browser.close();
    console.log(`${count} passed`);
})();
"""


class Shop(BaseHTTPRequestHandler):
    """Serves the form, and notes what is ordered."""

    protocol_version = "HTTP/1.1"
    wbufsize = -1  # The headers and the body leave in one packet.
    orders: list[str] = []

    def do_GET(self) -> None:
        items = parse_qs(urlsplit(self.path).query).get("item", [])
        self.orders.extend(items)
        body = (THANKS % items[0] if items else FORM).encode()
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: object) -> None:
        pass


def ordered_all(count: int, summary: str) -> Check:
    def check(output: str) -> bool:
        orders = Shop.orders.copy()
        Shop.orders.clear()
        return prints(summary)(output) and orders == [f"green tea {n}" for n in range(count)]
    return check


def install_playwright(folder: Path) -> None:
    if not shutil.which("npm"):
        raise WorkNotDone("the workload 'browser' needs Node.js and npm, for Playwright")
    subprocess.run(["npm", "install", "--prefix", str(folder), "--no-save", "--ignore-scripts",
                    "--no-audit", "--no-fund", PLAYWRIGHT], stdout=sys.stderr, check=True)


def browser(bench: Bench) -> Iterator[str]:
    chromium = shutil.which("chromium")
    if not chromium:
        raise WorkNotDone("the workload 'browser' needs chromium and chromedriver on PATH")
    install_playwright(bench.folder)
    count = bench.scaled(30)
    with ThreadingHTTPServer(("127.0.0.1", 0), Shop) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        scenes = "".join(SCENE % {"number": number, "url": url} for number in range(count))
        file = bench.write("shop.yaml", f"include: [std:browser]\nscenes:\n{scenes}")
        try:
            ours, theirs = bench.race(
                Entrant([bench.insdog, "run", file],
                        ordered_all(count, f"^Tests: +{count} passed$"), [".insdog"]),
                Entrant(["node", bench.write("shop.js", SCRIPT), chromium, url, count],
                        ordered_all(count, f"^{count} passed$")))
        finally:
            server.shutdown()
    yield ratio_row(f"{count} browser tests", ours, "Playwright", theirs, 1, 0.7)
