"""Writes the suite of a history as scenario files, whose steps are those of history_world.sh."""

import yaml
from history_model import COMMON, FIXTURE

PRELUDE = '. "$WORLD/world.sh"'


def names(suite, keys):
    return [suite.openers[key].name for key in keys]


def closing(suite, *lines):
    """Returns a step that closes. It may need a file that a switch of branch takes away."""
    return {"run": script(*["test -e closing.sh", ". ./closing.sh"] * suite.closers_need_file,
                          *lines)}


def with_defer(step, undo, always):
    """A `defer` ahead of the step that opens does what `always` does for a closer."""
    return [{"defer": undo}, step] if always else [step, {"defer": undo}]


def fixture_scenes(suite, key):
    folder = f'"$owner-{FIXTURE}{key}"'
    return {f"set_up_{key}": {"fixtures_setup": key,
                              "run": script(f"open_folder {folder} none", "point")},
            f"clean_up_{key}": {"fixtures_cleanup": key,
                                **closing(suite, f"close_folder {folder} none")}}


def closer_scene(suite, fixture, line):
    if not fixture:
        return closing(suite, line)
    return {"fixtures_required": fixture, **closing(suite, f'{line} "$owner-{FIXTURE}{fixture}"')}


def opening_steps(suite, opener, folder, values):
    """A kill may leave a folder half built only where `always` owes its closer."""
    key = opener.key
    bases = [f'"$f_{other}"' for other in opener.depends_on] + [
        f"${{CLEANING_UP-{suite.folder(opener.home, hook)}}}"  # No hook returns for a closer.
        for hook in suite.earlier_hooks(opener.home, key)]
    opening = " ".join(["open_folder", folder, values, *bases])
    definition = "$argument" if "callee" in opener.versions else opener.versions["definition"]
    stamping = {"definition": f'echo definition{definition} >> "$STAMP"',
                "callee": f'echo callee{opener.versions.get("callee")} >> "$STAMP"',
                "input": f'cat {key}.txt >> "$STAMP"',
                "script": f"sh {key}.sh",
                "variable": f'echo "$v_{key}" >> "$STAMP"',
                "environment": f'echo "$E_{key}" >> "$STAMP"'}
    steps = [{"run": script(*([opening, "point"] if opener.always else ["point", opening]),
                            *(stamping[source] for source in opener.versions),
                            f"echo {folder}"),
              "capture": {f"f_{key}": "stdout"}}]
    if opener.defers:
        return with_defer(steps[0], closing(suite, f"close_folder {folder} {values}"),
                          opener.always)
    if opener.service:
        steps.append({"start": script(f"serve {folder}"), "ready": {"output": "up"}})
    return steps


def opener_scenes(suite, opener):
    key, name = opener.key, opener.name
    folder = f'"$owner-{key}"'
    named = {"variable": f"$v_{key}", "environment": f"$E_{key}"}
    values = '"%s"' % ":".join(["values", *(named[s] for s in named if s in opener.versions)])
    closer, usable = f"close_{name}", {"run": script(f"usable {folder}")}
    scene, scenes = {"steps": opening_steps(suite, opener, folder, values)}, {}
    if opener.defers:
        scene["helper"] = True
    else:
        scene["closed_by"] = closed_by(opener, closer)
        fixture = opener.closer_needs_fixture and key
        scenes = {closer: closer_scene(suite, fixture, f"close_folder {folder} {values}"),
                  **(fixture_scenes(suite, key) if fixture else {})}
    if "callee" in opener.versions:
        for callee in [f"build_{name}"] + [f"relay_{name}"] * opener.nested_call:
            scenes[callee] = {"params": ["argument"], **scene}
            scene = {"call": callee, "with": {"argument": "${argument}"},
                     "capture": {f"f_{key}": f"f_{key}"}}
        scene.update({"with": {"argument": opener.versions["definition"]}, "helper": True})
    if opener.chains:
        scenes[f"make_{name}"] = scene
        if any("fail" in chain for chain in opener.chains):
            scenes[f"fail_{name}"] = {"run": "false"}
        scene = {**usable, "prepared_by": [[f"{member}_{name}" for member in chain]
                                           for chain in opener.chains]}
    if opener.depends_on:
        scene["depends_on"] = names(suite, opener.depends_on)
    if opener.scope:
        scene["scope"] = "run"
    has_check = opener.check or opener.chains
    if opener.reuse and (suite.kept(opener.home, key) or not has_check):
        reuse = {}
        if "input" in opener.versions:
            reuse["inputs"] = [f"{key}.txt"]
        if opener.narrow:
            reuse["vars"] = ["owner"] + [f"v_{key}"] * ("variable" in opener.versions)
        if opener.check and not opener.chains:
            reuse["check"] = f"check_{name}"
            scenes[f"check_{name}"] = usable
        scene["reuse"] = reuse or True
    return {name: scene, **scenes}


