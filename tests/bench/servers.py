"""The database servers that workloads share with their rivals."""

from contextlib import contextmanager
from typing import Iterator

from race import Bench, Entrant, prints

# A scene that writes down where psql and the server are.
POSTGRES_NOTE = ('note: {depends_on: postgres, helper: true, run: \'printf "%s\\n" '
                 '"$postgres_programs/psql" "$postgres_url" > server\'}')


@contextmanager
def server(bench: Bench, file: str) -> Iterator[list[str]]:
    """Keeps the server of a file with a scene `note`, and yields the lines that it wrote."""
    try:
        bench.run_once(Entrant([bench.insdog, "run", file, "--scene=note"], prints(" note ")))
        yield (bench.folder / "server").read_text(encoding="utf-8").splitlines()
    finally:
        bench.run_once(Entrant([bench.insdog, "cleanup"], prints()))
