"""The text of the suites that the workloads run."""

from typing import Iterable, Iterator

COMMAND = "/bin/true"
TESTS_IN_FIXTURE = 8
FIXTURE_SIZE = TESTS_IN_FIXTURE + 2


def scenario(scenes: Iterable[str], parallel: bool = False) -> str:
    head = "execution: {parallel: true}\n" if parallel else ""
    return head + "scenes:\n" + "".join(f"  {scene}\n" for scene in scenes)


def command_scene(number: int, relation: str = "") -> str:
    return f"s{number}: {{run: {COMMAND}{relation and ', '}{relation}}}"


def chain(count: int) -> Iterator[str]:
    """Each scene depends on the one before it."""
    return (command_scene(n, f"depends_on: s{n - 1}" if n else "") for n in range(count))


def fan(count: int) -> Iterator[str]:
    """Every scene depends on the first."""
    return (command_scene(n, "depends_on: s0" if n else "") for n in range(count))


def fixture_roles(count: int) -> Iterator[tuple[int, str, str]]:
    """Yields the number, the property and the fixture of each of `count` commands."""
    roles = ["setup", *["required"] * TESTS_IN_FIXTURE, "cleanup"]
    for number in range(count):
        fixture, place = divmod(number, FIXTURE_SIZE)
        yield number, f"fixtures_{roles[place]}", f"f{fixture}"


def fixtures(count: int) -> Iterator[str]:
    return (command_scene(n, f"{role}: {fixture}") for n, role, fixture in fixture_roles(count))


def ctest_fixtures(count: int) -> str:
    return "".join(f"add_test(s{n} {COMMAND})\n"
                   f"set_tests_properties(s{n} PROPERTIES {role.upper()} {fixture})\n"
                   for n, role, fixture in fixture_roles(count))


def pytest_file(count: int) -> str:
    return (f"import subprocess, pytest\n@pytest.mark.parametrize('n', range({count}))\n"
            f"def test_command(n): subprocess.run(['{COMMAND}'], check=True)\n")


def meson_file(count: int) -> str:
    return (f"project('bench')\nprogram = find_program('{COMMAND}')\n"
            + "".join(f"test('s{n}', program)\n" for n in range(count)))


def bats_file(count: int) -> str:
    return "".join(f"@test s{n} {{\n  {COMMAND}\n}}\n" for n in range(count))
