"""A project with every kind of open state, as each release leaves it.

released_store_SCHEMA.tar.gz is what the release of that schema wrote. To make one again:

    git worktree add /tmp/release f8713d6    # schema 7; b8cc4c3 for schema 3
    cmake -S /tmp/release -B /tmp/release/build && cmake --build /tmp/release/build
    PYTHONPATH=tests python3 tests/store/released_store.py 7 /tmp/release/build/insdog
"""

import contextlib
import hashlib
import json
import os
import sqlite3
import struct
import subprocess
import sys
import tarfile
from pathlib import Path

from support.program import Workspace, eventually

REGION = "north"  # the environment variable of that name, when the release ran


def archive_of(schema):
    return Path(__file__).with_name(f"released_store_{schema}.tar.gz")


def opener(name, **keys):
    """A scene that makes a folder in open/, and its closer. Both fail if they run twice."""
    return {name: {"run": f"mkdir open/{name}; echo {name}", "capture": {name: "stdout"},
                   "closed_by": f"close_{name}", **keys},
            f"close_{name}": {"run": f'test ! -e {name}.busy; rmdir "open/${name}"'}}


def service(name, **keys):
    return {name: {"start": f"echo $$ > {name}.pid; echo up; exec sleep 60",
                   "ready": {"output": "up"}, **keys}}


SCHEMA_3_FILES = {
    "common.yaml": {"scenes": opener("shared", scope="run", reuse=True)},
    "kept.yaml": {"include": "common.yaml", "scenes": {
        **opener("database", reuse=True), **service("server", reuse=True),
        "folder": {"temp_dir": "work", "reuse": True},
        "query": {"depends_on": ["shared", "database", "server", "folder"],
                  "run": 'test -d "open/$database"; test -d "open/$shared"; test -d "$work";'
                         ' kill -0 "$(cat server.pid)"'}}},
    "left.yaml": {"scenes": opener("left")},
    "failed.yaml": {"scenes": {**opener("failed"),
                               "broken": {"depends_on": "failed", "run": "test -e mended"}}},
    "killed.yaml": {"scenes": {
        **opener("owed"), **service("daemon", helper=True),
        "step": {"depends_on": ["owed", "daemon"],
                 "run": "echo $$ > step.pid; exec sleep 60"}}},
}


def reader(name, command, reuse):
    """A kept opener that puts what the command prints into `NAME.made`."""
    return opener(name, run=f"mkdir open/{name}; {command} > {name}.made; echo {name}", reuse=reuse)


def with_scenes(file, scenes):
    scenario = SCHEMA_3_FILES[file]
    return {file: {**scenario, "scenes": {**scenario["scenes"], **scenes}}}


# The file that each reader is built from. Only the first is named in the reader's `inputs`.
SOURCES = {"listed": "listed.txt", "scripted": "script.sh", "learnt": "learnt.txt"}
SCHEMA_7_FILES = {
    **SCHEMA_3_FILES,
    **with_scenes("kept.yaml", {
        **reader("listed", "cat listed.txt", {"inputs": ["listed.txt"]}),
        **reader("scripted", "sh script.sh", True),
        **reader("learnt", 'cat "$(echo learnt).txt"', {"learn_inputs": True}),
        "regional": {"run": 'mkdir "open/$REGION"', "reuse": True, "closed_by": "close_regional"},
        "close_regional": {"run": 'rmdir "open/$REGION"'},
        **opener("kept_call"), "caller": {"call": "kept_call", "reuse": True},
        "second_query": {"depends_on": [*SOURCES, "regional", "caller"],
                         "run": 'cd open; test -d "$listed" -a -d "$scripted" -a -d "$learnt"'
                                ' -a -d "$REGION" -a -d kept_call'}}),
    **with_scenes("killed.yaml", {
        **opener("owed_call"),
        "step": {"depends_on": ["owed", "daemon"],
                 "steps": [{"call": "owed_call"}, {"run": "echo $$ > step.pid; exec sleep 60"}]}}),
}
FILES = {3: SCHEMA_3_FILES, 7: SCHEMA_7_FILES}


def write_with(program, schema, workspace, project):
    """Has the released `program` leave its state in the folder `project` of the workspace."""
    for folder in ("open", "tmp", ".insdog"):
        (project / folder).mkdir(parents=True)
    for name, scenario in FILES[schema].items():
        (project / name).write_text(json.dumps(scenario, indent=1))
    for name in SOURCES.values():
        (project / name).write_text("echo old\n")

    def start(*arguments):
        environment = {"PATH": os.environ["PATH"], "TMPDIR": str(project / "tmp"), "REGION": REGION}
        return subprocess.Popen(["insdog", "run", *arguments], executable=program, cwd=project,
                                env=environment, stdout=subprocess.DEVNULL,
                                stderr=subprocess.DEVNULL)

    (project / "failed.busy").touch()
    assert start("kept.yaml").wait() == 0
    assert start("left.yaml", "--scene", "left").wait() == 0
    assert start("failed.yaml").wait() == 1
    (project / "failed.busy").unlink()
    killed = start("killed.yaml")
    step, noted = project / "step.pid", project / ".insdog/runs/4/steps"
    assert eventually(lambda: step.exists() and step.read_text()
                      and GROUP.unpack_from(noted.read_bytes())[0] == int(step.read_text()))
    killed.kill()
    killed.wait()
    assert len(workspace.processes()) == 3


