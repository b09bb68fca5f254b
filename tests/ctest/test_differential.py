"""The real ctest, `insdog ctest` and an import run random suites alike.

INSDOG_TEST_SEEDS=FIRST:COUNT tries other ones. A disagreement is shown on a minimised suite.
"""

import unittest

from projects import Project, test_file
from random_suites import ctest_options, name_and_fixture_filters, random_cases, simpler
from support.seeds import seed_range

SEEDS = seed_range(8, thorough=25)
RELATIONS = ("FIXTURES_SETUP", "FIXTURES_REQUIRED", "FIXTURES_CLEANUP", "DEPENDS")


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
    """Returns the pairs that ran out of order or side by side. A test may have run repeatedly."""
    ran = [test for test in tests if f"+{test.name}" in trace]

    def precedes(first, second):
        return f"-{first.name}" not in trace[trace.index(f"+{second.name}"):]

    def overlaps(first, second):
        return any({first.name, second.name} <= names for names in running(trace))
    return [(first.name, second.name) for first in ran for second in ran if first is not second
            and (must_precede(first, second) and not precedes(first, second)
                 or must_not_overlap(first, second) and overlaps(first, second))]


def running(trace):
    """Yields the names of the running tests after each start and each end."""
    names = set()
    for word in trace:
        names = names ^ {word[1:]}
        yield names


def takes_too_many_processors(case, trace):
    needs = {test.name: min(case.jobs, int((test.properties["PROCESSORS"] or [1])[0]))
             for test in case.tests}
    return any(sum(map(needs.get, names)) > case.jobs for names in running(trace))


def may_keep_a_test_from_starting(test):
    may_fail = not test.command[-1].endswith(("exit 0", "exit 77"))
    return (test.properties["DISABLED"] or "absent" in test.properties["REQUIRED_FILES"]
            or may_fail and test.properties["FIXTURES_SETUP"])


def with_safe_jobs(case):
    """In parallel, ctest 3.25 may quit with tests left over once one is disabled or blocked."""
    return case._replace(jobs=1) if any(map(may_keep_a_test_from_starting, case.tests)) else case


def with_filters_of_run(case):
    """Makes ctest 3.25 read the filters as `insdog run` does."""
    filters = dict(case.options)
    # Only together with -R does it pull in a set-up or clean-up whose name matches -E.
    if "-E" in filters:
        filters.setdefault("-R", ".")
    # It garbles -FA when it joins it to -FS or -FC.
    if "-FA" in filters and filters.keys() & {"-FS", "-FC"}:
        both = filters.pop("-FA")
        filters.update({key: f"{filters.get(key, both)}|{both}" for key in ("-FS", "-FC")})
    return case._replace(options=list(filters.items()))


def broken_constraint(case, trace):
    if pairs := broken_orders(case.tests, trace):
        return f"the order of {pairs}"
    return "the processors in use" if takes_too_many_processors(case, trace) else None


def different_results(theirs, ours):
    if sorted(ours.trace) != sorted(theirs.trace):
        return "what ran"
    return "the verdicts" if ours.statuses != theirs.statuses else None


def compare_import(project, case):
    """Returns what differs, or None, and both outcomes."""
    imported = project.import_tests(case.tests)
    if imported.returncode == 3:  # every test is ignored
        return None, None, None
    if imported.returncode != 0:
        raise AssertionError(imported.stderr)
    theirs = project.run_ctest(*with_safe_jobs(with_filters_of_run(case)).words())
    ours = project.run_import(*case.words())
    kind = ("the exit status" if ours.passed != theirs.passed
            else different_results(theirs, ours) or broken_constraint(case, ours.trace))
    return kind, theirs, ours


def outcome(project, run, case):
    project.forget_runs()
    if case.has("--rerun-failed"):
        run("-j1")
    return run(*case.words())


def compare_stand_in(project, case):
    """Returns what differs, or None, and both outcomes."""
    project.write("build/CTestTestfile.cmake", test_file(case.tests))
    # ctest 3.25 finds failures by number, and so reruns the wrong tests once -E renumbers them.
    safe = [option for option in case.options
            if option[0] != "-E" or not case.has("--rerun-failed")]
    theirs = outcome(project, project.run_ctest, with_safe_jobs(case._replace(options=safe)))
    ours = outcome(project, project.run_stand_in, case)
    # Only COST and the listing order unrelated tests that run in turn. Elsewhere each program
    # has a choice, which decides how far it gets before a failure stops it.
    one_order = case.jobs == 1 and not any(test.properties[key] for test in case.tests
                                           for key in RELATIONS)
    stopped = case.has("--stop-on-failure") and not theirs.passed
    if stopped:
        ours = ours._replace(statuses={name: ours.statuses.get(name) for name in theirs.statuses})
    kind = "the exit status" if ours.passed != theirs.passed else None
    if one_order or not stopped:
        kind = kind or different_results(theirs, ours)
    if one_order and ours.trace != theirs.trace:
        kind = kind or "the order"
    return kind or broken_constraint(case, ours.trace), theirs, ours


def disagreement(project, compare, case):
    project.ignore(case.ignored)
    kind, theirs, ours = compare(project, case)
    return kind and (f"{kind}, with {' '.join(case.words())}, ignoring {case.ignored}\n"
                     f"{test_file(case.tests)}ctest:  {theirs}\ninsdog: {ours}")


def minimised(project, compare, case, difference):
    for candidate in simpler(case):
        if smaller := disagreement(project, compare, candidate):
            return minimised(project, compare, candidate, smaller)
    return difference


class Differential(unittest.TestCase):
    def check_seeds(self, compare, draw_options, draws):
        for seed in SEEDS:
            with self.subTest(seed=seed), Project() as project:
                for case in random_cases(seed, draw_options, draws):
                    if difference := disagreement(project, compare, case):
                        self.fail(minimised(project, compare, case, difference))

    def test_insdog_ctest(self):
        self.check_seeds(compare_stand_in, ctest_options, 3)

    def test_import(self):
        self.check_seeds(compare_import, name_and_fixture_filters, 1)


if __name__ == "__main__":
    unittest.main()
