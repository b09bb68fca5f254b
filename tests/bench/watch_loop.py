"""From saving a file to the verdict of `insdog watch`, with the set-up kept."""

import statistics
import subprocess
import time
from typing import IO, Callable, Iterator

from race import Bench, Entrant, WorkNotDone, prints
from suites import scenario
from table import row, verdict


def await_verdict(output: IO[str], set_up: str) -> float:
    """Returns the time of the verdict, once the watch is idle again."""
    text, moment = "", None
    for line in output:
        text += line
        if prints("^Tests: +1 passed$")(line):
            moment = time.perf_counter()
        if "waiting for changes" in line:
            break
    if moment is None or not prints(set_up)(text):
        raise WorkNotDone(f"'insdog watch' did not do its work:\n{text[-1000:]}")
    return moment


def time_saves(bench: Bench, arguments: list[str], set_up: str,
               save: Callable[[int], object]) -> list[float]:
    """Watches one test, and returns the milliseconds from each numbered save to the verdict."""
    times = []
    with subprocess.Popen([bench.insdog, "watch", *arguments], cwd=bench.folder, text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT) as process:
        assert process.stdout
        try:
            await_verdict(process.stdout, set_up)
            for number in range(bench.rounds * 3):
                start = time.perf_counter()
                save(number)
                times.append((await_verdict(process.stdout, "(?i)reused") - start) * 1000)
        finally:
            process.terminate()
    return times


def watch(bench: Bench) -> Iterator[str]:
    script = bench.write("check.sh", "true\n")
    file = bench.write("watched.yaml", scenario([
        "seed: {run: sleep 0.2, reuse: true}", f"t: {{depends_on: seed, run: sh {script}}}"]))
    (alone,) = bench.race(Entrant(["sh", script], prints()), repeat=3)
    times = time_saves(bench, [file], "seed",
                       lambda number: bench.write(script, f"true {number}\n"))
    median, own = statistics.median(times), alone.seconds * 1000
    yield row("`watch`, from save to verdict",
              f"{median:.1f} ms ({min(times):.1f} to {max(times):.1f})", "the test alone",
              f"{own:.1f} ms", f"{median - own:.1f} ms more", verdict(median - own, 100, " ms"), "")
