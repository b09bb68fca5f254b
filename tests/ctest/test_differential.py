"""The real ctest and insdog run random fixture graphs alike.

INSDOG_TEST_SEEDS=FIRST:COUNT tries other ones. A disagreement is shown on a minimised graph.
"""

import os
import random
import unittest

from projects import Project, script, test_file

FIRST_SEED, SEED_COUNT = map(int, os.environ.get("INSDOG_TEST_SEEDS", "0:25").split(":"))
FIXTURES = "ABCD"
ENDINGS = {"exit 0": 14, "exit 1": 3, "exit 77": 1}


def some(chance, items, likelihood):
    return [item for item in items if chance.random() < likelihood]


def random_tests(chance):
    """Tests are made in an order that can run, so that CTest finds no cycle, and then shuffled."""
    count = chance.randint(3, 10)
    roles = [{"FIXTURES_SETUP": [], "FIXTURES_REQUIRED": [], "FIXTURES_CLEANUP": []}
             for _ in range(count)]
    for fixture in FIXTURES[:chance.randint(1, len(FIXTURES))]:
        up, down = sorted(chance.choices(range(count + 1), k=2))
        for key, indices in zip(roles[0], [range(up), range(up, down), range(down, count)]):
            likelihood = 0.6 if key == "FIXTURES_REQUIRED" else 1.3 / max(len(indices), 1.5)
            for index in some(chance, indices, likelihood):
                roles[index][key].append(fixture)
    tests = []
    for index, properties in enumerate(roles):
        name = f"t{index}"
        ending, = chance.choices(list(ENDINGS), list(ENDINGS.values()))
        tests.append(script(name, f"echo +{name} >> $TRACE; echo -{name} >> $TRACE; {ending}",
                            **properties, SKIP_RETURN_CODE=77, DISABLED=some(chance, ["ON"], 0.08),
                            DEPENDS=some(chance, [test.name for test in tests], 0.12),
                            RESOURCE_LOCK=some(chance, "xy", 0.2),
                            RUN_SERIAL=some(chance, ["ON"], 0.08)))
    chance.shuffle(tests)
    return tests


def random_options(chance, tests):
    options = [chance.choice(["-j1", "-j4"])]
    for option in some(chance, ["-R", "-E"], 0.55):
        names = chance.sample([test.name for test in tests], chance.randint(1, 3))
        options += [option, "|".join(names)]
    for option in some(chance, ["-FS", "-FC", "-FA"], 0.2):
        options += [option, "|".join(chance.sample(FIXTURES, chance.randint(1, 2)))]
    return options


def must_precede(first, second):
    def share(its_key, other_key):
        return set(first.properties[its_key]) & set(second.properties[other_key])
    return (first.name in second.properties["DEPENDS"]
            or share("FIXTURES_SETUP", "FIXTURES_REQUIRED")
            or share("FIXTURES_SETUP", "FIXTURES_CLEANUP")
            or share("FIXTURES_REQUIRED", "FIXTURES_CLEANUP"))


def must_not_overlap(first, second):
    return (first.properties["RUN_SERIAL"]
            or set(first.properties["RESOURCE_LOCK"]) & set(second.properties["RESOURCE_LOCK"]))


def broken_orders(tests, trace):
    ran = [test for test in tests if f"+{test.name}" in trace]

    def precedes(first, second):
        return trace.index(f"-{first.name}") < trace.index(f"+{second.name}")
    return [(first.name, second.name) for first in ran for second in ran
            if first is not second and not precedes(first, second)
            and (must_precede(first, second)
                 or must_not_overlap(first, second) and not precedes(second, first))]


def may_keep_a_test_from_starting(test):
    fails = test.command[-1].endswith("exit 1")
    return test.properties["DISABLED"] or (fails and test.properties["FIXTURES_SETUP"])


def for_ctest(tests, options):
    """Steers around three quirks of ctest, as seen in 3.25."""
    jobs, filters = options[0], dict(zip(options[1::2], options[2::2]))
    # In parallel, it may quit with tests left over once one is disabled or blocked.
    if any(map(may_keep_a_test_from_starting, tests)):
        jobs = "-j1"
    # Only together with -R does it pull in a set-up or clean-up whose name matches -E.
    if "-E" in filters:
        filters.setdefault("-R", ".")
    # It garbles -FA when it joins it to -FS or -FC.
    if "-FA" in filters and filters.keys() & {"-FS", "-FC"}:
        both = filters.pop("-FA")
        filters.update({key: f"{filters.get(key, both)}|{both}" for key in ("-FS", "-FC")})
    return [jobs, *(word for pair in filters.items() for word in pair)]


def disagreement(project, tests, options):
    """Returns what differs on the imported tests, or None."""
    theirs, ours = project.run_ctest(*for_ctest(tests, options)), project.run_import(*options)
    if sorted(ours.trace) != sorted(theirs.trace):
        kind = "what ran"
    elif (ours.passed, ours.statuses) != (theirs.passed, theirs.statuses):
        kind = "the verdicts"
    elif broken_orders(tests, ours.trace):
        kind = f"the order of {broken_orders(tests, ours.trace)}"
    else:
        return None
    return f"{kind}, with {' '.join(options)}\n{test_file(tests)}ctest:  {theirs}\ninsdog: {ours}"


def simpler(tests, options):
    for index in range(1, len(options), 2):
        yield tests, options[:index] + options[index + 2:]
    for index, test in enumerate(tests):
        if len(tests) > 1:
            yield tests[:index] + tests[index + 1:], options
        for key, items in test.properties.items():
            for item in items if isinstance(items, list) else []:
                fewer = {**test.properties, key: [other for other in items if other != item]}
                yield [*tests[:index], test._replace(properties=fewer), *tests[index + 1:]], options


def minimised(project, tests, options, difference):
    for candidate, fewer_options in simpler(tests, options):
        project.import_tests(candidate)
        if smaller := disagreement(project, candidate, fewer_options):
            return minimised(project, candidate, fewer_options, smaller)
    return difference


class Differential(unittest.TestCase):
    def test_random_fixture_graphs(self):
        for seed in range(FIRST_SEED, FIRST_SEED + SEED_COUNT):
            chance = random.Random(seed)
            tests = random_tests(chance)
            with self.subTest(seed=seed), Project() as project:
                process = project.import_tests(tests)
                self.assertEqual(process.returncode, 0, process.stderr)
                filtered = [random_options(chance, tests) for _ in range(3)]
                for options in [["-j1"], ["-j4"], *filtered]:
                    if difference := disagreement(project, tests, options):
                        self.fail(minimised(project, tests, options, difference))


if __name__ == "__main__":
    unittest.main()
