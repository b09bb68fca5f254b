"""Draws CTest suites and options from a seed, and makes them smaller."""

import random
from typing import NamedTuple

from projects import Test, script

FIXTURES = "ABCD"
LABELS = ["red", "blue", "redder"]
LABEL_PATTERNS = [*LABELS, "^red$", "e$|der", "green"]
FIRST_TRY = '[ "$(grep -cx -e +NAME $TRACE)" = 1 ]'
ENDINGS = {"exit 0": 14, "exit 1": 3, "exit 77": 1, FIRST_TRY: 2, f"! {FIRST_TRY}": 2}


class Case(NamedTuple):
    """Tests, the names that CTestCustom ignores, and options, each a tuple of its words."""

    tests: list[Test]
    ignored: list[str]
    jobs: int
    options: list[tuple[str, ...]]

    def has(self, name):
        return any(option[0] == name for option in self.options)

    def words(self):
        return [f"-j{self.jobs}", *(word for option in self.options for word in option)]


def some(chance, items, likelihood):
    return [item for item in items if chance.random() < likelihood]


def random_tests(chance, related):
    """Tests are made in an order that can run, so that CTest finds no cycle, and then shuffled."""
    count = chance.randint(3, 10)
    roles = [{"FIXTURES_SETUP": [], "FIXTURES_REQUIRED": [], "FIXTURES_CLEANUP": []}
             for _ in range(count)]
    for fixture in FIXTURES[:chance.randint(1, len(FIXTURES)) if related else 0]:
        up, down = sorted(chance.choices(range(count + 1), k=2))
        for key, indices in zip(roles[0], [range(up), range(up, down), range(down, count)]):
            likelihood = 0.6 if key == "FIXTURES_REQUIRED" else 1.3 / max(len(indices), 1.5)
            for index in some(chance, indices, likelihood):
                roles[index][key].append(fixture)
    tests = []
    for index, properties in enumerate(roles):
        name = f"t{index}"
        ending, = chance.choices(list(ENDINGS), list(ENDINGS.values()))
        text = f"echo +{name} >> $TRACE; echo -{name} >> $TRACE; {ending.replace('NAME', name)}"
        earlier = [test.name for test in tests if related]
        tests.append(script(
            name, text, **properties, SKIP_RETURN_CODE=77,
            DISABLED=some(chance, ["ON"], 0.08), DEPENDS=some(chance, earlier, 0.12),
            RESOURCE_LOCK=some(chance, "xy", 0.2), RUN_SERIAL=some(chance, ["ON"], 0.08),
            LABELS=some(chance, LABELS, 0.5),
            REQUIRED_FILES=some(chance, ["CTestTestfile.cmake"], 0.2)
            + some(chance, ["absent"], 0.06),
            PROCESSORS=some(chance, [chance.choice("239")], 0.3),
            COST=some(chance, [chance.choice(["1", "2.5", "10"])], 0.3)))
    chance.shuffle(tests)
    return tests


def name_and_fixture_filters(chance, tests, likelihood=0.55):
    names = [test.name for test in tests]
    return [*((option, "|".join(chance.sample(names, chance.randint(1, 3))))
              for option in some(chance, ["-R", "-E"], likelihood)),
            *((option, "|".join(chance.sample(FIXTURES, chance.randint(1, 2))))
              for option in some(chance, ["-FS", "-FC", "-FA"], 0.2))]


def ctest_options(chance, tests):
    """Draws from all that `insdog ctest` takes, where `insdog run` has only the filters above."""
    first, last = sorted(chance.choices(range(1, len(tests) + 2), k=2))
    numbers = [f"{first},{last}", f"{first},", f",{last}", f"{first},,2", f"0,0,0,{first},{last}"]
    mode = chance.choice(["until-fail", "until-pass", "after-timeout"])
    others = [("-I", chance.choice(numbers)), ("--repeat", f"{mode}:{chance.choice([2, 3, 3])}"),
              (f"--no-tests={chance.choice(['error', 'ignore'])}",),
              ("--stop-on-failure",), ("--rerun-failed",)]
    labels = [(option, chance.choice(LABEL_PATTERNS))
              for option in some(chance, ["-L", "-L", "-LE", "-LE"], 0.2)]
    options = [*name_and_fixture_filters(chance, tests, 0.25), *labels,
               *some(chance, others, 0.2), *some(chance, [("-N",)], 0.12)]
    chance.shuffle(options)
    return options


def random_cases(seed, draw_options, draws):
    """One suite, whole and with each draw of options. Every fourth has no relations."""
    chance = random.Random(seed)
    tests = random_tests(chance, related=seed % 4 != 3)
    ignored = some(chance, [test.name for test in tests[1:]], 0.08)
    return [Case(tests, ignored, chance.choice([1, 4]), options)
            for options in [[], *(draw_options(chance, tests) for _ in range(draws))]]


def without(items, index):
    return items[:index] + items[index + 1:]


def simpler(case):
    """Yields the case with one part taken away."""
    for field in ("options", "ignored", "tests"):
        items = getattr(case, field)
        if field != "tests" or len(items) > 1:
            yield from (case._replace(**{field: without(items, n)}) for n in range(len(items)))
    for index, test in enumerate(case.tests):
        for key, items in test.properties.items():
            for number in range(len(items) if isinstance(items, list) else 0):
                fewer = test._replace(properties={**test.properties, key: without(items, number)})
                yield case._replace(tests=[*case.tests[:index], fewer, *case.tests[index + 1:]])
