/* A run as CI systems see one: suites of named cases, each with one verdict. */
#pragma once

#include "base/record.h"

typedef enum {
    VERDICT_PASSED,
    VERDICT_FAILED, /* a test that ran */
    VERDICT_ERROR,  /* a blocked test, or the failure of something that is no test */
    VERDICT_SKIPPED,
    VERDICT_COUNT
} Verdict;

typedef struct Case {
    const char *name; /* one readable line, unique in its suite */
    Verdict verdict;
    const SceneRecord *scene;
    /* The innermost step that made it fail, which may be a chain member's; or NULL. */
    const StepRecord *fault;
    const char *file; /* with `line`: the fault's place, or else the scene's; may be NULL */
    int64_t line;
} Case;

typedef struct CaseSuite {
    const char *name;  /* one readable line, unique in the run */
    const char *file;  /* may be NULL */
    Micros start, end; /* of all its scenes, those that are no cases too */
    VEC(Case) cases;
    VEC(const SceneRecord *) warnings; /* see record_is_warning; they are no cases */
    size_t counts[VERDICT_COUNT];
} CaseSuite;

typedef struct CaseBook {
    VEC(CaseSuite *) suites;
    size_t total;
    size_t counts[VERDICT_COUNT];
    Arena arena;
} CaseBook;

/* A suite a scenario, with its tests and whatever else failed the run. A run that did not succeed
 * always has a case that says so. Borrows the records. */
CaseBook cases_collect(const RunRecord *run, const SceneRecord *const *scenes, size_t count);
void cases_free(CaseBook *book);

/* The calls around a failed step, and its expected and actual values or their diff, each after a
 * line break. */
const char *cases_describe_fault(Arena *arena, const StepRecord *step);
/* What services logged, after a line break: the end of the log of one that ended, or what was
 * written while a failed scene ran. */
const char *cases_describe_logs(Arena *arena, const SceneRecord *scene);
/* "warning: ", the reason and the logs. */
const char *cases_describe_warning(Arena *arena, const SceneRecord *scene);
