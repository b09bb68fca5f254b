#include "cli/included_state.h"

#include "base/files.h"
#include "cli/workload.h"
#include "run/instances/owner.h"
#include "scenario/load/load.h"
#include "scenario/model/reach.h"

#include <sys/stat.h>

/* What a shared scene's members, check and closer open has the shared scene's owner. */
static void add_shared(Arena *arena, IncludedState *included, const Scenario *scenario,
                       const Scene *shared) {
    Reach reach = {.scenario = scenario, .ways = REACH_MEMBERS | REACH_PARTNERS};
    reach_add(&reach, shared);
    for (const Scene *scene; (scene = reach_next(&reach));)
        *map_slot(&included->owners,
                  instance_key(arena, (Owner){NULL, shared->library->key, scene->name})) =
            map_number(1);
    reach_free(&reach);
}

static void add_suite(Arena *arena, IncludedState *included, const Suite *suite) {
    for (size_t at = 0; at < suite->count; at++) {
        const Scenario *scenario = &suite->scenarios[at];
        for (size_t i = 0; scenario->requested && i < scenario->scene_count; i++)
            if (scenario->scenes[i].is_shared)
                add_shared(arena, included, scenario, &scenario->scenes[i]);
    }
}

IncludedState included_state_read(Invocation *call, const char *path) {
    IncludedState included = {0};
    struct stat status;
    if (stat(path, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
        return included;
    Catalog catalog = {0};
    Suite suite;
    Diagnostics diagnostics = {0};
    workload_open_catalog(call, &catalog);
    LoadOptions options = {path_beside_program(&call->arena, STD_FOLDER), &catalog.finder};
    if (suite_load(&suite, &path, 1, &options, &diagnostics))
        add_suite(&call->arena, &included, &suite);
    else
        terminal_announce(&call->err, STYLE_PLAIN, "note",
                          arena_format(&call->arena,
                                       "'%s' does not load, so shared state that it may include "
                                       "is left out",
                                       path));
    diagnostics_free(&diagnostics);
    suite_free(&suite);
    catalog_free(&catalog);
    return included;
}

bool included_state_has(const IncludedState *included, Owner owner) {
    Arena scratch = {0};
    bool has = map_get(&included->owners, instance_key(&scratch, owner));
    arena_free(&scratch);
    return has;
}

void included_state_free(IncludedState *included) {
    map_free(&included->owners);
}
