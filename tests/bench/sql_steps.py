"""Many short `sql` steps on a server, against its own client running the same statements."""

from typing import Iterator

from race import Bench, Entrant, Figures, prints
from servers import POSTGRES_NOTE, server
from suites import scenario
from table import ratio_row


def race(bench: Bench, count: int, url: str, client: list[str]) -> list[Figures]:
    """Races the steps against a client that runs steps.sql."""
    file = bench.write("steps.yaml", scenario(["s0:", "  steps:", *(
        f'    - {{sql: {{db: "${{db}}", query: SELECT {n} AS n}}, expect: {{rows: [{{n: {n}}}]}}}}'
        for n in range(count))]))
    bench.write("steps.sql", "".join(f"SELECT {n} AS n;\n" for n in range(count)))
    return bench.race(
        Entrant([bench.insdog, "run", file, f"--var=db={url}"], prints("^Tests: +1 passed$")),
        Entrant(client, lambda output: output.split() == [str(n) for n in range(count)]), repeat=3)


def sql(bench: Bench) -> Iterator[str]:
    count = bench.scaled(300)
    cluster = bench.write("cluster.yaml",
                          "include: std:postgres\n" + scenario([POSTGRES_NOTE]))
    with server(bench, cluster) as (psql, url):
        ours, theirs = race(bench, count, url, [psql, "-wXAt", url, "-f", "steps.sql"])
    yield ratio_row(f"{count:,} `sql` steps on PostgreSQL", ours, "psql", theirs, 4, 1.5)


def mariadb(bench: Bench) -> Iterator[str]:
    count = bench.scaled(300)
    file = bench.write("mariadb.yaml", "include: std:mariadb\n" + scenario([
        'note: {depends_on: mariadb, helper: true, run: \'printf "%s\\n" '
        '"$mariadb_url" "$mariadb_port" "$mariadb_password" > server\'}']))
    with server(bench, file) as (url, port, password):
        ours, theirs = race(bench, count, url, [
            "mariadb", "--no-defaults", "-NB", "-h127.0.0.1", f"-P{port}", "-uroot",
            f"-p{password}", "-e", "source steps.sql"])
    yield ratio_row(f"{count:,} `sql` steps on MariaDB", ours, "mariadb", theirs, 4, 1.5)
