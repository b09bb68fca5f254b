#include "cli/watch/kept_inputs.h"

#include "cli/storage.h"
#include "cli/watch/subjects.h"
#include "run/reuse/kept.h"
#include "scenario/model/identity.h"
#include "usage/facts.h"

static SubjectKind kind_of(const FileFact *fact) {
    if (fact->kind == FACT_GLOB || fact->kind == FACT_FOLDER)
        return SUBJECT_PATTERN;
    return fact->may_be_data && !fact->is_learnt ? SUBJECT_WORD : SUBJECT_FILE;
}

static void add_scene(Buffer *out, Arena *arena, Store *store, const Scenario *scenario,
                      const Scene *scene) {
    KeptRow kept = {0};
    Owner owner = {.scenario_key = scene_owner(scenario, scene)->key, .scene = scene->name};
    if (!ledger_find_kept(store, arena, owner, &kept))
        return;
    FileFacts facts = facts_unpack(kept_files(&kept));
    for (size_t i = 0; i < facts.count; i++)
        if (facts.items[i].kind != FACT_OUTPUT)
            subject_write(out, (Subject){kind_of(&facts.items[i]), scenario->library->key, "/",
                                         .name = facts.items[i].path});
    VEC_FREE(facts);
}

void survey_kept_inputs(Buffer *out, Invocation *call, const Suite *suite) {
    Buffer ignored = {0}; /* The run reports a store that cannot be opened. */
    Store *store = NULL;
    for (const Scenario *scenario = suite->scenarios; scenario < suite->scenarios + suite->count;
         scenario++) {
        for (size_t i = 0; i < scenario->scene_count; i++) {
            if (!scenario->scenes[i].extras->reuse)
                continue;
            store = store ? store : storage_try_existing(call, &ignored);
            if (store)
                add_scene(out, &call->arena, store, scenario, &scenario->scenes[i]);
        }
    }
    store_close(store);
    buffer_free(&ignored);
}
