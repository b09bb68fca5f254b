#include "run/closing/failed_closer.h"

#include "base/json.h"
#include "base/text.h"
#include "plan/needs.h"
#include "run/closing/orphans.h"
#include "run/open/closer_pack.h"
#include "run/open/debt.h"
#include "scenario/model/deferred.h"
#include "scenario/model/identity.h"
#include "store/restore.h"

#include <unistd.h>

/* Rows of schema 3 do not say what they stand on, so all that their scenario opened before counts.
 */
static bool stands_on(Arena *arena, const Debt *debt, const DebtRow *base) {
    if (base->id == debt->row.id || (base->id < debt->row.id && base->state != DEBT_FAILED &&
                                     owner_equal(base->opener, debt->row.opener)))
        return true;
    if (!debt->origin.is_known)
        return base->id < debt->row.id &&
               text_equal(base->opener.scenario_key, debt->row.opener.scenario_key);
    return base->id < debt->row.id && base->state != DEBT_FAILED &&
           scope_get(debt->opener.reuse.built_on, instance_key(arena, base->opener));
}

const char *closer_find_excuse(Run *run, const Debt *debt) {
    const char *restore = restore_cause_of_debt(run->store, &run->arena, &debt->row);
    if (restore)
        return restore;
    const char *folder = scene_folder(debt->opener.scenario_run->scenario, debt->closer);
    if (!run->cleanup && debt->was_put_off && access(folder, F_OK) != 0)
        return arena_format(&run->arena, "its folder %s is gone", folder);
    Arena scratch = {0};
    const char *excuse = NULL;
    DebtRows rows = ledger_debts_with_services(run->store, &scratch);
    for (size_t i = 0; i < rows.count && !excuse; i++) {
        const DebtRow *base = &rows.items[i];
        if (!stands_on(&scratch, debt, base))
            continue;
        for (const Resource *at = journal_resources(&scratch, base); at && !excuse; at = at->older)
            if (!at->is_folder && !group_find(&at->group))
                excuse =
                    arena_format(&run->arena, "the service of '%s' had died", base->opener.scene);
    }
    VEC_FREE(rows);
    arena_free(&scratch);
    return excuse;
}

static const char *file_of_row(Arena *arena, const DebtRow *row) {
    Origin origin = origin_of_content(row->content);
    return file_of_key(arena, origin.is_known ? origin.scenario_key : row->opener.scenario_key);
}

bool row_file_is_gone(Arena *arena, const DebtRow *row) {
    return access(file_of_row(arena, row), F_OK) != 0;
}

/* `insdog cleanup` does not wait for a whole folder to come back. */
bool closer_may_await_file(Run *run, const Debt *debt) {
    const char *folder = scene_folder(debt->opener.scenario_run->scenario, debt->closer);
    return debt->row.state != DEBT_FAILED && row_file_is_gone(&run->arena, &debt->row) &&
           !restore_cause_of_debt(run->store, &run->arena, &debt->row) &&
           (!run->cleanup || access(folder, F_OK) == 0);
}

void closer_put_off(Run *run, Debt *debt, const Outcome *outcome) {
    events_notice(&run->events, true,
                  "'%s' could not close '%s' while its file %s is gone; it is tried again when "
                  "that is back, and `insdog cleanup --forget` drops it",
                  debt->closer->name, debt->opener.scene->name,
                  file_of_row(&run->arena, &debt->row));
    debt->row.state = DEBT_LEFT;
    debt->row.reason = outcome->reason;
    journal_write(run, debt);
}

static const Scene *find_scene(const Scenario *scenario, const char *name) {
    int32_t index = NO_SCENE;
    return name && scenario_find(scenario, name, &index) == 1 ? &scenario->scenes[index] : NULL;
}

static const Value *packed_closer_part(const Value *packed, const char *name) {
    const Value *scenes = value_get(packed, "scenes");
    return scenes && scenes->kind == VALUE_LIST && scenes->length
               ? value_get(scenes->items[0], name)
               : NULL;
}

static void write_steps(Buffer *out, const Value *packed) {
    const Value *steps = packed_closer_part(packed, "steps");
    json_write(out, steps ? steps : value_null());
}

static bool was_edited(const Value *old, const Value *new) {
    Buffer then = {0};
    Buffer now = {0};
    write_steps(&then, old);
    write_steps(&now, new);
    bool differs = !text_equal(then.data, now.data);
    buffer_free(&then);
    buffer_free(&now);
    return differs;
}

void closer_update_from_file(Run *run, DebtRow *row) {
    Arena *arena = &run->arena;
    const Value *old = value_get(row->content, "closer");
    Origin origin = origin_of_content(row->content);
    const Scenario *scenario =
        old && origin.is_known ? todays_scenario(run, origin.scenario_key) : NULL;
    scenario = scenario || !old ? scenario : todays_scenario(run, row->opener.scenario_key);
    if (!scenario)
        return;
    const Scene *opener = find_scene(scenario, row->opener.scene);
    const Scene *closer = find_scene(scenario, row->closer);
    if (!closer && row->closer && packed_closer_part(old, "is_deferred"))
        closer = deferred_scene_find(arena, scenario, row->closer);
    else if (!closer && opener && scene_closer(opener) != NO_SCENE)
        closer = &scenario->scenes[scene_closer(opener)];
    if (!closer || closer->extras->disabled)
        return;
    if (opener && origin.is_shared)
        scenario = scenario_as_owner_of(arena, scenario, opener);
    const Value *new = closer_pack(arena, scenario, closer, row->opener.scene);
    if (was_edited(old, new))
        events_notice(&run->events, false,
                      "'%s' has been edited since it failed; trying it as it is now", closer->name);
    const Scope *content = scope_set_all(arena, NULL, row->content);
    row->content = scope_to_map(arena, scope_set(arena, content, "closer", new));
    row->closer = closer->name;
}
