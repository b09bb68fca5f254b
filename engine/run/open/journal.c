/* The form of a debt in the store. */
#include "base/text.h"
#include "base/url_password.h"
#include "run/core/masking.h"
#include "run/core/params.h"
#include "run/open/closer_pack.h"
#include "run/open/debt.h"
#include "scenario/model/portable.h"
#include "usage/closer_environment.h"

#include <stdio.h>
#include <string.h>

/* All that the closer would see, less the secrets that it cannot read. */
static const Value *pack_variables(Run *run, Arena *arena, Debt *debt, const Value *closer) {
    const Value *all = scope_to_map(arena, debt->opener.visible);
    ValueVec kept = {0};
    for (size_t i = 0; i < all->length; i++) {
        const char *name = value_key_at(all, i)->text;
        bool is_secret = masking_changes(run->secrets, value_at(all, i));
        if (scope_name_is_internal(name) || (is_secret && !closer_may_read(closer, name)))
            continue;
        debt->row.holds_secret |= is_secret;
        value_put(arena, &kept, name, value_at(all, i));
    }
    debt->row.holds_secret |= masking_changes(run->secrets, closer);
    return value_finish(arena, VALUE_MAP, &kept);
}

/* The variables of `shared` that have another value in the debt's scenario. */
static const Value *pack_overridden(Run *run, Arena *arena, Debt *debt, const Value *closer,
                                    const ScenarioRun *shared) {
    const Value *all = scope_to_map(arena, shared->vars);
    ValueVec entries = {0};
    for (size_t i = 0; i < all->length; i++) {
        const char *name = value_key_at(all, i)->text;
        const Value *own = scope_get(debt->opener.scenario_run->vars, name);
        if (own && !scope_name_is_internal(name) &&
            !values_read_alike(arena, own, value_at(all, i)) &&
            (!masking_changes(run->secrets, value_at(all, i)) || closer_may_read(closer, name)))
            value_put(arena, &entries, name, value_at(all, i));
    }
    return value_finish(arena, VALUE_MAP, &entries);
}

/* A shared scene that is brought up for the closer must not see an includer's variables. */
static const Value *pack_shared_variables(Run *run, Arena *arena, Debt *debt, const Value *closer) {
    if (debt->opener.scenario_run->is_restored)
        return debt->opener.scenario_run->shared_variables;
    if (!debt->closer->depends_on.count && !debt->closer->fixtures_required.count)
        return NULL;
    const Library *library = debt->opener.scenario_run->scenario->library;
    ValueVec files = {0};
    for (size_t layer = 0; layer < library->layer_count; layer++) {
        const char *key = library->layers[layer]->key;
        const ScenarioRun *shared = run->scenario_runs + run->plan->suite->count;
        const ScenarioRun *end = run->scenario_runs + run->plan->settings.count;
        while (shared < end && !text_equal(shared->scenario->library->key, key))
            shared++;
        if (shared < end)
            value_put(arena, &files, key, pack_overridden(run, arena, debt, closer, shared));
    }
    return files.count ? value_finish(arena, VALUE_MAP, &files) : NULL;
}

static const Value *pack_resource(Arena *arena, const Resource *resource) {
    const Group *group = &resource->group;
    ValueVec entries = {0};
    value_put(arena, &entries, "path", value_text(arena, resource->path));
    value_put(arena, &entries, "is_folder", resource->is_folder ? value_bool(true) : NULL);
    value_put(arena, &entries, "leader", value_integer(arena, group->leader));
    value_put(arena, &entries, "from", value_integer(arena, group->started_from));
    value_put(arena, &entries, "to", value_integer(arena, group->started_to));
    value_put(arena, &entries, "boot", value_text(arena, group->boot));
    value_put(arena, &entries, "mark", value_text(arena, group->mark));
    if (resource->on_exit)
        value_put(arena, &entries, "on_exit", value_integer(arena, resource->on_exit));
    return value_finish(arena, VALUE_MAP, &entries);
}

/* What a test left up is closed before all that it stands on. Any other debt has its place in the
 * journal's order, and remembers only what may hold a service, for closer_find_excuse. */
