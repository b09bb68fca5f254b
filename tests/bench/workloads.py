"""The workloads, with their bars and goals. Each yields rows of the table."""

import json
import os
import select
import shutil
import subprocess
import sys
import time
from typing import Callable, Iterator

import suites
from browser_workload import browser
from ctest_workload import stand_in
from learn_workload import learn
from mock_workload import mock, mockoon
from race import Bench, Entrant, prints
from servers import POSTGRES_NOTE, server
from sql_steps import mariadb, sql
from suites import COMMAND, FIXTURE_SIZE, TESTS_IN_FIXTURE, command_scene, scenario
from table import memory_row, ratio_row
from watch_loop import watch
from wordpress_workload import wordpress

STORE = ".insdog"


def insdog_run(bench: Bench, file: str, tests: int, *options: str, fixtures: int = 0) -> Entrant:
    """A run with the default console and recording, into a new store."""
    counts = {"Tests": tests, "Set-up": fixtures, "Clean-up": fixtures}
    lines = [f"^{kind}: +{count} passed$" for kind, count in counts.items() if count]
    return Entrant([bench.insdog, "run", file, *options], prints(*lines), [STORE])


def ctest(count: int, jobs: int = 1) -> Entrant:
    return Entrant(["ctest", "-j", jobs], prints(f" 0 tests failed out of {count}$"), ["Testing"])


def commands(bench: Bench) -> Iterator[str]:
    fixtures = bench.scaled(1000)
    count, tests = fixtures * FIXTURE_SIZE, fixtures * TESTS_IN_FIXTURE
    file = bench.write("commands.yaml", scenario(suites.fixtures(count), parallel=True))
    bench.write("CTestTestfile.cmake", suites.ctest_fixtures(count))
    for jobs in (1, 2):
        ours, loop, theirs = bench.race(
            insdog_run(bench, file, tests, f"-j{jobs}", fixtures=fixtures),
            Entrant([bench.tools / "spawn_loop", count, jobs, COMMAND], prints(f"^{count} passed")),
            ctest(count, jobs))
        title = f"{count:,} commands, `-j {jobs}`"
        yield ratio_row(title, ours, "spawn loop", loop, 1.3, 1.1)
        yield ratio_row(title, ours, "ctest", theirs, 1 / 3 if jobs == 1 else None)


def plan_and_parse(bench: Bench, shape: Callable[[int], Iterator[str]],
                   count: int) -> list[Entrant]:
    file = bench.write(f"{count}.yaml", scenario(shape(count)))
    return [Entrant([bench.insdog, "plan", file], lambda output: output.count("\n    s") == count),
            Entrant([bench.tools / "parse_events", file], prints(f"^{count + 2} mappings"))]


def plan(bench: Bench, with_tenfold: bool = False) -> Iterator[str]:
    count = bench.scaled(10_000) * FIXTURE_SIZE
    for shape in (suites.chain, suites.fan, suites.fixtures):
        entrants = plan_and_parse(bench, shape, count)
        if with_tenfold:
            entrants += plan_and_parse(bench, shape, 10 * count)
        ours, parse, *tenfold = bench.race(*entrants)
        title = f"`plan`, {shape.__name__} of {count:,}"
        yield ratio_row(title, ours, "libyaml", parse, 4, 2)
        yield memory_row(title, ours, 150)
        if tenfold:
            title = f"`plan`, {shape.__name__} of {10 * count:,}"
            yield ratio_row(title, tenfold[0], "libyaml", tenfold[1])
            for of_memory in (False, True):
                yield ratio_row(title, tenfold[0], f"itself at {count:,}", ours, 12, 10, of_memory)


def growth(bench: Bench) -> Iterator[str]:
    return plan(bench, with_tenfold=True)


def startup(bench: Bench) -> Iterator[str]:
    past = bench.scaled(1000)
    file = bench.write("one.yaml", scenario([command_scene(0)]))
    bench.write("CTestTestfile.cmake", f"add_test(s0 {COMMAND})\n")
    one_scene = Entrant([bench.insdog, "run", file], prints("^Tests: +1 passed$"))
    bench.run_once(one_scene)
    bench.run_once(Entrant([bench.insdog, "history", "--keep", past], prints(f"now {past}$")))
    for _ in range(past - 1):
        bench.run_once(one_scene)
    bench.run_once(Entrant([bench.insdog, "history", "--format=json", "--last", past],
                           lambda output: len(json.loads(output)["runs"]) == past))
    ours, theirs = bench.race(one_scene, ctest(1), repeat=10)
    yield ratio_row(f"one scene, {past:,} past runs", ours, "ctest", theirs, 1, 0.5)


def inputs(bench: Bench) -> Iterator[str]:
    count, size = bench.scaled(5000), 16_000
    for number in range(count):
        path = bench.folder / f"source/{number // 50}/{number}.dat"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(os.urandom(size))
    # Neither program trusts the times of a file that has only just been written.
    time.sleep(1.1)
    git = ["git", "-c", "user.name=bench", "-c", "user.email=bench@example.invalid"]
    for arguments in (["init"], ["add", "source"], ["commit", "--no-gpg-sign", "-m", "Add"]):
        subprocess.run(git + arguments, cwd=bench.folder, capture_output=True, check=True)
    file = bench.write("inputs.yaml", scenario([
        f"build: {{run: {COMMAND}, reuse: {{inputs: [source]}}}}",
        f"s0: {{run: {COMMAND}, depends_on: build}}"]))
    command = [bench.insdog, "run", file]
    bench.run_once(Entrant(command, prints("^Set-up: +1 passed$")))
    os.sync()
    ours, theirs = bench.race(
        Entrant(command, prints("^Set-up: +1 reused", "^Tests: +1 passed$")),
        Entrant(["git", "status"], prints("^nothing added to commit")), repeat=10)
    yield ratio_row(f"warm run, {count * size / 1e6:g} MB in {count:,} inputs", ours,
                    "git status", theirs, 2)


