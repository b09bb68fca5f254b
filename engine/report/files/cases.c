#include "report/files/cases.h"

#include "base/map.h"
#include "base/text.h"
#include "report/calls.h"
#include "report/readable.h"

#include <inttypes.h>
#include <string.h>

typedef struct Collector {
    CaseBook book;
    Map suites; /* by scenario */
    Map uses;   /* how often each name was asked for, by its scope and itself */
} Collector;

/* A repeat gets " (2)", " (3)", ..., passing over any that is somebody's real name. */
static const char *unique_name(Collector *collector, const char *scope, const char *wanted) {
    Arena *arena = &collector->book.arena;
    for (const char *name = readable_line(arena, wanted);;) {
        void **slot = map_slot(&collector->uses, arena_format(arena, "%s\n%s", scope, name));
        size_t uses = (size_t)(intptr_t)*slot + 1;
        *slot = map_number(uses);
        if (uses == 1)
            return name;
        name = arena_format(arena, "%s (%zu)", name, uses);
    }
}

static CaseSuite *suite_of(Collector *collector, const SceneRecord *scene) {
    Arena *arena = &collector->book.arena;
    const char *key = arena_format(arena, "%s\n%s", readable_line(arena, scene->scenario_key),
                                   readable_line(arena, scene->scenario));
    CaseSuite *suite = map_get(&collector->suites, key);
    if (!suite) {
        suite = ARENA_NEW(arena, CaseSuite);
        *suite = (CaseSuite){.name = unique_name(collector, "\n", scene->scenario),
                             .file = scene->scenario_file,
                             .start = scene->start};
        *map_slot(&collector->suites, key) = suite;
        VEC_PUSH(collector->book.suites, suite);
    }
    if (scene->start < suite->start)
        suite->start = scene->start;
    if (scene->start + scene->duration > suite->end)
        suite->end = scene->start + scene->duration;
    return suite;
}

static const char *title_of(Arena *arena, const SceneRecord *scene) {
    if (scene->role == ROLE_TEST || !scene->scene || !scene->stage)
        return scene->scene;
    if (scene->role == ROLE_WHEN)
        return scene->serves ? arena_format(arena, "%s (when %s)", scene->scene, scene->serves)
                             : scene->scene;
    if (scene->role == ROLE_SERVICE)
        return arena_format(arena, "%s (service)", scene->scene);
    if (!scene->serves)
        return arena_format(arena, "%s (%s)", scene->scene, scene->stage);
    return arena_format(arena, "%s (%s, %s %s)", scene->scene, scene->stage,
                        scene->role == ROLE_CLOSER ? "closes" : "for", scene->serves);
}

static Verdict verdict_of(const SceneRecord *scene) {
    if (!status_is_failure(scene->status))
        return scene->status == STATUS_SKIPPED ? VERDICT_SKIPPED : VERDICT_PASSED;
    return scene->status == STATUS_FAILED && role_is_test(scene->role) ? VERDICT_FAILED
                                                                       : VERDICT_ERROR;
}

static const StepRecord *final_failure(const SceneRecord *scene) {
    const StepRecord *last = scene->step_count ? &scene->steps[scene->step_count - 1] : NULL;
    while (last && last->depth)
        last--;
    return last && last->status == STATUS_FAILED ? calls_innermost_cause(scene, last) : NULL;
}

/* A scene that no chain prepared has no steps: it quotes the last member that failed in its slot.
 */
static const StepRecord *find_fault(const SceneRecord *const *scenes, size_t index) {
    const SceneRecord *scene = scenes[index];
    if (scene->status != STATUS_FAILED)
        return NULL;
    while (scene->chain && !scene->step_count && index--) {
        const SceneRecord *member = scenes[index];
        if (member->slot == scene->slot && member->step_count && member->role != ROLE_SERVICE &&
            member->status == STATUS_FAILED)
            return member->tolerated && member->reason && scene->reason &&
                           strstr(scene->reason, member->reason)
                       ? final_failure(member)
                       : NULL;
    }
    return final_failure(scene);
}