static const Value *pack_built_on(const Run *run, Arena *arena, const Debt *debt) {
    bool is_left = debt->row.state == DEBT_LEFT;
    if (!is_left && !run->debts->has_met_services)
        return NULL;
    const Value *all = scope_to_map(arena, debt->opener.reuse.built_on);
    ValueVec entries = {0};
    for (size_t i = 0; i < all->length; i++) {
        int64_t id = BUILT_ON_UNKEPT;
        if (is_left || (value_to_integer(value_at(all, i), &id) && id != BUILT_ON_UNKEPT))
            value_put(arena, &entries, value_key_at(all, i)->text, value_at(all, i));
    }
    return value_finish(arena, VALUE_MAP, &entries);
}

static void pack_closer(Run *run, Arena *arena, Debt *debt, ValueVec *entries) {
    const Value *closer = closer_pack(arena, debt->opener.scenario_run->scenario, debt->closer,
                                      debt->opener.scene->name);
    const SceneRun *opener = &debt->opener;
    size_t first = entries->count;
    closer_environment_pack(arena,
                            (Opening){opener->scenario_run->scenario, opener->scene, debt->closer,
                                      opener->usage, opener->visible},
                            entries);
    const Value *environment =
        value_collection(arena, VALUE_MAP, entries->items + first, entries->count - first);
    const Value *captured = scope_to_map(arena, debt->captured);
    ValueVec names = {0};
    for (size_t i = 0; i < captured->length; i++)
        VEC_PUSH(names, value_key_at(captured, i));
    debt->row.holds_secret |= masking_changes(run->secrets, environment);
    value_put(arena, entries, "closer", closer);
    const Value *variables = pack_variables(run, arena, debt, closer);
    const Value *shared = pack_shared_variables(run, arena, debt, closer);
    const Value *both[] = {variables, shared};
    const Value *secrets = secrets_list_in(
        run->secrets, arena, shared ? value_collection(arena, VALUE_LIST, both, 2) : variables);
    debt->row.holds_secret |= secrets != NULL;
    value_put(arena, entries, "variables", variables);
    value_put(arena, entries, "shared_variables", shared);
    value_put(arena, entries, "secrets", secrets);
    value_put(arena, entries, "captured", value_finish(arena, VALUE_LIST, &names));
    value_put(arena, entries, BUILT_ON_KEY, pack_built_on(run, arena, debt));
}

static const Value *pack_content(Run *run, Arena *arena, Debt *debt) {
    ValueVec entries = {0};
    ValueVec resources = {0};
    debt->row.services = 0;
    for (const Resource *resource = debt->resources; resource; resource = resource->older) {
        VEC_PUSH(resources, pack_resource(arena, resource));
        debt->row.services += !resource->is_folder;
    }
    value_put(arena, &entries, "resources", value_finish(arena, VALUE_LIST, &resources));
    origin_put(arena, &entries, debt->origin);
    if (!text_equal(debt->opener.scene->name, debt->row.opener.scene))
        value_put(arena, &entries, "called", value_text(arena, debt->opener.scene->name));
    if (debt->closer && debt->row.state != DEBT_OPENING)
        pack_closer(run, arena, debt, &entries);
    return value_finish(arena, VALUE_MAP, &entries);
}

void journal_write(Run *run, Debt *debt) {
    DebtRow *row = &debt->row;
    if (!debt->closer && !debt->resources) {
        if (row->id && ledger_drop_debt(run->store, row))
            row->id = 0;
        return;
    }
    Arena scratch = {0};
    row->closer = debt->closer ? debt->closer->name : NULL;
    row->content = pack_content(run, &scratch, debt);
    row->holds_secret |= value_has_url_password(row->content);
    ledger_write_debt(run->store, row);
    row->content = NULL;
    arena_free(&scratch);
}

/* The old row goes last: a closer may run twice, but never not at all. */
void journal_write_as_newest(Run *run, Debt *debt) {
    DebtRow old = debt->row;
    debt->row.id = 0;
    journal_write(run, debt);
    if (old.id && debt->row.id)
        ledger_drop_debt(run->store, &old);
    else
        debt->row.id = old.id;
}

