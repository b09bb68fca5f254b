"""Many short `sql` steps on PostgreSQL, against psql running the same statements."""

from typing import Iterator

from race import Bench, Entrant, prints
from suites import scenario
from table import ratio_row


def sql(bench: Bench) -> Iterator[str]:
    count = bench.scaled(300)
    cluster = bench.write("cluster.yaml", "include: std:postgres\n" + scenario([
        'note: {depends_on: postgres, run: \'printf "%s\\n" '
        '"$postgres_programs/psql" "$postgres_url" > server\'}']))
    file = bench.write("steps.yaml", scenario(["s0:", "  steps:", *(
        f'    - {{sql: {{db: "${{db}}", query: SELECT {n} AS n}}, expect: {{rows: [{{n: {n}}}]}}}}'
        for n in range(count))]))
    bench.write("steps.sql", "".join(f"SELECT {n} AS n;\n" for n in range(count)))
    try:
        bench.run_once(Entrant([bench.insdog, "run", cluster], prints(" note ")))
        psql, url = (bench.folder / "server").read_text(encoding="utf-8").splitlines()
        ours, theirs = bench.race(
            Entrant([bench.insdog, "run", file, f"--var=db={url}"], prints("^Tests: +1 passed$")),
            Entrant([psql, "-wXAt", url, "-f", "steps.sql"],
                    lambda output: output.split() == [str(n) for n in range(count)]), repeat=3)
    finally:
        bench.run_once(Entrant([bench.insdog, "cleanup"], prints()))
    yield ratio_row(f"{count:,} `sql` steps on PostgreSQL", ours, "psql", theirs, 4, 1.5)
