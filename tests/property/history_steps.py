"""Draws the steps of a history. Each function returns None where it has nothing sound to draw.

An edit changes the history's suite or world and returns its description. A command function
returns a Command.
"""

from history_model import COMMON
from history_oracle import Command
from history_suite import SOURCES


def pick(history, items):
    items = list(items)
    return history.chance.choice(items) if items else None


def pick_opener(history, condition=lambda opener: True):
    return pick(history, filter(condition, history.suite.openers.values()))


def edit_source(source):
    def edit(history):
        openers = [*history.suite.openers.values(), history.suite.borrow]
        if opener := pick(history, (one for one in openers if source in one.versions)):
            opener.versions[source] = opener.versions[source] % 3 + 1
            return f"change the {source} of {opener.name} to version {opener.versions[source]}"
    return edit


def rename_scene(history):
    if opener := pick_opener(history):
        old = opener.name
        opener.name = f"{old}_renamed" if old == opener.key else opener.key
        return f"rename {old} to {opener.name}"


def rename_file(history):
    paths = history.suite.paths
    home = pick(history, paths)
    old = paths[home]
    paths[home] = f"{home}_renamed.yaml" if old == f"{home}.yaml" else f"{home}.yaml"
    return f"rename {old} to {paths[home]}"


def remove_scene(history):
    included = [one for one in history.suite.openers.values() if one.home == COMMON]
    if opener := pick_opener(history, lambda opener: [opener] != included):
        history.suite.remove_opener(opener.key)
        return f"remove {opener.name}"


def remove_file(history):
    if len(history.suite.scenarios) > 1:
        owner = pick(history, history.suite.scenarios)
        description = f"remove {history.suite.paths[owner]}"
        history.suite.remove_scenario(owner)
        return description


def toggle(key):
    def edit(history):
        opener = pick_opener(history, lambda opener: key != "scope" or opener.home == COMMON)
        if opener and key in history.features:
            setattr(opener, key, not getattr(opener, key))
            return f"turn {key} of {opener.name} {'on' if getattr(opener, key) else 'off'}"
    return edit


def spoil(history):
    """Damages kept state in a way that only its check can see."""
    checked = [folder for folder, one in history.oracle.instances.items()
               if folder in history.oracle.good and one.kept
               and (one.opener.check or one.opener.chains)]
    if folder := pick(history, checked):
        history.write(f"open/{folder}/spoiled", "")
        history.oracle.distrust(folder)
        return f"spoil {folder}"


def move(history):
    history.project = history.project.rename(f"{history.project}+")
    history.oracle.good.clear()
    return f"move the project to {history.project.name}"


def run(history, is_whole=False):
    """A whole run names every file, and nothing is made to go wrong in it."""
    suite, chance, has = history.suite, history.chance, history.has
    owners, arguments = list(suite.scenarios), ["run"]
    if has("files", 0.5) and not is_whole:
        owners = chance.sample(owners, chance.randint(1, len(owners)))
        arguments += [suite.paths[owner] for owner in owners]
    tests = [(owner, test) for owner in owners for test in suite.scenarios[owner].tests]
    if has("filter", 0.3):
        tests = chance.sample(tests, chance.randint(1, min(2, len(tests))))
        arguments += ["-R", "|".join(test for _, test in tests)]
    if has("repeat", 0.15):
        tests *= 2
        arguments += ["--repeat", "2"]
    if has("fresh", 0.12):
        arguments.append("--fresh")
    needs = [folder for owner, test in tests
             for folder in suite.needs(owner, suite.scenarios[owner].tests[test])]
    needs += [folder for owner, test in tests for folder in suite.borrowed(owner, test)]
    command = Command(arguments, owners, [test for _, test in tests], needs)
    if has("kill", 0.25) and not is_whole:
        command.kill_at = chance.randint(1, len(tests) + 2 * len(set(needs)))
    elif has("failing_closer", 0.2) and not is_whole:
        command.fail_at = chance.randint(1, 3)
    # A kill under -j can cut off another opener midway, which only `always` makes good.
    if not command.kill_at and has("jobs", 0.3) or (
            command.kill_at and suite.survives_any_kill() and has("kill_under_jobs", 0.7)):
        arguments += ["-j", "3"]
    return command


def run_again(history):
    last = history.last_run
    if last and "--fresh" not in last.arguments:
        return Command(last.arguments, last.loaded, last.tests, last.needs)


def scenes_by_hand(history):
    """Yields the openers that no hook needs, and whose bases outlast a run.

    What a call opened closes with a caller that --scene names, unless the caller is kept.
    """
    suite = history.suite
    for owner in suite.scenarios:
        for key in suite.visible(owner):
            folder = suite.folder(owner, key)
            instance = history.oracle.instances[folder]
            if (not instance.opener.chains and folder not in suite.needs(owner, [])
                    and not instance.opener.defers
                    and (instance.kept or "callee" not in instance.opener.versions)
                    and all(history.oracle.instances[base].kept for base in instance.bases)):
                yield owner, instance.opener, folder


def open_by_hand(history):
    if choice := pick(history, scenes_by_hand(history)):
        owner, opener, folder = choice
        return Command(["run", history.suite.paths[owner], "--scene", opener.name], [owner],
                       needs=history.suite.needs(owner, [opener.key]), leaves_up=folder)


def close_by_hand(history):
    """Closes a folder that is known to be open, and that nothing open stands on."""
    closable = history.oracle.good - history.folders_stood_on()
    if choice := pick(history, (one for one in scenes_by_hand(history) if one[2] in closable)):
        owner, opener, folder = choice
        return Command(["run", history.suite.paths[owner], "--scene", f"close_{opener.name}"],
                       [owner], closes=folder)


def cleanup(history):
    kill_at = history.chance.randint(1, 3) if history.has("kill", 0.3) else None
    fail_at = 1 if not kill_at and history.has("failing_closer", 0.3) else None
    return Command(["cleanup"], kill_at=kill_at, fail_at=fail_at)


def run_other_branch(history):
    """Only a file that comes back gets its closers tried again, so none may be gone for good."""
    present = set(history.suite.paths.values())
    if all(history.oracle.files[folder] <= present for folder in history.open_folders()):
        return Command(["run", "other.yaml"], tests=["other"], on_other_branch=True)


# Each maps a feature's name to its function and its weight.
EDITS = {**{source: (edit_source(source), 2) for source in SOURCES},
         "rename_scene": (rename_scene, 2), "rename_file": (rename_file, 1),
         "remove_scene": (remove_scene, 1), "remove_file": (remove_file, 0.5),
         "toggle_scope": (toggle("scope"), 2), "toggle_reuse": (toggle("reuse"), 2),
         "spoil": (spoil, 1), "move": (move, 1)}
COMMANDS = {"run": (run, 10), "again": (run_again, 3), "open_by_hand": (open_by_hand, 2),
            "close_by_hand": (close_by_hand, 2), "cleanup": (cleanup, 1),
            "branch": (run_other_branch, 2)}
OPTIONS = ("files", "filter", "repeat", "fresh", "kill", "jobs", "kill_under_jobs",
           "failing_closer")
