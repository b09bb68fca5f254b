#include "cli/watch/learnt_inputs.h"

#include "base/text.h"
#include "cli/storage.h"
#include "cli/watch/subjects.h"
#include "scenario/model/identity.h"
#include "usage/learn/learning.h"

static void add_scene(Buffer *out, Arena *arena, Store *store, const Scenario *scenario,
                      const Scene *scene) {
    KeptRow kept = {0};
    Owner owner = {.scenario_key = scene_owner(scenario, scene)->key, .scene = scene->name};
    const Value *paths = ledger_find_kept(store, arena, owner, &kept)
                             ? learnt_paths(arena, kept.content, true)
                             : NULL;
    for (size_t i = 0; paths && i < paths->length; i++) {
        const char *path = paths->items[i]->text;
        subject_write(out, (Subject){text_ends_with(path, "/") ? SUBJECT_PATTERN : SUBJECT_FILE,
                                     scenario->library->key, "/", path});
    }
}

void survey_learnt_inputs(Buffer *out, Invocation *call, const Suite *suite) {
    Buffer ignored = {0}; /* The run reports a store that cannot be opened. */
    Store *store = NULL;
    for (const Scenario *scenario = suite->scenarios; scenario < suite->scenarios + suite->count;
         scenario++) {
        for (size_t i = 0; i < scenario->scene_count; i++) {
            const Reuse *reuse = scenario->scenes[i].extras->reuse;
            if (!reuse || !reuse->learns_inputs)
                continue;
            store = store ? store : storage_try_existing(call, &ignored);
            if (store)
                add_scene(out, &call->arena, store, scenario, &scenario->scenes[i]);
        }
    }
    store_close(store);
    buffer_free(&ignored);
}