def server_answered(pipe: int, count: int) -> bool:
    """Adds up what the server prints as connections end, which may be just after their client."""
    text, answered = b"", 0
    while answered < count and select.select([pipe], [], [], 5)[0]:
        if not (more := os.read(pipe, 1 << 16)):
            break
        text += more
        answered = sum(map(int, text.split()))
    return answered == count


def http(bench: Bench) -> Iterator[str]:
    count = bench.scaled(5000)
    with subprocess.Popen([bench.tools / "http_server"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            port, pipe = int(server.stdout.readline()), server.stdout.fileno()
            urls = [f"http://127.0.0.1:{port}/items/{n}" for n in range(count)]
            steps = [f'{{http: "{url}"}}' for url in urls]
            one_scene = scenario(["s0:", "  steps:", *(f"    - {step}" for step in steps)])
            many_scenes = scenario(f"s{n}: {step}" for n, step in enumerate(steps))
            bench.write("urls", "".join(f'url = "{url}"\n' for url in urls))

            def served(client: Entrant) -> Entrant:
                return Entrant(client.command, lambda output: client.did_its_work(output)
                               and server_answered(pipe, count), client.leftovers)

            together, apart, curl = bench.race(
                served(insdog_run(bench, bench.write("steps.yaml", one_scene), 1)),
                served(insdog_run(bench, bench.write("scenes.yaml", many_scenes), count)),
                served(Entrant(["curl", "-q", "-fsS", "--noproxy", "*", "--config", "urls"],
                               lambda output: output == "ok\n" * count)))
        finally:
            server.kill()
    yield ratio_row(f"{count:,} `http` steps in one scene", together, "curl", curl, 1.5, 1.15)
    yield ratio_row(f"{count:,} `http` steps, a scene each", apart, "curl", curl, 1.5, 1.15)


def flood(bench: Bench) -> Iterator[str]:
    size = bench.scaled(10**9)
    # head succeeds only if every byte was taken from it.
    step = f"s0: {{run: yes one line of a talkative program | head -c {size}}}"
    ours, = bench.race(insdog_run(bench, bench.write("flood.yaml", scenario([step])), 1))
    yield memory_row(f"a step that prints {size / 1e6:,g} MB", ours, 64)


def databases(bench: Bench) -> Iterator[str]:
    count = bench.scaled(50)
    file = bench.write("databases.yaml", "include: std:postgres\n" + scenario([
        POSTGRES_NOTE,
        *(f"s{n}: {{call: fresh_database, with: {{template: template0}}}}" for n in range(count))]))
    statements = ["CREATE DATABASE bare TEMPLATE template0", "DROP DATABASE bare"] * count
    bench.write("bare.sql", "".join(f"{statement};\n" for statement in statements))
    bench.write("bare.sh", "".join(f'"$@" -c "{statement}"\n' for statement in statements))

    def did_both(output: str) -> bool:
        return output == "CREATE DATABASE\nDROP DATABASE\n" * count

    with server(bench, file) as (psql, url):
        ours, apart, together = bench.race(
            Entrant([bench.insdog, "run", file], prints(
                f"^Tests: +{count} passed$", f"^Clean-up: +{2 * count} passed$", "1 reused")),
            Entrant(["sh", "bare.sh", psql, "-wX", url], did_both),
            Entrant([psql, "-wX", url, "-f", "bare.sql"], did_both))
    title = f"{count:,} tests with a `fresh_database`"
    yield ratio_row(title, ours, "psql", apart, 1.5)
    yield ratio_row(title, ours, "psql, one session", together, 1.5)


def peers(bench: Bench) -> Iterator[str]:
    count = bench.scaled(1000)
    file = bench.write("plain.yaml", scenario(map(command_scene, range(count))))
    bench.write("test_plain.py", suites.pytest_file(count))
    bench.write("meson.build", suites.meson_file(count))
    bench.write("plain.bats", suites.bats_file(count))
    others = {
        "pytest": Entrant(["pytest", "-q", "test_plain.py"], prints(f"^{count} passed")),
        "meson": Entrant(["meson", "test", "-C", "meson", "--no-rebuild", "--num-processes", 1],
                         prints(f"^Ok: +{count} *$")),
        "bats": Entrant(["bats", "--tap", "plain.bats"], prints(f"^ok {count} ")),
    }
    for name in [name for name in others if not shutil.which(name)]:
        print(f"{name} is not installed, so it is left out", file=sys.stderr)
        del others[name]
    if "meson" in others:
        bench.run_once(Entrant(["meson", "setup", "meson"], prints("^Build targets")))
    ours, *theirs = bench.race(insdog_run(bench, file, count), *others.values())
    for name, figures in zip(others, theirs):
        yield ratio_row(f"{count:,} commands, no fixtures", ours, name, figures)


WORKLOADS = {work.__name__: work
             for work in (commands, plan, growth, startup, inputs, http, flood, databases,
                          sql, mariadb, watch, stand_in, learn, mock, mockoon, peers, browser,
                          wordpress)}
# growth has the rows of plan too, and those that install much run only when named.
DEFAULT = [name for name in WORKLOADS if name not in ("plan", "browser", "mockoon", "wordpress")]
