"""The parts of a history's suite."""

from dataclasses import dataclass, field

COMMON = "common"
FIXTURE = "fixture_"  # What follows the owner in the name of a fixture's folder.


@dataclass
class Opener:
    key: str  # Unlike the name, the key survives renames.
    name: str
    home: str
    depends_on: list
    versions: dict  # Maps each source that the opener is built from to its present version.
    scope: bool
    reuse: bool
    narrow: bool
    check: bool
    always: bool
    service: bool
    chains: list  # The members are "make", which opens, and "fail".
    nested_call: bool = False  # An opener with the source "callee" calls through a third scene.
    defers: bool = False  # It has a `defer` in place of a closer, and no service.
    closer_needs_fixture: bool = False


@dataclass
class Loan:
    """What one step of a test opens."""

    way: str  # "call", "loop" of calls, "defer", or "return": a call, and a call of its closer.
    folders: list


@dataclass
class Scenario:
    hooks: list
    tests: dict  # Maps a test's name to the keys that it depends on.
    parallel: bool
    loans: dict  # Maps a test's name to its loans.
    pool_users: list  # The tests that require the fixture `pool`.


@dataclass
class Instance:
    """What the contract says of one folder."""

    opener: Opener
    owner: str
    bases: list  # The folders that it stands on, directly or not.
    kept: bool
    stamp: str
    grounds: list = field(repr=False)  # Only a change in these is a reason to rebuild.
