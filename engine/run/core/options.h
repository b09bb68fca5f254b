/* What a command asks of a run, and the exit statuses that it gets. */
#pragma once

#include "plan/plan.h"
#include "step/variables/scope.h"
#include "store/ledger.h"
#include "usage/report.h"

/* Where a shell is about to open. Every text is masked. */
typedef struct ShellStop {
    const SceneRecord *scene; /* with its reason and steps if it has failed */
    const StepRecord *step;   /* the failed one, or NULL */
    const char *step_text;    /* that step, or NULL */
    bool is_command;          /* `step_text` is shell text, and not the step as written */
    const char *folder;
} ShellStop;

/* For `insdog shell` and `run --debug`. */
typedef struct ShellOptions {
    /* The scene that the shell replaces. If it is NULL, a shell opens at each failure. */
    const Scene *scene;
    TextList command; /* none for $SHELL */
    /* Called just before the shell starts. It must leave no console text pending. */
    void (*announce)(void *context, const ShellStop *stop);
    void *context;

    /* The run sets these, for `scene` only. */
    bool was_reached;
    int status; /* as a shell would report it */
} ShellOptions;

enum { EXIT_PASSED = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_EMPTY = 3, EXIT_SIGNAL_BASE = 128 };

/* Reads the files that own stored state, when a run has not loaded them. */
typedef struct ScenarioFiles {
    /* NULL if the file is gone or has errors. The suite stays valid until the run has ended. */
    const Suite *(*read)(struct ScenarioFiles *files, const char *path);
} ScenarioFiles;

typedef enum {
    REPEAT_NEVER,
    REPEAT_UNTIL_FAIL,
    REPEAT_UNTIL_PASS,
    REPEAT_AFTER_TIMEOUT
} RepeatMode;

/* Tries each test again at once, in place of its own `retry`. The last try gives the verdict. */
typedef struct TestRepeat {
    RepeatMode mode;
    int32_t tries; /* at most */
} TestRepeat;

/* Follows what each scene uses, for `insdog watch`. */
typedef struct RunWatcher {
    UseReceiver uses;
    void (*scene_ended)(struct RunWatcher *watcher, const Scenario *scenario, const Scene *scene,
                        Status status);
} RunWatcher;

typedef struct RunOptions {
    RunWatcher *watcher;    /* may be NULL */
    ScenarioFiles *files;   /* may be NULL */
    const Scope *overrides; /* --vars-file, then --var */
    Micros step_timeout;    /* 0 for the default */
    Micros deadline;        /* 0 for none */
    int32_t jobs;           /* slots; 0 means 1 */
    bool keeps_order;       /* with several slots too, jobs start in the plan's order */
    const char *seed;       /* of --random, for the record; or NULL */
    const char *shard;      /* "I/N", for the record; or NULL */
    TestRepeat repeat;
    bool fail_fast;
    bool fresh; /* all kept state is stale */
    bool allow_empty;
    bool is_trial;             /* see RunRecord */
    bool updates_files;        /* golden files */
    bool keeps_long_output;    /* of passed steps too */
    TextList arguments;        /* the command line, for the record */
    ShellOptions *shell;       /* for `insdog shell` and --debug; else NULL */
    const Listener *listeners; /* besides the store's own */
    size_t listener_count;
} RunOptions;

typedef struct CleanupOptions {
    bool forgets; /* drops closers instead of running them; services are still stopped */
    /* Chooses the rows to close; NULL for all. */
    bool (*selects)(void *context, Owner owner);
    void *context;
} CleanupOptions;

/* Whether that owner's rows are to be closed. Without options, as in `insdog run`, all are. */
static inline bool cleanup_selects(const CleanupOptions *cleanup, Owner owner) {
    return !cleanup || !cleanup->selects || cleanup->selects(cleanup->context, owner);
}
