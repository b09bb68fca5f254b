#include "cli/shard/timings.h"

#include "report/files/json_reader.h"

#include <string.h>

typedef struct Timing {
    uint64_t total; /* with its `when` scenes and each-hooks */
    uint64_t runs;
} Timing;

static const char *key_of(Timings *timings, const char *scenario, const char *test) {
    timings->key.length = 0;
    buffer_format(&timings->key, "%zu:%s%s", strlen(scenario), scenario, test);
    return timings->key.data;
}

static Micros duration_of(void *context, const Scenario *scenario, const Scene *scene) {
    Timings *timings = context;
    const Timing *timing = map_get(&timings->by_test, key_of(timings, scenario->name, scene->name));
    return timing && timing->runs ? (Micros)(timing->total / timing->runs) : -1;
}

static void add_result(Arena *arena, Timings *timings, const SceneRecord *result) {
    bool is_test = result->role == ROLE_TEST;
    bool is_in_unit = result->serves && (result->role == ROLE_WHEN || result->role == ROLE_HOOK);
    bool has_run = result->status == STATUS_PASSED || result->status == STATUS_FAILED;
    if (!has_run || !(is_test || is_in_unit))
        return;
    const char *key = key_of(timings, result->scenario, is_test ? result->scene : result->serves);
    void **slot = map_slot(&timings->by_test, arena_strdup(arena, key));
    if (!*slot)
        *slot = ARENA_NEW(arena, Timing);
    Timing *timing = *slot;
    timing->total += (uint64_t)result->duration;
    timing->runs += is_test;
}

bool timings_read(Invocation *call, const char *path, Timings *timings, Shard *shard) {
    Arena scratch = {0};
    Buffer error = {0};
    ReadReport report = {0};
    bool is_read = json_report_read(&scratch, path, &report, &error) ||
                   command_fail(call, "--timings: %s", buffer_finish(&error, &call->arena));
    for (size_t i = 0; is_read && i < report.count; i++)
        add_result(&call->arena, timings, &report.scenes[i]);
    arena_free(&scratch);
    shard->duration_of = duration_of;
    shard->context = timings;
    return is_read;
}

void timings_free(Timings *timings) {
    map_free(&timings->by_test);
    buffer_free(&timings->key);
}
