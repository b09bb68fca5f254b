#include "cli/bisect/advice.h"

#include "base/json.h"
#include "base/text.h"
#include "cli/rerun.h"

#include <ctype.h>
#include <string.h>

static const Library *library_at(const Suspects *suspects, const Plan *plan, size_t position) {
    return suspects->workload->suite.scenarios[plan->scenarios.items[position]].library;
}

/* The order of a command's paths cannot put a file's later scenario before an earlier one. */
static bool reorders_a_file(const Suspects *suspects, const Plan *plan) {
    for (size_t i = 0; i < plan->scenarios.count; i++) {
        for (size_t j = 0; j < i; j++) {
            const Library *later = library_at(suspects, plan, i);
            const Library *earlier = library_at(suspects, plan, j);
            if (later->source == earlier->source && later->document < earlier->document)
                return true;
        }
    }
    return false;
}

static void add_paths(Buffer *command, const Suspects *suspects, const Plan *plan, bool reverses) {
    Map seen = {0};
    size_t count = plan->scenarios.count;
    for (size_t i = 0; i < count; i++) {
        const char *path = library_at(suspects, plan, reverses ? count - 1 - i : i)->source->path;
        if (map_get(&seen, path))
            continue;
        *map_slot(&seen, path) = command;
        buffer_add_text(command, path[0] == '-' ? " ./" : " ");
        text_write_shell_word(command, path);
    }
    map_free(&seen);
}

static bool keeps_state(const Plan *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++)
        if (plan->nodes.items[i].reuse.keeps)
            return true;
    return false;
}

const char *advice_command(Invocation *call, const Suspects *suspects, const bool *chosen) {
    const Workload *workload = suspects->workload;
    Plan plan;
    Picks picks = {0};
    Buffer command = {0};
    suspects_plan(suspects, chosen, &plan, &picks);
    bool reverses = reorders_a_file(suspects, &plan);
    buffer_add_text(&command, "insdog run");
    add_paths(&command, suspects, &plan, reverses);
    for (size_t i = 0; i < picks.count; i++) {
        Pick pick = picks.items[reverses ? picks.count - 1 - i : i];
        buffer_add_text(&command, " --scene ");
        text_write_shell_word(&command, pick_name(&call->arena, suspects, pick));
    }
    buffer_format(&command, "%s%s%s", rerun_options_without_order(call, workload),
                  reverses ? " --reverse" : "", keeps_state(&plan) ? " --fresh" : "");
    plan_free(&plan);
    VEC_FREE(picks);
    return buffer_finish(&command, &call->arena);
}

static bool subject_keeps_state(const Suspects *suspects) {
    Plan plan;
    Picks picks = {0};
    suspects_plan(suspects, NULL, &plan, &picks);
    bool keeps = keeps_state(&plan);
    plan_free(&plan);
    VEC_FREE(picks);
    return keeps;
}

static void add_name(Arena *arena, Buffer *list, const char *name) {
    bool is_plain = value_kind_of_plain(name, strlen(name)) == VALUE_TEXT && *name != '-';
    for (const char *at = name; *at; at++)
        is_plain &= isalnum((unsigned char)*at) || strchr("_-./", *at);
    buffer_add_text(list, list->length ? ", " : "");
    if (is_plain)
        buffer_add_text(list, name);
    else
        json_write(list, value_text(arena, name));
}

static const char *finish_order(Arena *arena, Buffer *names) {
    return names->length ? arena_format(arena, "order: {before: [%s]}", buffer_finish(names, arena))
                         : NULL;
}

static const char *finish_depends_on(Arena *arena, Buffer *names, size_t count) {
    return arena_format(arena, count > 1 ? "depends_on: [%s]" : "depends_on: %s",
                        buffer_finish(names, arena));
}

static bool lacks_a_dependency(const Scene *scene, RefList hooks) {
    for (size_t hook = 0; hook < hooks.count; hook++) {
        bool is_named = false;
        for (size_t i = 0; i < scene->depends_on.count; i++)
            is_named |= scene->depends_on.items[i].scenario == NO_SCENE &&
                        scene->depends_on.items[i].scene == hooks.items[hook].scene;
        if (!is_named)
            return true;
    }
    return false;
}

static void advise_hooks(Arena *arena, const Suspects *suspects, const bool *culprits, Mend *mend) {
    Pick subject = suspects->tests.items[suspects->subject];
    const Scenario *scenario = pick_scenario(suspects, subject);
    RefList hooks = scenario->stages[STAGE_BEFORE_ALL];
    Plan plan;
    Picks picks = {0};
    Buffer names = {0};
    suspects_plan(suspects, culprits, &plan, &picks);
    for (size_t i = 0; i < picks.count; i++) {
        const Scene *scene = pick_scene(suspects, picks.items[i]);
        if (picks.items[i].scenario == subject.scenario && picks.items[i].scene != subject.scene &&
            lacks_a_dependency(scene, hooks))
            add_name(arena, &names, scene->name);
    }
    plan_free(&plan);
    VEC_FREE(picks);
    if (!names.length)
        return;
    mend->needed_tests = buffer_finish(&names, arena);
    Buffer hook_names = {0};
    for (size_t i = 0; i < hooks.count; i++)
        add_name(arena, &hook_names, scenario->scenes[hooks.items[i].scene].name);
    mend->in_needed_tests = finish_depends_on(arena, &hook_names, hooks.count);
}

Mend advice_mend(Arena *arena, const Suspects *suspects, const bool *culprits, bool is_needed) {
    int32_t own = suspects->tests.items[suspects->subject].scenario;
    int32_t last_named = own;
    Buffer scenes = {0};
    Buffer scenarios = {0};
    size_t count = 0;
    for (size_t i = 0; i < suspects->list.count; i++) {
        if (!culprits[i])
            continue;
        Pick pick = suspects->tests.items[suspects->list.items[i]];
        count++;
        if (pick.scenario == own)
            add_name(arena, &scenes, pick_scene(suspects, pick)->name);
        else if (is_needed)
            add_name(arena, &scenes, pick_name(arena, suspects, pick));
        else if (pick.scenario != last_named)
            add_name(arena, &scenarios, pick_scenario(suspects, pick)->name);
        last_named = pick.scenario;
    }
    if (!is_needed)
        return (Mend){.in_scene = finish_order(arena, &scenes),
                      .in_scenario = finish_order(arena, &scenarios),
                      .may_outlast_run = subject_keeps_state(suspects)};
    Mend mend = {.in_scene = finish_depends_on(arena, &scenes, count)};
    advise_hooks(arena, suspects, culprits, &mend);
    return mend;
}