static void add_case(Collector *collector, CaseSuite *suite, const SceneRecord *scene,
                     const StepRecord *fault) {
    CaseBook *book = &collector->book;
    bool has_place = fault && fault->file;
    Case item = {.name = unique_name(collector, suite->name, title_of(&book->arena, scene)),
                 .verdict = verdict_of(scene),
                 .scene = scene,
                 .fault = fault,
                 .file = has_place ? fault->file : scene->file,
                 .line = has_place ? fault->line : scene->line};
    VEC_PUSH(suite->cases, item);
    suite->counts[item.verdict]++;
    book->counts[item.verdict]++;
    book->total++;
}

static const char *explain_run(Arena *arena, const RunRecord *run) {
    const char *cause = "the run failed, though no scene did";
    if (text_equal(run->status, "interrupted"))
        cause = "the run was interrupted";
    else if (text_equal(run->status, "empty"))
        cause = "no test was selected, or all were skipped";
    return arena_format(arena, "%s (exit status %" PRId64 ")", cause, run->exit_code);
}

static void add_run_as_case(Collector *collector, const RunRecord *run) {
    Arena *arena = &collector->book.arena;
    SceneRecord *scene = ARENA_NEW(arena, SceneRecord);
    *scene = (SceneRecord){.scenario = "insdog",
                           .scene = "run",
                           .role = ROLE_HOOK,
                           .status = STATUS_FAILED,
                           .reason = explain_run(arena, run)};
    add_case(collector, suite_of(collector, scene), scene, NULL);
}

CaseBook cases_collect(const RunRecord *run, const SceneRecord *const *scenes, size_t count) {
    Collector collector = {0};
    for (size_t i = 0; i < count; i++) {
        const SceneRecord *scene = scenes[i];
        CaseSuite *suite = suite_of(&collector, scene);
        if (record_is_warning(scene))
            VEC_PUSH(suite->warnings, scene);
        if (!scene->tolerated && (role_is_test(scene->role) || scene->status == STATUS_FAILED))
            add_case(&collector, suite, scene, find_fault(scenes, i));
    }
    const size_t *counts = collector.book.counts;
    if (run->exit_code && !counts[VERDICT_FAILED] && !counts[VERDICT_ERROR])
        add_run_as_case(&collector, run);
    map_free(&collector.suites);
    map_free(&collector.uses);
    return collector.book;
}

void cases_free(CaseBook *book) {
    for (size_t i = 0; i < book->suites.count; i++) {
        VEC_FREE(book->suites.items[i]->cases);
        VEC_FREE(book->suites.items[i]->warnings);
    }
    VEC_FREE(book->suites);
    arena_free(&book->arena);
}

const char *cases_describe_fault(Arena *arena, const StepRecord *step) {
    Buffer text = {0};
    buffer_add_text(&text, calls_describe(arena, step, "within: "));
    if (step && step->diff) {
        buffer_format(&text, "\ndiff (- expected, + actual):\n%s", step->diff);
    } else if (step) {
        if (step->expected)
            buffer_format(&text, "\nexpected: %s", step->expected);
        if (step->actual)
            buffer_format(&text, "\nactual:   %s", step->actual);
    }
    return buffer_finish(&text, arena);
}

const char *cases_describe_logs(Arena *arena, const SceneRecord *scene) {
    if (scene->role == ROLE_SERVICE && scene->step_count && scene->steps[0].out)
        return arena_format(arena, "\nend of its log:\n%s", scene->steps[0].out);
    return scene->service_logs
               ? arena_format(arena, "\nservices logged meanwhile:\n%s", scene->service_logs)
               : "";
}

const char *cases_describe_warning(Arena *arena, const SceneRecord *scene) {
    return arena_format(arena, "warning: %s%s", scene->reason ? scene->reason : "",
                        cases_describe_logs(arena, scene));
}