# A running step as the release notes it: leader, its start's bounds in ticks, boot id and mark.
GROUP = struct.Struct("qqq40s40s")
LIST, MAP = 4, 5


def take_number(data):
    number = shift = 0
    while True:
        byte = next(data)
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            return number


def number_bytes(number):
    low, rest = number & 0x7F, number >> 7
    return bytes([low | 0x80]) + number_bytes(rest) if rest else bytes([low])


def recode(data, edit, key=None):
    """Encodes the next value again (see base/codec.h), with `edit(key, text)` for each scalar."""
    tag = next(data)
    line, column, length = (take_number(data) for _ in range(3))
    if tag % 16 == MAP:
        body = b""
        for _ in range(length):
            name = recode(data, edit)
            body += name[0] + recode(data, edit, name[1].decode())[0]
    elif tag % 16 == LIST:
        body = b"".join(recode(data, edit)[0] for _ in range(length))
    else:
        body = edit(key, bytes(next(data) for _ in range(length)).decode()).encode()
        length = len(body)
    return bytes([tag]) + b"".join(map(number_bytes, (line, column, length))) + body, body


def definition_hashes(schema, folder):
    """The release hashes each scene's definition together with its folder."""
    texts = [json.dumps([scene, folder], separators=(",", ":"))
             for scenario in FILES[schema].values() for scene in scenario["scenes"].values()]
    return [hashlib.sha256(text.encode()).hexdigest() for text in texts]


class Relocation:
    """Makes the archived store true of this folder, this boot and newly started processes."""

    def __init__(self, schema, project, old_folder):
        self.old, self.new = old_folder, str(project)
        self.hashes = dict(zip(definition_hashes(schema, self.old),
                               definition_hashes(schema, self.new)))
        self.boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        self.processes = {}  # by the pid that the release saw
        self.started = 0  # of the process that was looked up last
        for path in project.glob("*.pid"):
            process = subprocess.Popen(["sleep", "600"], cwd=project, start_new_session=True)
            self.processes[int(path.read_text())] = process
            path.write_text(f"{process.pid}\n")

    def pid_for(self, old_pid):
        pid = self.processes[old_pid].pid
        self.started = int(Path(f"/proc/{pid}/stat").read_text().split()[21])
        return pid

    def edit(self, key, text):
        if key == "leader":
            self.started = 0
            return text if text == "0" else str(self.pid_for(int(text)))
        if key in ("from", "to"):
            return str(self.started)
        if key == "boot":
            return text and self.boot
        return self.hashes.get(text, text).replace(self.old, self.new)

    def edit_cell(self, cell):
        if isinstance(cell, bytes):
            return recode(iter(cell), self.edit)[0]
        return cell.replace(self.old, self.new) if isinstance(cell, str) else cell

    def edit_steps(self, path):
        leader, _, _, _, mark = GROUP.unpack(path.read_bytes())
        pid = self.pid_for(leader)
        path.write_bytes(GROUP.pack(pid, self.started, self.started, self.boot.encode(), mark))


def unpack(schema, project):
    """Puts the archived project into that folder. Returns the processes that it started."""
    with tarfile.open(archive_of(schema)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(project)
    with contextlib.closing(sqlite3.connect(project / ".insdog/insdog.db")) as database, database:
        [(old_folder,)] = database.execute("SELECT DISTINCT folder FROM runs")
        relocation = Relocation(schema, project, old_folder)
        database.create_function("relocated", 1, relocation.edit_cell)
        for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'"
                                         " AND name NOT LIKE 'sqlite%'").fetchall():
            columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            database.execute(f"UPDATE {table} SET "
                             + ", ".join(f"{name} = relocated({name})" for name in columns))
    relocation.edit_steps(project / ".insdog/runs/4/steps")
    return list(relocation.processes.values())


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def main():
    schema, program = int(sys.argv[1]), Path(sys.argv[2]).resolve()
    with Workspace() as workspace:
        project = workspace.path / "project"
        write_with(program, schema, workspace, project)
        with tarfile.open(archive_of(schema), "w:gz") as archive:
            archive.add(project, ".", filter=anonymous)


if __name__ == "__main__":
    main()
