"""The benchmark's Markdown table."""

from typing import Optional

from race import Figures

HEADER = ("| Workload | insdog | Against | Its figures | Result | Bar | Goal |\n"
          "|---|---|---|---|---|---|---|")


def describe(figures: Figures) -> str:
    factor, unit, digits = (1, "s", 2) if figures.seconds >= 1 else (1000, "ms", 1)
    median, low, high = (f"{seconds * factor:.{digits}f}"
                         for seconds in (figures.seconds, figures.fastest, figures.slowest))
    return f"{median} {unit} ({low} to {high}), {figures.megabytes:.1f} MB"


def verdict(value: float, limit: Optional[float], unit: str) -> str:
    if limit is None:
        return ""
    return f"{limit:.3g}{unit} {'met' if value <= limit else 'missed'}"


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def ratio_row(workload: str, ours: Figures, peer: str, theirs: Figures,
              bar: Optional[float] = None, goal: Optional[float] = None,
              of_memory: bool = False) -> str:
    """Divides insdog's time, or memory, by the peer's. The bar and the goal are upper limits."""
    ratio = ours.megabytes / theirs.megabytes if of_memory else ours.seconds / theirs.seconds
    return row(workload, describe(ours), peer, describe(theirs),
               f"{ratio:.2f}x the {'memory' if of_memory else 'time'}",
               verdict(ratio, bar, "x"), verdict(ratio, goal, "x"))


def memory_row(workload: str, ours: Figures, bar: float) -> str:
    return row(workload, describe(ours), "", "", f"{ours.megabytes:.1f} MB",
               verdict(ours.megabytes, bar, " MB"), "")
