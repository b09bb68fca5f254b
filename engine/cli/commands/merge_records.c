#include "cli/commands/merge_records.h"

#include "base/json.h"
#include "base/map.h"
#include "base/text.h"
#include "run/run.h"

#include <string.h>

typedef struct Merger {
    Arena *arena;
    Merged merged;
    Map keys;      /* by file and name: a scenario's key in the first shard that ran it */
    int64_t slots; /* taken by the shards so far */
} Merger;

/* The places of a result's needs, `offset` further on. One that is no earlier result is dropped. */
static const char *move_needs(Arena *arena, const char *needs, size_t place, size_t offset) {
    Buffer text = {0};
    const Value *list = json_parse(arena, needs, strlen(needs), &text);
    ValueVec moved = {0};
    for (size_t i = 0; list && list->kind == VALUE_LIST && i < list->length; i++) {
        int64_t need = 0;
        if (value_to_integer(list->items[i], &need) && need >= 0 && (size_t)need < place)
            VEC_PUSH(moved, value_integer(arena, need + (int64_t)offset));
    }
    text.length = 0;
    json_write(&text, value_finish(arena, VALUE_LIST, &moved));
    return buffer_finish(&text, arena);
}

/* A key holds the checkout's path, and reports group results by it. */
static const char *common_key(Merger *merger, const SceneRecord *scene) {
    void **slot = map_slot(&merger->keys, arena_format(merger->arena, "%s\n%s",
                                                       scene->scenario_file, scene->scenario));
    if (!*slot)
        *slot = arena_strdup(merger->arena, scene->scenario_key);
    return *slot;
}

static void add_scenes(Merger *merger, ReadReport *report) {
    size_t offset = merger->merged.scenes.count;
    int64_t first_slot = merger->slots;
    for (size_t i = 0; i < report->count; i++) {
        SceneRecord *scene = &report->scenes[i];
        scene->start += report->run.started_at - merger->merged.run.started_at;
        scene->slot = first_slot + (scene->slot > 0 && scene->slot < INT32_MAX ? scene->slot : 0);
        if (scene->slot >= merger->slots)
            merger->slots = scene->slot + 1;
        if (scene->needs)
            scene->needs = move_needs(merger->arena, scene->needs, i, offset);
        scene->scenario_key = common_key(merger, scene);
        VEC_PUSH(merger->merged.scenes, scene);
    }
}

static void judge(RunRecord *run, const ReadReport *reports, size_t count, bool allows_empty) {
    run->status = "empty";
    run->exit_code = allows_empty ? EXIT_PASSED : EXIT_EMPTY;
    for (size_t i = 0; i < count && run->exit_code != EXIT_FAILED; i++) {
        if (text_equal(reports[i].run.status, "empty"))
            continue;
        bool has_passed = text_equal(reports[i].run.status, "passed");
        run->status = has_passed ? "passed" : "failed";
        run->exit_code = has_passed ? EXIT_PASSED : EXIT_FAILED;
    }
    for (size_t i = 0; i < count; i++)
        if (text_equal(reports[i].run.status, "interrupted"))
            run->status = "interrupted";
}

Merged merge_records(Arena *arena, ReadReport *reports, size_t count, bool allows_empty) {
    Merger merger = {.arena = arena, .merged.run = reports[0].run};
    RunRecord *run = &merger.merged.run;
    run->id = 0;
    run->shard = NULL;
    Micros end = 0;
    for (size_t i = 0; i < count; i++) {
        const RunRecord *part = &reports[i].run;
        if (part->started_at < run->started_at)
            run->started_at = part->started_at;
        if (part->started_at + part->duration > end)
            end = part->started_at + part->duration;
        if (!text_equal(part->seed, run->seed))
            run->seed = NULL;
    }
    run->duration = end - run->started_at;
    judge(run, reports, count, allows_empty);
    for (size_t i = 0; i < count; i++)
        add_scenes(&merger, &reports[i]);
    map_free(&merger.keys);
    return merger.merged;
}