Resource *journal_resources(Arena *arena, const DebtRow *row) {
    const Value *list = value_get(row->content, "resources");
    Resource *newest = NULL;
    for (size_t i = list && list->kind == VALUE_LIST ? list->length : 0; i-- > 0;) {
        const Value *packed = list->items[i];
        const char *path = value_get_text(packed, "path");
        const char *boot = value_get_text(packed, "boot");
        const char *mark = value_get_text(packed, "mark");
        if (!path || !boot || !mark)
            continue;
        Resource *resource = ARENA_NEW(arena, Resource);
        *resource = (Resource){.older = newest,
                               .path = path,
                               .is_folder = value_get(packed, "is_folder") != NULL,
                               .on_exit = (OnExit)value_get_integer(packed, "on_exit"),
                               .group = {.leader = value_get_integer(packed, "leader"),
                                         .started_from = value_get_integer(packed, "from"),
                                         .started_to = value_get_integer(packed, "to")}};
        (void)snprintf(resource->group.boot, sizeof resource->group.boot, "%s", boot);
        (void)snprintf(resource->group.mark, sizeof resource->group.mark, "%s", mark);
        newest = resource;
    }
    return newest;
}

static void report_damage(Run *run, DebtRow row) {
    events_notice(&run->events, true,
                  "the record of how to close '%s' is damaged; close it by hand, then run "
                  "`insdog cleanup --forget`",
                  row.opener.scene);
    row.state = DEBT_FAILED;
    row.kept = 0;
    row.reason = "its record is damaged";
    ledger_write_debt(run->store, &row);
    run->failed = true;
}

static const Value *part_of_kind(const DebtRow *row, const char *name, ValueKind kind) {
    const Value *part = value_get(row->content, name);
    return part && part->kind == kind ? part : NULL;
}

static void restore_variables(Arena *arena, Debt *debt, const Value *variables) {
    const Value *captured = part_of_kind(&debt->row, "captured", VALUE_LIST);
    const Scope *visible = scope_set_all(arena, NULL, variables);
    for (size_t i = 0; captured && i < captured->length; i++) {
        const Value *name = captured->items[i];
        const Value *value = value_is_scalar(name) ? scope_get(visible, name->text) : NULL;
        if (value)
            debt->captured = scope_set(arena, debt->captured, name->text, value);
    }
    debt->opener.visible = closer_environment_restore(arena, debt->row.content,
                                                      debt->opener.scenario_run->scenario, visible);
    debt->opener.reuse.built_on =
        scope_set_all(arena, NULL, part_of_kind(&debt->row, BUILT_ON_KEY, VALUE_MAP));
}

Debt *journal_restore(Run *run, const DebtRow *row, DebtList *list) {
    Arena *arena = &run->arena;
    bool has_closer = row->closer && row->state != DEBT_OPENING;
    const Scenario *scenario =
        has_closer ? portable_unpack(arena, value_get(row->content, "closer"))
                   : portable_name_scenario(arena, row->opener.scenario, row->opener.scenario_key);
    const Value *variables = value_get(row->content, "variables");
    if (!scenario || (variables && variables->kind != VALUE_MAP)) {
        report_damage(run, *row);
        return NULL;
    }
    ScenarioRun *scenario_run = ARENA_NEW(arena, ScenarioRun);
    *scenario_run =
        (ScenarioRun){.scenario = scenario,
                      .mode = MODE_DEPENDENCY_BASED,
                      .is_restored = true,
                      .shared_variables = part_of_kind(row, "shared_variables", VALUE_MAP)};
    const char *called = value_get_text(row->content, "called");
    Debt *debt = ARENA_NEW(arena, Debt);
    *debt = (Debt){.opener = {.scenario_run = scenario_run,
                              .scene = portable_name_scene(arena, scenario,
                                                           called ? called : row->opener.scene)},
                   .key = instance_key(arena, row->opener),
                   .origin = origin_of_content(row->content),
                   .closer = has_closer ? scenario->scenes : NULL,
                   .resources = journal_resources(arena, row),
                   .row = *row};
    restore_variables(arena, debt, variables);
    secrets_add(run->secrets, value_get(row->content, "secrets"));
    masking_learn_secrets(run->secrets, scenario_run->scenario, debt->opener.visible);
    if (list) {
        debt->older_in_run = run->debts->newest;
        run->debts->newest = debt;
        debt_file(debt, list);
    }
    return debt;
}
