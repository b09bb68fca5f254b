/* What a run produced: all that the store and the reports ever see. Every text is already masked
 * and bounded, but may hold control bytes and invalid UTF-8. A text is NULL where it does not
 * apply. */
#pragma once

#include "base/clock.h"
#include "base/value.h"

typedef enum {
    STATUS_PASSED,
    STATUS_FAILED,
    STATUS_BLOCKED,
    STATUS_SKIPPED,
    STATUS_REUSED,
    STATUS_COUNT
} Status;

/* Why a scene ran. */
typedef enum {
    ROLE_TEST,
    ROLE_WHEN,
    ROLE_HOOK,   /* listed in a stage other than main */
    ROLE_SETUP,  /* pulled in by a dependency or a fixture */
    ROLE_MEMBER, /* of a prepared_by chain */
    ROLE_CHECK,  /* of kept state */
    ROLE_CLOSER,
    ROLE_CLEANUP, /* of a fixture */
    ROLE_SERVICE, /* no run of the scene: its service ended unasked; a warning if `tolerated` */
    ROLE_COUNT
} Role;

typedef struct StepRecord {
    const char *name;    /* as given, or else the start of its command */
    const char *act;     /* "run", "start", ... */
    Status status;       /* passed, failed or skipped */
    const char *outcome; /* "exited", "signalled", "timed_out", "cancelled", "not_started", "ready",
                            "returned", "deferred", "left_out", "unknown" */
    int64_t exit_code;   /* -1 if it did not exit by itself */
    int64_t attempt;     /* from 1 */
    Micros duration;
    const char *message; /* why it failed */
    const char *file;    /* with `line`: the failed expectation, or else the step */
    int64_t line;
    const char *expected;
    const char *actual;
    const char *diff;
    const char *out; /* head and tail of stdout, or of a service's log */
    const char *err;
    /* How many calls it runs within. The steps of a called scene follow the step that calls it,
     * so the first step has 0, and no other has more than one above the step before it. */
    int64_t depth;
} StepRecord;

typedef struct SceneRecord {
    const char *scenario;
    const char *scenario_file; /* as the user named it */
    const char *scenario_key;  /* what tells it from all others on this machine */
    const char *scene;
    const char *stage; /* "before_all", ... */
    Role role;
    Status status;
    const char *reason; /* why it failed, was not run or was not reused; names the root failure if
                           blocked */
    const char *serves; /* the test of a when scene or each-hook, the scene that a member or check
                           serves, the opener of a closer */
    const char *file;   /* where it is defined */
    int64_t line;
    bool tolerated;   /* a failed attempt that does not fail the run: a chain, a check */
    bool had_secrets; /* so its artifacts, which are not masked, may hold one */
    bool flaky;       /* it passed, but only on a retry */
    int64_t attempts; /* 0 if it was not run */
    int64_t chain;    /* the prepared_by chain that this attempt followed, from 1; else 0 */
    int64_t slot;     /* the parallel slot, from 0 */
    Micros start;     /* since the run began */
    Micros duration;
    Micros saved;          /* by reuse */
    const char *artifacts; /* the folder of the files that it left in $INSDOG_ARTIFACTS */
    /* What it depended on, as a JSON list of places in the run's results, from 0; or NULL. */
    const char *needs;
    /* If it failed: what the services that it needs logged meanwhile, each under its name. */
    const char *service_logs;
    const StepRecord *steps; /* of all attempts, in order */
    size_t step_count;

    /* For advice while the run is live; neither is stored. */
    const char *planned_for; /* the scenario file that brought it into the plan, or NULL */
    bool was_owed;           /* it runs to pay a debt; not stored */
    bool is_unplanned;       /* it closes what an earlier run left */
} SceneRecord;

typedef struct RunRecord {
    int64_t id;          /* in the store; 0 if it is not recorded */
    const char *command; /* masked */
    const char *folder;
    const char *seed;  /* of --random, in decimal */
    Micros started_at; /* since 1970 */
    Micros duration;
    const char *status; /* "running", then "passed", "failed", "empty" or "interrupted" */
    int64_t exit_code;
    const char *shard;       /* "2/4" */
    const char *plan_digest; /* the same in all shards of one split */
    const char *coverage;    /* as in base/coverage.h, or NULL; not stored */
    /* A trial journals its debts, but the store keeps none of its results and lists it nowhere. */
    bool is_trial;
} RunRecord;

/* How far a run has come. */
typedef struct Progress {
    size_t done, total; /* planned scenes */
    size_t failed;
    Micros elapsed;
    Micros left;                       /* by the history; -1 if that knows none of them */
    const SceneRecord *const *running; /* with their names and starts alone */
    size_t running_count;
} Progress;

/* Receives a run as it happens. Any function may be NULL. The records stay valid until the run
 * has ended and `run_ended` has returned. */
typedef struct Listener {
    void *context;
    void (*run_started)(void *context, const RunRecord *run);
    void (*scene_ended)(void *context, const SceneRecord *scene);
    /* One line for the person watching. */
    void (*notice)(void *context, bool is_warning, const char *text);
    /* The run is about to wait for its children: the time for slow bookkeeping. */
    void (*idle)(void *context);
    /* After `idle`, and several times a second while the run waits. */
    void (*progress)(void *context, const Progress *progress);
    void (*run_ended)(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                      size_t count);
} Listener;

const char *status_name(Status status);
const char *role_name(Role role);

static inline bool status_is_success(Status status) {
    return status == STATUS_PASSED || status == STATUS_REUSED;
}
static inline bool status_is_failure(Status status) {
    return status == STATUS_FAILED || status == STATUS_BLOCKED;
}
static inline bool role_is_test(Role role) {
    return role == ROLE_TEST || role == ROLE_WHEN;
}
/* Whether it tells of a service that ended unasked without failing the run. */
static inline bool record_is_warning(const SceneRecord *record) {
    return record->role == ROLE_SERVICE && record->tolerated;
}

/* The records' fields by name, so that JSON and SQL are written and read from one list. */
typedef enum {
    FIELD_TEXT,
    FIELD_JSON, /* text that spells a number or a structure, or NULL */
    FIELD_INTEGER,
    FIELD_BOOL,
    FIELD_MICROS,
    FIELD_STATUS,
    FIELD_ROLE
} FieldType;

typedef struct Field {
    const char *name; /* a FIELD_MICROS is written as milliseconds, and its name ends in _ms */
    FieldType type;
    size_t offset;
} Field;

/* Each ends with a NULL name. */
extern const Field flat_step_fields[], scene_fields[], run_fields[];
/* A step's fields without `depth`, for a format that nests steps. */
extern const Field *const step_fields;

/* A field as a value: null for a NULL text, a name for a status or role. */
const Value *field_get(Arena *arena, const Field *field, const void *record);
/* The reverse; it borrows the value's text, and takes a FIELD_JSON as text. False if the value does
 * not fit the field. */
bool field_set(const Field *field, void *record, const Value *value);
