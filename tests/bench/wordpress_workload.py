"""What keeping the set-up gains in a real suite: samples/wordpress."""

import shutil
import statistics
from pathlib import Path
from typing import Iterator

from race import Bench, Entrant, Figures, prints
from table import ratio_row, row
from watch_loop import time_saves

SAMPLE = Path(__file__).resolve().parents[2] / "samples/wordpress"


def cold_and_warm(bench: Bench, path: str, tests: int) -> list[Figures]:
    """A cold run leaves its set-up for the warm one, which `cleanup` then closes."""
    command = [bench.insdog, "run", path, "-j2"]
    passes = f"^Tests: +{tests} passed$"
    return bench.race(Entrant(command, prints(passes, "^passed .*site ")),
                      Entrant(command, prints(passes, "^reused .*site ")),
                      Entrant([bench.insdog, "cleanup"], prints()))[:2]


def wordpress(bench: Bench) -> Iterator[str]:
    shutil.copytree(SAMPLE, bench.folder / "wordpress", ignore=shutil.ignore_patterns(".insdog"))
    api = bench.folder / "wordpress/api.yaml"
    text = api.read_text(encoding="utf-8")
    try:
        for name, path, tests in (("all 10", "wordpress", 10), ("the 8 API", str(api), 8)):
            cold, warm = cold_and_warm(bench, path, tests)
            yield ratio_row(f"WordPress, {name} tests, warm", warm, "cold", cold)
        times = time_saves(bench, [str(api), "--scene=publishing_calls_the_webhook"], "site",
                           lambda number: api.write_text(text.replace("Oolong", f"Tea {number}"),
                                                         encoding="utf-8"))
    finally:
        bench.run_once(Entrant([bench.insdog, "cleanup"], prints()))
    yield row("WordPress, from saving a test to its verdict",
              f"{statistics.median(times):.0f} ms ({min(times):.0f} to {max(times):.0f})",
              "", "", "", "", "")
