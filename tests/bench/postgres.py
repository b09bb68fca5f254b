"""The PostgreSQL server that workloads share with their rivals."""

from contextlib import contextmanager
from typing import Iterator

from race import Bench, Entrant, prints

# A scene that writes down where psql and the server are.
NOTE_SCENE = ('note: {depends_on: postgres, helper: true, run: \'printf "%s\\n" '
              '"$postgres_programs/psql" "$postgres_url" > server\'}')


@contextmanager
def server(bench: Bench, file: str) -> Iterator[list[str]]:
    """Keeps the server of a file that has NOTE_SCENE, and yields psql's path and the URL."""
    try:
        bench.run_once(Entrant([bench.insdog, "run", file, "--scene=note"], prints(" note ")))
        yield (bench.folder / "server").read_text(encoding="utf-8").splitlines()
    finally:
        bench.run_once(Entrant([bench.insdog, "cleanup"], prints()))
