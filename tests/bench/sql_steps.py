"""Many short `sql` steps on PostgreSQL, against psql running the same statements."""

from typing import Iterator

import postgres
from race import Bench, Entrant, prints
from suites import scenario
from table import ratio_row


def sql(bench: Bench) -> Iterator[str]:
    count = bench.scaled(300)
    cluster = bench.write("cluster.yaml",
                          "include: std:postgres\n" + scenario([postgres.NOTE_SCENE]))
    file = bench.write("steps.yaml", scenario(["s0:", "  steps:", *(
        f'    - {{sql: {{db: "${{db}}", query: SELECT {n} AS n}}, expect: {{rows: [{{n: {n}}}]}}}}'
        for n in range(count))]))
    bench.write("steps.sql", "".join(f"SELECT {n} AS n;\n" for n in range(count)))
    with postgres.server(bench, cluster) as (psql, url):
        ours, theirs = bench.race(
            Entrant([bench.insdog, "run", file, f"--var=db={url}"], prints("^Tests: +1 passed$")),
            Entrant([psql, "-wXAt", url, "-f", "steps.sql"],
                    lambda output: output.split() == [str(n) for n in range(count)]), repeat=3)
    yield ratio_row(f"{count:,} `sql` steps on PostgreSQL", ours, "psql", theirs, 4, 1.5)
