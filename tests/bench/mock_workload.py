"""A mock's start, its throughput and the delay of `receive`; and the first two beside Mockoon."""

import contextlib
import json
import shutil
import statistics
import subprocess
import sys
import threading
import time
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Iterator

from race import Bench, Entrant, Figures, WorkNotDone, prints
from suites import command_scene, scenario
from table import describe, ratio_row, row, verdict

MOCKOON = "@mockoon/cli@9.9.0"
MOCK = r'{mock: {as: m, routes: [{path: /items/*, body: "ok\n"}]}}'
OPENAPI = {"openapi": "3.0.0", "info": {"title": "Items", "version": "1"}, "paths": {
    "/items/{n}": {"get": {"responses": {"200": {
        "description": "An item", "content": {"application/json": {"schema": {
            "type": "object", "properties": {"state": {"type": "string", "example": "ok"}}}}}}}}}}}
MOCKOON_STEPS = ["{free_port: port}", """{start: [node_modules/.bin/mockoon-cli, start,
    --data, api.json, --hostname, 127.0.0.1, --port, "${port}", --disable-log-to-file,
    --disable-admin-api], ready: {port: "${port}"}}""".replace("\n", "")]


def one_test(bench: Bench, name: str, *steps: str) -> Entrant:
    file = bench.write(f"{name}.yaml", scenario([f"s0: {{steps: [{', '.join(steps)}]}}"]))
    return Entrant([bench.insdog, "run", file], prints("^Tests: +1 passed$"))


def requests(bench: Bench, port: str) -> Entrant:
    count = bench.scaled(5000)
    return Entrant(["curl", "-q", "-fsS", "--noproxy", "*",
                    f"http://127.0.0.1:{port}/items/[1-{count}]"],
                   lambda output: output.count("ok") == count)


@contextlib.contextmanager
def kept(bench: Bench, name: str, port: str, *steps: str) -> Iterator[str]:
    """Keeps a server open, and gives the value of `port`, an expression."""
    file = bench.write(f"kept_{name}.yaml", scenario([
        f"{name}: {{steps: [{', '.join(steps)}], reuse: true}}",
        f'note: {{depends_on: {name}, run: echo "$PORT" > port, env: {{PORT: "{port}"}}}}']))
    try:
        bench.run_once(Entrant([bench.insdog, "run", file], prints("^Tests: +1 passed$")))
        yield (bench.folder / "port").read_text(encoding="utf-8").strip()
    finally:
        subprocess.run([bench.insdog, "cleanup"], cwd=bench.folder, capture_output=True, check=True)


def receive_delay(bench: Bench) -> Figures:
    """From sending a request to the mock until the step after `receive` has called back."""
    count = bench.scaled(20) * bench.rounds
    sent: list[float] = []
    heard: list[float] = []

    class Caller(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            heard.append(time.perf_counter())
            self.wfile.write(b"HTTP/1.0 204 No Content\r\n\r\n")
            if len(sent) == count:
                return
            with contextlib.closing(HTTPConnection("127.0.0.1", int(self.path[1:]))) as mock:
                mock.connect()
                time.sleep(0.02)  # `receive` is to be waiting when the request comes.
                sent.append(time.perf_counter())
                mock.request("GET", "/items/1")
                mock.getresponse().read()

    with HTTPServer(("127.0.0.1", 0), Caller) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        call = f'{{http: "http://127.0.0.1:{server.server_port}/${{m.port}}"}}'
        try:
            _, megabytes = bench.run_once(
                one_test(bench, "delay", MOCK, call, *['{receive: "${m}"}', call] * count))
        finally:
            server.shutdown()
    delays = [end - start for start, end in zip(sent, heard[1:])]
    return Figures(statistics.median(delays), min(delays), max(delays), megabytes)


def mock(bench: Bench) -> Iterator[str]:
    bare_scene = Entrant([bench.insdog, "run", bench.write("bare.yaml", scenario([
        command_scene(0)]))], prints("^Tests: +1 passed$"))
    ours, bare = bench.race(one_test(bench, "start", MOCK), bare_scene, repeat=10)
    more = (ours.seconds - bare.seconds) * 1000
    yield row("a mock, started and closed", describe(ours), "a bare scene", describe(bare),
              f"{more:.1f} ms more", verdict(more, 30, " ms"), "")
    delay = receive_delay(bench)
    yield row("from a request to the step after `receive`", describe(delay), "", "",
              f"{delay.seconds * 1000:.1f} ms", verdict(delay.seconds * 1000, 5, " ms"), "")
    with subprocess.Popen([bench.tools / "http_server"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            with kept(bench, "mock", "${m.port}", MOCK) as port:
                ours, bare = bench.race(requests(bench, port),
                                        requests(bench, server.stdout.readline().decode().strip()))
        finally:
            server.kill()
    yield ratio_row(f"{bench.scaled(5000):,} requests to a mock", ours, "bare C server", bare, 2)


def mockoon(bench: Bench) -> Iterator[str]:
    if not shutil.which("npm"):
        raise WorkNotDone("the workload 'mockoon' needs Node.js and npm")
    subprocess.run(["npm", "install", "--prefix", str(bench.folder), "--no-save",
                    "--ignore-scripts", "--no-audit", "--no-fund", MOCKOON],
                   stdout=sys.stderr, check=True)
    bench.write("api.json", json.dumps(OPENAPI))
    ours, theirs = bench.race(one_test(bench, "ours", MOCK),
                              one_test(bench, "theirs", *MOCKOON_STEPS))
    yield ratio_row("a mock, started and closed", ours, "Mockoon", theirs)
    with kept(bench, "mock", "${m.port}", MOCK) as port:
        with kept(bench, "mockoon", "${port}", *MOCKOON_STEPS) as other:
            ours, theirs = bench.race(requests(bench, port), requests(bench, other))
    yield ratio_row(f"{bench.scaled(5000):,} requests to a mock", ours, "Mockoon", theirs)
