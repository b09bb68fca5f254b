"""What the manual promises for a random suite, worked out with no help from the program."""

from itertools import product

from random_suite import CONDITIONS, SHARED, RandomSuite


def reachable(starts, pairs):
    found, waiting = set(starts), list(starts)
    while waiting:
        source = waiting.pop()
        fresh = {later for earlier, later in pairs if earlier == source} - found
        found |= fresh
        waiting += fresh
    return found


def named_pairs(peers):
    """Yields (earlier, later) for each name in the `order` of these tests or scenarios."""
    for name, peer in peers.items():
        for key, others in peer["order"].items():
            for other in [] if others is True else others:
                yield (name, other) if key == "before" else (other, name)


def with_ends(peers, pairs):
    """Adds the pairs that put peers first and last, as far as the given ones allow."""
    def marked(*keys):
        return [name for name in peers if any(peers[name]["order"].get(k) is True for k in keys)]

    firsts, lasts = marked("before_all"), marked("after_all", "after_all_success")
    early = reachable(firsts, [(later, earlier) for earlier, later in pairs])
    late = reachable(lasts, pairs)
    return [*pairs, *product(firsts, set(peers) - early), *product(set(peers) - late, lasts)]


def conditions_hold(order, status_of):
    for key in CONDITIONS:
        if order.get(key) and order[key] is not True:
            quantifier = all if "_all_" in key else any
            wanted = "passed" if key.endswith("success") else "failed"
            if not quantifier(status_of(name) == wanted for name in order[key]):
                return False
    return True


class Oracle(RandomSuite):
    def members(self, scenario):
        return [name for name in self.scenes if self.home[name] == scenario]

    def needs(self, name):
        scene = self.scenes[name]
        return ([need.rpartition("/")[2] for need in scene.get("depends_on", [])]
                + ([scene["when"]] if "when" in scene else []))

    def fixture_scenes(self, name, scenes_of):
        return [scene for fixture in self.scenes[name].get("fixtures_required", [])
                for scene in scenes_of[fixture]]

    def unit(self, test):
        return [test] + [name for name in self.scenes if self.scenes[name].get("when") == test]

    def scenario_pairs(self):
        pairs = list(named_pairs(self.scenarios))
        for name, scenario in self.scenarios.items():
            others = {self.home[need] for scene in self.members(name) for need in self.needs(scene)}
            pairs += product(others.union(scenario["depends_on"]) - {name, SHARED}, [name])
        return with_ends(self.scenarios, pairs)

    def test_pairs(self, scenario):
        tests = {name: self.scenes[name] for name in self.scenarios[scenario]["execution"]["main"]}
        needs = [(need, name) for name in tests for need in self.needs(name) if need in tests]
        return with_ends(tests, [*needs, *named_pairs(tests)])

    def closers_for_other_scenarios(self):
        """The closers of what another scenario depends on, directly or not, which wait for it."""
        uses = [(name, need) for name in self.scenes
                for need in self.needs(name) + self.fixture_scenes(name, self.setups_of)]
        lent = {need for name, need in uses if self.home[name] != self.home[need]}
        return {self.scenes[name].get("closed_by") for name in reachable(lent, uses)}

    def precedences(self):
        """Yields (earlier, later): if both scenes run, one ends before the other starts."""
        for name, scene in self.scenes.items():
            needs = self.needs(name) + self.fixture_scenes(name, self.setups_of)
            yield from product(needs, [name])
            closers = [self.scenes[need].get("closed_by") for need in needs]
            endings = self.fixture_scenes(name, self.cleanups_of) + closers
            yield from product([name, scene.get("closed_by")], endings)
            for fixture in scene.get("fixtures_setup", []):
                yield from product([name], self.cleanups_of[fixture])
        for scenario in self.scenarios:
            for earlier, later in self.test_pairs(scenario):
                yield from product(self.unit(earlier), self.unit(later))
        late = self.closers_for_other_scenarios()
        for earlier, later in self.scenario_pairs():
            yield from product(set(self.members(earlier)) - late, self.members(later))

    def may_overlap(self, one, other):
        first, second = self.scenes[one], self.scenes[other]
        home = self.home[one]
        return (set(first["resource_lock"]).isdisjoint(second["resource_lock"])
                and not first["run_serial"] and not second["run_serial"]
                and (home != self.home[other] or home == SHARED
                     or self.scenarios[home]["execution"]["parallel"]))

    def owed(self, begun):
        """The fixture clean-ups that are due once these scenes have begun."""
        return [cleanup for fixture, setups in self.setups_of.items()
                if not set(setups).isdisjoint(begun) for cleanup in self.cleanups_of[fixture]]