def loan_opening(suite, *bases):
    opening = " ".join(['open_folder "$loan" "values:$loan" $stands_on', *bases])
    return {"run": script(*([opening, "point"] if suite.borrow.always else ["point", opening]),
                          f'echo callee{suite.borrow.versions["callee"]} >> "$STAMP"')}


def borrowing_scenes(suite):
    """Returns the scene that tests call, its closer, and the fixture that they may require."""
    pooled = suite.borrow_needs_fixture
    borrow = {"params": ["loan", "stands_on"], "closed_by": closed_by(suite.borrow, "give_back"),
              **loan_opening(suite, *[f'"$owner-{FIXTURE}pool"'] * pooled)}
    if pooled:
        borrow["fixtures_required"] = "pool"
    give_back = closer_scene(suite, suite.borrow.closer_needs_fixture and "pool",
                             'close_folder "$loan" "values:$loan"')
    return {"borrow": borrow, "give_back": {"params": ["loan"], **give_back},
            **(fixture_scenes(suite, "pool") if suite.has_pool() else {})}


def loan_steps(suite, loan, bases):
    first, stands_on = loan.folders[0], " ".join(bases)
    if loan.way == "loop":
        items = [{"loan": folder, "stands_on": " ".join(bases + loan.folders[:n])}
                 for n, folder in enumerate(loan.folders)]
        return [{"call": "borrow", "for_each": {"item": items},
                 "with": {"loan": "${item.loan}", "stands_on": "${item.stands_on}"}}]
    if loan.way == "defer":
        undo = closing(suite, 'close_folder "$loan" "values:$loan"')
        return [{"let": {"loan": first, "stands_on": stands_on}},
                *with_defer(loan_opening(suite), undo, suite.borrow.always)]
    steps = [{"call": "borrow", "with": {"loan": first, "stands_on": stands_on}}]
    return steps + [{"call": "give_back", "with": {"loan": first}}] * (loan.way == "return")


def test_scene(suite, owner, test):
    """Each loan stands on those before it, so that they must close newest first."""
    scenario = suite.scenarios[owner]
    folders, steps = suite.needs(owner, scenario.tests[test]), []
    for loan in scenario.loans[test]:
        steps += loan_steps(suite, loan, folders)
        folders += loan.folders * (loan.way != "return")
    scene = {"depends_on": names(suite, scenario.tests[test]), "steps": steps}
    if test in scenario.pool_users:
        scene["fixtures_required"] = "pool"
        folders.append(f"{owner}-{FIXTURE}pool")
    steps.append({"run": script(" ".join(["run_test", test, *folders]))})
    return scene


def other_branch():
    """Returns the files of a branch that has none of the suite's."""
    return {"other.yaml": yaml.dump({"scenes": {"other": {"run": script("run_test other")}}})}


def project_files(suite):
    """Maps the name of each file of the project to its text."""
    files = {"closing.sh": ":\n"}
    documents = {home: {"vars": suite.variables(home), "scenes": {}} for home in suite.paths}
    documents[COMMON]["scenes"].update(borrowing_scenes(suite))
    for key, opener in suite.openers.items():
        documents[opener.home]["scenes"].update(opener_scenes(suite, opener))
        if "input" in opener.versions:
            files[f"{key}.txt"] = f"input{opener.versions['input']}\n"
        if "script" in opener.versions:
            files[f"{key}.sh"] = f'echo script{opener.versions["script"]} >> "$STAMP"\n'
    for owner, scenario in suite.scenarios.items():
        documents[owner].update(include=suite.paths[COMMON], execution={
            "before_all": names(suite, scenario.hooks), "parallel": scenario.parallel})
        for test in scenario.tests:
            documents[owner]["scenes"][test] = test_scene(suite, owner, test)
    for home, document in documents.items():
        files[suite.paths[home]] = yaml.dump(document, Dumper=Dumper, sort_keys=False,
                                             default_flow_style=None, width=200)
    return files


def closed_by(opener, closer):
    return {"scene": closer, "always": True} if opener.always else closer


def script(*lines):
    return "\n".join([PRELUDE, *lines]) + "\n"


class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):
    """Writes scripts as blocks, so that the files in a failure's report can be read."""


Dumper.add_representer(str, lambda dumper, text: dumper.represent_scalar(
    "tag:yaml.org,2002:str", text, style="|" if "\n" in text else None))
