"""A build of insdog itself as kept set-up, with `learn_inputs` and without."""

import json
import os
import shutil
from pathlib import Path
from typing import Iterator

from race import Bench, Entrant, prints
from table import ratio_row

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ["engine", "include", "plugins", "scenes", "samples", "docs"]


def build(bench: Bench, target: str, learns: bool) -> Entrant:
    """CCACHE_DISABLE keeps a compiler cache from doing the work."""
    scenes = {
        "build": {"run": "cmake -S source -B build -G Ninja -DBUILD_TESTING=OFF && "
                         f"ninja -C build -j {os.cpu_count()} {target}",
                  "env": {"CCACHE_DISABLE": "1"}, "timeout": "30m",
                  "reuse": {"learn_inputs": learns}},
        "built": {"depends_on": "build", "run": "test -s build/.ninja_log"}}
    file = bench.write(f"learns_{learns}.yaml", json.dumps({"scenes": scenes}))
    passed = prints("^Tests: +1 passed$")
    return Entrant([bench.insdog, "run", file],
                   lambda output: passed(output) and "is not kept" not in output,
                   ["build", ".insdog"])


def learn(bench: Bench) -> Iterator[str]:
    source = bench.folder / "source"
    for name in SOURCES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(".insdog"))
    for file in filter(Path.is_file, ROOT.iterdir()):
        if file.name != ".git":
            shutil.copy(file, source)
    if bench.scale >= 1:
        title, target = "insdog", "all"
    elif bench.scale >= 0.1:
        title, target = "insdog's base layer", "insdog_base"
    else:
        title, target = "one file of insdog", "engine/CMakeFiles/insdog_base.dir/base/map.c.o"
    ours, theirs = bench.race(build(bench, target, True), build(bench, target, False))
    yield ratio_row(f"building {title} under `learn_inputs`", ours, "without it", theirs, 1.2, 1.09)
