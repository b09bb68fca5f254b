"""`insdog ctest` against ctest on the same build folder, with the listing of its tests."""

from typing import Iterator

from race import Bench, Entrant, Figures, prints
from suites import COMMAND
from table import describe, ratio_row, row, verdict

LEFTOVERS = ["Testing", ".insdog"]


def race(bench: Bench, count: int, repeat: int) -> list[Figures]:
    bench.write("CTestTestfile.cmake", "".join(f"add_test(s{n} {COMMAND})\n" for n in range(count)))
    return bench.race(
        Entrant([bench.insdog, "ctest"], prints(f"^Tests: +{count} passed$"), LEFTOVERS),
        Entrant(["ctest"], prints(f" 0 tests failed out of {count}$"), LEFTOVERS), repeat=repeat)


def stand_in(bench: Bench) -> Iterator[str]:
    count = bench.scaled(3000)
    ours, theirs = race(bench, count, repeat=1)
    yield ratio_row(f"`insdog ctest`, {count:,} tests", ours, "ctest", theirs, 1 / 2.5)
    ours, theirs = race(bench, 10, repeat=10)
    more = (ours.seconds - theirs.seconds) * 1000
    yield row("`insdog ctest`, 10 tests", describe(ours), "ctest", describe(theirs),
              f"{abs(more):.1f} ms {'more' if more >= 0 else 'less'}", verdict(more, 50, " ms"), "")
